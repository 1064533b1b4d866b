//! Harmonic distortion, from the responses that an exponential sweep puts before the linear one.

use std::ops::RangeInclusive;

use periphon_dsp::bands::{self, Band};
use periphon_dsp::{PowerSpectrum, fft, level, to_frames, window};
use serde::{Deserialize, Serialize};

const ORDERS: RangeInclusive<usize> = 2..=5;
/// The most of each response that is analysed.
const LONGEST_SECONDS: f64 = 1.0;
/// Stands for no distortion at all, so that levels are finite.
const LEAST_DB: f64 = -200.0;

/// The level of one harmonic.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Harmonic {
    /// 2 for the octave, and so on.
    pub order: usize,
    /// For each third octave: the fundamental in Hz, and the harmonic in dB relative to it.
    pub levels: Vec<[f64; 2]>,
}

/// A deconvolved exponential sweep, with negative time wrapped around to its end.
pub(super) struct Harmonics<'a> {
    pub circular: &'a [f64],
    pub rate: f64,
    /// The sample at which the linear response peaks.
    pub arrival: usize,
    /// L, the seconds in which the sweep's frequency grows by a factor of e.
    pub growth: f64,
    /// What the sweep covers, in Hz.
    pub band: RangeInclusive<f64>,
}

impl Harmonics<'_> {
    pub fn levels(&self) -> Vec<Harmonic> {
        ORDERS.map(|order| self.harmonic(order)).filter(|each| !each.levels.is_empty()).collect()
    }

    /// |Hₖ(kf)| / |H₁(f)|, with both seen through the same window.
    fn harmonic(&self, order: usize) -> Harmonic {
        let k = order as f64;
        let seconds = (self.growth * (k / (k - 1.0)).ln()).min(LONGEST_SECONDS);
        // Harmonic k comes L ln k early (Farina 2000).
        let [linear, harmonic] = [0.0, self.growth * k.ln()].map(|early| self.cut(early, seconds));
        let measurable = |band: &Band| {
            band.centre() >= self.band.start().max(4.0 / seconds)
                && k * band.upper() <= *self.band.end()
        };
        let level = |band: Band| {
            let ratio =
                harmonic.mean(k * band.lower()..k * band.upper()) / linear.mean(band.edges());
            ratio.is_finite().then(|| [band.nominal(), level::energy_to_db(ratio).max(LEAST_DB)])
        };
        let bands = bands::third_octaves(20.0, 20_000.0).into_iter();
        Harmonic { order, levels: bands.filter(measurable).filter_map(level).collect() }
    }

    /// The power spectrum of the response that arrives `early`. The window opens a quarter of its
    /// length before, and so closes that much before the next response.
    fn cut(&self, early: f64, seconds: f64) -> PowerSpectrum {
        let (size, frames) = (self.circular.len(), to_frames(seconds, self.rate));
        let back = (to_frames(early, self.rate) + frames / 4) % size;
        let around = (0..frames).map(|at| self.circular[(self.arrival + size - back + at) % size]);
        let mut cut: Vec<f64> = around.collect();
        window::fade_in(&mut cut[..frames / 6]);
        window::fade_out(&mut cut[frames - frames / 4..]);
        PowerSpectrum::new(&cut, self.rate, fft::fast_size(4 * frames))
    }
}
