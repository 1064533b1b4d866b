//! What all Periphon plugins do alike. Internal to Periphon: any release may change it.
//!
//! A plugin is a [`Recipe`](periphon_recipe::Recipe), an [`Editor`] for it, and one call of
//! [`export!`]. This crate supplies the rest: the classes and their ports, parameters and state,
//! the thread that designs, the hand-over to the audio thread, bypass, meters and the window.
//!
//! The work-arounds for the framework are in [`clap`], in [`vst3`], and for the window in
//! `editor::embedding`. Each lists its own.

mod buses;
#[doc(hidden)]
pub mod clap;
mod class;
mod designer;
mod editor;
mod link;
mod meters;
mod newer;
mod no_unload;
mod parameters;
mod plugin;
mod preset_name;
mod processor;
#[doc(hidden)]
pub mod vst3;

pub use class::{Class, Pairs, layout};
pub use designer::{Message, Severity, View};
pub use editor::{Advice, Editor, FileKind, Levels, PathField, Request, Session};
pub use plugin::Plugin;
#[doc(hidden)]
pub use {editor::test_ui, nice_plug};
