//! The power of a response against frequency.

use std::ops::Range;

use crate::{fft, statistics};

/// Squared magnitudes from 0 Hz to half the sample rate. A unit impulse has 1 everywhere.
#[derive(Debug, Clone)]
pub struct PowerSpectrum {
    rate: f64,
    size: usize,
    powers: Vec<f64>,
}

impl PowerSpectrum {
    /// Of `samples`, cut or padded to `size`.
    pub fn new(samples: &[f64], rate: f64, size: usize) -> Self {
        let powers = fft::spectrum(samples, size).iter().map(|bin| bin.norm_sqr()).collect();
        Self { rate, size, powers }
    }

    /// Adds a `share` of the power of an unrelated sound.
    pub fn add(&mut self, samples: &[f64], share: f64) {
        let bins = fft::spectrum(samples, self.size);
        self.powers.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += share * bin.norm_sqr());
    }

    /// The power in each bin.
    pub fn bins(&self) -> &[f64] {
        &self.powers
    }

    /// The mean over the bins from the one nearest each end of `band`, in Hz.
    pub fn mean(&self, band: Range<f64>) -> f64 {
        let [first, last] =
            [band.start, band.end].map(|hz| fft::nearest_bin(hz, self.size, self.rate));
        statistics::mean(&self.powers[first.min(last)..=last])
    }

    /// The mean over a band of so many `octaves` with `hz` at its centre.
    pub fn around(&self, hz: f64, octaves: f64) -> f64 {
        let reach = (octaves / 2.0).exp2();
        self.mean(hz / reach..hz * reach)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_equal_taps_have_a_mean_power_of_two_and_none_at_half_the_rate() {
        let spectrum = PowerSpectrum::new(&[1.0, 1.0], 48_000.0, 64);
        assert!((spectrum.mean(0.0..24_000.0) - 2.0).abs() < 1e-12);
        assert!(spectrum.around(96_000.0, 1.0) < 1e-12);
    }
}
