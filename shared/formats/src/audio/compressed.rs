//! FLAC, through Symphonia.

use std::fs::File;
use std::io::Seek;

use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;

use super::{Decoder, Description, Tags};
use crate::error::Fault;

pub struct FlacDecoder {
    container: Box<dyn FormatReader>,
    codec: Box<dyn AudioDecoder>,
    track: u32,
    channels: usize,
}

impl FlacDecoder {
    pub fn open(file: File) -> Result<(Description, Box<dyn Decoder>), Fault> {
        let mut container = container_of(&file)?;
        let track = container.default_track(TrackType::Audio).ok_or_else(unknown_coding)?;
        let parameters = track.codec_params.as_ref().and_then(|parameters| parameters.audio());
        let parameters = parameters.ok_or_else(unknown_coding)?;
        let codec = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &AudioDecoderOptions::default())?;

        let channels = parameters.channels.as_ref().ok_or_else(unknown_coding)?.count();
        let rate = parameters.sample_rate.map_or(0.0, f64::from);
        let (track, declared) = (track.id, track.num_frames);
        let mut frames = declared.unwrap_or(0);
        if declared.is_none() {
            // It was written to a pipe. Its packets tell their lengths without being decoded.
            while let Some(packet) = container.next_packet()? {
                frames += packet.dur.get();
            }
            container = container_of(&file)?;
        }
        let decoder = Self { track, container, codec, channels };
        Ok((Description { rate, channels, frames, tags: Tags::default() }, Box::new(decoder)))
    }
}

impl Decoder for FlacDecoder {
    fn decode(&mut self, interleaved: &mut Vec<f64>) -> Result<(), Fault> {
        while interleaved.is_empty() {
            let Some(packet) = self.container.next_packet()? else { break };
            if packet.track_id == self.track {
                let decoded = self.codec.decode(&packet)?;
                if decoded.num_planes() != self.channels {
                    return Err(Fault::damaged("its number of channels changes"));
                }
                decoded.copy_to_vec_interleaved(interleaved);
            }
        }
        Ok(())
    }
}

fn container_of(mut file: &File) -> Result<Box<dyn FormatReader>, Fault> {
    file.rewind()?;
    let stream = MediaSourceStream::new(Box::new(file.try_clone()?), Default::default());
    let probe = symphonia::default::get_probe();
    Ok(probe.probe(&Hint::new(), stream, Default::default(), Default::default())?)
}

fn unknown_coding() -> Fault {
    Fault::unsupported("this kind of compressed audio")
}

impl From<SymphoniaError> for Fault {
    fn from(error: SymphoniaError) -> Self {
        match error {
            SymphoniaError::IoError(error) => error.into(),
            SymphoniaError::Unsupported(_) => unknown_coding(),
            other => Self::damaged(other),
        }
    }
}
