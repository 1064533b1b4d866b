//! Halls: simulated, taken apart into reflections, and played on a speaker layout. Internal to
//! Periphon: any release may change it.

pub mod ambiophonics;
pub mod compensation;
pub mod energy_response;
pub mod factory;
pub mod music;
mod random;
pub mod reflections;
pub mod render;
pub mod shaping;
pub mod shared_hall;
pub mod shoebox;
pub mod synthesis;
pub mod upmix;
