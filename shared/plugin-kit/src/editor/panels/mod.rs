//! Controls that several editors share. Each works on a [`Part`] of a recipe's settings.

mod binaural;
pub mod calibration;
pub mod cancellation;
pub mod capsules;
mod common;
pub mod decoding;
mod export;
pub mod listener;
pub mod monitor;
pub mod pair;
mod part;
mod playback;
pub mod reading;
mod room;
mod steps;
pub mod trims;

pub use self::{
    binaural::BinauralFiles,
    common::{
        describe, explain, linear, loaded, normalise, note, ratios, rotation_and_level, section,
        tabbed, title,
    },
    export::Exports,
    part::Part,
    playback::Playback,
    room::RoomPanel,
    steps::Steps,
};
