//! The filters of a design, for the editor and for export.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use periphon_dsp::{FilterMatrix, fft, level, warp::WarpedMatrix};
use periphon_formats::{conf, packed};
use periphon_recipe::Result;
use periphon_spatial::crosstalk::{Canceller, Performance, Plant, Pose, evaluate};

use super::{Dipole, port};

/// What a design of [`Crosstalk`](super::Crosstalk) has made.
pub struct Report {
    /// The front dipole, and then the rear one if it plays.
    pub branches: Vec<Branch>,
    /// All that plays, from the inputs to the loudspeakers, with the headroom but no other gain.
    pub matrix: FilterMatrix,
    /// The gain that keeps the filters from clipping.
    pub headroom: f64,
    /// In frames.
    pub latency: usize,
    /// What the limiter is doing.
    pub reduction: Reduction,
    /// The limiter's share of the latency, if there is one. The filters are silent for so long.
    pub(super) look_ahead: Option<usize>,
}

/// The limiter's greatest reduction, on its way from the audio thread. Clones share it.
#[derive(Clone, Default)]
pub struct Reduction(Arc<AtomicU32>);

impl Reduction {
    pub(super) fn note(&self, gain: f32) {
        // Positive floats are in the order of their bits.
        self.0.fetch_max((1.0 - gain).max(0.0).to_bits(), Ordering::Relaxed);
    }

    /// The greatest reduction since the last call, in dB from 0 up.
    pub fn take_db(&self) -> f64 {
        level::to_db((1.0 - f64::from(f32::from_bits(self.0.swap(0, Ordering::Relaxed)))).recip())
    }
}

/// The way through one dipole.
pub struct Branch {
    /// Its settings.
    pub dipole: Dipole,
    /// What its loudspeakers do to a centred head.
    pub plant: Plant,
    /// The cancelling filters as they play, but without any room or headroom.
    pub filters: FilterMatrix,
    /// The frequency in Hz and the gain in dB of each of them, by input and output.
    pub magnitudes: [[Vec<[f64; 2]>; 2]; 2],
    /// The cancelling filters with the room.
    pub(super) played: Canceller,
    /// What stands for `played` on the audio thread, if it is warped.
    pub(super) warped: Option<WarpedMatrix>,
    pub(super) first_input: usize,
}

/// What [`Branch::magnitudes`] holds.
pub(crate) fn magnitudes(filters: &FilterMatrix) -> [[Vec<[f64; 2]>; 2]; 2] {
    /// Enough bins to draw the bass of the shortest filters.
    const LEAST_TRANSFORM: usize = 8192;
    let size = fft::fast_size(filters.frames().max(LEAST_TRANSFORM));
    let curve = |input, output| {
        let bins = fft::spectrum(&filters.response(input, output), size).into_iter().enumerate();
        bins.map(|(bin, gain)| {
            [fft::bin_frequency(bin, size, filters.rate()), level::to_db(gain.norm())]
        })
        .collect()
    };
    [0, 1].map(|input| [0, 1].map(|output| curve(input, output)))
}

impl Branch {
    /// What the head that the filters are made for hears at the listening position: the best case.
    pub fn centred(&self) -> Performance {
        evaluate(&self.plant, &self.filters)
    }

    /// What the [other head](Dipole::other_head) hears, with its tone against plain stereo. A
    /// measurement cannot tell, nor can a head that has run into a loudspeaker.
    pub fn heard(&self, pose: Pose) -> Option<Performance> {
        if self.dipole.pair.active_measurement().is_some() {
            return None;
        }
        let (pair, model) = (self.dipole.pair.clone(), self.dipole.other_head());
        let plant =
            Dipole { pair, model, ..Dipole::default() }.plant(pose, self.plant.rate()).ok()?;
        let mut plain = FilterMatrix::new(self.plant.rate(), 2, 2);
        (0..2).for_each(|side| plain.add(side, side, 0, &[1.0]));
        Some(evaluate(&plant, &self.filters).against(&evaluate(&plant, &plain)))
    }
}

impl Report {
    /// Writes the [`matrix`](Self::matrix): as a `.conf` if `path` ends so, or else as a packed WAV.
    pub fn export(&self, path: &Path) -> Result<()> {
        if !conf::is_conf(path) {
            return Ok(packed::write(path, &self.matrix)?);
        }
        let [inputs, outputs] = [self.matrix.inputs(), self.matrix.outputs()].map(port);
        conf::write(path, &self.matrix, &inputs.channels, &outputs.channels)?;
        Ok(())
    }
}
