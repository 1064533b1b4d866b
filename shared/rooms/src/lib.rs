//! Halls: simulated, taken apart into reflections, and played on a rig. Internal to Periphon: any
//! release may change it.

pub mod ambiophonics;
pub mod compensation;
pub mod factory;
pub mod history;
pub mod music;
mod random;
pub mod reflections;
pub mod render;
pub mod shoebox;
pub mod synthesis;
