//! What the raw responses mean: the microphone, its calibration, and what they are held against.

use std::path::Path;

use periphon_dsp::Signal;
use periphon_measurement::{
    acoustics::{Channels, Resolution, SpeechLevels},
    microphone::Calibration,
    probe::{self, SEVEN_POSITIONS, SphericalArray, Tetrahedron},
};
use periphon_recipe::{Error, Port, Result};
use periphon_responses::ImpulseResponse;
use periphon_spatial::{Convention, harmonics};
use serde::{Deserialize, Serialize};

/// The choices that can be changed after a measurement, without loss.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reading {
    /// What the inputs are.
    pub microphone: Microphone,
    /// The microphone's own response, which is divided out of every channel.
    pub calibration: Option<Calibration>,
    /// Whether responses fade out where they meet the noise. The figures are found before that.
    pub fade_noise: bool,
    /// The width of the bands.
    pub resolution: Resolution,
    /// The same source at 10 m in the free field, for G.
    pub reference: Option<ImpulseResponse>,
    /// A response to compare with.
    pub comparison: Option<ImpulseResponse>,
    /// The speech and the noise for STI. Without them only the room counts.
    pub speech: Option<SpeechLevels>,
    /// The seconds after its peak for which a response counts in the spectrum.
    pub gate: Option<f64>,
    /// The spectrum is smoothed over one octave divided by this, which is otherwise 6.
    pub smoothing: Option<u8>,
}

/// What the inputs are. All arrays are turned into ambiX.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Microphone {
    /// Any number of separate channels.
    #[default]
    Plain,
    /// B-format of any order.
    BFormat(Convention),
    /// The left and the right ear.
    Ears,
    /// A-format.
    Tetrahedral(Tetrahedron),
    /// The capsules of a higher-order microphone.
    Sphere(SphericalArray),
    /// Six microphones at X+ X- Y+ Y- Z+ Z-.
    Probe {
        /// Metres from the centre to each.
        spacing: f64,
    },
    /// One omni, moved between takes from the centre to the six places of a probe.
    SevenOmnis {
        /// Metres from the centre to each.
        spacing: f64,
    },
}

impl Microphone {
    /// The usual metres from the centre of an array of omnis to each of the others.
    pub const SPACING: f64 = 0.012;

    /// One of each kind.
    pub fn all() -> [Self; 7] {
        [
            Self::Plain,
            Self::BFormat(Convention::AMBIX),
            Self::Ears,
            Self::Tetrahedral(Tetrahedron::default()),
            Self::Sphere(SphericalArray::Zm1),
            Self::Probe { spacing: Self::SPACING },
            Self::SevenOmnis { spacing: Self::SPACING },
        ]
    }

    /// What a menu calls its kind.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plain => "Plain channels",
            Self::BFormat(_) => "B-format",
            Self::Ears => "Two ears",
            Self::Tetrahedral(_) => "Tetrahedral A-format",
            Self::Sphere(_) => "Spherical array",
            Self::Probe { .. } => "Six-microphone probe",
            Self::SevenOmnis { .. } => "One omni in seven positions",
        }
    }

    pub(super) fn least_inputs(self) -> usize {
        match self {
            Self::Plain | Self::SevenOmnis { .. } => 1,
            Self::Ears => 2,
            Self::BFormat(_) | Self::Tetrahedral(_) => 4,
            Self::Probe { .. } => 6,
            Self::Sphere(array) => array.capsules().len(),
        }
    }

    /// Says so if it cannot have this many inputs.
    pub(super) fn mismatch(self, inputs: usize) -> Option<String> {
        let needed = self.least_inputs();
        let fits = match self {
            Self::Plain => true,
            Self::BFormat(convention) => inputs > 1 && convention.channels(inputs).is_ok(),
            _ => inputs == needed,
        };
        let or_more = if matches!(self, Self::BFormat(_)) { ", 9, 16 or more" } else { "" };
        (!fits).then(|| format!("{}: choose {needed}{or_more} inputs, not {inputs}.", self.name()))
    }

    /// How the analysis takes the converted channels, unless each stands alone.
    pub(super) fn whole(self) -> Option<Channels> {
        match self {
            Self::Plain => None,
            Self::Ears => Some(Channels::Ears),
            _ => Some(Channels::Ambix),
        }
    }

    /// What the converted channels are.
    pub(super) fn port(self, channels: usize) -> Port {
        match self {
            Self::Plain => Port::plain(channels),
            Self::Ears => Port::binaural(),
            _ => Port::scene(Convention::AMBIX, harmonics::order_of(channels - 1)),
        }
    }

    fn convert(self, raw: Signal) -> Result<Signal> {
        let found = raw.channels();
        let cause = |cause: String| Error::of(self.name(), cause);
        let converted = match self {
            Self::Plain => Ok(raw),
            Self::Ears if found == 2 => Ok(raw),
            Self::Ears => return Err(cause(format!("2 channels are needed, not {found}"))),
            Self::BFormat(_) if found == 1 => {
                return Err(cause("only one channel was measured".into()));
            }
            Self::BFormat(convention) => {
                return convention
                    .to_ambix(raw)
                    .map_err(|cause| Error::miscounted("The measurement", cause));
            }
            Self::Tetrahedral(microphone) => probe::tetrahedral(&raw, microphone),
            Self::Sphere(array) => array.encode(&raw),
            Self::Probe { spacing } => probe::intensity_probe(&raw, spacing),
            Self::SevenOmnis { .. } if found < SEVEN_POSITIONS.len() => {
                return Err(cause(format!("{found} measured so far")));
            }
            Self::SevenOmnis { spacing } => probe::seven_omnis(&raw, spacing),
        };
        converted.map_err(|error| cause(error.to_string()))
    }
}

impl Reading {
    /// Reads a microphone's calibration file.
    pub fn read_calibration(path: &Path) -> Result<Calibration> {
        Ok(periphon_formats::calibration::read(path)?)
    }

    /// Calibrates raw channels, and converts them as `microphone` needs. Any doubts about an
    /// array's channels come with them.
    pub(super) fn interpret(
        &self,
        mut raw: Signal,
        microphone: Microphone,
    ) -> Result<(Signal, Vec<String>)> {
        if let Some(calibration) = &self.calibration {
            calibration.correct(&mut raw);
        }
        let mut doubts = match microphone {
            Microphone::Plain | Microphone::BFormat(_) | Microphone::Ears => Vec::new(),
            _ => probe::mend_capsules(&mut raw),
        };
        let mut names =
            Vec::from_iter((1..=raw.channels()).map(|number| format!("Channel {number}")));
        if let (Microphone::SevenOmnis { spacing }, 7) = (microphone, raw.channels()) {
            doubts.extend(probe::check_timing(&raw, spacing));
            names = SEVEN_POSITIONS.map(|name| format!("Position {name}")).into();
        }
        let doubts =
            doubts.iter().map(|doubt| format!("{} {}", names[doubt.channel], doubt.text)).collect();
        Ok((microphone.convert(raw)?, doubts))
    }
}
