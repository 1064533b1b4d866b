//! The header of Apple's Core Audio Format, which is also the container of ambiX.

use std::fs::File;

use super::adaptor::Adaptor;
use super::chunks::Endian::{Big, Little};
use super::chunks::{Chunks, Framing, missing};
use super::compressed::CompressedDecoder;
use super::pcm::{Coding, Format, Layout, PcmDecoder};
use super::{Decoder, Description, Tags};
use crate::error::Fault;

const FRAMING: Framing = Framing { start: 8, size_bytes: 8, alignment: 1, ..Framing::iff(Big) };
/// What comes before the samples in their chunk.
const EDIT_COUNT_BYTES: u64 = 4;

pub fn open(mut file: File) -> Result<(Description, Box<dyn Decoder>), Fault> {
    let mut chunks = Chunks::new(&mut file, FRAMING)?;
    let (mut format, mut data, mut channel_layout, mut adaptor) =
        (None::<Format>, None, None, None);
    while let Some(chunk) = chunks.next()? {
        match &chunk.id {
            b"desc" => match chunks.body(chunk, 32)? {
                body if matches!(&body[8..12], b"alac" | b"aac ") => {
                    return CompressedDecoder::open(file);
                }
                body => format = Some(read_format(&body)?),
            },
            b"chan" => channel_layout = Some(Big.number(&chunks.body(chunk, 2)?[..2])),
            b"uuid" if let (Some(it), None) = (format, &adaptor) => {
                adaptor = Adaptor::parse(&chunks.body(chunk, 0)?, it.endian, it.channels)?;
            }
            b"data" => data = Some(chunks.samples(chunk, EDIT_COUNT_BYTES)?),
            _ => {}
        }
    }
    let format = format.ok_or_else(|| missing("format chunk"))?;
    let data = data.ok_or_else(|| missing("data chunk"))?;
    let (start, bytes) =
        (data.start + EDIT_COUNT_BYTES, data.size.saturating_sub(EDIT_COUNT_BYTES));

    let full_sphere = format.channels >= 4 && format.channels.isqrt().pow(2) == format.channels;
    let convention = match channel_layout {
        _ if adaptor.is_some() => Some("ambix"),
        // Core Audio's layouts Ambisonic_B_Format, HOA_ACN_SN3D and HOA_ACN_N3D.
        Some(107) => Some("fuma"),
        Some(190) => Some("ambix"),
        Some(191) => Some("n3d"),
        _ => None,
    };
    // Basic ambiX has no marker, but nor has any other audio that was merely saved as CAF.
    let may_be_ambix = full_sphere && channel_layout.is_none() && adaptor.is_none();
    let tags = Tags { convention: convention.map(String::from), may_be_ambix, ..Tags::default() };
    let (description, decoder) = PcmDecoder::open(file, Layout { format, start, bytes, tags })?;
    Ok(match adaptor {
        Some(adaptor) => adaptor.apply(description, decoder),
        None => (description, decoder),
    })
}

fn read_format(body: &[u8]) -> Result<Format, Fault> {
    let field = |start: usize| Big.number(&body[start..][..4]) as usize;
    let (flags, frame_bytes, channels) = (field(12), field(16), field(24));
    let coding = match &body[8..12] {
        b"lpcm" if flags & 1 == 0 => Coding::Signed,
        b"lpcm" => Coding::Float,
        b"ulaw" => Coding::MuLaw,
        b"alaw" => Coding::ALaw,
        other => return Err(Fault::unsupported(format!("CAF coding {}", other.escape_ascii()))),
    };
    let endian = if flags & 2 == 0 { Big } else { Little };
    let rate = f64::from_bits(Big.number(&body[..8]));
    Ok(Format { rate, channels, coding, width: frame_bytes / channels.max(1), endian })
}
