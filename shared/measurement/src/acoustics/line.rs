//! Straight lines through levels.

use periphon_dsp::{
    level::energy_from_db,
    statistics::{mean, slope},
};

/// A level that changes steadily.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line {
    /// Decibels at step 0.
    pub start: f64,
    /// Decibels per step.
    pub slope: f64,
}

impl Line {
    /// The least-squares line through `levels`, of which the first is at step `first`, if it falls.
    pub fn falling(first: usize, levels: &[f64]) -> Option<Self> {
        let (slope, middle) = (slope(levels), (levels.len() as f64 - 1.0) / 2.0);
        (slope < 0.0).then(|| Self { start: mean(levels) - slope * (first as f64 + middle), slope })
    }

    pub fn at(self, step: f64) -> f64 {
        self.start + self.slope * step
    }

    /// The first step at or below `level`.
    pub fn reaches(self, level: f64) -> usize {
        ((level - self.start) / self.slope).ceil() as usize
    }

    /// The energy under the line from `step` on, for ever.
    pub fn energy_from(self, step: usize) -> f64 {
        energy_from_db(self.at(step as f64)) / (1.0 - energy_from_db(self.slope))
    }
}
