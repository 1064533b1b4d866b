//! FLAC, ALAC, MP3 and AAC, through Symphonia.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::codecs::audio::well_known::{CODEC_ID_FLAC, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use super::{Decoder, Description, Tags};
use crate::error::Fault;

pub struct CompressedDecoder {
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    /// The sample rate and the number of channels, from the first packet that was decoded.
    shape: Option<(u32, usize)>,
    /// The length, if the header can be trusted with it.
    declared_frames: Option<u64>,
}

impl CompressedDecoder {
    pub fn open(file: File) -> Result<(Description, Box<dyn Decoder>), Fault> {
        let (mut trial, mut samples, mut count) = (Self::at_start(&file)?, Vec::new(), 0);
        // Only FLAC's header counts what its decoder gives, and not even that after a pipe.
        loop {
            samples.clear();
            trial.decode(&mut samples)?;
            count += samples.len() as u64;
            if samples.is_empty() || trial.declared_frames.is_some() {
                break;
            }
        }
        let (rate, channels) = trial.shape.ok_or_else(Fault::truncated)?;
        let frames = trial.declared_frames.unwrap_or(count / channels.max(1) as u64);
        let description =
            Description { rate: rate.into(), channels, frames, tags: Tags::default() };
        Ok((description, Box::new(Self::at_start(&file)?)))
    }

    fn at_start(file: &File) -> Result<Self, Fault> {
        let stream = MediaSourceStream::new(Box::new(Untagged::new(file)?), Default::default());
        let probe = symphonia::default::get_probe();
        let container =
            probe.probe(&Hint::new(), stream, Default::default(), Default::default())?;
        let track = container.default_track(TrackType::Audio).ok_or_else(unknown_coding)?;
        let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
        let parameters = parameters.ok_or_else(unknown_coding)?;
        if parameters.codec == CODEC_ID_OPUS {
            return Err(Fault::unsupported("Opus"));
        }
        let codec = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &AudioDecoderOptions::default())?;
        let declared_frames = track.num_frames.filter(|_| parameters.codec == CODEC_ID_FLAC);
        Ok(Self { track: track.id, container, codec, shape: None, declared_frames })
    }
}

impl Decoder for CompressedDecoder {
    fn decode(&mut self, interleaved: &mut Vec<f64>) -> Result<(), Fault> {
        while interleaved.is_empty() {
            let Some(packet) = self.container.next_packet()? else { break };
            if packet.track_id == self.track {
                let decoded = self.codec.decode(&packet)?;
                let shape = (decoded.spec().rate(), decoded.num_planes());
                if *self.shape.get_or_insert(shape) != shape {
                    return Err(Fault::unsupported("a change of channels or of sample rate"));
                }
                decoded.copy_to_vec_interleaved(interleaved);
            }
        }
        Ok(())
    }
}

/// A file without the ID3v1 tag at its end, which Symphonia would take for part of the last packet.
struct Untagged {
    file: File,
    length: u64,
}

impl Untagged {
    fn new(file: &File) -> io::Result<Self> {
        const TAG_BYTES: u64 = 128;
        let (mut file, mut mark) = (file.try_clone()?, [0; 3]);
        let mut length = file.metadata()?.len();
        if let Some(start) = length.checked_sub(TAG_BYTES) {
            file.seek(SeekFrom::Start(start))?;
            file.read_exact(&mut mark)?;
            length = if &mark == b"TAG" { start } else { length };
        }
        file.rewind()?;
        Ok(Self { file, length })
    }
}

impl Read for Untagged {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.length.saturating_sub(self.file.stream_position()?);
        (&self.file).take(left).read(buffer)
    }
}

impl Seek for Untagged {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(match to {
            SeekFrom::End(offset) => SeekFrom::Start(self.length.saturating_add_signed(offset)),
            other => other,
        })
    }
}

impl MediaSource for Untagged {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}

fn unknown_coding() -> Fault {
    Fault::unsupported("this kind of compressed audio")
}

impl From<SymphoniaError> for Fault {
    fn from(error: SymphoniaError) -> Self {
        match error {
            SymphoniaError::IoError(error) => error.into(),
            SymphoniaError::Unsupported(detail) => {
                Self::unsupported(format!("this kind of compressed audio ({detail})"))
            }
            other => Self::unreadable(other),
        }
    }
}
