//! Plants from the positions of the loudspeakers and a model of the head.

use std::f64::consts::TAU;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, window};
use serde::{Deserialize, Serialize};

use super::plant::{MOST_SKEW, check_rate};
use super::{Error, Plant};
use crate::hrtf::sphere::Sphere;
use crate::hrtf::{Ear, HrirSet};
use crate::{Direction, SPEED_OF_SOUND};

/// The seconds of silence on each side of a modelled response, into which fractional delays ring.
const MARGIN: f64 = 0.003;
/// In radii of the head, from its centre.
const NEAREST: f64 = 1.2;
/// The metres between the cardioids of an ORTF pair.
const ORTF_SPACING: f64 = 0.17;
/// The degrees by which each of them is turned outwards.
const ORTF_AZIMUTH: f64 = 55.0;

/// A point, in metres from the centre of the head at the listening position.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Position {
    /// To the front.
    pub x: f64,
    /// To the left.
    pub y: f64,
    /// Upwards.
    pub z: f64,
}

impl Position {
    /// The point `distance` metres away in a direction.
    pub fn towards(direction: Direction, distance: f64) -> Self {
        let [x, y, z] = direction.vector().map(|component| component * distance);
        Self { x, y, z }
    }

    fn distance(self) -> f64 {
        self.x.hypot(self.y).hypot(self.z)
    }

    /// Where it lies from the head.
    pub fn direction(self) -> Direction {
        Direction::from_vector([self.x, self.y, self.z]).unwrap_or_default()
    }

    fn seen_from(self, pose: Pose) -> Self {
        let (x, y) = (self.x - pose.forward, self.y - pose.aside);
        let (sin, cos) = pose.turn.to_radians().sin_cos();
        Self { x: cos * x + sin * y, y: cos * y - sin * x, z: self.z }
    }
}

/// Where a pair of loudspeakers stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// Before the listener.
    Front,
    /// Behind the listener.
    Rear,
}

/// The positions of the two loudspeakers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    /// The one at the listener's left.
    pub left: Position,
    /// The one at the listener's right.
    pub right: Position,
}

impl Placement {
    /// The usual metres between a pair. At the usual [`DISTANCE`](Self::DISTANCE) they span 20°.
    pub const SPACING: f64 = 0.53;
    /// The usual metres from the head to the middle of a pair.
    pub const DISTANCE: f64 = 1.5;

    /// A pair `spacing` metres apart, whose midpoint is `distance` metres from the head.
    pub fn new(spacing: f64, distance: f64, side: Side) -> Self {
        let x = if side == Side::Front { distance } else { -distance };
        let at = |y| Position { x, y, z: 0.0 };
        Self { left: at(spacing / 2.0), right: at(-spacing / 2.0) }
    }
}

/// How the head has moved from the listening position.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Pose {
    /// Metres to the left.
    pub aside: f64,
    /// Metres to the front.
    pub forward: f64,
    /// Degrees to the left.
    pub turn: f64,
}

/// What receives the sound.
#[derive(Debug, Clone, PartialEq)]
pub enum Listener {
    /// A rigid sphere with an ear at each end of a diameter, which is from 5 to 50 cm.
    Sphere(Sphere),
    /// A measured head. It changes with distance as a sphere does (Kan et al. 2009).
    HrirSet(HrirSet),
    /// Two cardioids, 170 mm and 110° apart.
    Ortf,
}

impl Plant {
    /// From ideal loudspeakers in a free field. Levels are those of unit sources at one metre.
    pub fn modelled(
        placement: &Placement,
        pose: Pose,
        listener: &Listener,
        rate: f64,
    ) -> Result<Self, Error> {
        check_rate(rate)?;
        let sources = [placement.left, placement.right].map(|source| source.seen_from(pose));
        let [left, right] = sources.map(Position::distance);
        let diameter = listener.diameter();
        if !(left + right).is_finite() || !(0.05..=0.5).contains(&diameter) {
            return Err(Error::Number);
        }
        let nearer = left.min(right);
        if nearer < NEAREST * diameter / 2.0 {
            return Err(Error::TooNear);
        }
        if (left - right).abs() / SPEED_OF_SOUND > MOST_SKEW {
            return Err(Error::Apart);
        }
        let own_rate = if let Listener::HrirSet(hrtf) = listener { hrtf.rate() } else { rate };
        check_rate(own_rate)?;
        let responses = sources.map(|source| {
            let delay = MARGIN + (source.distance() - nearer) / SPEED_OF_SOUND;
            listener.hears(source, delay, own_rate)
        });
        Self::new(&responses, rate)
    }
}

impl Listener {
    fn diameter(&self) -> f64 {
        match self {
            Self::Sphere(sphere) => sphere.diameter,
            Self::HrirSet(_) => Sphere::DIAMETER,
            Self::Ortf => ORTF_SPACING,
        }
    }

    /// The two ears' responses to a source whose sound takes `delay` seconds to the centre.
    fn hears(&self, source: Position, delay: f64, rate: f64) -> Signal {
        let own_frames = if let Self::HrirSet(hrtf) = self { hrtf.frames() } else { 0 };
        let size = fft::fast_size(own_frames + ((delay + 2.0 * MARGIN) * rate) as usize);
        let response = |ear| {
            let mut bins = self.spectrum(source, ear, size, rate);
            for (bin, value) in bins.iter_mut().enumerate() {
                let hz = fft::bin_frequency(bin, size, rate);
                let gain = window::in_pass_band(hz, rate);
                *value *= Complex::from_polar(gain / source.distance(), -TAU * hz * delay);
            }
            fft::inverse(&bins, size)
        };
        Signal::new(rate, Ear::BOTH.map(response).into())
    }

    /// What an ear receives, over what the centre would in a free field.
    fn spectrum(&self, source: Position, ear: Ear, size: usize, rate: f64) -> Vec<Complex> {
        let frequencies = (0..=size / 2).map(|bin| fft::bin_frequency(bin, size, rate));
        let (direction, distance) = (source.direction(), source.distance());
        let side = if ear == Ear::Left { 1.0 } else { -1.0 };
        let cosine = side * direction.dot(Direction::LEFT);
        match self {
            Self::Sphere(sphere) => {
                frequencies.map(|hz| sphere.response(hz, distance, cosine)).collect()
            }
            Self::HrirSet(hrtf) => {
                let sphere = Sphere::default();
                let measured = hrtf.distance().max(sphere.diameter);
                let moved = |hz| {
                    sphere.response(hz, distance, cosine) / sphere.response(hz, measured, cosine)
                };
                let bins = hrtf.spectrum(direction, ear, size).into_iter().zip(frequencies);
                bins.map(|(value, hz)| value * moved(hz)).collect()
            }
            Self::Ortf => {
                let seen =
                    source.seen_from(Pose { aside: side * ORTF_SPACING / 2.0, ..Pose::default() });
                let axis = Direction::from_degrees(side * ORTF_AZIMUTH, 0.0);
                let gain = (0.5 + 0.5 * axis.dot(seen.direction())) * distance / seen.distance();
                let delay = (seen.distance() - distance) / SPEED_OF_SOUND;
                frequencies.map(|hz| Complex::from_polar(gain, -TAU * hz * delay)).collect()
            }
        }
    }
}
