//! How much of a scene comes from each direction: the power of a beam that is swept over the sphere.

use nalgebra::{DMatrix, DVectorView};
use periphon_dsp::{Block, realtime::samples};

use crate::pattern::{Beams, Pattern};
use crate::{Direction, harmonics};

/// The time over which it averages, in seconds.
const AVERAGING_SECONDS: f64 = 0.15;
/// The mean square below which there is nothing to show: −70 dBFS.
const QUIET: f64 = 1e-7;
/// An order with less than this share of the pressure's power is missing.
const MISSING: f64 = 1e-6;

/// The running covariance of a scene in ambiX.
#[derive(Debug, Clone)]
pub struct EnergyMap {
    covariance: DMatrix<f64>,
    /// Of the highest order that sounds, with max-rE weights, whose side lobes are low.
    beam: Pattern,
    order: usize,
}

impl Default for EnergyMap {
    fn default() -> Self {
        Self { covariance: DMatrix::zeros(4, 4), beam: Pattern::OMNI, order: 0 }
    }
}

impl EnergyMap {
    /// Higher orders would take longer and look no different.
    pub const MAX_ORDER: usize = 5;

    /// Takes in an excerpt, so many `seconds` after the last.
    pub fn update(&mut self, scene: &Block, seconds: f64) {
        let (channels, weight) = (scene.channels(), 1.0 - (-seconds / AVERAGING_SECONDS).exp());
        self.covariance.resize_mut(channels, channels, 0.0);
        for (row, column) in
            (0..channels).flat_map(|row| (0..=row).map(move |column| (row, column)))
        {
            let mean = f64::from(samples::dot(scene.channel(row), scene.channel(column)))
                / scene.frames() as f64;
            let old = self.covariance[(row, column)];
            self.covariance[(row, column)] =
                if mean.is_finite() { old + weight * (mean - old) } else { old };
        }
        self.covariance.fill_upper_triangle_with_lower_triangle();
        let sounds = |&acn: &usize| self.covariance[(acn, acn)] > MISSING * self.covariance[(0, 0)];
        self.order = harmonics::order_of((0..channels).rfind(sounds).unwrap_or(0)).max(1);
        self.beam = Beams::up_to(self.order).pattern(Beams::MAX_RE, self.order as f64);
    }

    /// The highest order that sounds, unless the scene is silent.
    pub fn order(&self) -> Option<usize> {
        (self.covariance[(0, 0)] > QUIET).then_some(self.order)
    }

    /// The mean square from a direction. A lone plane wave from there gives its own.
    pub fn power(&self, from: Direction) -> f64 {
        let (channels, mut gains) =
            (harmonics::channels(self.order), [0.0; harmonics::MAX_CHANNELS]);
        self.beam.aim_into(from, &mut gains[..channels]);
        let beam = DVectorView::from_slice(&gains[..channels], channels);
        let columns = self.covariance.column_iter().zip(&beam);
        columns.map(|(column, gain)| gain * column.rows(0, channels).dot(&beam)).sum()
    }
}

#[cfg(test)]
mod tests {
    use periphon_dsp::level;

    use super::*;

    #[test]
    fn three_sources_show_as_three_peaks_at_their_own_levels() {
        let sources = [(60.0, 0.0, 1.0), (-40.0, 30.0, 0.5), (180.0, -10.0, 0.7)];
        let (mut scene, mut random) = (Block::new(25, 8192), fastrand::Rng::with_seed(1));
        for (azimuth, elevation, amplitude) in sources {
            let sound = Vec::from_iter(
                (0..8192).map(|_| if random.bool() { amplitude } else { -amplitude }),
            );
            let wave = harmonics::evaluate(Direction::from_degrees(azimuth, elevation), 3);
            for (sums, gain) in scene.iter_mut().zip(wave) {
                sums.iter_mut().zip(&sound).for_each(|(sum, it)| *sum += (gain * it) as f32);
            }
        }
        let mut map = EnergyMap::default();
        assert_eq!(map.order(), None);
        map.update(&scene, 10.0);
        assert_eq!(map.order(), Some(3));
        let db = |azimuth, elevation| {
            level::energy_to_db(map.power(Direction::from_degrees(azimuth, elevation)))
        };
        for (azimuth, elevation, amplitude) in sources {
            assert!((db(azimuth, elevation) - level::to_db(amplitude)).abs() < 0.3);
        }
        assert!([db(10.0, 15.0), db(120.0, 0.0), db(-110.0, 0.0)].iter().all(|&it| it < -10.0));
    }
}
