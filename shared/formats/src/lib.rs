//! Every file that Periphon reads or writes. Internal to Periphon: any release may change it.

pub mod audio;
mod batch;
pub mod calibration;
mod columns;
pub mod conf;
mod disk;
pub mod embedded;
pub mod energy_responses;
mod error;
pub mod file;
pub mod folder;
pub mod headphone_eq;
pub mod limits;
pub mod packed;
pub mod preferences;
pub mod preset;
pub mod room_parameters;
pub mod set;
pub mod shelf;
pub mod sofa;
pub mod speaker_layout;
pub mod taps;
pub mod text;

pub use batch::write_together;
pub use disk::write_atomically;
pub use error::{Error, Result};
