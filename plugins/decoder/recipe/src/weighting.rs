//! Γ, the weight of the velocity against the pressure, and the overall gain.

use std::ops::RangeInclusive;

use periphon_dsp::{graphic::Curve, level, within};
use serde::{Deserialize, Serialize};

use super::Decoder;

/// The values that Γ can take.
pub const GAMMA_RANGE: RangeInclusive<f64> = 0.0..=6.0;
/// The values that the overall gain can take.
pub const GAIN_RANGE_DB: RangeInclusive<f64> = -60.0..=24.0;

/// One Γ for all frequencies. The named ones follow the layout when it changes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Weighting {
    /// Γ = 1: no loudspeaker plays in opposite phase.
    InPhase,
    /// Γ = √d: the longest energy vector.
    MaxRe,
    /// Γ = d: a velocity vector of 1.
    Basic,
    /// Any Γ.
    Fixed(f64),
}

impl Weighting {
    /// Γ on a speaker layout of 2 or 3 dimensions.
    pub fn gamma(self, dimensions: usize) -> f64 {
        match self {
            Self::InPhase => 1.0,
            Self::MaxRe => (dimensions as f64).sqrt(),
            Self::Basic => dimensions as f64,
            Self::Fixed(gamma) => within(GAMMA_RANGE, gamma),
        }
    }
}

/// The paper's two graphic equalisers.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Curves {
    /// Γ, which leaves the energy as it is.
    pub gamma: Curve,
    /// The overall gain, in dB.
    pub gain_db: Curve,
}

impl Decoder {
    /// The curves that play: the drawn ones, or else flat ones.
    pub fn effective_curves(&self) -> Curves {
        self.curves.unwrap_or_else(|| Curves {
            gamma: Curve::flat(self.weighting.gamma(self.layout.dimensions())),
            gain_db: Curve::flat(0.0),
        })
    }
}

impl Curves {
    pub(super) fn gamma_at(&self, hz: f64) -> f64 {
        within(GAMMA_RANGE, self.gamma.at(hz))
    }

    /// The gain curve at a frequency in Hz.
    pub fn amplitude_at(&self, hz: f64) -> f64 {
        level::from_db(within(GAIN_RANGE_DB, self.gain_db.at(hz)))
    }

    /// The curves that give a shelf file's G1 and G2 in each band, on a speaker layout of
    /// `loudspeakers` in `dimensions`. By eq. 3 and 4 of the paper, the energy is N (G1² + G2² / d)
    /// / 4.
    pub(super) fn from_gains(gains: &[[f64; 2]], loudspeakers: usize, dimensions: usize) -> Self {
        let (n, d) = (loudspeakers as f64, dimensions as f64);
        let gamma = |[g1, g2]: [f64; 2]| if g2 == 0.0 { 0.0 } else { within(GAMMA_RANGE, g2 / g1) };
        let gain_db = |[g1, g2]: [f64; 2]| {
            within(GAIN_RANGE_DB, level::energy_to_db(n * (g1 * g1 + g2 * g2 / d) / 4.0))
        };
        Self {
            gamma: Curve(std::array::from_fn(|band| gamma(gains[band]))),
            gain_db: Curve(std::array::from_fn(|band| gain_db(gains[band]))),
        }
    }

    /// The reverse of [`from_gains`](Self::from_gains).
    pub(super) fn gains(&self, band: usize, loudspeakers: usize, dimensions: usize) -> [f64; 2] {
        let (n, d, gamma) = (loudspeakers as f64, dimensions as f64, self.gamma.0[band]);
        let g1 =
            level::from_db(self.gain_db.0[band]) * (4.0 * d / (n * (d + gamma * gamma))).sqrt();
        [g1, g1 * gamma]
    }
}
