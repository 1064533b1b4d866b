//! The Crosstalk's controls that the Auralizer also shows. Internal to Periphon: any release may
//! change it.

mod binaural;
pub mod cancellation;
pub mod listener;
pub mod pair;

pub use binaural::BrirFiles;
