//! Mirrors, turns and converts a scene.
//!
//! ```text
//! input ─ to ambiX, mirrors ─ rotation, gain, from ambiX ─ output
//! ```

use periphon_dsp::Block;
use periphon_dsp::realtime::{Gains, Glide, Mixer, Motion};

use super::Encoder;
use crate::{Component, Rotation, harmonics::is_odd_in};

/// Takes a scene from one convention and order to another, through mirrors and a rotation.
pub struct Transformer {
    reading: Mixer,
    mirrors: Mirrors,
    ambix: Block,
    writing: Mixer,
    turn: Rotating,
}

struct Mirrors {
    /// What the input channels hold, as far as the output's order reaches.
    components: Vec<Component>,
    /// For x, y and z: 1, or −1 when mirrored. Gliding between them crossfades the two scenes.
    signs: [Glide<f64>; 3],
}

impl Mirrors {
    fn step(&mut self) -> bool {
        self.signs.iter_mut().fold(false, |moved, sign| moved | sign.step())
    }

    fn fill(&mut self, gains: &mut Gains) {
        for (input, component) in self.components.iter().enumerate() {
            let reversed = self.signs.iter().zip(is_odd_in(component.acn)).filter(|&(_, odd)| odd);
            let sign: f64 = reversed.map(|(sign, _)| sign.value()).product();
            gains.add(input, component.acn, sign * component.to_sn3d);
        }
    }
}

struct Rotating {
    scene: Encoder,
    rotation: Glide<Rotation>,
    level: Glide<f64>,
}

impl Rotating {
    fn step(&mut self) -> bool {
        self.rotation.step() | self.level.step()
    }

    fn fill(&mut self, gains: &mut Gains) {
        self.scene.rotate(self.rotation.value(), self.level.value(), gains);
    }
}

impl Transformer {
    /// For inputs that hold `components` and outputs that hold `written`.
    pub fn new(
        mut components: Vec<Component>,
        written: Vec<Component>,
        rate: f64,
        block: usize,
    ) -> Self {
        let channels = written.len();
        components.truncate(channels);
        Self {
            reading: Mixer::new(components.len(), channels),
            mirrors: Mirrors { components, signs: [Glide::new(rate, 1.0); 3] },
            ambix: Block::new(channels, block),
            writing: Mixer::new(channels, channels),
            turn: Rotating {
                scene: Encoder::new(written),
                rotation: Glide::new(rate, Rotation::IDENTITY),
                level: Glide::new(rate, 0.0),
            },
        }
    }

    /// The `mirrors` reverse x, y and z. The `level` is an amplitude.
    pub fn set_parameters(
        &mut self,
        mirrors: [bool; 3],
        rotation: Rotation,
        level: f64,
        motion: Motion,
    ) {
        for (sign, is_on) in self.mirrors.signs.iter_mut().zip(mirrors) {
            sign.set(if is_on { -1.0 } else { 1.0 }, motion);
        }
        self.turn.rotation.set(rotation, motion);
        self.turn.level.set(level, motion);
        if motion == Motion::Jump {
            self.reading.jump(|gains| self.mirrors.fill(gains));
            self.writing.jump(|gains| self.turn.fill(gains));
        }
    }

    /// Adds the scene to `output`.
    pub fn add(&mut self, input: &Block, output: &mut Block) {
        let Self { reading, mirrors, ambix, writing, turn } = self;
        ambix.reshape(ambix.channels(), input.frames());
        ambix.silence();
        reading.add_moving(input, ambix, mirrors, Mirrors::step, Mirrors::fill);
        writing.add_moving(ambix, output, turn, Rotating::step, Rotating::fill);
    }
}
