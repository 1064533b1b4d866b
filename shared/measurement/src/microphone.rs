//! A measuring microphone's calibration, and its removal from a response.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, level};
use serde::{Deserialize, Serialize};

/// The most points of a calibration.
pub const MAX_POINTS: usize = 100_000;
/// The decibels that a point may lie from 0.
pub const MAX_DB: f64 = 60.0;

/// The microphone's own response at one frequency.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// The frequency.
    pub hz: f64,
    /// The level, which is positive where the microphone reads too high.
    pub db: f64,
    /// The phase, if it was measured.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degrees: Option<f64>,
}

/// Why points are no calibration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// Too few points or too many.
    #[error("a calibration has from 2 to {MAX_POINTS} points, not {0}")]
    Count(usize),
    /// This point, counted from 0, is out of order.
    #[error("the frequencies do not rise from 0 Hz or above")]
    Order(usize),
    /// This point, counted from 0, is not a plausible deviation.
    #[error("a level is not within ±{MAX_DB} dB, or a phase is not a number")]
    Level(usize),
}

/// A microphone's frequency response, joined on a logarithmic axis and level beyond its ends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Calibration {
    name: String,
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Unchecked {
    name: String,
    points: Vec<Point>,
}

impl TryFrom<Unchecked> for Calibration {
    type Error = Error;

    fn try_from(stored: Unchecked) -> Result<Self, Error> {
        Self::new(stored.name, stored.points)
    }
}

impl Calibration {
    /// Checks the points, which rise in frequency.
    pub fn new(name: impl Into<String>, points: Vec<Point>) -> Result<Self, Error> {
        if !(2..=MAX_POINTS).contains(&points.len()) {
            return Err(Error::Count(points.len()));
        }
        for (index, point) in points.iter().enumerate() {
            let rises = if index == 0 { point.hz >= 0.0 } else { point.hz > points[index - 1].hz };
            if !(rises && point.hz.is_finite()) {
                return Err(Error::Order(index));
            }
            if !(point.db.abs() <= MAX_DB && point.degrees.is_none_or(f64::is_finite)) {
                return Err(Error::Level(index));
            }
        }
        Ok(Self { name: name.into(), points })
    }

    /// What to call it in an editor.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// From low to high.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Whether the phase was measured. A column of zeros only fills the place.
    fn has_phase(&self) -> bool {
        let phases = || self.points.iter().map(|point| point.degrees);
        phases().all(|phase| phase.is_some()) && phases().any(|phase| phase != Some(0.0))
    }

    /// The microphone's response at any frequency.
    pub fn at(&self, hz: f64) -> Point {
        let next = self.points.partition_point(|point| point.hz <= hz);
        let next = next.clamp(1, self.points.len() - 1);
        let (low, high) = (self.points[next - 1], self.points[next]);
        let share =
            if low.hz > 0.0 { (hz / low.hz).ln() / (high.hz / low.hz).ln() } else { hz / high.hz };
        let share = share.clamp(0.0, 1.0);
        // The short way round, since files wrap the phase.
        let turn =
            |(from, to): (f64, f64)| from + share * ((to - from + 180.0).rem_euclid(360.0) - 180.0);
        let degrees = low.degrees.zip(high.degrees).map(turn);
        Point { hz, db: low.db + share * (high.db - low.db), degrees }
    }

    /// Divides every channel by the microphone's response, which is taken to have minimum phase
    /// unless its phase was measured. The time origin and the length are kept.
    pub fn correct(&self, signal: &mut Signal) {
        let (rate, frames) = (signal.rate(), signal.frames());
        // A second of room, so that the bass does not wrap round.
        let size = fft::fast_size(frames + rate as usize);
        let points = (0..=size / 2).map(|bin| self.at(fft::bin_frequency(bin, size, rate)));
        let gain = |point: Point| level::from_db(-point.db);
        let inverse = if self.has_phase() {
            let phase = |point: Point| -point.degrees.unwrap_or(0.0).to_radians();
            points.map(|point| Complex::from_polar(gain(point), phase(point))).collect()
        } else {
            fft::minimum_phase(&points.map(gain).collect::<Vec<_>>())
        };
        for channel in signal.iter_mut() {
            let mut spectrum = fft::spectrum(channel, size);
            fft::multiply(&mut spectrum, &inverse);
            channel.copy_from_slice(&fft::inverse(&spectrum, size)[..frames]);
        }
    }
}

#[cfg(test)]
mod tests {
    use periphon_dsp::fir;

    use super::*;

    /// What is left of an impulse at frame 100 through `taps` and their calibration.
    fn residue(taps: &[f64], with_phase: bool) -> f64 {
        let point = |step: u32| {
            let hz = 50.0 * f64::from(step);
            let response = fir::response_at(taps, 48_000.0, hz);
            let degrees = Some(if with_phase { response.arg().to_degrees() } else { 0.0 });
            Point { hz, db: level::to_db(response.norm()), degrees }
        };
        let mut signal = Signal::silence(48_000.0, 1, 400);
        signal.channel_mut(0)[100..][..taps.len()].copy_from_slice(taps);
        Calibration::new("", (0..=480).map(point).collect()).unwrap().correct(&mut signal);
        signal.channel_mut(0)[100] -= 1.0;
        signal.peak()
    }

    #[test]
    fn a_minimum_phase_microphone_is_undone_from_its_levels_alone() {
        assert!(residue(&[1.0, 0.5], false) < 1e-3);
    }

    #[test]
    fn any_microphone_is_undone_from_its_levels_and_wrapped_phase() {
        assert!(residue(&[0.0, 0.0, 0.5, 1.0], true) < 1e-3);
    }

    #[test]
    fn falling_frequencies_and_absurd_levels_are_refused() {
        let point = |hz, db| Point { hz, db, degrees: None };
        let with = |second| Calibration::new("", vec![point(20.0, 0.0), second]);
        assert_eq!(with(point(10.0, 0.0)), Err(Error::Order(1)));
        assert_eq!(with(point(30.0, 94.0)), Err(Error::Level(1)));
    }
}
