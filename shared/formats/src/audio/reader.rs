//! Streams any audio file, and makes the checks that all formats share.

use std::io::Read;
use std::path::{Path, PathBuf};

use periphon_dsp::{Block, Signal};

use super::chunks::{Endian, Framing};
use super::compressed::CompressedDecoder;
use super::pcm::PcmDecoder;
use super::vorbis::VorbisDecoder;
use super::{AudioFile, Decoder, Description, Tags, aiff, caf, first_unplayable, wav};
use crate::error::{Fault, InFile, contained};
use crate::{Result, disk, limits};

/// An open audio file, read from start to end in constant memory.
pub struct Reader {
    path: PathBuf,
    description: Description,
    decoder: Box<dyn Decoder>,
    /// The frames last decoded, of which `taken` samples have been handed out.
    interleaved: Vec<f64>,
    taken: usize,
    decoded_frames: u64,
}

impl Reader {
    /// Opens a file and checks its header.
    pub fn open(path: &Path) -> Result<Self> {
        let (description, decoder) = contained(|| open_by_content(path)).in_file(path)?;
        limits::check_rate(description.rate).in_file(path)?;
        limits::check_channels(description.channels).in_file(path)?;
        if description.frames == 0 {
            let cause = "the file is empty: it has a header but no samples";
            return Err(Fault::new(cause, "record or export it again").in_file(path));
        }
        let (path, interleaved) = (path.into(), Vec::new());
        Ok(Self { path, description, decoder, interleaved, taken: 0, decoded_frames: 0 })
    }

    /// The sample rate in Hz.
    pub fn rate(&self) -> f64 {
        self.description.rate
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.description.channels
    }

    /// The length of the whole file.
    pub fn frames(&self) -> u64 {
        self.description.frames
    }

    /// What the file says about its channels.
    pub fn tags(&self) -> &Tags {
        &self.description.tags
    }

    /// Reshapes `block` to the next `max_frames` frames, or to what is left, and returns how many.
    ///
    /// # Panics
    ///
    /// If `block` was created with fewer channels than the file has, or fewer than `max_frames`.
    pub fn read(&mut self, block: &mut Block, max_frames: usize) -> Result<usize> {
        let channels = self.channels();
        block.reshape(channels, max_frames);
        let mut filled = 0;
        while filled < max_frames {
            let interleaved = self.take(max_frames - filled)?;
            if interleaved.is_empty() {
                break;
            }
            for (index, channel) in block.iter_mut().enumerate() {
                let frames = interleaved.chunks_exact(channels);
                for (sample, frame) in channel[filled..].iter_mut().zip(frames) {
                    *sample = frame[index] as f32;
                }
            }
            filled += interleaved.len() / channels;
        }
        block.reshape(channels, filled);
        Ok(filled)
    }

    /// Loads all that is left, at full precision.
    pub(crate) fn load(mut self) -> Result<AudioFile> {
        let mut channels = room_for(self.channels(), self.frames()).in_file(&self.path)?;
        loop {
            let frames = self.take(usize::MAX)?.chunks_exact(channels.len());
            if frames.len() == 0 {
                let signal = Signal::new(self.rate(), channels);
                return Ok(AudioFile { signal, tags: self.description.tags });
            }
            for (index, channel) in channels.iter_mut().enumerate() {
                channel.extend(frames.clone().map(|frame| frame[index]));
            }
        }
    }

    /// Up to `max_frames` interleaved frames, and none only at the end.
    fn take(&mut self, max_frames: usize) -> Result<&[f64]> {
        if self.taken == self.interleaved.len() {
            self.taken = 0;
            self.decode().inspect_err(|_| self.interleaved.clear()).in_file(&self.path)?;
        }
        let rest = &self.interleaved[self.taken..];
        let count = rest.len().min(max_frames.saturating_mul(self.description.channels));
        self.taken += count;
        Ok(&rest[..count])
    }

    fn decode(&mut self) -> Result<(), Fault> {
        let Description { rate, channels, frames, .. } = self.description;
        let frames_left = frames - self.decoded_frames;
        self.interleaved.clear();
        if frames_left == 0 {
            return Ok(());
        }
        contained(|| self.decoder.decode(&mut self.interleaved))?;
        if self.interleaved.is_empty() {
            return Err(Fault::truncated());
        }
        // Vorbis pads its last packet, and no header may understate what is loaded.
        self.interleaved.truncate((frames_left as usize).saturating_mul(channels));
        if let Some(index) = first_unplayable(&self.interleaved) {
            let seconds = (self.decoded_frames + (index / channels) as u64) as f64 / rate;
            let (channel, sample) = (index % channels + 1, self.interleaved[index] as f32);
            let cause =
                format!("channel {channel} has a non-finite sample ({sample}) at {seconds:.3} s");
            return Err(Fault::new(cause, "repair the file or export it again"));
        }
        self.decoded_frames += (self.interleaved.len() / channels) as u64;
        Ok(())
    }
}

fn open_by_content(path: &Path) -> Result<(Description, Box<dyn Decoder>), Fault> {
    let mut file = disk::open(path)?;
    let mut start = Vec::new();
    file.by_ref().take(12).read_to_end(&mut start)?;
    if start.is_empty() {
        return Err(Fault::new("the file is empty", "copy or export it again"));
    }
    start.resize(12, 0);
    let layout = match (&start[..4], &start[8..]) {
        (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => {
            wav::layout(&mut file, Framing::iff(Endian::Little))
        }
        (b"RIFX", b"WAVE") => wav::layout(&mut file, Framing::iff(Endian::Big)),
        (b"riff", _) => wav::layout(&mut file, wav::WAVE64),
        (b"FORM", kind @ (b"AIFF" | b"AIFC")) => aiff::layout(&mut file, kind == b"AIFC"),
        (b"caff", _) => return caf::open(file),
        (b"OggS", _) => return VorbisDecoder::open(file),
        // An ID3 block may precede FLAC as well as MP3. Without one, MP3 and AAC start with a frame.
        (b"fLaC" | [b'I', b'D', b'3', _] | [0xff, 0xe0..=0xfd, ..], _) => {
            return CompressedDecoder::open(file);
        }
        _ if &start[4..8] == b"ftyp" => return CompressedDecoder::open(file),
        (b"wvpk", _) => Err(Fault::unsupported("WavPack")),
        (b"MAC ", _) => Err(Fault::unsupported("Monkey's Audio")),
        (b"\x1a\x45\xdf\xa3", _) => Err(Fault::unsupported("Matroska or WebM")),
        _ => Err(Fault::new(
            "this is not audio in a known format",
            "use WAV, AIFF, CAF, FLAC, ALAC, Ogg Vorbis, MP3 or AAC",
        )),
    }?;
    PcmDecoder::open(file, layout)
}

/// Empty channels with room for `frames`, without aborting if the memory is not there.
fn room_for(channels: usize, frames: u64) -> Result<Vec<Vec<f64>>, Fault> {
    limits::check_samples(channels, frames)?;
    let mut room = vec![Vec::new(); channels];
    room.iter_mut().try_for_each(|channel| channel.try_reserve_exact(frames as usize)).map_err(
        |_| {
            Fault::new(
                "there is not enough memory to load the file",
                "shorten it, or free some memory",
            )
        },
    )?;
    Ok(room)
}
