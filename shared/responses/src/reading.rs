//! The user's corrections to how a response is read.

use periphon_formats::sofa::Selection;
use periphon_measurement::probe::{self, Tetrahedron};
use periphon_recipe::{Result, refuse};
use periphon_spatial::{Convention, Ordering, guess};

use crate::open::Choices;
use crate::{ImpulseResponse, Origin};

/// Another reading of a response.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    /// As this convention, or as plain channels.
    Declared(Option<Convention>),
    /// As the capsules of this microphone, converted to ambiX.
    AFormat(Tetrahedron),
    /// As another response of its SOFA file.
    Selected(Selection),
}

impl ImpulseResponse {
    /// Takes the user's word for the convention. Files that are named by letter keep their order.
    pub fn declare(&mut self, convention: Option<Convention>) {
        let ordering = |it: Convention| {
            if self.origin == Origin::Letters { Ordering::Fuma } else { it.ordering }
        };
        self.convention = convention.map(|it| Convention { ordering: ordering(it), ..it });
        self.guess = None;
    }

    /// The response, read in another way.
    pub fn read_as(mut self, reading: Reading) -> Result<Self> {
        match (reading, &self.path) {
            (Reading::Declared(convention), _) => self.declare(convention),
            (Reading::AFormat(microphone), _) => {
                let mut capsules = self.audio.signal();
                if capsules.channels() != 4 {
                    refuse!(
                        "{} has {} channels, and A-format has 4.",
                        self.name,
                        capsules.channels()
                    );
                }
                let doubts = probe::mend_capsules(&mut capsules);
                let ambix = match probe::tetrahedral(&capsules, microphone) {
                    Ok(ambix) => ambix,
                    Err(error) => refuse!("{}: {error}", self.name),
                };
                let doubts =
                    doubts.iter().map(|it| format!("Capsule {} {}", it.channel + 1, it.text));
                let guess = doubts.reduce(|all, next| all + " " + &next);
                let converted = Self::new(
                    &format!("{}, as B-format", self.name),
                    &ambix,
                    Some(Convention::AMBIX),
                );
                self = Self { path: self.path, guess, ..converted };
            }
            (Reading::Selected(selection), Some(path)) => {
                let mut other =
                    Self::read_with(path, &Choices { selection, ..Choices::default() })?;
                if self.guess.is_none() {
                    other.declare(self.convention);
                }
                self = other;
            }
            (Reading::Selected(_), None) => {
                refuse!("Open the file of {} again to choose in it.", self.name)
            }
        }
        Ok(self)
    }

    /// Whether these are several mono files, which may be the channels of one response.
    pub fn can_join(all: &[Self]) -> bool {
        all.len() > 1 && all.iter().all(|it| it.audio.channels() == 1 && it.packed.is_none())
    }

    /// One response of all their channels, in the order given.
    pub fn join(all: &[Self]) -> Result<Self> {
        let [first, rest @ ..] = all else { refuse!("There is nothing to join.") };
        let mut signal = first.audio.signal();
        for other in rest {
            if other.audio.rate() != signal.rate() {
                refuse!(
                    "{} is at {} Hz, but {} at {} Hz; export all at one sample rate.",
                    other.name,
                    other.audio.rate(),
                    first.name,
                    signal.rate()
                );
            }
            signal = signal.beside(other.audio.signal());
        }
        if signal.channels() > periphon_formats::limits::MAX_CHANNELS {
            refuse!(
                "These files have {} channels together, and a response has up to 64.",
                signal.channels()
            );
        }
        let guess = guess::convention(&first.name, &signal, None);
        let name = format!("{} and {} more", first.name, rest.len());
        Ok(Self { guess: Some(guess.reason), ..Self::new(&name, &signal, guess.convention) })
    }
}
