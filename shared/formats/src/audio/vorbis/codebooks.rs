//! The size of a stream's codebooks, for which Lewton would allocate whatever the header says.

/// Over all codebooks. The reference encoder's come to a few hundred thousand.
const MAX_VALUES: u64 = 1 << 22;

/// Whether a setup header has whole codebooks of a sane size (Vorbis I, sections 3.2.1 and 4.2.4).
pub fn are_plausible(setup: &[u8]) -> bool {
    let mut bits = Bits { bytes: setup, position: 8 * b"\x05vorbis".len() as u64 };
    let count = bits.take(8).map_or(1, |less_one| less_one + 1);
    (0..count).try_fold(MAX_VALUES, |room, _| pass_codebook(&mut bits, room)).is_some()
}

/// Passes over a codebook, and returns what it leaves of `room`.
fn pass_codebook(bits: &mut Bits, room: u64) -> Option<u64> {
    let (_sync, dimensions, entries) = (bits.take(24)?, bits.take(16)?, bits.take(24)?);
    let room = room.checked_sub(entries * dimensions).filter(|_| dimensions > 0)?;

    let is_ordered = bits.take(1)? == 1;
    if is_ordered {
        bits.take(5)?;
        let mut left = entries;
        while left > 0 {
            left = left.checked_sub(bits.take(left.ilog2() + 1)?)?;
        }
    } else {
        let is_sparse = bits.take(1)? == 1;
        for _ in 0..entries {
            if !is_sparse || bits.take(1)? == 1 {
                bits.take(5)?;
            }
        }
    }

    let fits = |side: &u64| side.checked_pow(dimensions as u32).is_some_and(|all| all <= entries);
    let multiplicands = match bits.take(4)? {
        0 => return Some(room),
        1 => (1..).take_while(fits).count() as u64,
        _ => entries * dimensions,
    };
    let (_minimum, _step, width, _is_sequence) =
        (bits.take(32)?, bits.take(32)?, bits.take(4)? + 1, bits.take(1)?);
    bits.position += multiplicands * width;
    Some(room)
}

/// Vorbis packs numbers from the lowest bit of each byte.
struct Bits<'a> {
    bytes: &'a [u8],
    position: u64,
}

impl Bits<'_> {
    fn take(&mut self, count: u32) -> Option<u64> {
        (0..count).try_fold(0, |number, place| {
            let bit = self.bytes.get((self.position / 8) as usize)? >> (self.position % 8) & 1;
            self.position += 1;
            Some(number | u64::from(bit) << place)
        })
    }
}
