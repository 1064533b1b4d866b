//! Ogg Vorbis, through Lewton. Symphonia 0.6 stops at 8 channels, sorts them by loudspeaker, and
//! decodes some multichannel files differently from the reference decoder.

mod codebooks;

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{self, HeaderReadError, IdentHeader, SetupHeader};
use lewton::samples::InterleavedSamples;
use ogg::PacketReader;

use super::chunks::Endian::Little;
use super::{Decoder, Description, Tags};
use crate::error::Fault;
use crate::limits;

pub struct VorbisDecoder {
    packets: Packets,
    identity: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
}

impl VorbisDecoder {
    pub fn open(mut file: File) -> Result<(Description, Box<dyn Decoder>), Fault> {
        let LastPage { frames, serial } = LastPage::find(&mut file)?;
        file.rewind()?;
        let mut packets = Packets { reader: PacketReader::new(BufReader::new(file)), serial };
        let mut next_header = || packets.next()?.ok_or_else(Fault::truncated);
        let first = next_header()?;
        for (mark, name) in
            [(&b"OpusHead"[..], "Opus"), (b"\x7fFLAC", "FLAC in Ogg"), (b"Speex", "Speex")]
        {
            if first.starts_with(mark) {
                return Err(Fault::unsupported(name));
            }
        }
        let identity = header::read_header_ident(&first)?;
        let (rate, channels) = (identity.audio_sample_rate.into(), identity.audio_channels);
        limits::check_channels(channels.into())?;

        // The comments are of no use here, and Lewton would allocate whatever sizes they claim.
        let (_comments, setup) = (next_header()?, next_header()?);
        if !codebooks::are_plausible(&setup) {
            return Err(Fault::damaged("its codebooks are cut short or too large"));
        }
        let block_sizes = (identity.blocksize_0, identity.blocksize_1);
        let setup = header::read_header_setup(&setup, channels, block_sizes)?;
        let decoder = Self { packets, identity, setup, overlap: PreviousWindowRight::new() };
        let description =
            Description { rate, channels: channels.into(), frames, tags: Tags::default() };
        Ok((description, Box::new(decoder)))
    }
}

impl Decoder for VorbisDecoder {
    fn decode(&mut self, interleaved: &mut Vec<f64>) -> Result<(), Fault> {
        while interleaved.is_empty() {
            let Some(packet) = self.packets.next()? else { break };
            let decoded: InterleavedSamples<f32> =
                read_audio_packet_generic(&self.identity, &self.setup, &packet, &mut self.overlap)
                    .map_err(Fault::damaged)?;
            let order = wav_order(decoded.channel_count);
            for frame in decoded.samples.chunks_exact(decoded.channel_count) {
                let sample =
                    |index: usize| f64::from(frame[order.get(index).map_or(index, |it| *it)]);
                interleaved.extend((0..frame.len()).map(sample));
            }
        }
        Ok(())
    }
}

/// Where Vorbis keeps each channel of surround sound (its specification, 4.3.9). Three channels stay
/// as they are, since they may be W, X and Y.
fn wav_order(channels: usize) -> &'static [usize] {
    match channels {
        5 => &[0, 2, 1, 3, 4],
        6 => &[0, 2, 1, 5, 3, 4],
        7 => &[0, 2, 1, 6, 5, 3, 4],
        8 => &[0, 2, 1, 7, 5, 6, 3, 4],
        _ => &[],
    }
}

/// The packets of a file that has one stream.
struct Packets {
    reader: PacketReader<BufReader<File>>,
    serial: u32,
}

impl Packets {
    fn next(&mut self) -> Result<Option<Vec<u8>>, Fault> {
        match self.reader.read_packet().map_err(Fault::damaged)? {
            Some(packet) if packet.stream_serial() != self.serial => {
                Err(Fault::unsupported("an Ogg file of several streams"))
            }
            packet => Ok(packet.map(|packet| packet.data)),
        }
    }
}

/// Ogg has no header that gives its length, but a whole stream ends with a marked page that does
/// (RFC 3533, section 6).
struct LastPage {
    frames: u64,
    serial: u32,
}

impl LastPage {
    fn find(file: &mut File) -> Result<Self, Fault> {
        const TWO_LONGEST_PAGES: u64 = 1 << 17;
        let mut tail = Vec::new();
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TWO_LONGEST_PAGES)))?;
        file.read_to_end(&mut tail)?;
        (0..tail.len()).rev().find_map(|at| Self::parse(&tail[at..])).ok_or_else(Fault::truncated)
    }

    fn parse(page: &[u8]) -> Option<Self> {
        const END_OF_STREAM: u8 = 4;
        let (header, rest) = page.split_at_checked(27)?;
        let marked = header.starts_with(b"OggS\0") && header[5] & END_OF_STREAM != 0;
        let (sizes, body) = rest.split_at_checked(header[26].into()).filter(|_| marked)?;
        let whole = sizes.iter().map(|&size| usize::from(size)).sum::<usize>() <= body.len();
        let (frames, serial) = (Little.number(&header[6..14]), Little.number(&header[14..18]));
        whole.then_some(Self { frames, serial: serial as u32 })
    }
}

impl From<HeaderReadError> for Fault {
    fn from(error: HeaderReadError) -> Self {
        match error {
            HeaderReadError::NotVorbisHeader | HeaderReadError::HeaderIsAudio => {
                Self::unsupported("Ogg audio other than Vorbis")
            }
            other => Self::damaged(other),
        }
    }
}
