//! Makes up for the ringing that interpolation puts before time zero.
//!
//! Cutting it off costs decibels, and delaying the response would be latency. Nor can a causal
//! filter always have both the magnitude and the phase of one that is not. So the start is first
//! replaced by the nearest causal one, with the error pushed up in frequency and out of the band
//! where there is room. A minimum-phase filter then restores the magnitude, which leaves a small
//! error of phase in the treble. Channels that start alike get the same one.

use crate::fft::{self, Complex};
use crate::{level, window};

/// The length of the start that is corrected, in samples at the lower rate.
const START: f64 = 256.0;
/// The share of the peak below which ringing is lost in the rounding to `f32`.
const NEGLIGIBLE: f64 = 1e-7;

/// The correction for one ratio of rates.
#[derive(Debug, Clone)]
pub struct CausalStart {
    length: usize,
    /// The size of the transforms, whose upper half is negative time.
    size: usize,
    /// For each bin: 1 in the pass band, falling to 0 at half the lower rate.
    in_band: Vec<f64>,
    /// The minimum-phase filter whose magnitude says how much an error counts.
    weight: Vec<Complex>,
}

impl CausalStart {
    /// `ratio` is the new rate over the old.
    pub fn new(ratio: f64) -> Self {
        let oversampling = ratio.max(1.0);
        let length = (START * oversampling) as usize;
        let size = fft::fast_size(8 * length);
        // As shares of half the lower rate.
        let frequencies =
            (0..=size / 2).map(|bin| fft::bin_frequency(bin, size, 2.0 * oversampling));
        let in_band = |frequency: f64| window::in_pass_band(frequency, 2.0);
        // Error taken out of the band comes back larger outside it, the more so the less room
        // there is (Gerzon and Craven 1989).
        let outside = level::from_db(-50.0 * (1.0 - 1.0 / oversampling));
        let weight = |frequency: f64| outside + in_band(frequency) / frequency.hypot(0.05);
        let weights: Vec<f64> = frequencies.clone().map(weight).collect();
        let in_band = frequencies.map(in_band).collect();
        Self { length, size, in_band, weight: fft::minimum_phase(&weights) }
    }

    /// Changes the start of `response` to do the work of `early`, which ends just before it.
    pub fn make_up_for(&self, early: &[f64], response: &mut Vec<f64>) {
        let negligible = NEGLIGIBLE * level::peak(&response[..self.length.min(response.len())]);
        if level::peak(early) <= negligible {
            return;
        }
        let mut start = vec![0.0; self.size];
        start.iter_mut().zip(&*response).take(self.length).for_each(|(to, from)| *to = *from);
        window::fade_out(&mut start[self.length / 2..self.length]);
        start[self.size - early.len()..].copy_from_slice(early);

        let wanted = fft::spectrum(&start, self.size);
        let mut causal = self.nearest_causal(&wanted);
        let equaliser = self.equaliser(&causal, &wanted);
        fft::multiply(&mut causal, &equaliser);

        let mut change = fft::inverse(&causal, self.size);
        change.truncate(self.size / 2);
        change.iter_mut().zip(&start).for_each(|(change, start)| *change -= start);
        let length = change.iter().rposition(|change| change.abs() > negligible);
        response.resize(response.len().max(length.map_or(0, |last| last + 1)), 0.0);
        response.iter_mut().zip(change).for_each(|(sample, change)| *sample += change);
    }

    /// The causal spectrum of least weighted squared error, [X·W]₊ / W (Wiener 1949).
    fn nearest_causal(&self, wanted: &[Complex]) -> Vec<Complex> {
        let mut weighted = wanted.to_vec();
        fft::multiply(&mut weighted, &self.weight);
        let causal = fft::spectrum(&fft::inverse(&weighted, self.size)[..self.size / 2], self.size);
        causal.iter().zip(&self.weight).map(|(bin, weight)| bin / weight).collect()
    }

    /// The minimum-phase filter that gives `found` the magnitude of `wanted` within the band.
    fn equaliser(&self, found: &[Complex], wanted: &[Complex]) -> Vec<Complex> {
        let strongest = wanted.iter().map(Complex::norm_sqr).fold(0.0, f64::max);
        let power = |bin: &Complex| bin.norm_sqr() + 1e-10 * strongest + f64::MIN_POSITIVE;
        let bins = found.iter().zip(wanted).zip(&self.in_band);
        let gains =
            bins.map(|((found, wanted), share)| (power(wanted) / power(found)).powf(share / 2.0));
        fft::minimum_phase(&gains.collect::<Vec<_>>())
    }
}
