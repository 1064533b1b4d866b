//! Pans each input into a scene.

use periphon_dsp::Block;
use periphon_dsp::realtime::{Gains, Mixer, Motion};

use super::Beam;
use crate::{Component, Direction, pattern::Pattern};

/// Encodes each input with a direction and a pattern of its own.
pub struct Panner {
    mixer: Mixer,
    aim: Aim,
}

struct Aim {
    /// One for each input.
    beams: Vec<Beam>,
    /// What each output channel holds.
    components: Vec<Component>,
}

impl Aim {
    fn step(&mut self) -> bool {
        Beam::step_all(&mut self.beams)
    }

    fn fill(&mut self, gains: &mut Gains) {
        for (input, beam) in self.beams.iter().enumerate() {
            let ambix = beam.gains(self.components.len());
            for (output, component) in self.components.iter().enumerate() {
                gains.add(input, output, ambix[component.acn] / component.to_sn3d);
            }
        }
    }
}

impl Panner {
    /// For outputs that hold these `components`.
    pub fn new(rate: f64, inputs: usize, components: Vec<Component>) -> Self {
        let mixer = Mixer::new(inputs, components.len());
        Self { mixer, aim: Aim { beams: vec![Beam::new(rate); inputs], components } }
    }

    /// Gives each input what `source(input)` says.
    pub fn set_parameters(
        &mut self,
        source: impl Fn(usize) -> (Direction, Pattern),
        motion: Motion,
    ) {
        for (input, beam) in self.aim.beams.iter_mut().enumerate() {
            let (direction, pattern) = source(input);
            beam.set(direction, pattern, motion);
        }
        if motion == Motion::Jump {
            self.mixer.jump(|gains| self.aim.fill(gains));
        }
    }

    /// Adds the scene to `output`.
    pub fn add(&mut self, input: &Block, output: &mut Block) {
        self.mixer.add_moving(input, output, &mut self.aim, Aim::step, Aim::fill);
    }
}
