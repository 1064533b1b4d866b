//! A compressed [`HrirSet`].

use std::fmt;
use std::sync::Arc;

use periphon_spatial::Direction;
use periphon_spatial::hrtf::HrirSet;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::samples::Samples;
use super::{Version, corrupt};
use crate::error::Fault;
use crate::limits;

/// A [`HrirSet`] with its samples compressed without loss. Clones share their data.
#[derive(Clone)]
pub struct EmbeddedHrirSet {
    stored: Arc<Stored>,
    /// Kept, since every edit of a decoder needs it.
    hrtf: HrirSet,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct Stored {
    version: Version,
    name: String,
    rate: f64,
    distance: f64,
    directions: usize,
    frames: usize,
    azimuths: Samples,
    elevations: Samples,
    samples: Samples,
}

impl EmbeddedHrirSet {
    /// Compresses `hrtf`, which will only deserialise again if it is within the
    /// [`limits`](crate::limits), as all that is read from files is.
    pub fn new(hrtf: &HrirSet) -> Self {
        let angles = |angle: fn(Direction) -> f64| {
            Samples::encode(&hrtf.directions().iter().copied().map(angle).collect::<Vec<_>>())
        };
        let stored = Stored {
            version: Version,
            name: hrtf.name().into(),
            rate: hrtf.rate(),
            distance: hrtf.distance(),
            directions: hrtf.directions().len(),
            frames: hrtf.frames(),
            azimuths: angles(Direction::azimuth),
            elevations: angles(Direction::elevation),
            samples: Samples::encode(hrtf.samples()),
        };
        // Angles round in their last bit, and a project must sound the same once it is reopened.
        let hrtf = stored.with_samples(hrtf.samples().into()).expect("these made a head before");
        Self { stored: stored.into(), hrtf }
    }

    /// The head, at no cost.
    pub fn hrtf(&self) -> HrirSet {
        self.hrtf.clone()
    }

    /// With left and right exchanged among its directions.
    pub fn mirrored(&self) -> Self {
        Self::new(&self.hrtf.mirrored())
    }

    /// What the user calls it.
    pub fn name(&self) -> &str {
        self.hrtf.name()
    }
}

impl Stored {
    fn decode(&self) -> Result<HrirSet, Fault> {
        limits::check_rate(self.rate)?;
        limits::check_head(self.directions, self.frames)?;
        let count = 2 * self.directions * self.frames;
        self.azimuths.check(self.directions)?;
        self.elevations.check(self.directions)?;
        self.samples.check(count)?;
        self.with_samples(self.samples.decode(count).iter().map(|&sample| sample as f32).collect())
    }

    fn with_samples(&self, samples: Vec<f32>) -> Result<HrirSet, Fault> {
        let angles = self
            .azimuths
            .decode(self.directions)
            .into_iter()
            .zip(self.elevations.decode(self.directions));
        let directions =
            angles.map(|(azimuth, elevation)| Direction::from_degrees(azimuth, elevation));
        HrirSet::new(&self.name, self.rate, self.distance, directions.collect(), samples)
            .map_err(|_| corrupt())
    }
}

impl Serialize for EmbeddedHrirSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for EmbeddedHrirSet {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        Ok(Self { hrtf: stored.decode().map_err(de::Error::custom)?, stored: stored.into() })
    }
}

/// Comparing clones costs nothing.
impl PartialEq for EmbeddedHrirSet {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.stored, &other.stored) || self.stored == other.stored
    }
}

impl fmt::Debug for EmbeddedHrirSet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Embedded{:?}", self.hrtf)
    }
}
