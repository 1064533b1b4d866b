//! The responses of a speaker layout's loudspeakers, on their way from files to a calibration.

use std::path::{Path, PathBuf};

use periphon_dsp::{Signal, decay};
use periphon_formats::{
    file, packed, set,
    speaker_layout::{Calibration, series},
};
use periphon_measurement::calibration::{self, Calibrated, Options};
use periphon_recipe::{Error, Result};
use periphon_responses::marked_convention;
use periphon_spatial::{Convention, Ordering, harmonics::XYZ};

use super::{Decoder, Layout};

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
    /// The first four channels, as the file has them.
    signal: Signal,
    /// How many the file has, which in FuMa decides whether the fourth is Z.
    channels: usize,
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
    /// Reads the [`series::responses`] of `chosen`. A packed matrix has a loudspeaker for each
    /// input.
    pub fn read(chosen: &[PathBuf]) -> Result<Self> {
        // A packed matrix is a whole layout, whatever lies beside it.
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

    /// Calibrates the layout. Without a `declared` convention, responses are as they are marked,
    /// and else ambiX: one direction is too little to guess from.
    pub fn calibrate(self, declared: Option<Convention>, options: &Options) -> Result<Attempt> {
        let responses = self.takes.iter().map(|take| take.in_ambix(declared));
        let responses = responses.collect::<Result<Vec<_>>>()?;
        let calibrated = calibration::calibrate(&responses, options).map_err(|error| {
            Error::Settings(match error.response() {
                Some(output) => format!("{}: {error}.", self.name(output)),
                None => format!("The layout cannot be calibrated: {error}."),
            })
        })?;
        Ok(Attempt { measured: self, declared, calibrated })
    }
}

impl Take {
    fn read(path: &Path) -> Result<Vec<Self>> {
        let set = set::read(path)?;
        let name = file::name(path);
        let (rate, channels) = (set.signal.rate(), set.signal.channels());
        let take = |whole: Signal| {
            let mut signal = whole.with_channels(channels.min(4));
            let onset = signal.iter().next().and_then(decay::onset).unwrap_or(0);
            signal.resize(signal.frames().min(onset + (KEPT_SECONDS * rate) as usize));
            let marked = marked_convention(&set.tags).flatten();
            Self {
                name: name.clone(),
                signal,
                channels,
                marked,
                letter_order: set.order == set::ChannelOrder::Letters,
            }
        };
        let Some(inputs) = set.tags.packed_inputs.filter(|&inputs| inputs > 1) else {
            return Ok(vec![take(set.signal)]);
        };
        let matrix =
            packed::unpack(&set.signal, inputs).map_err(|cause| Error::of(&name, cause))?;
        Ok((0..matrix.inputs()).map(|input| take(matrix.row(input))).collect())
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
        let lacks_height = convention
            .channels(self.channels)
            .is_ok_and(|set| set.iter().all(|each| each.acn != XYZ[2]));
        let first_order =
            signal.clone().with_channels(if lacks_height { 3 } else { 4 }.min(self.channels));
        convention.to_ambix(first_order).map_err(|cause| Error::miscounted(name, cause))
    }
}

impl Decoder {
    /// Plays on a speaker layout that has just been calibrated.
    pub fn play_calibrated(&mut self, attempt: Attempt) {
        self.play_on(Layout::SpeakerLayout(attempt.calibrated.layout.clone()));
        self.alignment.calibration = Some(Calibration::new(&attempt.calibrated));
        self.attempt = Some(attempt.into());
    }

    /// Takes another attempt at the layout that plays, and keeps its name, solos and mutes.
    pub fn recalibrate(&mut self, attempt: Attempt) {
        for found in &attempt.calibrated.layout.loudspeakers {
            let mut placed = self.layout.loudspeakers.iter_mut();
            if let Some(placed) = placed.find(|each| each.channel == found.channel) {
                (placed.direction, placed.distance) = (found.direction, found.distance);
            }
        }
        self.alignment.calibration = Some(Calibration::new(&attempt.calibrated));
        self.attempt = Some(attempt.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fourth_channel_of_a_horizontal_fuma_set_is_not_taken_for_height() {
        let signal = Signal::new(48_000.0, vec![vec![1.0]; 4]);
        for (channels, height) in [(4, 1.0), (5, 0.0), (6, 1.0), (7, 0.0), (16, 1.0)] {
            let (name, marked) = (String::new(), Some(Convention::FUMA));
            let take = Take { name, signal: signal.clone(), channels, marked, letter_order: false };
            assert_eq!(take.in_ambix(None).unwrap().channel(XYZ[2]), [height], "{channels}");
        }
    }
}
