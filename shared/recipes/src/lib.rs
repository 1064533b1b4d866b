//! Each plugin's settings, and how they become sound. Internal to Periphon: any release may
//! change it.
//!
//! A [`Recipe`] is all of a plugin but its editor. The plugin and its command both hold the same
//! settings, call the same design function and run the same [`Player`], so they cannot disagree.

pub mod auralizer;
pub mod bus;
pub mod convolver;
pub mod crosstalk;
pub mod decoder;
pub mod encoder;
mod engine;
mod error;
mod faders;
mod file;
mod lobe;
mod loudness;
pub mod microphone;
mod parameter;
mod port;
mod recipe;
pub mod render;
mod response;
mod scene;
pub mod simulated;
pub mod state;
pub mod sweep;
mod turn;
#[cfg(test)]
mod unusual;
pub mod wfir;

pub use error::{Error, Result};
pub use loudness::Loudness;
pub use parameter::{BYPASS, Controls, Kind, Parameter};
pub use periphon_dsp::realtime::Motion;
pub use port::Port;
pub use recipe::{
    Design, Identity, Job, Outcome, Outline, Player, Preset, Recipe, Setup, Transport,
};
pub use response::{Response, marked_convention, one_of_each_set};
pub use turn::Turn;
