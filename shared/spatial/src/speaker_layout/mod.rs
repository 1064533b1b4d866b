//! Where the loudspeakers are.

mod check;
mod coverage;
#[cfg(test)]
pub(crate) mod samples;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::Direction;

pub use check::SpeakerLayoutError;

/// Loudspeakers around a listener.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SpeakerLayout {
    /// What the user calls it.
    pub name: String,
    /// The full-range loudspeakers. Decoders have a row for each, in this order.
    pub loudspeakers: Vec<Loudspeaker>,
    /// Loudspeakers that only close gaps for panning.
    pub imaginary: Vec<Imaginary>,
    /// The output of the subwoofer, from 0.
    pub subwoofer: Option<usize>,
}

/// One loudspeaker of a [`SpeakerLayout`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Loudspeaker {
    /// A short label.
    pub name: String,
    /// Where it is, seen from the listener.
    pub direction: Direction,
    /// How far away it is, in metres.
    pub distance: f64,
    /// The amplitude by which its feed is trimmed. A negative one reverses it.
    pub gain: f64,
    /// Its output, from 0.
    pub channel: usize,
}

/// A loudspeaker that is not there.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Imaginary {
    /// Where it would be.
    pub direction: Direction,
    /// How much of its feed is shared among its neighbours, from 0 to 1.
    pub gain: f64,
}

impl SpeakerLayout {
    /// The most loudspeakers, and the most outputs, that a speaker layout can have.
    pub const MAX_LOUDSPEAKERS: usize = 64;

    /// Loudspeakers at 2 m on consecutive outputs, from their labels, azimuths and elevations in
    /// degrees.
    pub fn new(name: &str, loudspeakers: &[(&str, f64, f64)]) -> Self {
        let place = |(channel, &(label, azimuth, elevation)): (usize, &(&str, f64, f64))| {
            let direction = Direction::from_degrees(azimuth, elevation);
            Loudspeaker { name: label.into(), direction, distance: 2.0, gain: 1.0, channel }
        };
        Self {
            name: name.into(),
            loudspeakers: loudspeakers.iter().enumerate().map(place).collect(),
            imaginary: Vec::new(),
            subwoofer: None,
        }
    }

    /// The number of outputs up to the last one in use, the subwoofer's included.
    pub fn channels(&self) -> usize {
        let outputs = self.loudspeakers.iter().map(|each| each.channel).chain(self.subwoofer);
        outputs.max().map_or(0, |last| last.saturating_add(1))
    }

    /// The metres to the farthest loudspeaker.
    pub fn farthest(&self) -> f64 {
        self.loudspeakers.iter().map(|each| each.distance).fold(0.0, f64::max)
    }

    /// The direction of each loudspeaker.
    pub fn directions(&self) -> impl Iterator<Item = Direction> + Clone + '_ {
        self.loudspeakers.iter().map(|each| each.direction)
    }
}
