//! One filter of the matrix.

use std::ops::Range;

use crate::kernels::FLOOR;

/// One path from an input to an output.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Filter<'a> {
    pub input: usize,
    pub output: usize,
    pub delay: usize,
    pub taps: &'a [f32],
}

impl Filter<'_> {
    /// The position just after the last tap.
    pub fn end(&self) -> usize {
        self.delay + self.taps.len()
    }

    /// The taps at the given positions, whose delay lies in that range even if there are none.
    pub fn within(&self, positions: Range<usize>) -> Self {
        let index = |position: usize| position.clamp(self.delay, self.end()) - self.delay;
        let taps = &self.taps[index(positions.start)..index(positions.end)];
        Self { delay: self.delay.clamp(positions.start, positions.end), taps, ..*self }
    }

    /// The filter without the silence at either end, if anything else is there.
    pub fn trimmed(&self) -> Option<Self> {
        let first = self.taps.iter().position(|tap| tap.abs() >= FLOOR)?;
        let last = self.taps.iter().rposition(|tap| tap.abs() >= FLOOR)?;
        Some(self.within(self.delay + first..self.delay + last + 1))
    }
}
