//! The responses of a rig's loudspeakers, on their way from files to a calibration.

use std::path::{Path, PathBuf};

use periphon_dsp::{Signal, decay};
use periphon_formats::{
    packed,
    rig::{Calibration, series},
    set,
};
use periphon_measurement::calibration::{self, Calibrated, Options};
use periphon_spatial::{Convention, Ordering};

use super::{Decoder, Layout};
use crate::{Error, Result, file, response::marked_convention};

/// The seconds of a response that are kept after its onset: more than any window.
const KEPT_SECONDS: f64 = 0.5;

/// A B-format response for each output in turn.
#[derive(Debug, Clone, PartialEq)]
pub struct Measured {
    takes: Vec<Take>,
}

#[derive(Debug, Clone, PartialEq)]
struct Take {
    name: String,
    /// The channels of the first order, as the file has them.
    signal: Signal,
    /// What the file says of them.
    marked: Option<Convention>,
    /// Whether they came from files named W, X, Y and Z.
    letter_order: bool,
}

/// A calibration, with what it takes to make it again with other options.
#[derive(Debug, Clone, PartialEq)]
pub struct Attempt {
    /// The responses.
    pub measured: Measured,
    /// The user's word for their convention.
    pub declared: Option<Convention>,
    /// What came of them.
    pub calibrated: Calibrated,
}

impl Measured {
    /// Reads the [`series::responses`] of `chosen`. A packed matrix has a loudspeaker for each input.
    pub fn read(chosen: &[PathBuf]) -> Result<Self> {
        // A packed matrix is a whole rig, whatever lies beside it.
        if let [one] = chosen
            && let Ok(takes) = Take::read(one)
            && takes.len() > 1
        {
            return Ok(Self { takes });
        }
        let mut takes = Vec::new();
        for path in series::responses(chosen)? {
            takes.extend(Take::read(&path)?);
        }
        Ok(Self { takes })
    }

    /// The name of the file that holds an output's response.
    pub fn name(&self, output: usize) -> &str {
        &self.takes[output].name
    }

    /// Calibrates the rig. Without a `declared` convention, responses are as they are marked, and
    /// else ambiX: one direction is too little to guess from.
    pub fn calibrate(self, declared: Option<Convention>, options: &Options) -> Result<Attempt> {
        let responses = self.takes.iter().map(|take| take.in_ambix(declared));
        let responses = responses.collect::<Result<Vec<_>>>()?;
        let calibrated = calibration::calibrate(&responses, options).map_err(|error| {
            Error::Settings(match error.response() {
                Some(output) => format!("{}: {error}.", self.name(output)),
                None => format!("The rig cannot be calibrated: {error}."),
            })
        })?;
        Ok(Attempt { measured: self, declared, calibrated })
    }
}

impl Take {
    fn read(path: &Path) -> Result<Vec<Self>> {
        let set = set::read(path)?;
        let name = file::name(path);
        let rate = set.signal.rate();
        let take = |channels: Vec<Vec<f64>>| {
            let mut signal = Signal::new(rate, channels);
            let onset = signal.iter().next().and_then(decay::onset).unwrap_or(0);
            signal.resize(signal.frames().min(onset + (KEPT_SECONDS * rate) as usize));
            let marked = marked_convention(&set.tags).flatten();
            Self { name: name.clone(), signal, marked, letter_order: set.letter_order }
        };
        let Some(inputs) = set.tags.packed_inputs.filter(|&inputs| inputs > 1) else {
            return Ok(vec![take(set.signal.iter().take(4).map(<[f64]>::to_vec).collect())]);
        };
        let matrix =
            packed::unpack(&set.signal, inputs).map_err(|cause| Error::of(&name, cause))?;
        let row =
            |input| (0..matrix.outputs().min(4)).map(|to| matrix.response(input, to)).collect();
        Ok((0..matrix.inputs()).map(|input| take(row(input))).collect())
    }

    fn in_ambix(&self, declared: Option<Convention>) -> Result<Signal> {
        let Self { name, signal, .. } = self;
        if signal.channels() < 3 {
            // The calibration says what is wrong with it.
            return Ok(signal.clone());
        }
        let convention = match (declared.or(self.marked), self.letter_order) {
            (known, false) => known.unwrap_or(Convention::AMBIX),
            (Some(known), true) => Convention { ordering: Ordering::Fuma, ..known },
            (None, true) => Convention::FUMA,
        };
        convention.to_ambix(signal.clone()).map_err(|cause| Error::miscounted(name, cause))
    }
}

impl Decoder {
    /// Plays on a rig that has just been calibrated.
    pub fn play_calibrated(&mut self, attempt: Attempt) {
        self.play_on(Layout::Rig(attempt.calibrated.rig.clone()));
        self.trims.calibration = Some(Calibration::new(&attempt.calibrated));
        self.attempt = Some(attempt.into());
    }

    /// Takes another attempt at the rig that plays, and keeps its name, solos and mutes.
    pub fn recalibrate(&mut self, attempt: Attempt) {
        for found in &attempt.calibrated.rig.loudspeakers {
            let mut placed = self.rig.loudspeakers.iter_mut();
            if let Some(placed) = placed.find(|each| each.channel == found.channel) {
                (placed.direction, placed.distance) = (found.direction, found.distance);
            }
        }
        self.trims.calibration = Some(Calibration::new(&attempt.calibrated));
        self.attempt = Some(attempt.into());
    }
}
