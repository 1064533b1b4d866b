//! The Decoder's controls that the Auralizer also shows. Internal to Periphon: any release may
//! change it.

pub mod alignment;
pub mod decoding;
pub mod head;
pub mod monitor;
mod playback;

pub use playback::Playback;
