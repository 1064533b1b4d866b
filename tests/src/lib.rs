//! The built bundles in real hosts, and the command end to end. Internal to Periphon.

mod command;
mod example;
mod fingerprint;
pub mod host;
pub mod listener;
pub mod measuring;
mod outside;
mod reference;
pub mod released;
pub mod speaker_layout;
pub mod vst3;
#[cfg(not(target_os = "macos"))]
pub mod window;

pub use command::{Scratch, fail, periphon, preset, read, succeed};
pub use example::{Example, encoded_again};
pub use fingerprint::Fingerprint;
pub use outside::{data_dir, python, tools};
pub use reference::{
    NULL_DB, assert_null, convolve, decaying_noise, excerpt, noise, null_db, packed, resized,
    scaled, spectrum, sum,
};
