//! Impulse responses and simulated rooms as settings hold them. Internal to Periphon: any release
//! may change it.
//!
//! Editors and commands turn files into settings by [`open`] alone. Designs then take the samples
//! from [`ImpulseResponse::prepare`], which depends only on the response and the sample rate.

pub mod library;
mod loudness;
mod open;
mod prepare;
mod reading;
mod response;
pub mod simulated;
mod upmixed;

pub use loudness::Loudness;
pub use open::{Choices, Opened, Patch, open, open_responses};
pub use prepare::{Filter, check_length};
pub use reading::Reading;
pub use response::{ImpulseResponse, Origin, marked_convention};
pub use upmixed::Upmixed;
