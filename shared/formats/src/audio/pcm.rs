//! Uncompressed samples, whichever container holds them.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use super::chunks::Endian;
use super::{Decoder, Description, Tags};
use crate::error::Fault;
use crate::limits;

/// Few enough to stay in cache between decoding and parting the channels.
const SAMPLES_PER_READ: usize = 1 << 14;

/// How a sample is stored. Integers that do not fill their bytes are aligned at the top.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coding {
    Signed,
    Unsigned,
    Float,
    MuLaw,
    ALaw,
}

#[derive(Debug, Clone, Copy)]
pub struct Format {
    pub rate: f64,
    pub channels: usize,
    pub coding: Coding,
    /// Bytes per sample.
    pub width: usize,
    pub endian: Endian,
}

/// Where a container's samples are, and how to read them.
pub struct Layout {
    pub format: Format,
    pub start: u64,
    pub bytes: u64,
    pub tags: Tags,
}

type Convert = fn(&[u8], &mut Vec<f64>);

pub struct PcmDecoder {
    file: File,
    convert: Convert,
    bytes_left: u64,
    buffer: Vec<u8>,
}

impl PcmDecoder {
    pub fn open(mut file: File, layout: Layout) -> Result<(Description, Box<dyn Decoder>), Fault> {
        let Layout { format, start, bytes, tags } = layout;
        let Format { rate, channels, width, .. } = format;
        limits::check_channels(channels)?;
        let convert = match format.endian {
            Endian::Little => converter::<false>(format),
            Endian::Big => converter::<true>(format),
        }?;
        if start.saturating_add(bytes) > file.metadata()?.len() {
            return Err(Fault::truncated());
        }
        file.seek(SeekFrom::Start(start))?;
        let frame_bytes = channels * width;
        let frames = bytes / frame_bytes as u64;
        let buffer = vec![0; SAMPLES_PER_READ / channels * frame_bytes];
        let decoder = Self { file, convert, bytes_left: frames * frame_bytes as u64, buffer };
        Ok((Description { rate, channels, frames, tags }, Box::new(decoder)))
    }
}

impl Decoder for PcmDecoder {
    fn decode(&mut self, interleaved: &mut Vec<f64>) -> Result<(), Fault> {
        let count = self.bytes_left.min(self.buffer.len() as u64);
        let bytes = &mut self.buffer[..count as usize];
        self.file.read_exact(bytes)?;
        self.bytes_left -= count;
        (self.convert)(bytes, interleaved);
        Ok(())
    }
}

fn converter<const BIG: bool>(Format { coding, width, .. }: Format) -> Result<Convert, Fault> {
    Ok(match (coding, width) {
        (Coding::Signed, 1) => |bytes, out| convert::<1, BIG>(bytes, out, signed),
        (Coding::Signed, 2) => |bytes, out| convert::<2, BIG>(bytes, out, signed),
        (Coding::Signed, 3) => |bytes, out| convert::<3, BIG>(bytes, out, signed),
        (Coding::Signed, 4) => |bytes, out| convert::<4, BIG>(bytes, out, signed),
        (Coding::Float, 4) => |bytes, out| convert::<4, BIG>(bytes, out, single),
        (Coding::Float, 8) => |bytes, out| convert::<8, BIG>(bytes, out, f64::from_le_bytes),
        (Coding::Unsigned, 1) => |bytes, out| convert::<1, BIG>(bytes, out, unsigned),
        (Coding::MuLaw, 1) => |bytes, out| convert::<1, BIG>(bytes, out, mu_law),
        (Coding::ALaw, 1) => |bytes, out| convert::<1, BIG>(bytes, out, a_law),
        _ => return Err(Fault::unsupported(format!("this kind of {width}-byte sample"))),
    })
}

/// Appends the `value` of each sample, which is handed its bytes in little-endian order.
fn convert<const WIDTH: usize, const BIG: bool>(
    bytes: &[u8],
    out: &mut Vec<f64>,
    value: impl Fn([u8; WIDTH]) -> f64,
) {
    out.extend(bytes.as_chunks::<WIDTH>().0.iter().map(|&(mut sample)| {
        if BIG {
            sample.reverse();
        }
        value(sample)
    }));
}

fn signed<const WIDTH: usize>(sample: [u8; WIDTH]) -> f64 {
    let mut word = [0; 4];
    word[4 - WIDTH..].copy_from_slice(&sample);
    f64::from(i32::from_le_bytes(word)) / f64::from(1_u32 << 31)
}

fn unsigned([sample]: [u8; 1]) -> f64 {
    signed([sample ^ 0x80])
}

fn single(sample: [u8; 4]) -> f64 {
    f32::from_le_bytes(sample).into()
}

/// ITU-T G.711, table 2.
fn mu_law([code]: [u8; 1]) -> f64 {
    let (segment, step) = (!code >> 4 & 7, i32::from(!code & 15));
    let magnitude = ((2 * step + 33) << segment) - 33;
    f64::from(if code & 0x80 == 0 { -magnitude } else { magnitude }) / 8192.0
}

/// ITU-T G.711, table 1.
fn a_law([code]: [u8; 1]) -> f64 {
    let code = code ^ 0x55;
    let (segment, step) = (code >> 4 & 7, i32::from(code & 15));
    let magnitude = if segment == 0 { 2 * step + 1 } else { (2 * step + 33) << (segment - 1) };
    f64::from(if code & 0x80 == 0 { -magnitude } else { magnitude }) / 4096.0
}
