//! Cross-talk cancellation: filters that bring each of two channels to one ear alone.
//!
//! A [`Plant`] says what the loudspeakers do to the ears, [`design`] undoes it, and [`evaluate`]
//! shows the result, on that plant or another. `docs/methods/cancellation.md` has the methods.

mod design;
mod error;
mod finite;
mod flat;
mod geometry;
mod kirkeby;
mod level;
mod measured;
mod options;
mod performance;
mod plant;
mod spectra;
#[cfg(test)]
mod tests;

use periphon_dsp::resample::Resampler;
use periphon_dsp::{FilterMatrix, fft};

pub use design::{Canceller, design};
pub use error::Error;
pub use geometry::{Listener, Placement, Pose, Position, Side};
pub use measured::Window;
pub use options::{Method, Options};
pub use performance::{Performance, Point, evaluate};
pub use plant::Plant;

/// The filters that play a source through `room` and then through `canceller` (Farina and Ugolotti
/// 1999, eq. 5). The room's outputs are the ears, and it is resampled to the canceller's rate.
pub fn merge(room: &FilterMatrix, canceller: &FilterMatrix) -> FilterMatrix {
    let resampler = Resampler::new(room.rate(), canceller.rate());
    let mut merged = FilterMatrix::new(canceller.rate(), room.inputs(), canceller.outputs());
    for (source, ear, _) in room.iter() {
        let heard = resampler.response(&room.response(source, ear));
        for loudspeaker in 0..canceller.outputs() {
            let taps = fft::convolve(&heard, &canceller.response(ear, loudspeaker));
            merged.add(source, loudspeaker, 0, &taps);
        }
    }
    merged
}
