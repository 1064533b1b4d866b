//! An impulse response as settings hold it.

use std::path::{Path, PathBuf};

use periphon_dsp::Signal;
use periphon_formats::{audio::Tags, embedded::EmbeddedSignal, file, set};
use periphon_recipe::{Error, Result};
use periphon_spatial::{Component, Convention, guess};
use serde::{Deserialize, Serialize};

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
}

impl ImpulseResponse {
    /// Reads a file with the rest of its set, and works out its convention.
    pub fn read(path: &Path) -> Result<Self> {
        let set = set::read(path)?;
        let name = match (set.files.as_slice(), path.file_name()) {
            ([_], Some(name)) => name.to_string_lossy(),
            _ => set.name.as_str().into(),
        };
        if set.signal.peak() == 0.0 {
            return Err(Error::Settings(format!("{name} holds only silence.")));
        }
        let (convention, guess) = match (marked_convention(&set.tags), set.tags.packed_inputs) {
            (Some(marked), _) => (marked, None),
            (None, Some(_)) => (None, None),
            (None, None) => {
                let guess = guess::convention(&set.name, &set.signal, set.letter_order);
                (guess.convention, Some(guess.reason))
            }
        };
        let path = file::hint(path);
        let packed = set.tags.packed_inputs;
        Ok(Self { path, guess, packed, ..Self::new(&name, &set.signal, convention) })
    }

    /// A response that did not come from a file.
    pub fn new(name: &str, signal: &Signal, convention: Option<Convention>) -> Self {
        let audio = EmbeddedSignal::new(signal);
        Self { name: name.into(), path: None, audio, convention, guess: None, packed: None }
    }

    /// Takes the user's word for the convention.
    pub fn declare(&mut self, convention: Option<Convention>) {
        (self.convention, self.guess) = (convention, None);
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
