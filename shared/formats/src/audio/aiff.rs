//! The header of AIFF and AIFF-C.

use std::fs::File;

use super::Tags;
use super::chunks::Endian::{Big, Little};
use super::chunks::{Chunks, Framing, missing};
use super::pcm::{Coding, Format, Layout};
use crate::error::Fault;

/// The sound chunk starts with the offset of its samples, and a block size.
const OFFSET_BYTES: u64 = 8;

/// `names_coding` is true of AIFF-C.
pub fn layout(file: &mut File, names_coding: bool) -> Result<Layout, Fault> {
    let mut chunks = Chunks::new(file, Framing::iff(Big))?;
    let (mut common, mut sound) = (None, None);
    while let Some(chunk) = chunks.next()? {
        match &chunk.id {
            b"COMM" => common = Some(chunks.body(chunk, if names_coding { 22 } else { 18 })?),
            b"SSND" => sound = Some(chunks.samples(chunk, OFFSET_BYTES)?),
            _ => {}
        }
    }
    let common = common.ok_or_else(|| missing("format chunk"))?;
    let sound = sound.ok_or_else(|| missing("sound chunk"))?;
    let format = read_format(&common, if names_coding { &common[18..22] } else { b"NONE" })?;
    let preamble = OFFSET_BYTES + Big.number(&chunks.body(sound, 8)?[..4]);
    let bytes = sound.size.saturating_sub(preamble);
    let counted = Big.number(&common[2..6]) * (format.channels * format.width) as u64;
    // Some writers count the pad byte in the chunk's size.
    let bytes = if bytes == counted + 1 { counted } else { bytes };
    Ok(Layout { format, start: sound.start + preamble, bytes, tags: Tags::default() })
}

fn read_format(common: &[u8], coding: &[u8]) -> Result<Format, Fault> {
    let width = Big.number(&common[6..8]).div_ceil(8) as usize;
    let (coding, width, endian) = match &coding.to_ascii_lowercase()[..] {
        b"none" | b"twos" => (Coding::Signed, width, Big),
        b"sowt" => (Coding::Signed, width, Little),
        b"in24" => (Coding::Signed, 3, Big),
        b"in32" => (Coding::Signed, 4, Big),
        b"42ni" | b"42n1" => (Coding::Signed, 3, Little),
        b"23ni" => (Coding::Signed, 4, Little),
        b"raw " => (Coding::Unsigned, width, Big),
        b"fl32" => (Coding::Float, 4, Big),
        b"fl64" => (Coding::Float, 8, Big),
        b"ulaw" => (Coding::MuLaw, 1, Big),
        b"alaw" => (Coding::ALaw, 1, Big),
        _ => return Err(Fault::unsupported(format!("AIFF-C coding {}", coding.escape_ascii()))),
    };
    let channels = Big.number(&common[..2]) as usize;
    Ok(Format { rate: extended_float(&common[8..18]), channels, coding, width, endian })
}

/// An 80-bit IEEE 754 number: a sign, 15 bits of exponent and a 64-bit integer significand.
fn extended_float(bytes: &[u8]) -> f64 {
    let sign = if bytes[0] & 0x80 == 0 { 1.0 } else { -1.0 };
    let exponent = (Big.number(&bytes[..2]) & 0x7FFF) as i32 - 16383;
    sign * Big.number(&bytes[2..]) as f64 * 2_f64.powi(exponent - 63)
}
