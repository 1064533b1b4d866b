//! Streams float WAV, which becomes RF64 (EBU Tech 3306) if it passes 4 GiB.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use periphon_dsp::Block;

use super::wav::{AMB_GUID, EXTENSIBLE, FLOAT, PLAIN_GUID};
use super::{Tags, first_unplayable};
use crate::disk::Draft;
use crate::error::InFile;
use crate::{Error, Result, limits};

const SAMPLE_BYTES: usize = 4;
const FRAMES_PER_WRITE: usize = 4096;
/// A long file goes to the disk in pieces of at least this size, so that finishing it is quick.
const BYTES_PER_FLUSH: usize = 16 << 20;

/// A 32-bit float WAV file being written. Nothing appears at its path until [`Writer::finish`].
pub struct Writer {
    path: PathBuf,
    draft: Draft,
    header: Header,
    interleaved: Vec<[u8; SAMPLE_BYTES]>,
    unflushed_bytes: usize,
    flush: Option<JoinHandle<io::Result<()>>>,
}

impl Writer {
    /// Starts a file. WAV can only hold `rate` to the nearest hertz.
    pub fn create(path: &Path, rate: f64, channels: usize, tags: &Tags) -> Result<Self> {
        limits::check_rate(rate).in_file(path)?;
        limits::check_channels(channels).in_file(path)?;
        let header = Header { rate: rate.round() as u32, channels, frames: 0, tags: tags.clone() };
        let mut draft = Draft::create(path).in_file(path)?;
        draft.file().write_all(&header.bytes()).in_file(path)?;
        Ok(Self {
            path: path.into(),
            draft,
            header,
            interleaved: Vec::new(),
            unflushed_bytes: 0,
            flush: None,
        })
    }

    /// Appends a block. A non-finite sample is an error, since the file could not be read again.
    ///
    /// # Panics
    ///
    /// If the block has another number of channels than the file.
    pub fn write(&mut self, block: &Block) -> Result<()> {
        self.write_channels(&block.iter().collect::<Vec<_>>())
    }

    /// Completes the file and gives it its name.
    pub fn finish(mut self) -> Result<()> {
        self.await_flush().in_file(&self.path)?;
        let file = self.draft.file();
        file.rewind().and_then(|()| file.write_all(&self.header.bytes())).in_file(&self.path)?;
        self.draft.publish().in_file(&self.path)
    }

    pub(super) fn write_channels<T: Copy + Into<f64>>(&mut self, channels: &[&[T]]) -> Result<()> {
        assert_eq!(channels.len(), self.header.channels, "the block must match the file");
        let length = channels[0].len();
        for start in (0..length).step_by(FRAMES_PER_WRITE) {
            let frames = FRAMES_PER_WRITE.min(length - start);
            self.interleaved.resize(frames * channels.len(), [0; SAMPLE_BYTES]);
            for (index, channel) in channels.iter().enumerate() {
                let samples = &channel[start..][..frames];
                if let Some(frame) = first_unplayable(samples) {
                    return Err(self.not_finite(index, frame));
                }
                for (frame, &sample) in
                    self.interleaved.chunks_exact_mut(channels.len()).zip(samples)
                {
                    frame[index] = (sample.into() as f32).to_le_bytes();
                }
            }
            self.draft.file().write_all(self.interleaved.as_flattened()).in_file(&self.path)?;
            self.header.frames += frames as u64;
            self.unflushed_bytes += self.interleaved.as_flattened().len();
        }
        self.flush_if_due().in_file(&self.path)
    }

    /// Has another thread wait for the disk, unless one is still doing so.
    fn flush_if_due(&mut self) -> io::Result<()> {
        let is_free = self.flush.as_ref().is_none_or(JoinHandle::is_finished);
        if is_free && self.unflushed_bytes >= BYTES_PER_FLUSH {
            self.await_flush()?;
            let file = self.draft.file().try_clone()?;
            self.flush = Some(thread::Builder::new().spawn(move || file.sync_data())?);
            self.unflushed_bytes = 0;
        }
        Ok(())
    }

    /// The system reports a failure of the disk only once, so no flush's outcome may be dropped.
    fn await_flush(&mut self) -> io::Result<()> {
        self.flush.take().map_or(Ok(()), |flush| flush.join().expect("flushing does not panic"))
    }

    fn not_finite(&self, channel: usize, frame: usize) -> Error {
        let seconds = (self.header.frames + frame as u64) as f64 / f64::from(self.header.rate);
        let cause = format!("channel {} would not be finite at {seconds:.3} s", channel + 1);
        Error::new(&self.path, cause, "lower the gain")
    }
}

struct Header {
    rate: u32,
    channels: usize,
    frames: u64,
    tags: Tags,
}

impl Header {
    /// Everything before the samples. Its length does not depend on how many there are.
    fn bytes(&self) -> Vec<u8> {
        const DS64_BYTES: usize = 28;
        let data_size = self.frames * (self.channels * SAMPLE_BYTES) as u64;
        let short = |size: u64| u32::try_from(size).unwrap_or(u32::MAX).to_le_bytes();

        let mut chunks = Vec::new();
        push_chunk(&mut chunks, b"fmt ", &self.format());
        push_chunk(&mut chunks, b"fact", &short(self.frames));
        if let Some(info) = self.tags.info() {
            push_chunk(&mut chunks, b"LIST", &info);
        }
        // "WAVE", the ds64 chunk or its placeholder, those above, and the data chunk.
        let riff_size = (4 + 8 + DS64_BYTES + chunks.len() + 8) as u64 + data_size;
        let long = riff_size >= u64::from(u32::MAX);

        let mut header =
            [if long { *b"RF64" } else { *b"RIFF" }, short(riff_size), *b"WAVE"].concat();
        let mut sizes = Vec::new();
        if long {
            sizes = [riff_size, data_size, self.frames].map(u64::to_le_bytes).concat();
        }
        sizes.resize(DS64_BYTES, 0);
        push_chunk(&mut header, if long { b"ds64" } else { b"JUNK" }, &sizes);
        header.extend(chunks);
        header.extend(b"data");
        header.extend(short(if long { u64::MAX } else { data_size }));
        header
    }

    fn format(&self) -> Vec<u8> {
        const NO_LOUDSPEAKERS: u32 = 0;
        let bits = 8 * SAMPLE_BYTES as u16;
        let frame_bytes = (self.channels * SAMPLE_BYTES) as u16;
        let extensible = self.channels > 2 || self.tags.amb;
        let mut extension = Vec::new();
        if extensible {
            extension.extend(bits.to_le_bytes());
            extension.extend(NO_LOUDSPEAKERS.to_le_bytes());
            extension.extend(u32::from(FLOAT).to_le_bytes());
            extension.extend(if self.tags.amb { AMB_GUID } else { PLAIN_GUID });
        }
        let fields: [&[u8]; _] = [
            &if extensible { EXTENSIBLE } else { FLOAT }.to_le_bytes(),
            &(self.channels as u16).to_le_bytes(),
            &self.rate.to_le_bytes(),
            &(self.rate * u32::from(frame_bytes)).to_le_bytes(),
            &frame_bytes.to_le_bytes(),
            &bits.to_le_bytes(),
            &(extension.len() as u16).to_le_bytes(),
            &extension,
        ];
        fields.concat()
    }
}

pub(super) fn push_chunk(bytes: &mut Vec<u8>, id: &[u8; 4], body: &[u8]) {
    bytes.extend(id);
    bytes.extend((body.len() as u32).to_le_bytes());
    bytes.extend(body);
    bytes.resize(bytes.len() + body.len() % 2, 0);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::{Reader, read};

    #[test]
    fn past_4_gib_the_file_is_rf64_which_streams_but_is_too_long_to_load() {
        let header = |frames| Header { rate: 48_000, channels: 16, frames, tags: Tags::default() };
        let frames = (1 << 26) + 5;
        let bytes = header(frames).bytes();
        assert_eq!((&bytes[..4], bytes.len()), (&b"RF64"[..], header(0).bytes().len()));

        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&bytes).unwrap();
        file.as_file().set_len(bytes.len() as u64 + 64 * frames).unwrap();
        assert_eq!(Reader::open(file.path()).unwrap().frames(), frames);
        assert!(read(file.path()).unwrap_err().to_string().contains("too many to load"));
    }
}
