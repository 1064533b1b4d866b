//! One octave's decay curve, continued beyond where it can be trusted.

use std::ops::Range;

use periphon_measurement::acoustics::Curve;

/// A curve is trusted until it is this many dB above the noise.
const CLEARANCE_DB: f64 = 10.0;
/// The dB of decay before that, which give the slope and the sound of the continuation.
const LATE_DB: f64 = 20.0;
/// A curve that falls by less, or is shorter in seconds, is no reverberation.
const LEAST_DB: f64 = 10.0;
const LEAST_SECONDS: f64 = 0.03;

/// A Schroeder curve in dB, against seconds from the direct sound.
#[derive(Debug, Clone)]
pub(super) struct DecayCurve {
    curve: Curve,
    /// The last stretch that is trusted.
    pub late: Range<f64>,
    /// Its slope, in dB for each second.
    slope: f64,
}

impl DecayCurve {
    pub fn new(curve: &Curve) -> Option<Self> {
        let lowest = curve.levels.last()? + curve.noise_floor.map_or(0.0, |_| CLEARANCE_DB);
        let last_above = |db: f64| curve.levels.partition_point(|&it| it >= db).saturating_sub(1);
        let end = last_above(lowest);
        let start = last_above(lowest + LATE_DB).max(end / 3);
        let late = start as f64 * curve.step..end as f64 * curve.step;
        let slope = (curve.levels[end] - curve.levels[start]) / (late.end - late.start);
        let is_decay = lowest < -LEAST_DB && late.end > LEAST_SECONDS && slope < 0.0;
        is_decay.then(|| Self { curve: curve.clone(), late, slope })
    }

    pub fn at(&self, seconds: f64) -> f64 {
        let place = seconds.clamp(0.0, self.late.end) / self.curve.step;
        let level =
            |point: f64| self.curve.levels[(point as usize).min(self.curve.levels.len() - 1)];
        let known = level(place) + (level(place + 1.0) - level(place)) * place.fract();
        known + self.slope * (seconds - self.late.end).max(0.0)
    }

    /// When it has fallen to `db`.
    pub fn reaches(&self, db: f64) -> f64 {
        match self.at(self.late.end) - db {
            rest @ 0.0.. => self.late.end - rest / self.slope,
            _ => self.curve.levels.partition_point(|&it| it > db) as f64 * self.curve.step,
        }
    }
}
