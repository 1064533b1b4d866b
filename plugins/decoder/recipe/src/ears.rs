//! What the filters for headphones do to a plane wave.

use periphon_dsp::{FilterMatrix, fft::Complex, fir, level};
use periphon_spatial::{Direction, harmonics};

/// The responses are known in twelfths of an octave, from 100 Hz to 16 kHz.
const LOWEST_HZ: f64 = 100.0;
const STEPS_PER_OCTAVE: f64 = 12.0;
const STEPS: u8 = 88;

/// The spectra of the filters from an ambiX scene to the left ear, 0, and the right ear, 1.
#[derive(Debug, Clone)]
pub struct Ears {
    order: usize,
    points: Vec<Point>,
}

#[derive(Debug, Clone)]
struct Point {
    hz: f64,
    /// For each ear, the gain of each channel.
    gains: [Vec<Complex>; 2],
}

impl Point {
    fn energy(&self, ear: usize, wave: &[f64]) -> f64 {
        self.gains[ear].iter().zip(wave).map(|(gain, x)| gain * x).sum::<Complex>().norm_sqr()
    }
}

impl Ears {
    pub(super) fn new(filters: &FilterMatrix) -> Self {
        let rate = filters.rate();
        let point = |hz| {
            let gain = |acn, ear| fir::response_at(&filters.response(acn, ear), rate, hz);
            let gains = [0, 1].map(|ear| (0..filters.inputs()).map(|acn| gain(acn, ear)).collect());
            Point { hz, gains }
        };
        let frequencies =
            (0..STEPS).map(|step| LOWEST_HZ * (f64::from(step) / STEPS_PER_OCTAVE).exp2());
        let points = frequencies.filter(|&hz| hz < rate / 2.0).map(point).collect();
        Self { order: harmonics::order_of(filters.inputs() - 1), points }
    }

    /// The level at one ear of a plane wave, as `[hz, db]` in order of frequency.
    pub fn response_db(&self, ear: usize, from: Direction) -> impl Iterator<Item = [f64; 2]> {
        let wave = harmonics::evaluate(from, self.order);
        self.points
            .iter()
            .map(move |point| [point.hz, level::energy_to_db(point.energy(ear, &wave))])
    }

    /// How much louder a plane wave of pink noise is in the left ear than in the right.
    pub fn difference_db(&self, from: Direction) -> f64 {
        let wave = harmonics::evaluate(from, self.order);
        let energy = |ear| self.points.iter().map(|point| point.energy(ear, &wave)).sum::<f64>();
        level::energy_to_db(energy(0) / energy(1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ears_of_w_plus_and_minus_half_y_hear_the_left_three_times_as_strongly_on_the_left() {
        let mut filters = FilterMatrix::new(48_000.0, 4, 2);
        for (ear, y) in [(0, 0.5), (1, -0.5)] {
            filters.add(0, ear, 0, &[1.0]);
            filters.add(1, ear, 0, &[y]);
        }
        let ears = Ears::new(&filters);
        assert!((ears.difference_db(Direction::LEFT) - level::to_db(3.0)).abs() < 1e-6);
        assert!(ears.response_db(0, Direction::FRONT).all(|[_, db]| db.abs() < 1e-6));
    }
}
