//! Linear decoders from a scene to loudspeakers.

mod allrad;
mod gamma;
mod linear;
mod matrix;
mod optimised;
mod published;
#[cfg(test)]
mod tests;
pub mod weights;

pub use gamma::is_regular;
pub use linear::Linear;
pub use matrix::{DecodingMatrix, Image};
pub use published::{Bands, Bass, OrderWeights, Published, PublishedError, Weighted};
