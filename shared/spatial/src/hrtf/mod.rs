//! Head-related impulse responses.

mod between;
mod doubts;
mod equalise;
pub mod kemar;
pub mod sphere;

use std::fmt;
use std::sync::Arc;

use periphon_dsp::{Signal, decay, level, statistics};

use crate::Direction;

/// One of the two ears. As a number, it is the ear's channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ear {
    /// Channel 0.
    Left,
    /// Channel 1.
    Right,
}

impl Ear {
    /// In the order of their channels.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];
}

/// What the two ears of one head receive from each of many directions. Clones share their data.
#[derive(Clone, PartialEq)]
pub struct HrirSet {
    name: String,
    rate: f64,
    distance: f64,
    directions: Arc<[Direction]>,
    samples: Arc<[f32]>,
}

/// Why some responses do not make a [`HrirSet`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum HrirError {
    /// There are no responses, or not two of one length for each direction.
    #[error("the responses do not match the directions")]
    Shape,
    /// The rate, the distance, a direction or a sample is not usable.
    #[error("a sample, a position or the rate is not a usable number")]
    Number,
    /// Every sample of an ear is zero.
    #[error("an ear's responses are all silent")]
    Silent,
}

impl HrirSet {
    /// `samples` has the left and then the right response for each direction in turn, all of one
    /// length. The `rate` is in Hz, and the sources' `distance` in metres.
    pub fn new(
        name: &str,
        rate: f64,
        distance: f64,
        directions: Vec<Direction>,
        samples: Vec<f32>,
    ) -> Result<Self, HrirError> {
        if samples.is_empty() || !samples.len().is_multiple_of(2 * directions.len()) {
            return Err(HrirError::Shape);
        }
        let usable = [rate, distance].iter().all(|number| number.is_finite() && *number > 0.0)
            && directions.iter().all(|direction| direction.dot(*direction).is_finite())
            && samples.iter().all(|sample| sample.is_finite());
        if !usable {
            return Err(HrirError::Number);
        }
        let (directions, samples) = (directions.into(), samples.into());
        let hrtf = Self { name: name.into(), rate, distance, directions, samples };
        let hears = |ear| {
            (0..hrtf.directions.len()).any(|index| level::peak(&hrtf.response(index, ear)) > 0.0)
        };
        if Ear::BOTH.into_iter().all(hears) { Ok(hrtf) } else { Err(HrirError::Silent) }
    }

    /// The built-in HRTF: MIT KEMAR (Gardner and Martin, MIT Media Lab, 1994).
    pub fn kemar() -> Self {
        kemar::HEAD.clone()
    }

    /// The same shape, so many times as large.
    pub fn enlarged(&self, factor: f64) -> Self {
        Self { rate: self.rate / factor, ..self.clone() }
    }

    /// What the user calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The sample rate in Hz.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// How far the sources were from the centre of the head, in metres.
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// Where the sources were.
    pub fn directions(&self) -> &[Direction] {
        &self.directions
    }

    /// The length of each response.
    pub fn frames(&self) -> usize {
        self.samples.len() / (2 * self.directions.len())
    }

    /// Every response, as [`HrirSet::new`] takes them.
    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    /// The response at `ear` to the source at `index` of the [`directions`](Self::directions).
    pub fn response(&self, index: usize, ear: Ear) -> Vec<f64> {
        let start = (2 * index + ear as usize) * self.frames();
        self.samples[start..][..self.frames()].iter().map(|&sample| sample.into()).collect()
    }

    /// The sample at which a [`response`](Self::response) begins.
    fn onset(&self, index: usize, ear: Ear) -> usize {
        decay::onset(&self.response(index, ear)).unwrap_or(0)
    }

    /// The sample at which sound reaches the middle of the head, by the responses at `indices`. It
    /// is a median, since the onsets of far ears are late and may be lost in noise.
    pub(crate) fn arrival(&self, indices: impl Iterator<Item = usize>) -> usize {
        let onsets = indices.flat_map(|index| Ear::BOTH.map(|ear| self.onset(index, ear) as f64));
        statistics::median(onsets) as usize
    }

    /// The index of the measured direction that is closest to `direction`.
    pub fn nearest(&self, direction: Direction) -> usize {
        nearest(&self.directions, direction)
    }

    /// The left and right responses from the measured direction that is closest to `direction`.
    pub fn towards(&self, direction: Direction) -> Signal {
        let index = self.nearest(direction);
        Signal::new(self.rate, Ear::BOTH.map(|ear| self.response(index, ear)).into())
    }
}

impl fmt::Debug for HrirSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { name, rate, directions, .. } = self;
        write!(f, "Head({name}: {} × {} at {rate} Hz)", directions.len(), self.frames())
    }
}

fn nearest(directions: &[Direction], to: Direction) -> usize {
    let cosines = directions.iter().map(|direction| direction.dot(to)).enumerate();
    cosines.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}

/// The image of a direction in the plane between the ears.
pub(crate) fn mirrored(direction: Direction) -> Direction {
    let [x, y, z] = direction.vector();
    Direction::from_unit_vector([x, -y, z])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kemar_hears_a_source_at_its_left_as_much_earlier_as_a_sphere_would() {
        let hrtf = HrirSet::kemar();
        let index = hrtf.nearest(Direction::LEFT);
        let [left, right] = Ear::BOTH.map(|ear| hrtf.onset(index, ear) as f64 / hrtf.rate());
        // Woodworth's formula, for a radius of 8.75 cm.
        let expected = 0.0875 * (1.0 + std::f64::consts::FRAC_PI_2) / crate::SPEED_OF_SOUND;
        assert!((right - left - expected).abs() < 80e-6, "{}", right - left);
    }

    #[test]
    fn broken_responses_make_no_head() {
        let hrtf =
            |samples: &[f32]| HrirSet::new("", 48e3, 1.0, vec![Direction::FRONT], samples.into());
        assert_eq!(hrtf(&[1.0; 3]), Err(HrirError::Shape));
        assert_eq!(hrtf(&[1.0, f32::NAN]), Err(HrirError::Number));
        assert_eq!(hrtf(&[1.0, 0.0]), Err(HrirError::Silent));
    }
}
