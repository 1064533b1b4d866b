//! Ambisonics on the audio thread: panning, rotation, decoding and metering.
//!
//! Each processor allocates only in its constructor, and glides to new parameters.

mod beam;
pub mod decoder;
mod decoders;
mod encoder;
mod order;
mod panner;
mod rotator;
mod tap;
mod transformer;

pub use self::{
    beam::Beam, decoders::Decoders, encoder::Encoder, order::OrderFollower, panner::Panner,
    rotator::Rotator, tap::Tap, transformer::Transformer,
};
