//! Warped filters in place of a canceller's plain ones (Farina et al. 2001, §3.2).

use std::ops::RangeInclusive;

use periphon_dsp::{
    warp::{self, Design, Method, Timing, WarpedMatrix},
    within,
};
use periphon_recipe::{Error, Result};
use periphon_spatial::crosstalk::Canceller;
use serde::{Deserialize, Serialize};

/// The size and the shape of warped filters. Numbers beyond their ranges count as the nearest within.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Warping {
    /// The number of taps in each of the four.
    pub taps: usize,
    /// The warping coefficient.
    pub lambda: f64,
}

impl Default for Warping {
    fn default() -> Self {
        Self { taps: warp::MAX_TAPS, lambda: 0.5 }
    }
}

impl Warping {
    /// The range of [`taps`](Self::taps).
    pub const TAPS: RangeInclusive<usize> = 128..=warp::MAX_TAPS;
    /// The range of [`lambda`](Self::lambda). In the treble the taps span (1 − λ) / (1 + λ) samples
    /// each, and together they must outlast the latency.
    pub const LAMBDA: RangeInclusive<f64> = 0.0..=0.7;

    /// In frames. It depends on the taps alone, so that no knob disturbs the host.
    pub fn latency(&self) -> usize {
        self.length() / 8
    }

    /// The warped filters that come nearest to the `canceller`'s, with this latency for its own, less
    /// the frames that a limiter takes to `look_ahead`.
    pub(super) fn fit(&self, canceller: &Canceller, look_ahead: usize) -> Result<WarpedMatrix> {
        let advance = canceller.latency.saturating_sub(self.latency()) + look_ahead;
        let mut target = canceller.matrix.clone();
        target.rewrite(|_, taps| taps.get(advance..).unwrap_or_default().into());
        let design = Design {
            lambda: within(Self::LAMBDA, self.lambda),
            taps: self.length(),
            method: Method::LeastSquares,
            timing: Timing::Keep,
        };
        let refusal = |cause| Error::of("The filters cannot be warped", cause);
        Ok(design.fit(&target).map_err(refusal)?.matrix)
    }

    fn length(&self) -> usize {
        within(Self::TAPS, self.taps)
    }
}
