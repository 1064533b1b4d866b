//! What the loudspeakers do to the ears.

use std::ops::RangeInclusive;

use periphon_dsp::resample::Resampler;
use periphon_dsp::{FilterMatrix, Signal, level};

use super::Error;

/// In Hz.
const RATES: RangeInclusive<f64> = 7_000.0..=1_000_000.0;
/// The most seconds by which one loudspeaker may arrive after the other.
pub(super) const MOST_SKEW: f64 = 0.03;
/// A loudspeaker or an ear with less than this share of the energy is not connected.
const SILENT_SHARE: f64 = 1e-5;

/// The responses from two loudspeakers to two ears, with one time origin and one gain.
#[derive(Debug, Clone, PartialEq)]
pub struct Plant {
    matrix: FilterMatrix,
}

impl Plant {
    /// From each loudspeaker's response at the two ears, resampled to `rate`.
    pub(super) fn new(loudspeakers: &[Signal; 2], rate: f64) -> Result<Self, Error> {
        let mut matrix = FilterMatrix::new(rate, 2, 2);
        let mut energies = [[0.0; 2]; 2];
        for (loudspeaker, ears) in loudspeakers.iter().enumerate() {
            let resampler = Resampler::new(ears.rate(), rate);
            for (ear, response) in ears.iter().enumerate() {
                matrix.add(loudspeaker, ear, 0, &resampler.response(response));
                energies[loudspeaker][ear] = level::energy(&matrix.response(loudspeaker, ear));
            }
        }
        let [[ll, lr], [rl, rr]] = energies;
        let total = ll + lr + rl + rr;
        if !total.is_finite() {
            return Err(Error::Number);
        }
        if ll.min(rr) <= SILENT_SHARE * total {
            return Err(Error::Silent);
        }
        Ok(Self { matrix })
    }

    /// The responses: an input is a loudspeaker and an output an ear, the left first.
    pub fn matrix(&self) -> &FilterMatrix {
        &self.matrix
    }

    /// The sample rate in Hz.
    pub fn rate(&self) -> f64 {
        self.matrix.rate()
    }

    /// The same plant at another rate.
    pub(super) fn resampled(&self, rate: f64) -> Self {
        let resampler = Resampler::new(self.rate(), rate);
        let mut matrix = FilterMatrix::new(rate, 2, 2);
        for (loudspeaker, ear, _) in self.matrix.iter() {
            let response = resampler.response(&self.matrix.response(loudspeaker, ear));
            matrix.add(loudspeaker, ear, 0, &response);
        }
        Self { matrix }
    }

    /// The sample at which each loudspeaker is strongest at the ear on its own side.
    pub(super) fn arrivals(&self) -> [usize; 2] {
        [0, 1].map(|side| level::peak_index(&self.matrix.response(side, side)))
    }
}

pub(super) fn check_rate(rate: f64) -> Result<(), Error> {
    if RATES.contains(&rate) { Ok(()) } else { Err(Error::Number) }
}
