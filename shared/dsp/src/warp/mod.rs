//! Warped FIR filters, in which every unit delay is the all-pass `(z⁻¹ − λ) / (1 − λz⁻¹)`
//! (Farina, Glasgal, Armelloni and Torger 2001, eq. 5). A positive λ spends the taps on the bass.
//!
//! A [`Design`] turns plain filters into a [`WarpedMatrix`], which a [`WarpedFir`] plays.

mod design;
mod equaliser;
mod kernel;
mod least_squares;
mod matrix;
mod rate;
mod separation;
mod spectrum;
#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_2_PI, TAU};

pub use design::{Design, Fitted, Method, Timing, best_lambda, error_db};
pub use equaliser::equaliser;
pub use kernel::WarpedFir;
pub use matrix::WarpedMatrix;

/// The most taps in one cell.
pub const MAX_TAPS: usize = 1024;

/// The greatest magnitude of λ.
pub const MAX_LAMBDA: f64 = 0.99;

/// Why a warped filter cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// λ is out of range.
    #[error("λ is {0}; choose a value from -{MAX_LAMBDA} to {MAX_LAMBDA}")]
    Lambda(f64),
    /// There are too many taps, or a design asks for none.
    #[error("a warped filter has 1 to {MAX_TAPS} taps, not {0}; warp a longer response first")]
    Taps(usize),
    /// The matrix is too large, or has no channels.
    #[error("a warped filter has one or two inputs and outputs, not {inputs} × {outputs}")]
    Shape {
        /// The number of inputs given.
        inputs: usize,
        /// The number of outputs given.
        outputs: usize,
    },
    /// The sample rate is out of range.
    #[error("the sample rate is {0} Hz; use one from 1 kHz to 10 MHz")]
    Rate(f64),
    /// A tap is NaN, infinite or absurd.
    #[error("the filter holds a value that is not a number or is above +180 dB; export it again")]
    Value,
    /// There is nothing to design from.
    #[error("the response is silent; choose another")]
    Silent,
}

/// The λ whose mapping is nearest to the Bark scale (Smith and Abel 1999, eq. 26).
pub fn bark_lambda(rate: f64) -> f64 {
    1.0674 * (FRAC_2_PI * (0.06583 * rate / 1000.0).atan()).sqrt() - 0.1916
}

/// The frequency at which the taps, played as a plain FIR, do what the warped filter does at `hz`.
/// The opposite λ maps it back.
pub fn warped_frequency(hz: f64, rate: f64, lambda: f64) -> f64 {
    warped_angle(TAU * hz / rate, lambda) * rate / TAU
}

/// The length of the plain FIR that costs as much as `taps` warped taps: five times as long, as on
/// the SHARC of Farina et al. 2001, §3.2.
pub fn equal_cost_taps(taps: usize) -> usize {
    5 * taps
}

/// λ as it is played. Designs use the same value, since a long chain magnifies the rounding.
fn played(lambda: f64) -> f64 {
    f64::from(lambda as f32)
}

/// The phase lag of one all-pass at `angle` radians per sample.
fn warped_angle(angle: f64, lambda: f64) -> f64 {
    let (lambda, (sin, cos)) = (played(lambda), angle.sin_cos());
    angle + 2.0 * (lambda * sin / (1.0 - lambda * cos)).atan()
}

/// The group delay of one all-pass at `hz`, in seconds.
fn stage_delay(hz: f64, rate: f64, lambda: f64) -> f64 {
    let cos = (TAU * hz / rate).cos();
    (1.0 - lambda * lambda) / (1.0 - 2.0 * lambda * cos + lambda * lambda) / rate
}

/// The first `length` samples of the impulse response of warped `taps`, by Horner's rule.
fn impulse_response(taps: &[f64], lambda: f64, length: usize) -> Vec<f64> {
    /// Keeps a decaying state clear of the slow subnormal numbers.
    const BIAS: f64 = 1e-200;
    let lambda = played(lambda);
    let mut response = vec![0.0; length];
    for tap in taps.iter().rev() {
        let (mut last_input, mut last_output) = (0.0, 0.0);
        for sample in &mut response {
            last_output = (last_input - lambda * *sample + BIAS) + lambda * last_output;
            last_input = std::mem::replace(sample, last_output);
        }
        response.iter_mut().take(1).for_each(|first| *first += tap);
    }
    response
}

/// `count` frequencies at equal ratios, from one end of `band` to the other.
fn log_spaced(band: std::ops::Range<f64>, count: usize) -> impl Iterator<Item = f64> {
    let ratio = band.end / band.start;
    (0..count).map(move |step| band.start * ratio.powf(step as f64 / (count - 1) as f64))
}

/// The part of the audible band that a sample rate carries, in Hz.
fn audible(rate: f64) -> std::ops::Range<f64> {
    20.0..(crate::window::PASS_BAND / 2.0 * rate).min(20_000.0)
}
