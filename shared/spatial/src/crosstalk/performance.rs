//! What a canceller achieves at the ears.

use std::ops::{Range, RangeInclusive};

use periphon_dsp::{FilterMatrix, fft, level};

use super::Plant;
use super::spectra::Spectra;

/// The points of a curve in each octave.
const POINTS_PER_OCTAVE: f64 = 24.0;
/// Powers count as at least −120 dB, so that every figure is finite.
const FLOOR: f64 = 1e-12;

/// The figures of one band. Arrays have the left channel first.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point {
    /// The centre, which for a third octave is the nominal one.
    pub hz: f64,
    /// By how much each channel is louder at its own ear than at the other.
    pub separation_db: [f64; 2],
    /// Each channel's level at its own ear, over the median level of plain stereo.
    pub tone_db: [f64; 2],
    /// The greatest gain of any filter within the band.
    pub gain_db: f64,
}

/// How filters and a plant work together.
#[derive(Debug, Clone, PartialEq)]
pub struct Performance {
    /// 24 points to the octave, from 20 Hz to 20 kHz or half the rate.
    pub curve: Vec<Point>,
    /// The third octaves of that range.
    pub third_octaves: Vec<Point>,
    /// The greatest gain of any filter at any frequency, over what plain stereo needs for the same
    /// median level at the ear.
    pub boost_db: f64,
}

impl Performance {
    /// The least separation of either channel in the third octaves from 400 Hz to 12.5 kHz.
    pub fn least_separation_db(&self) -> f64 {
        let separations = self.bands(400.0..=12_500.0).flat_map(|band| band.separation_db);
        separations.fold(f64::INFINITY, f64::min)
    }

    /// The mean in dB of the separations from 400 Hz up to `highest_hz`, which says more about a
    /// head that has moved.
    pub fn mean_separation_db(&self, highest_hz: f64) -> f64 {
        let sum: f64 = self.bands(400.0..=highest_hz).flat_map(|band| band.separation_db).sum();
        sum / (2 * self.bands(400.0..=highest_hz).count()) as f64
    }

    /// With the tone that `plain` stereo has at the same ears taken out.
    pub fn against(mut self, plain: &Self) -> Self {
        let points = self.curve.iter_mut().zip(&plain.curve);
        for (point, plain) in points.chain(self.third_octaves.iter_mut().zip(&plain.third_octaves))
        {
            point.tone_db = [0, 1].map(|ear| point.tone_db[ear] - plain.tone_db[ear]);
        }
        self
    }

    /// Half the span of the tone in the third octaves from 200 Hz to 12.5 kHz, at the worse ear.
    pub fn ripple_db(&self) -> f64 {
        let [left, right] = [0, 1].map(|ear| {
            let tones = || self.bands(200.0..=12_500.0).map(|band| band.tone_db[ear]);
            tones().fold(f64::MIN, f64::max) - tones().fold(f64::MAX, f64::min)
        });
        left.max(right) / 2.0
    }

    fn bands(&self, hz: RangeInclusive<f64>) -> impl Iterator<Item = &Point> {
        self.third_octaves.iter().filter(move |band| hz.contains(&band.hz))
    }
}

/// What reaches the ears when `filters` feed the loudspeakers of `plant`.
pub fn evaluate(plant: &Plant, filters: &FilterMatrix) -> Performance {
    let rate = filters.rate();
    let plant = plant.resampled(rate);
    let frames = filters.frames() + plant.matrix().frames();
    let size = fft::fast_size((2 * frames).max((rate / 3.0) as usize));
    let [plant, filters] = [plant.matrix(), filters].map(|matrix| Spectra::of(matrix, size));
    let mut ears = filters.then(&plant);
    ears.scale(plant.median_level().max(f64::MIN_POSITIVE).recip());

    let db = |power: f64| level::energy_to_db(power.max(FLOOR));
    let point = |hz: f64, band: Range<f64>| {
        let heard = |input: usize, ear: usize| {
            db(ears.mean(band.clone(), |bin| bin[input][ear].norm_sqr()))
        };
        let gains = filters.within(band.clone()).iter().flatten().flatten();
        let tone_db = [heard(0, 0), heard(1, 1)];
        Point {
            hz,
            separation_db: [tone_db[0] - heard(0, 1), tone_db[1] - heard(1, 0)],
            tone_db,
            gain_db: db(gains.map(|gain| gain.norm_sqr()).fold(0.0, f64::max)),
        }
    };
    let half_step = (0.5 / POINTS_PER_OCTAVE).exp2();
    let centres = (0..).map(|step| 20.0 * (f64::from(step) / POINTS_PER_OCTAVE).exp2());
    let centres = centres.take_while(|&hz| hz < (rate / 2.0).min(20_000.0 * half_step.powi(2)));
    let bands = ears.third_octaves(20.0, 20_000.0).into_iter();
    Performance {
        curve: centres.map(|hz| point(hz, hz / half_step..hz * half_step)).collect(),
        third_octaves: bands.map(|band| point(band.nominal(), band.edges())).collect(),
        boost_db: db(filters.peak().powi(2)) - db(ears.median_level().powi(2)),
    }
}
