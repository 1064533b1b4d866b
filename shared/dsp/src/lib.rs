//! Signals, filter matrices and filter design. Internal to Periphon: any release may change it.

pub mod bandpass;
pub mod bands;
pub mod decay;
pub mod equaliser;
pub mod fft;
mod filtering;
pub mod fir;
pub mod graphic;
mod interpolated_peak;
pub mod inverse;
pub mod level;
pub mod loudness;
mod matrix;
mod minimise;
mod monotone;
pub mod noise;
mod power_spectrum;
pub mod realtime;
pub mod resample;
mod signal;
pub mod statistics;
mod toeplitz;
pub mod warp;
pub mod window;

use std::ops::RangeInclusive;

pub use interpolated_peak::InterpolatedPeak;
pub use matrix::{Filter, FilterMatrix};
pub use minimise::minimise;
pub use monotone::MonotoneCubic;
pub use periphon_convolution::{Block, Processor};
pub use power_spectrum::PowerSpectrum;
pub use signal::Signal;

/// The sample rates in Hz at which rooms are measured and made.
pub const RATES: RangeInclusive<f64> = 8_000.0..=768_000.0;

/// The nearest whole number of frames.
pub fn to_frames(seconds: f64, rate: f64) -> usize {
    (seconds * rate).round() as usize
}

/// The nearest to `value` that `range` holds. NaN stays as it is.
pub fn within<T: PartialOrd>(range: RangeInclusive<T>, value: T) -> T {
    match range.into_inner() {
        (least, _) if value < least => least,
        (_, most) if value > most => most,
        _ => value,
    }
}
