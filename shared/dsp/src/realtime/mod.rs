//! The small processors that surround the convolver on the audio thread.
//!
//! Each allocates only in its constructor, and counts time in frames, so that its output does not
//! depend on how the host cuts blocks.

mod decorrelator;
mod delay;
mod faders;
mod glide;
mod hops;
mod limiter;
mod mixer;
mod ramp;
pub mod samples;
mod slot;
mod stft;

pub use decorrelator::Decorrelator;
pub use delay::Delay;
pub use faders::{Faders, Route};
pub use glide::{Glide, Interpolate, Motion};
pub use hops::Hops;
pub use limiter::Limiter;
pub use mixer::{Gains, Mixer};
pub use ramp::Ramp;
pub use slot::Slot;
pub use stft::{Bin, Spectra, Stft};

/// How long a control takes to reach a new value, in seconds.
const GLIDE_SECONDS: f64 = 0.02;

fn glide_frames(rate: f64) -> usize {
    ((GLIDE_SECONDS * rate).round() as usize).max(1)
}
