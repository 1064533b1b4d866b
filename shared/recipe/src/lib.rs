//! What every plugin implements. Internal to Periphon: any release may change it.
//!
//! A [`Recipe`] is all of a plugin but its editor: settings, parameters, a filter design and a
//! [`Player`]. A plugin and its command run the same one. Each is in `plugins/NAME/recipe`.

pub mod engine;
mod error;
mod parameter;
mod port;
mod recipe;
pub mod render;
pub mod state;
mod turn;

pub use error::{Error, Result};
pub use parameter::{BYPASS, Controls, Kind, Parameter};
pub use periphon_dsp::realtime::Motion;
pub use port::Port;
pub use recipe::{
    Design, Identity, IoLayout, Job, Outcome, Player, Preset, Recipe, Setup, Transport,
};
pub use turn::RotationParameters;
