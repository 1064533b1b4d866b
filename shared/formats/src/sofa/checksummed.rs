//! Variables as netCDF checksums them: before it shuffles their bytes, which `hdf5-pure` cannot undo.

use std::io::Read;

use flate2::read::ZlibDecoder;
use hdf5_pure::{Dataset, Datatype, DatatypeByteOrder};

use crate::error::Fault;

/// HDF5's filters.
const DEFLATE: u16 = 1;
const SHUFFLE: u16 = 2;
const FLETCHER32: u16 = 3;

/// Whether [`read`] is needed.
pub fn is_shuffled_last(dataset: &Dataset) -> bool {
    matches!(dataset.filters()[..], [FLETCHER32, SHUFFLE] | [FLETCHER32, SHUFFLE, DEFLATE])
}

/// The floats of a `dataset` in `file`. Its `shape` and that of a `chunk` must be within the limits.
pub fn read(
    file: &[u8],
    dataset: &Dataset,
    shape: &[u64],
    chunk: &[u64],
) -> Result<Vec<f64>, Fault> {
    let Ok(Datatype::FloatingPoint { size: size @ (4 | 8), byte_order, .. }) = dataset.datatype()
    else {
        return Err(Fault::unreadable("a checksummed variable does not hold floats"));
    };
    let (width, count) = (size as usize, chunk.iter().product::<u64>() as usize);
    let mut values = vec![0.0; shape.iter().product::<u64>() as usize];
    let parts = dataset.chunks().map_err(Fault::unreadable)?;
    let room: u64 = shape.iter().zip(chunk).map(|(all, each)| all.div_ceil(*each)).product();
    if parts.len() as u64 > room
        || room.saturating_mul(count as u64) > 16 * values.len().max(count) as u64
    {
        return Err(Fault::unreadable("a variable's chunks do not fit its shape"));
    }
    for part in parts {
        let stored = file
            .get(part.address as usize..)
            .and_then(|rest| rest.get(..part.storage_size as usize));
        let mut bytes = stored.ok_or_else(Fault::truncated)?.to_vec();
        if dataset.filters().contains(&DEFLATE) && part.filter_mask & 4 == 0 {
            let packed = std::mem::take(&mut bytes);
            let most = (count * width + 5) as u64;
            ZlibDecoder::new(&packed[..])
                .take(most)
                .read_to_end(&mut bytes)
                .map_err(Fault::damaged)?;
        }
        let mut bytes = unshuffled(&bytes, width);
        if bytes.len() != count * width + 4 || !has_checksum(&bytes) {
            return Err(Fault::damaged("a checksum does not match"));
        }
        for (index, number) in bytes.chunks_exact_mut(width).take(count).enumerate() {
            if byte_order == DatatypeByteOrder::BigEndian {
                number.reverse();
            }
            if let Some(place) = place(index as u64, &part.offset, chunk, shape) {
                values[place] = match <[u8; 8]>::try_from(&*number) {
                    Ok(double) => f64::from_le_bytes(double),
                    Err(_) => {
                        f32::from_le_bytes([number[0], number[1], number[2], number[3]]).into()
                    }
                };
            }
        }
    }
    Ok(values)
}

/// Shuffling puts the first bytes of all numbers first, and so on. What is left over stays at the end.
fn unshuffled(bytes: &[u8], width: usize) -> Vec<u8> {
    let count = bytes.len() / width;
    let numbers = (0..count * width).map(|index| bytes[index % width * count + index / width]);
    numbers.chain(bytes[count * width..].iter().copied()).collect()
}

/// Fletcher's two sums of 16-bit words follow the data.
fn has_checksum(bytes: &[u8]) -> bool {
    let Some((data, &stored)) = bytes.split_last_chunk::<4>() else { return false };
    let (first, second) = data.as_chunks::<2>().0.iter().fold((0, 0), |(first, second), &word| {
        let first = (first + u32::from(u16::from_be_bytes(word))) % 0xffff;
        (first, (second + first) % 0xffff)
    });
    let stored = u32::from_le_bytes(stored);
    ((stored & 0xffff) % 0xffff, (stored >> 16) % 0xffff) == (first, second)
}

/// Where an element of a chunk at `offset` is in the whole, unless it overhangs that.
fn place(mut index: u64, offset: &[u64], chunk: &[u64], shape: &[u64]) -> Option<usize> {
    let (mut place, mut stride) = (0, 1);
    for ((&start, &size), &whole) in offset.iter().zip(chunk).zip(shape).rev() {
        place += stride * start.checked_add(index % size).filter(|&at| at < whole)?;
        (index, stride) = (index / size, stride * whole);
    }
    Some(place as usize)
}
