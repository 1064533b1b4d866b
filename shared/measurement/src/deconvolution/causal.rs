//! Keeps a response exact in band although it starts at time zero.
//!
//! The edges of the band ring before the direct sound. Cutting that off would cost up to a decibel
//! in the bass when the delay is short. Instead the response is replaced by the nearest causal one,
//! with errors outside the band counting for little: [H·W]₊ / W, for a minimum-phase weight W
//! (Wiener 1949). That differs from the plain cut by [h₋ ∗ w]₊ / W, which is short.

use std::ops::RangeInclusive;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{level, to_frames, window};

/// The weights below and above the band. A lower one leaves less error in band, but its reciprocal
/// is the most by which noise can grow outside it, and there is far more noise above than below.
const BELOW: f64 = 0.02;
const ABOVE: f64 = 0.1;
/// The most ringing that is made up for.
const LONGEST_SECONDS: f64 = 0.2;

pub struct CausalStart {
    early: usize,
    size: usize,
    weight: Vec<Complex>,
}

impl CausalStart {
    /// `clear` is the time before zero, in seconds, that holds no harmonic.
    pub fn new(band: &RangeInclusive<f64>, clear: f64, rate: f64) -> Self {
        let early = to_frames(clear.min(LONGEST_SECONDS), rate);
        let size = fft::fast_size(8 * early);
        let weight = |bin: usize| {
            let hz = fft::bin_frequency(bin, size, rate);
            let low = window::rise(2.0 * (hz / band.start().max(f64::EPSILON) - 1.0));
            let high = window::rise(1.0 + 50.0 * (1.0 - hz / band.end().max(f64::EPSILON)));
            BELOW.powf(1.0 - low) * ABOVE.powf(1.0 - high)
        };
        let weights: Vec<f64> = (0..=size / 2).map(weight).collect();
        Self { early, size, weight: fft::minimum_phase(&weights) }
    }

    /// The first `frames` of a response whose negative time is wrapped around to its end.
    pub fn cut(&self, circular: &[f64], frames: usize) -> Vec<f64> {
        let mut response = circular[..frames].to_vec();
        // A sound that comes this late does not ring before zero, and there is only noise to cut.
        if level::peak(&response[..self.early.min(frames)]) < 0.01 * level::peak(&response) {
            return response;
        }
        let mut early = circular[circular.len().saturating_sub(self.early).max(frames)..].to_vec();
        let length = early.len();
        window::fade_in(&mut early[..length / 2]);
        let mut bins = fft::spectrum(&early, self.size);
        fft::multiply(&mut bins, &self.weight);
        let mut bins = fft::spectrum(&fft::inverse(&bins, self.size)[length..], self.size);
        bins.iter_mut().zip(&self.weight).for_each(|(bin, weight)| *bin /= weight);
        let change = fft::inverse(&bins, self.size);
        response.iter_mut().zip(&change[..self.size / 2]).for_each(|(x, change)| *x += change);
        response
    }
}
