//! Ambisonics on the audio thread: panning, rotation, decoding and metering.
//!
//! Each processor allocates only in its constructor, and glides to new parameters.

mod beam;
pub mod decoder;
mod encoder;
mod intensity;
mod panner;
mod rotator;
mod transformer;

pub use self::{
    beam::Beam, encoder::Encoder, intensity::IntensityMeter, panner::Panner, rotator::Rotator,
    transformer::Transformer,
};
