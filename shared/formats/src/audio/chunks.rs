//! Walks the chunks of which WAV, W64, AIFF and CAF files are all made.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use crate::error::Fault;
use crate::limits::MAX_CHUNKS;

/// No more than this is read of a chunk that does not hold the samples.
const MAX_BODY_BYTES: u64 = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The unsigned number in up to eight bytes.
    pub fn number(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rev().fold(0, push),
            Self::Big => bytes.iter().fold(0, push),
        }
    }
}

/// How a container frames its chunks.
#[derive(Clone, Copy)]
pub struct Framing {
    pub endian: Endian,
    /// Where the first chunk starts.
    pub start: u64,
    pub id_bytes: usize,
    pub size_bytes: usize,
    pub size_counts_header: bool,
    pub alignment: u64,
}

impl Framing {
    /// The framing of IFF, which RIFF took over in the other byte order.
    pub const fn iff(endian: Endian) -> Self {
        Self {
            endian,
            start: 12,
            id_bytes: 4,
            size_bytes: 4,
            size_counts_header: false,
            alignment: 2,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Chunk {
    pub id: [u8; 4],
    /// Where the body starts.
    pub start: u64,
    /// The size of the body as declared, which may reach past the end of the file.
    pub size: u64,
}

pub struct Chunks<'a> {
    file: &'a mut File,
    framing: Framing,
    file_size: u64,
    position: u64,
    count: usize,
}

impl<'a> Chunks<'a> {
    pub fn new(file: &'a mut File, framing: Framing) -> io::Result<Self> {
        let file_size = file.metadata()?.len();
        Ok(Self { file, framing, file_size, position: framing.start, count: 0 })
    }

    /// The next chunk. What cannot be one ends the walk, since programs append all sorts of things.
    pub fn next(&mut self) -> io::Result<Option<Chunk>> {
        let mut chunk = self.header_at(self.position)?;
        // Some writers leave out the byte that pads a chunk of odd size.
        if chunk.is_none_or(|chunk| chunk.size > self.bytes_from(chunk.start))
            && self.framing.alignment == 2
            && let Some(unpadded) = self.header_at(self.position - 1)?
            && unpadded.size <= self.bytes_from(unpadded.start)
        {
            chunk = Some(unpadded);
        }
        self.count += 1;
        Ok(chunk.filter(|_| self.count <= MAX_CHUNKS).inspect(|&chunk| self.continue_after(chunk)))
    }

    /// The chunk of samples with its true size, after which the walk goes on. `preamble` is how
    /// many of its bytes come before the first sample.
    ///
    /// A program that writes to a pipe, or crashes, leaves a placeholder for the size. One that
    /// passes 4 GiB unawares leaves its lowest 32 bits.
    pub fn samples(&mut self, chunk: Chunk, preamble: u64) -> io::Result<Chunk> {
        let rest = self.bytes_from(chunk.start);
        let is_placeholder = chunk.size <= preamble
            // SoX and arecord use about 2 GiB, and others the largest number that fits.
            || matches!(chunk.size, 0x7EFF_F000..=0x7F00_0008 | 0x7FFF_E000..=0x8000_0000 | 0xFFFF_FFFF)
            || chunk.size >= 1 << 62;
        let end = chunk.start.saturating_add(chunk.size.max(preamble));
        // On a pipe libsndfile writes the header again, where the samples should start.
        let repeats_header = self.header_at(end)?.is_some_and(|next| next.id == *b"caff");
        let size = if repeats_header
            || self.has_chunk_at(end)?
            || self.has_chunk_at(end.saturating_add(1))? && end % 2 == 1
        {
            chunk.size
        } else if is_placeholder {
            rest
        } else if self.framing.size_bytes == 4 {
            chunk.size + (rest.saturating_sub(chunk.size) >> 32 << 32)
        } else {
            chunk.size
        };
        let chunk = Chunk { size, ..chunk };
        self.continue_after(chunk);
        Ok(chunk)
    }

    fn continue_after(&mut self, chunk: Chunk) {
        let size = chunk.size.min(self.file_size).next_multiple_of(self.framing.alignment);
        self.position = chunk.start + size;
    }

    /// Whether a whole chunk with a name starts at `position`.
    fn has_chunk_at(&mut self, position: u64) -> io::Result<bool> {
        let chunk = self.header_at(position)?;
        Ok(chunk
            .is_some_and(|chunk| is_text(chunk.id) && chunk.size <= self.bytes_from(chunk.start)))
    }

    /// How much of the file is left at `position`.
    fn bytes_from(&self, position: u64) -> u64 {
        self.file_size.saturating_sub(position)
    }

    /// The body of a chunk, or its start if it is large, which must have at least `least` bytes.
    pub fn body(&mut self, chunk: Chunk, least: usize) -> Result<Vec<u8>, Fault> {
        if chunk.size < least as u64 {
            return Err(Fault::damaged(format!(
                "its {} chunk is too short",
                chunk.id.escape_ascii()
            )));
        }
        let mut body = Vec::new();
        self.file.seek(SeekFrom::Start(chunk.start))?;
        self.file.take(chunk.size.min(MAX_BODY_BYTES)).read_to_end(&mut body)?;
        if body.len() < least { Err(Fault::truncated()) } else { Ok(body) }
    }

    fn header_at(&mut self, position: u64) -> io::Result<Option<Chunk>> {
        let Framing { endian, id_bytes, size_bytes, size_counts_header, .. } = self.framing;
        let header = &mut [0; 24][..id_bytes + size_bytes];
        let header_size = header.len() as u64;
        if self.bytes_from(position) < header_size {
            return Ok(None);
        }
        self.file.seek(SeekFrom::Start(position))?;
        self.file.read_exact(header)?;
        let id = [header[0], header[1], header[2], header[3]];
        let size = endian.number(&header[id_bytes..]);
        let size = if size_counts_header { size.saturating_sub(header_size) } else { size };
        // W64 ids are GUIDs, of which only the well-known ones start with text.
        let plausible = id_bytes > 4 || is_text(id);
        Ok(plausible.then_some(Chunk { id, start: position + header_size, size }))
    }
}

fn is_text(id: [u8; 4]) -> bool {
    id.iter().all(|byte| (b' '..=b'~').contains(byte))
}

/// The fault of a file in which the walk did not find `what`.
pub fn missing(what: &str) -> Fault {
    let cause = format!("the file is truncated or damaged: it has no {what}");
    Fault::new(cause, "copy or export it again")
}
