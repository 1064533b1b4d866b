//! A control value on its way to a target, in the steps of a [`Mixer`](super::Mixer).

use super::{glide_frames, mixer::STEP_FRAMES};

/// How a control reaches a new value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    /// Smoothly, because the change can be heard.
    Glide,
    /// At once, because nothing is sounding.
    Jump,
}

/// A value with a natural path to any other.
pub trait Interpolate: Copy + PartialEq {
    /// The value `share` of the way, from 0 to 1, to `other`.
    fn towards(self, other: Self, share: f64) -> Self;
}

impl Interpolate for f64 {
    fn towards(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }
}

/// Moves a value to its target at an even pace.
#[derive(Debug, Clone, Copy)]
pub struct Glide<T> {
    value: T,
    target: T,
    steps: usize,
    steps_left: usize,
}

impl<T: Interpolate> Glide<T> {
    /// A value at rest.
    pub fn new(rate: f64, value: T) -> Self {
        let steps = glide_frames(rate).div_ceil(STEP_FRAMES);
        Self { value, target: value, steps, steps_left: 0 }
    }

    /// The same, reaching each target within so many `frames`.
    pub fn within(self, frames: usize) -> Self {
        Self { steps: (frames / STEP_FRAMES).max(1), ..self }
    }

    /// Where the value is now.
    pub fn value(&self) -> T {
        self.value
    }

    /// Sets out for `target`. Repeating the present target does not disturb a glide to it.
    pub fn set(&mut self, target: T, motion: Motion) {
        match motion {
            Motion::Jump => (self.value, self.steps_left) = (target, 0),
            Motion::Glide if target != self.target => self.steps_left = self.steps,
            Motion::Glide => {}
        }
        self.target = target;
    }

    /// Takes one step, and tells whether there was one to take.
    pub fn step(&mut self) -> bool {
        self.value = match self.steps_left {
            0 => return false,
            1 => self.target,
            left => self.value.towards(self.target, (left as f64).recip()),
        };
        self.steps_left -= 1;
        true
    }
}
