//! The largest things that are read. Anything larger is refused before memory is set aside for it.

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use crate::disk;
use crate::error::Fault;

/// Channels of a file, and inputs or outputs of a matrix: seventh-order B-format.
pub const MAX_CHANNELS: usize = 64;

/// Sample rates in Hz.
pub const RATES: RangeInclusive<f64> = 1_000.0..=768_000.0;

/// Samples, over all channels, of audio that is loaded whole: 16 channels of 5 minutes at 96 kHz
/// fit. Streamed audio may have any length.
pub const MAX_SAMPLES: usize = 1 << 29;

/// The length of one filter of a matrix, counting its delay: nearly 3 minutes at 96 kHz.
pub const MAX_FILTER_FRAMES: usize = 1 << 24;

/// Taps over all filters of a matrix: 1 GiB as `f32`.
pub const MAX_MATRIX_TAPS: usize = 1 << 28;

/// The size of a text file.
pub const MAX_TEXT_BYTES: u64 = 64 << 20;

/// The size of a layout file, a shelf file or a microphone's calibration.
pub const MAX_LAYOUT_BYTES: u64 = 16 << 20;

/// The lines of an AmbDec file, or the lists and objects of an IEM file. Each takes far more memory
/// than its text.
pub(crate) const MAX_LAYOUT_PARTS: usize = 10_000;

/// The size of a SOFA file.
pub const MAX_SOFA_BYTES: u64 = 512 << 20;

/// Samples over all responses of a head: 16 000 directions of 1024 samples at each ear fit.
pub const MAX_HEAD_SAMPLES: usize = 1 << 25;

/// The directions of a head, over all its distances: four spheres in steps of one degree fit.
pub(crate) const MAX_DIRECTIONS: usize = 1 << 18;

/// Chunks in one audio file.
pub(crate) const MAX_CHUNKS: usize = 10_000;

/// Whether a sample is a number that is still finite as the `f32` in which it will be played.
pub(crate) fn is_playable(sample: f64) -> bool {
    sample.abs() <= f64::from(f32::MAX)
}

/// The whole of a file that has no more than `most_bytes`.
pub(crate) fn read_file(path: &Path, most_bytes: u64) -> Result<Vec<u8>, Fault> {
    let mut file = disk::open(path)?;
    if file.metadata()?.len() > most_bytes {
        let cause = format!("the file is larger than {} MiB", most_bytes >> 20);
        return Err(Fault::new(cause, "check that it is the one you meant, or use a smaller one"));
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(crate) fn check_rate(rate: f64) -> Result<(), Fault> {
    if RATES.contains(&rate) {
        return Ok(());
    }
    Err(Fault::new(
        format!("the sample rate is {rate:?} Hz").replace(".0 ", " "),
        format!("use a rate from {} to {} Hz", RATES.start(), RATES.end()),
    ))
}

pub(crate) fn check_channels(channels: usize) -> Result<(), Fault> {
    if (1..=MAX_CHANNELS).contains(&channels) {
        return Ok(());
    }
    Err(Fault::new(format!("there are {channels} channels"), format!("use 1 to {MAX_CHANNELS}")))
}

pub(crate) fn check_samples(channels: usize, frames: u64) -> Result<(), Fault> {
    let most = MAX_SAMPLES / channels.max(1);
    if frames <= most as u64 {
        return Ok(());
    }
    Err(Fault::new(
        format!("{frames} samples in each of {channels} channels are too many to load"),
        format!("shorten the audio to {most} samples"),
    ))
}

pub(crate) fn check_head(directions: usize, frames: usize) -> Result<(), Fault> {
    if directions <= MAX_DIRECTIONS && directions.saturating_mul(frames) <= MAX_HEAD_SAMPLES / 2 {
        return Ok(());
    }
    Err(Fault::new(
        format!("{directions} directions of {frames} samples are too many to load"),
        "use a version with fewer directions or shorter responses",
    ))
}
