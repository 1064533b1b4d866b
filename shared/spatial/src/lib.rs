//! Directions and B-format; layouts, panners and decoders; heads and cross-talk. Internal to
//! Periphon: any release may change it.

pub mod adaptive;
pub mod binaural;
mod convention;
pub mod crosstalk;
pub mod decoder;
pub mod direct_sound;
mod direction;
mod energy_map;
mod glide;
pub mod guess;
mod harmonic_rotation;
pub mod harmonics;
pub mod hrtf;
pub mod near_field;
pub mod pattern;
pub mod realtime;
mod rotation;
mod speaker_layout;
pub mod speaker_layouts;
pub mod sphere;
pub mod steering;
pub mod uhj;
pub mod vbap;

pub use convention::{Component, Convention, ConventionError, Normalisation, Ordering};
pub use direction::Direction;
pub use energy_map::EnergyMap;
pub use harmonic_rotation::HarmonicRotation;
pub use rotation::Rotation;
pub use speaker_layout::{Imaginary, Loudspeaker, SpeakerLayout, SpeakerLayoutError};

/// In air at 20 °C, in metres per second.
pub const SPEED_OF_SOUND: f64 = 343.2;
