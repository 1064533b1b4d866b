//! The header of WAV and its relatives: RIFX, RF64, BW64 and Sony Wave64.

use std::fs::File;

use super::Tags;
use super::chunks::{Chunk, Chunks, Endian, Framing, missing};
use super::pcm::{Coding, Format, Layout};
use crate::error::Fault;

pub const FLOAT: u16 = 3;
pub const EXTENSIBLE: u16 = 0xFFFE;

/// What follows the format code in the GUID of an ordinary subformat.
pub const PLAIN_GUID: [u8; 12] = *b"\x00\x00\x10\x00\x80\x00\x00\xAA\x00\x38\x9B\x71";
/// What follows the format code in the GUID of an `.amb` subformat.
pub const AMB_GUID: [u8; 12] = *b"\x21\x07\xD3\x11\x86\x44\xC8\xC1\xCA\x00\x00\x00";

pub const WAVE64: Framing = Framing {
    endian: Endian::Little,
    start: 40,
    id_bytes: 16,
    size_bytes: 8,
    size_counts_header: true,
    alignment: 8,
};

pub fn layout(file: &mut File, framing: Framing) -> Result<Layout, Fault> {
    let endian = framing.endian;
    let mut chunks = Chunks::new(file, framing)?;
    let (mut format, mut data, mut long_size, mut tags) = (None, None, None, Tags::default());
    while let Some(chunk) = chunks.next()? {
        match &chunk.id {
            b"ds64" => long_size = Some(endian.number(&chunks.body(chunk, 16)?[8..16])),
            b"fmt " if format.is_none() => {
                format = Some(read_format(&chunks.body(chunk, 16)?, endian, &mut tags)?);
            }
            b"LIST" => tags.read_info(&chunks.body(chunk, 0)?, |bytes| endian.number(bytes)),
            b"data" if data.is_none() => {
                let long_size = long_size.filter(|_| matches!(chunk.size, 0 | 0xFFFF_FFFF));
                let size = long_size.unwrap_or(chunk.size);
                data = Some(chunks.samples(Chunk { size, ..chunk }, 0)?);
            }
            _ => {}
        }
    }
    let format = format.ok_or_else(|| missing("format chunk"))?;
    let data = data.ok_or_else(|| missing("data chunk"))?;
    Ok(Layout { format, start: data.start, bytes: data.size, tags })
}

fn read_format(body: &[u8], endian: Endian, tags: &mut Tags) -> Result<Format, Fault> {
    let field = |start: usize, bytes: usize| endian.number(&body[start..][..bytes]) as usize;
    let (mut code, channels, rate) = (field(0, 2), field(2, 2), field(4, 4) as f64);
    let (frame_bytes, bits) = (field(12, 2), field(14, 2));
    if code == usize::from(EXTENSIBLE) {
        let guid = body.get(24..40).ok_or_else(|| Fault::damaged("its subformat is missing"))?;
        code = field(24, 4);
        // The last eight bytes are the same in either byte order.
        tags.amb = guid[8..] == AMB_GUID[4..];
    }
    // The frame size tells of padded samples, but some programs get it wrong.
    let tight = bits.div_ceil(8);
    let width = if bits == 24 && frame_bytes == 4 * channels { 4 } else { tight };
    let coding = match code {
        1 if width == 1 => Coding::Unsigned,
        1 => Coding::Signed,
        3 => Coding::Float,
        6 => Coding::ALaw,
        7 => Coding::MuLaw,
        _ => return Err(Fault::unsupported(format!("compressed WAV (format {code:#06x})"))),
    };
    Ok(Format { rate, channels, coding, width, endian })
}
