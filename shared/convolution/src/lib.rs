//! Zero-latency partitioned convolution of a sparse filter matrix.
//!
//! ```
//! use periphon_convolution::Convolver;
//!
//! let mut builder = Convolver::builder(1, 2);
//! builder.filter(0, 0, 0, &[1.0, 0.5]).filter(0, 1, 2, &[-1.0]).block_length(4);
//! let mut convolver = builder.build()?;
//!
//! let mut output = [[0.0; 4]; 2];
//! convolver.process_slices(&[[1.0, 0.0, 0.0, 0.0]], &mut output);
//! assert_eq!(output, [[1.0, 0.5, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0]]);
//! # Ok::<(), periphon_convolution::Error>(())
//! ```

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
mod head;
mod history;
mod kernels;
mod level;
mod multiply;
mod partitions;
mod planner;
mod scheduler;
mod shift;
mod simd;
mod spectra;
#[cfg(test)]
mod tests;
mod tier;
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
