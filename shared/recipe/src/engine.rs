//! From a designed matrix to the engine that plays it.

use periphon_convolution::{Convolver, Workers};
use periphon_dsp::FilterMatrix;

use crate::{Result, Setup};

/// Prepares `matrix`, which is at the rate of `setup`, for playing.
pub fn prepare(matrix: &FilterMatrix, setup: Setup) -> Result<Convolver> {
    let mut builder = Convolver::builder(matrix.inputs(), matrix.outputs());
    let live = Workers::WhenHeavy { rate: setup.rate };
    builder.block_length(setup.block).workers(if setup.offline { Workers::Always } else { live });
    for (input, output, filter) in matrix.iter() {
        builder.filter(input, output, filter.delay, &filter.taps);
    }
    Ok(builder.build()?)
}
