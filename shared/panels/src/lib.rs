//! Groups of controls that several editors share. Internal to Periphon: any release may change it.
//!
//! Each works on a [`Part`] of a recipe's settings.

mod background;
mod browser;
pub mod calibration;
pub mod capsules;
mod common;
mod export;
mod part;
pub mod reading;
mod room;
mod shaping;
mod steps;

pub use self::{
    background::Background,
    browser::Browser,
    common::{
        describe, explain, linear, loaded, normalise, note, ratios, rotation_and_level, section,
        tabbed, title,
    },
    export::Exports,
    part::Part,
    room::RoomPanel,
    shaping::ShapingPanel,
    steps::Steps,
};
