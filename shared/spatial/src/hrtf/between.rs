//! Responses between the measured directions.

use std::f64::consts::TAU;

use periphon_dsp::InterpolatedPeak;
use periphon_dsp::fft::{self, Complex};

use super::{Ear, HrirSet};
use crate::Direction;

/// The corners of one cell of a grid.
const NEIGHBOURS: usize = 4;
/// In degrees. Directions that are closer count as one.
const SAME: f64 = 1e-4;

impl HrirSet {
    /// The spectrum, of `size` samples, at `ear` from any direction. It is the measured one where
    /// there is one. Elsewhere the neighbours are aligned in time before they are mixed, and their
    /// delays are mixed apart, so that no comb filter arises.
    pub(crate) fn spectrum(&self, direction: Direction, ear: Ear, size: usize) -> Vec<Complex> {
        let spectrum = |index| fft::spectrum(&self.response(index, ear), size);
        let advance =
            |bin: usize, samples: f64| Complex::cis(TAU * samples * bin as f64 / size as f64);
        let neighbours = self.neighbours(direction);
        let nearest = spectrum(neighbours[0].0);
        let (mut mix, mut delay) = (vec![Complex::ZERO; nearest.len()], 0.0);
        for (index, weight) in neighbours {
            let bins = spectrum(index);
            let cross: Vec<_> = bins.iter().zip(&nearest).map(|(a, b)| a * b.conj()).collect();
            let lag = InterpolatedPeak::of(&cross, size).time;
            for (bin, (mix, value)) in mix.iter_mut().zip(bins).enumerate() {
                *mix += weight * value * advance(bin, lag);
            }
            delay += weight * lag;
        }
        mix.iter().enumerate().map(|(bin, value)| value * advance(bin, -delay)).collect()
    }

    /// Indices, nearest first, with weights that sum to 1. A weight has fallen to nothing by the
    /// time that another direction takes its place (Franke and Nielson 1980).
    fn neighbours(&self, direction: Direction) -> Vec<(usize, f64)> {
        let angles = self.directions.iter().map(|other| other.angle_to(direction).max(SAME));
        let mut angles: Vec<(usize, f64)> = angles.enumerate().collect();
        angles.sort_by(|a, b| a.1.total_cmp(&b.1));
        let reach = angles.get(NEIGHBOURS).map_or(180.0, |next| next.1) + SAME;
        angles.truncate(NEIGHBOURS);
        let weight = |angle: f64| angle.recip() - reach.recip();
        let total: f64 = angles.iter().map(|&(_, angle)| weight(angle)).sum();
        angles.into_iter().map(|(index, angle)| (index, weight(angle) / total)).collect()
    }
}
