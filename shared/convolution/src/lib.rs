#![doc = include_str!("../README.md")]

mod bank;
mod block;
mod builder;
mod butterflies;
mod convolver;
mod cost;
mod crossfade;
mod direct;
mod error;
mod filter;
mod first_level;
mod history;
mod kernels;
mod level;
mod level_slot;
mod multiply;
mod partitions;
mod planner;
mod scheduler;
mod shared_work;
mod simd;
mod spectra;
#[cfg(test)]
mod tests;
mod transform;
mod workers;

pub use block::Block;
pub use builder::Builder;
pub use convolver::Convolver;
pub use crossfade::{Crossfade, Processor};
pub use error::Error;
pub use workers::Workers;

/// The largest number of inputs, and of outputs.
pub const MAX_CHANNELS: usize = 64;
