//! The impulse responses of parametric and graphic equalisers, and the curve that flattens a response.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::fft::{self, Complex};
use crate::{PowerSpectrum, fir, level};

/// How long a section may ring, and how long the filter of a curve is, in seconds.
const SECTION_SECONDS: f64 = 1.0;
const CURVE_SECONDS: f64 = 0.17;

/// A response is flattened in bands of this many octaves, between these frequencies in Hz.
const RESOLUTION: f64 = 1.0 / 6.0;
const LOWEST_HZ: f64 = 40.0;
const HIGHEST_HZ: f64 = 16_000.0;
/// A notch moves when headphones are put on again, so it is filled by no more than this, in dB.
const MOST_BOOST_DB: f64 = 12.0;

/// What a [`Section`] does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[expect(missing_docs, reason = "the names say it")]
pub enum Shape {
    Peak,
    LowShelf,
    HighShelf,
    LowPass,
    HighPass,
}

/// A biquad of Bristow-Johnson's cookbook.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Section {
    /// What it does.
    pub shape: Shape,
    /// Its centre or corner.
    pub hz: f64,
    /// The gain of a peak or a shelf.
    pub db: f64,
    /// Its quality, also for a shelf.
    pub q: f64,
}

impl Section {
    fn transfer(&self, s: Complex, rate: f64) -> Complex {
        let s = s / (2.0 * rate * (PI * (self.hz / rate).min(0.499)).tan());
        let (a, damping) = (level::from_db(self.db / 2.0), s / self.q);
        let (low, high) = (s * s + a.sqrt() * damping + a, a * s * s + a.sqrt() * damping + 1.0);
        match self.shape {
            Shape::Peak => (s * s + a * damping + 1.0) / (s * s + damping / a + 1.0),
            Shape::LowShelf => a * low / high,
            Shape::HighShelf => a * high / low,
            Shape::LowPass => 1.0 / (s * s + damping + 1.0),
            Shape::HighPass => s * s / (s * s + damping + 1.0),
        }
    }
}

/// The response of `sections`, one after another.
pub fn parametric(sections: &[Section], rate: f64) -> Vec<f64> {
    fir::analogue(rate, SECTION_SECONDS, |s| {
        sections.iter().map(|it| it.transfer(s, rate)).product()
    })
}

/// The minimum-phase filter through some `[hz, db]` of rising frequency, straight on a logarithmic axis.
pub fn graphic(points: &[[f64; 2]], rate: f64) -> Vec<f64> {
    let db = |hz: f64| match points.split_at(points.partition_point(|it| it[0] <= hz)) {
        ([.., from], [to, ..]) => from[1] + (to[1] - from[1]) * (hz / from[0]).log(to[0] / from[0]),
        ([.., end], []) | ([], [end, ..]) => end[1],
        ([], []) => 0.0,
    };
    let taps = (CURVE_SECONDS * rate) as usize;
    let size = fft::oversampled_size(taps);
    let gain = |bin| level::from_db(db(fft::bin_frequency(bin, size, rate)));
    fir::minimum_phase(&Vec::from_iter((0..=size / 2).map(gain)), taps)
}

/// For each ear, the `[hz, db]` that flatten the mean of its `responses`. The highest of all is 0 dB.
pub fn flattening(ears: [Vec<Vec<f64>>; 2], rate: f64) -> [Vec<[f64; 2]>; 2] {
    let longest = ears.iter().flatten().map(Vec::len).fold(rate as usize / 4, usize::max);
    let step = |step: u16| LOWEST_HZ * (f64::from(step) * RESOLUTION / 4.0).exp2();
    let bands = Vec::from_iter((0..).map(step).take_while(|&hz| hz < HIGHEST_HZ.min(0.45 * rate)));
    let levels = ears.map(|responses| {
        let mut power = PowerSpectrum::new(&[], rate, fft::fast_size(longest));
        responses.iter().for_each(|it| power.add(it, 1.0));
        Vec::from_iter(bands.iter().map(|&hz| level::energy_to_db(power.around(hz, RESOLUTION))))
    });
    let all = levels.concat();
    let lowest = all.iter().copied().fold(f64::INFINITY, f64::min);
    let floor = lowest.max(crate::statistics::mean(&all) - MOST_BOOST_DB);
    levels.map(|ear| bands.iter().zip(ear).map(|(&hz, db)| [hz, (floor - db).min(0.0)]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f64 = 44_100.0;

    fn db_at(taps: &[f64], hz: f64) -> f64 {
        level::to_db(fir::response_at(taps, RATE, hz).norm())
    }

    #[test]
    fn each_section_has_the_gains_that_define_it() {
        let (flat, half) = (0.0, 3.0);
        for (shape, expected) in [
            (Shape::Peak, [flat, 6.0, flat]),
            (Shape::LowShelf, [6.0, half, flat]),
            (Shape::HighShelf, [flat, half, 6.0]),
        ] {
            let taps = parametric(&[Section { shape, hz: 900.0, db: 6.0, q: 0.7 }], RATE);
            let found = [5.0, 900.0, 22_000.0].map(|hz| db_at(&taps, hz));
            assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01), "{found:?}");
        }
        for shape in [Shape::LowPass, Shape::HighPass] {
            let taps = parametric(&[Section { shape, hz: 900.0, db: 0.0, q: 0.5 }], RATE);
            assert!((db_at(&taps, 900.0) + 6.02).abs() < 0.01);
        }
    }

    #[test]
    fn a_curve_is_straight_between_its_points_and_level_beyond() {
        let taps = graphic(&[[100.0, -2.0], [1600.0, -10.0]], RATE);
        for (hz, db) in [(30.0, -2.0), (400.0, -6.0), (9000.0, -10.0)] {
            assert!((db_at(&taps, hz) - db).abs() < 0.05, "{hz}");
        }
    }

    #[test]
    fn flattening_mirrors_a_peak_and_evens_out_the_ears() {
        let peak = parametric(&[Section { shape: Shape::Peak, hz: 3000.0, db: 8.0, q: 1.0 }], RATE);
        let [left, right] =
            flattening([vec![peak], vec![vec![2.0]]], RATE).map(|it| graphic(&it, RATE));
        assert!((db_at(&left, 3000.0) + 8.0).abs() < 0.2 && db_at(&left, 60.0).abs() < 0.1);
        assert!((db_at(&right, 3000.0) + 6.02).abs() < 0.1);
    }
}
