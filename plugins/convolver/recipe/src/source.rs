//! The data that the Convolver plays.

use periphon_responses::{ImpulseResponse, Opened, Patch, simulated::Simulated};
use serde::{Deserialize, Serialize};

use super::{Convolver, Routing};

/// Where the Convolver's filters come from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// The simulated hall that is built in.
    Factory,
    /// Audio files, one for each seat, or a single one that is a packed matrix.
    Responses(Vec<ImpulseResponse>),
    /// A jconvolver or mcfx configuration.
    Patch(Patch),
    /// A room that is computed, with a seat for each of its sources.
    Simulated(Box<Simulated>),
}

impl From<Opened> for Source {
    fn from(opened: Opened) -> Self {
        match opened {
            Opened::Responses(responses) => Self::Responses(responses),
            Opened::Matrix(patch) => Self::Patch(patch),
            Opened::Simulated(room) => Self::Simulated(room),
        }
    }
}

impl Source {
    /// The responses that came from audio files.
    pub fn responses(&self) -> &[ImpulseResponse] {
        match self {
            Self::Responses(responses) => responses,
            Self::Factory | Self::Patch(_) | Self::Simulated(_) => &[],
        }
    }

    /// What tells one hall or matrix from another, however it is then edited.
    pub(super) fn names(&self) -> Vec<&str> {
        match self {
            Self::Factory => Vec::new(),
            Self::Responses(all) => all.iter().map(|each| each.name.as_str()).collect(),
            Self::Patch(patch) => vec![&patch.name],
            Self::Simulated(room) => room.names(),
        }
    }

    /// The room, if it is a simulated one.
    pub fn simulated(&self) -> Option<&Simulated> {
        if let Self::Simulated(room) = self { Some(room) } else { None }
    }
}

impl Convolver {
    /// Puts `source` in place of the response at `index`, or after the last if there is none
    /// there, and picks a routing that can play the result. A `.conf` or a simulated room
    /// replaces everything.
    pub fn place(&mut self, index: usize, source: Source) {
        if let Source::Simulated(room) = source {
            return self.simulate(*room);
        }
        let was_marked_packed = self.source.responses().iter().any(|each| each.packed.is_some());
        self.source = match source {
            Source::Responses(new) => {
                let mut all = self.source.responses().to_vec();
                all.splice(index.min(all.len())..index.saturating_add(1).min(all.len()), new);
                Source::Responses(all)
            }
            other => other,
        };
        self.routing = match (self.source.responses(), self.routing) {
            ([ImpulseResponse { packed: Some(routing), .. }], _) => Routing::packed(*routing),
            ([_, _, ..], Routing::Glide) => Routing::Glide,
            ([_, _, ..], _) => Routing::Separate,
            (_, Routing::Packed(_) | Routing::Diagonal) if was_marked_packed => Routing::Pair,
            (_, routing) => routing,
        };
    }

    /// Plays one response in place of the mono files that it was joined from.
    pub fn play_joined(&mut self, joined: ImpulseResponse) {
        let is_pair = joined.convention.is_some() || matches!(joined.audio.channels(), 2 | 4);
        self.routing = if is_pair { Routing::Pair } else { Routing::Diagonal };
        self.source = Source::Responses(vec![joined]);
    }

    /// Plays `room`. Unless it only edits the room that plays, each source gets an input.
    pub fn simulate(&mut self, room: Simulated) {
        let is_other = self.source.simulated().map(Simulated::sources) != Some(room.sources());
        if is_other && self.routing != Routing::Scene {
            self.routing = if room.sources() > 1 { Routing::Pair } else { Routing::Separate };
        }
        self.source = Source::Simulated(room.into());
    }

    /// Plays input 1 alone, from the middle of the stage.
    pub fn play_mono(&mut self) {
        if let Source::Simulated(room) = &mut self.source {
            room.set_stereo(false);
        }
        self.routing = Routing::Mono;
    }

    /// Takes out the response at `index`. Without any, the factory hall plays.
    pub fn remove(&mut self, index: usize) {
        self.place(index, Source::Responses(Vec::new()));
        if self.source.responses().is_empty() {
            self.source = Source::Factory;
            if self.routing.is_matrix() {
                self.routing = Routing::Pair;
            }
        }
    }
}
