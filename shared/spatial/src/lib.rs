//! Directions and B-format; rigs, panners and decoders; heads and cross-talk. Internal to Periphon:
//! any release may change it.

pub mod binaural;
mod convention;
pub mod crosstalk;
pub mod decoder;
pub mod direct_sound;
mod direction;
mod glide;
pub mod guess;
mod harmonic_rotation;
pub mod harmonics;
pub mod head;
pub mod near_field;
pub mod pattern;
pub mod realtime;
mod rig;
pub mod rigs;
mod rotation;
pub mod sphere;
pub mod steering;
pub mod vbap;

pub use convention::{Component, Convention, ConventionError, Normalisation, Ordering};
pub use direction::Direction;
pub use harmonic_rotation::HarmonicRotation;
pub use rig::{Imaginary, Loudspeaker, Rig, RigError};
pub use rotation::Rotation;

/// In air at 20 °C, in metres per second.
pub const SPEED_OF_SOUND: f64 = 343.2;
