//! Every file that Periphon reads or writes. Internal to Periphon: any release may change it.

pub mod audio;
mod batch;
pub mod calibration;
mod columns;
pub mod conf;
mod disk;
pub mod embedded;
mod error;
pub mod figures;
pub mod file;
pub mod folder;
pub mod histories;
pub mod limits;
pub mod packed;
pub mod preset;
pub mod rig;
pub mod set;
pub mod shelf;
pub mod sofa;
pub mod taps;
pub mod text;

pub use batch::write_together;
pub use disk::write_atomically;
pub use error::{Error, Result};
