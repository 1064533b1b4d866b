//! A source or a microphone on the move.

use periphon_dsp::realtime::{Glide, Motion};

use crate::{Direction, harmonics::MAX_CHANNELS, pattern::Pattern};

/// A pattern and its axis, which both glide. The axis moves on the sphere, so the pattern keeps its
/// shape and level on the way.
#[derive(Clone)]
pub struct Beam {
    axis: Glide<Direction>,
    pattern: Glide<Pattern>,
}

impl Beam {
    /// It starts as an omni.
    pub fn new(rate: f64) -> Self {
        Self { axis: Glide::new(rate, Direction::FRONT), pattern: Glide::new(rate, Pattern::OMNI) }
    }

    /// Aims and shapes it.
    pub fn set(&mut self, axis: Direction, pattern: Pattern, motion: Motion) {
        self.axis.set(axis, motion);
        self.pattern.set(pattern, motion);
    }

    /// Takes one step with each, and tells whether any had one to take.
    pub fn step_all(beams: &mut [Self]) -> bool {
        beams.iter_mut().fold(false, |moved, beam| moved | beam.axis.step() | beam.pattern.step())
    }

    /// The present gains of the first `channels` of ambiX, and zeros after them.
    pub fn gains(&self, channels: usize) -> [f64; MAX_CHANNELS] {
        let mut gains = [0.0; MAX_CHANNELS];
        self.pattern.value().aim_into(self.axis.value(), &mut gains[..channels]);
        gains
    }
}
