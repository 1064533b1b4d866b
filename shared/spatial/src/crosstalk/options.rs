//! What the user chooses about a canceller.

use std::ops::RangeInclusive;

use periphon_dsp::{window, within};
use serde::{Deserialize, Serialize};

use super::Error;

/// The octaves beyond each limit of the band over which its treatment ends.
const TRANSITION: f64 = 1.0 / 3.0;

/// How the plant is inverted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Flat at the ears, with the most separation that the boost allows.
    #[default]
    Flat,
    /// Kirkeby's inverse of the determinant (Farina et al. 2001, eq. 1 to 3).
    Kirkeby,
}

/// The settings of a design. Numbers beyond their ranges count as the nearest within.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default = "Options::full_band")]
pub struct Options {
    /// How the plant is inverted.
    pub method: Method,
    /// The length of each filter.
    pub taps: usize,
    /// From 0, which is plain stereo, to 1.
    pub amount: f64,
    /// Cancels nothing below 200 Hz and fully above 1 kHz, for coincident and panned recordings.
    pub coincident: bool,
    /// For [`Method::Flat`]: the greatest gain of any filter, over that of plain stereo.
    pub max_boost_db: f64,
    /// For [`Method::Kirkeby`]: ε within the band, over the determinant's mean power there.
    pub epsilon_inside: f64,
    /// For [`Method::Kirkeby`]: ε outside the band, on the same scale.
    pub epsilon_outside: f64,
    /// The lower limit of the band. From a third of an octave below it, sound is plain stereo.
    pub low_hz: f64,
    /// The upper limit of the band. From a third of an octave above it, sound is plain stereo.
    pub high_hz: f64,
}

impl Default for Options {
    /// Cancels only where that holds for other heads than the model, and for a head that moves.
    fn default() -> Self {
        Self {
            amount: 0.85,
            max_boost_db: 6.0,
            low_hz: 200.0,
            high_hz: 4000.0,
            ..Self::full_band()
        }
    }
}

impl Options {
    /// All the separation that the modelled head can have while it keeps still.
    pub fn full_band() -> Self {
        Self {
            method: Method::Flat,
            taps: 4096,
            amount: 1.0,
            coincident: false,
            max_boost_db: 19.0,
            epsilon_inside: 1e-3,
            epsilon_outside: 1.0,
            low_hz: 80.0,
            high_hz: 16_000.0,
        }
    }

    /// The range of [`taps`](Self::taps).
    pub const TAPS: RangeInclusive<usize> = 256..=16_384;
    /// The range of [`max_boost_db`](Self::max_boost_db).
    pub const BOOST_DB: RangeInclusive<f64> = 0.0..=40.0;
    /// The range of either ε.
    pub const EPSILON: RangeInclusive<f64> = 1e-8..=100.0;
    /// The range of [`low_hz`](Self::low_hz).
    pub const LOW_HZ: RangeInclusive<f64> = 20.0..=1_000.0;
    /// The range of [`high_hz`](Self::high_hz).
    pub const HIGH_HZ: RangeInclusive<f64> = 2_000.0..=20_000.0;

    /// The delay of the filters in samples, which is half their length.
    pub fn latency(&self) -> usize {
        within(Self::TAPS, self.taps) / 2
    }

    /// The same, with each number in its range and the band below half the `rate`.
    pub(super) fn confined(&self, rate: f64) -> Result<Self, Error> {
        let confine = |number: f64, range| {
            if number.is_nan() { Err(Error::Number) } else { Ok(within(range, number)) }
        };
        Ok(Self {
            taps: within(Self::TAPS, self.taps),
            amount: confine(self.amount, 0.0..=1.0)?,
            max_boost_db: confine(self.max_boost_db, Self::BOOST_DB)?,
            epsilon_inside: confine(self.epsilon_inside, Self::EPSILON)?,
            epsilon_outside: confine(self.epsilon_outside, Self::EPSILON)?,
            low_hz: confine(self.low_hz, Self::LOW_HZ)?,
            high_hz: confine(self.high_hz, Self::HIGH_HZ)?.min(rate / 2.0 / TRANSITION.exp2()),
            ..*self
        })
    }

    /// 1 within the band, falling to 0 over the transitions.
    pub(super) fn in_band(&self, hz: f64) -> f64 {
        window::in_band(&(self.low_hz..self.high_hz), TRANSITION, hz)
    }
}
