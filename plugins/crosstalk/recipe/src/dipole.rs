//! A pair of loudspeakers, a listener and a design: all that four cancelling filters depend on.

use std::{ops::RangeInclusive, path::Path};

use periphon_formats::{embedded::EmbeddedHrirSet, sofa};
use periphon_recipe::{Error, Result};
use periphon_spatial::{
    crosstalk::{self, Canceller, Listener, Options, Placement, Plant, Pose, Side, Window},
    hrtf::{HrirSet, sphere::Sphere},
};
use serde::{Deserialize, Serialize};

use super::Brir;

/// The settings of one stereo dipole.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Dipole::full_band")]
pub struct Dipole {
    /// The loudspeakers.
    pub pair: Pair,
    /// What hears them, unless they are measured.
    pub model: Model,
    /// The diameter of [`Model::Sphere`], in metres.
    pub diameter: f64,
    /// The head of [`Model::Sofa`].
    pub sofa: Option<EmbeddedHrirSet>,
    /// Whether a dummy head is inverted with its own tone, which suits only recordings that were
    /// made on it and never equalised.
    #[serde(rename = "raw_head")]
    pub raw_hrtf: bool,
    /// How the cross-talk is cancelled.
    pub options: Options,
}

/// What is known of two loudspeakers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Pair {
    /// Where they stand.
    pub placement: Placement,
    /// Their responses at the ears.
    pub measurement: Option<Brir>,
    /// Whether the measurement counts in place of the placement. Both are kept, for comparing.
    pub measured: bool,
    /// How much of the measurement counts.
    pub window: Window,
}

/// The head, or the microphone, for which a placement is worked out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    /// A rigid sphere.
    Sphere,
    /// The built-in dummy head.
    Kemar,
    /// A head from a file, or KEMAR until there is one.
    Sofa,
    /// Two cardioids.
    Ortf,
}

/// The kinds of recording of Farina et al. (2001, §3.5). A spaced recording is cancelled for the
/// microphone that made it, and a coincident one only in part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recording {
    /// From a dummy head.
    Binaural,
    /// From a sphere microphone.
    Sphere,
    /// From an ORTF pair.
    Ortf,
    /// From a coincident pair, or mixed with pan pots.
    Coincident,
}

impl Pair {
    /// The range of the spacing, in metres.
    pub const SPACING_RANGE: RangeInclusive<f64> = 0.05..=5.0;
    /// The range of the distance, in metres.
    pub const DISTANCE_RANGE: RangeInclusive<f64> = 0.3..=10.0;
    /// The range of the window, in milliseconds.
    pub const WINDOW_RANGE: RangeInclusive<f64> = 1.0..=500.0;
    /// With [`DISTANCE`](Self::DISTANCE), this many metres make the papers' ±10°.
    pub const SPACING: f64 = Placement::SPACING;
    /// In metres.
    pub const DISTANCE: f64 = Placement::DISTANCE;

    /// The usual pair, on one side of the listener.
    pub fn new(side: Side) -> Self {
        let placement = Placement::new(Self::SPACING, Self::DISTANCE, side);
        Self { placement, measurement: None, measured: false, window: Window::Automatic }
    }

    /// Goes by `measurement` from now on.
    pub fn measure(&mut self, measurement: Brir) {
        (self.measurement, self.measured) = (Some(measurement), true);
    }

    /// The measurement, if it is what counts.
    pub fn active_measurement(&self) -> Option<&Brir> {
        self.measurement.as_ref().filter(|_| self.measured)
    }
}

impl Default for Dipole {
    fn default() -> Self {
        Self {
            pair: Pair::new(Side::Front),
            model: Model::Sphere,
            diameter: Self::DIAMETER,
            sofa: None,
            raw_hrtf: false,
            options: Options::default(),
        }
    }
}

impl Dipole {
    /// The usual [`diameter`](Self::diameter).
    pub const DIAMETER: f64 = Sphere::DIAMETER;
    /// The range of the [`diameter`](Self::diameter).
    pub const DIAMETER_RANGE: RangeInclusive<f64> = 0.1..=0.3;

    /// With [`Options::full_band`], as in a state or a command that does not say.
    pub fn full_band() -> Self {
        Self { options: Options::full_band(), ..Self::default() }
    }

    /// The four filters and their latency.
    pub fn canceller(&self, rate: f64) -> Result<Canceller> {
        self.cancel(&self.plant(Pose::default(), rate)?)
    }

    /// What the loudspeakers do to the ears. A measured head stays where it was, whatever `pose`.
    pub fn plant(&self, pose: Pose, rate: f64) -> Result<Plant> {
        let plant = match self.pair.active_measurement() {
            Some(measurement) => {
                let [left, right] = measurement.loudspeakers()?;
                Plant::measured(&left, &right, self.pair.window, rate)
            }
            None => Plant::modelled(&self.pair.placement, pose, &self.listener(), rate),
        };
        plant.map_err(|cause| self.blame(cause))
    }

    pub(super) fn cancel(&self, plant: &Plant) -> Result<Canceller> {
        crosstalk::design(plant, &self.options, plant.rate()).map_err(|cause| self.blame(cause))
    }

    /// Reads a head for [`use_hrtf`](Self::use_hrtf) from a SOFA file.
    pub fn read_hrtf(path: &Path) -> Result<EmbeddedHrirSet> {
        Ok(EmbeddedHrirSet::new(&sofa::read(path)?))
    }

    /// Works the placement out for `hrtf`.
    pub fn use_hrtf(&mut self, hrtf: EmbeddedHrirSet) {
        (self.model, self.sofa) = (Model::Sofa, Some(hrtf));
    }

    /// The kind of recording that the filters suit.
    pub fn recording(&self) -> Recording {
        match self.model {
            _ if self.options.coincident => Recording::Coincident,
            _ if self.pair.active_measurement().is_some() => Recording::Binaural,
            Model::Kemar | Model::Sofa => Recording::Binaural,
            Model::Sphere => Recording::Sphere,
            Model::Ortf => Recording::Ortf,
        }
    }

    /// Suits the filters to a kind of recording. A measurement stays: it has its own microphone.
    pub fn suit(&mut self, recording: Recording) {
        self.options.coincident = recording == Recording::Coincident;
        self.model = match (recording, self.model) {
            (Recording::Binaural, Model::Sphere | Model::Ortf) if self.sofa.is_some() => {
                Model::Sofa
            }
            (Recording::Binaural, Model::Sphere | Model::Ortf) => Model::Kemar,
            (Recording::Sphere, _) | (Recording::Coincident, Model::Ortf) => Model::Sphere,
            (Recording::Ortf, _) => Model::Ortf,
            (_, model) => model,
        };
    }

    /// What the user should know of its SOFA file.
    pub fn doubts(&self) -> Vec<String> {
        let hrtf = self.sofa.iter().filter(|_| self.model == Model::Sofa && !self.pair.measured);
        hrtf.flat_map(|it| it.hrtf().doubts()).collect()
    }

    fn listener(&self) -> Listener {
        let toned =
            |hrtf: HrirSet| Listener::HrirSet(if self.raw_hrtf { hrtf } else { hrtf.equalised() });
        match (self.model, &self.sofa) {
            (Model::Sphere, _) => Listener::Sphere(Sphere { diameter: self.diameter }),
            (Model::Sofa, Some(hrtf)) => toned(hrtf.hrtf()),
            (Model::Kemar | Model::Sofa, _) => toned(HrirSet::kemar()),
            (Model::Ortf, _) => Listener::Ortf,
        }
    }

    /// A head that the filters are not made for, and which so stands for a real listener.
    pub fn other_head(&self) -> Model {
        match self.model {
            Model::Sphere | Model::Ortf => Model::Kemar,
            Model::Kemar | Model::Sofa => Model::Sphere,
        }
    }

    /// Names the files behind a fault.
    fn blame(&self, cause: crosstalk::Error) -> Error {
        let subject = match (self.pair.active_measurement(), self.model, &self.sofa) {
            (Some(measurement), ..) => measurement.name(),
            (None, Model::Sofa, Some(hrtf)) => format!("This placement with {}", hrtf.name()),
            _ => "This placement".into(),
        };
        Error::of(subject, cause)
    }
}
