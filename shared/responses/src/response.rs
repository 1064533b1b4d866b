//! An impulse response as settings hold it.

use std::path::{Path, PathBuf};

use periphon_dsp::Signal;
use periphon_formats::{
    audio::Tags,
    embedded::EmbeddedSignal,
    file,
    set::{self, ChannelOrder},
    sofa, taps,
};
use periphon_recipe::{Error, Result};
use periphon_spatial::{Component, Convention, Ordering, guess};
use serde::{Deserialize, Serialize};

use crate::open::Choices;

/// The audio of a file or a set of files, and how to read its channels.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ImpulseResponse {
    /// The name of the file or set.
    pub name: String,
    /// Where it was. This is only used to find its neighbours.
    pub path: Option<PathBuf>,
    /// The samples, as they were in the file.
    pub audio: EmbeddedSignal,
    /// Its B-format convention, or `None` for channels that are played as they are.
    pub convention: Option<Convention>,
    /// The reason for `convention`, for as long as that is only a guess.
    pub guess: Option<String>,
    /// The number of inputs, if the file is marked as a packed matrix; −1 is a diagonal one.
    pub packed: Option<i32>,
    /// What kind of file it was.
    #[serde(default, skip_serializing_if = "Origin::is_audio")]
    pub origin: Origin,
}

/// What a response was read from, as far as that bears on reading it otherwise.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// Anything with a sample rate and channels of its own.
    #[default]
    Audio,
    /// Files named W, X, Y and Z, which fixes the order of the channels.
    Letters,
    /// Text with no sample rate.
    Text,
    /// One of the responses of a SOFA file.
    Sofa(sofa::Catalogue),
}

impl Origin {
    fn is_audio(&self) -> bool {
        *self == Self::Audio
    }
}

impl ImpulseResponse {
    /// Reads a file with the rest of its set, and works out its convention.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_with(path, &Choices::default())
    }

    /// As [`read`](Self::read), with `choices` for what the file leaves open.
    pub fn read_with(path: &Path, choices: &Choices) -> Result<Self> {
        let (mut name, mut tags, mut ordering) = (file::name(path), Tags::default(), None);
        let (signal, origin) = if file::has_extension(path, "sofa") {
            let room = sofa::read_room(path, choices.selection)?;
            ordering = room.is_harmonics.then_some(Ordering::Acn);
            (room.signal, Origin::Sofa(room.catalogue))
        } else if taps::is_text(path) {
            let text = taps::read_text(path, choices.text_rate)?;
            (text.signal, if text.has_rate { Origin::Audio } else { Origin::Text })
        } else {
            let set = set::read(path)?;
            tags = set.tags;
            if set.files.len() > 1 {
                name = set.name;
            }
            match set.order {
                ChannelOrder::Letters => ordering = Some(Ordering::Fuma),
                ChannelOrder::Sides => tags.convention = Some("plain".into()),
                ChannelOrder::Unknown => {}
            }
            (set.signal, if ordering.is_some() { Origin::Letters } else { Origin::Audio })
        };
        if signal.peak() == 0.0 {
            return Err(Error::Settings(format!("{name} holds only silence.")));
        }
        let packed = tags.packed_inputs;
        let mut response =
            Self { path: file::hint(path), packed, origin, ..Self::new(&name, &signal, None) };
        match (marked_convention(&tags), packed) {
            (Some(marked), _) => response.declare(marked),
            (None, Some(_)) => {}
            (None, None) if signal.channels() == 1 => {}
            // A CAF of a higher order is hardly ever anything but ambiX.
            (None, None) if tags.may_be_ambix && signal.channels() > 4 => {
                response.declare(Some(Convention::AMBIX))
            }
            (None, None) => {
                let guess = guess::convention(&name, &signal, ordering);
                (response.convention, response.guess) = (guess.convention, Some(guess.reason));
            }
        }
        Ok(response)
    }

    /// A response that did not come from a file.
    pub fn new(name: &str, signal: &Signal, convention: Option<Convention>) -> Self {
        let audio = EmbeddedSignal::new(signal);
        Self {
            name: name.into(),
            path: None,
            audio,
            convention,
            guess: None,
            packed: None,
            origin: Origin::Audio,
        }
    }

    /// A full ambiX set. Plain channels stay as they are.
    pub fn ambix(&self) -> Result<Signal> {
        let signal = self.audio.signal();
        let Some(convention) = self.convention else { return Ok(signal) };
        convention.to_ambix(signal).map_err(|cause| Error::miscounted(&self.name, cause))
    }

    /// W, Y, Z and X in ambiX, silent where the response lacks them.
    pub fn first_order(&self) -> Result<Signal> {
        Ok(self.ambix()?.with_channels(4))
    }

    /// What each channel holds. Plain channels count as ambiX, which leaves them as they are.
    pub fn components(&self) -> Result<Vec<Component>> {
        let channels = self.audio.channels();
        match self.convention {
            Some(convention) => {
                convention.channels(channels).map_err(|cause| Error::miscounted(&self.name, cause))
            }
            None => Ok((0..channels).map(|acn| Component { acn, to_sn3d: 1.0 }).collect()),
        }
    }
}

/// What a file says of its own convention, if anything. The inner `None` is "not B-format".
pub fn marked_convention(tags: &Tags) -> Option<Option<Convention>> {
    match tags.convention.as_deref() {
        _ if tags.amb => Some(Some(Convention::FUMA)),
        Some("ambix") => Some(Some(Convention::AMBIX)),
        Some("fuma") => Some(Some(Convention::FUMA)),
        Some("n3d") => Some(Some(Convention::N3D)),
        Some("plain") => Some(None),
        _ => None,
    }
}
