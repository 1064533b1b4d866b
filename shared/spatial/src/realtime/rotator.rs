//! Rotating a scene as it plays.

use periphon_dsp::Block;
use periphon_dsp::realtime::{Gains, Glide, Mixer, Motion};

use super::encoder::{clean, same_order};
use crate::{Component, HarmonicRotation, Rotation, harmonics};

/// A tracked head is followed within this many seconds. Any later, and the scene is heard to drag.
const HEAD_SECONDS: f64 = 0.0075;

/// Brings a scene in any convention to ambiX, turned and at a level that both glide.
pub struct Rotator {
    mixer: Mixer,
    aim: Aim,
    scene: Block,
}

struct Aim {
    /// What each input channel holds.
    components: Vec<Component>,
    matrix: HarmonicRotation,
    rotation: Glide<Rotation>,
    head: Glide<Rotation>,
    level: Glide<f64>,
}

impl Aim {
    fn step(&mut self) -> bool {
        self.rotation.step() | self.head.step() | self.level.step()
    }

    fn fill(&mut self, gains: &mut Gains) {
        self.matrix.set(self.rotation.value().then(self.head.value().inverse()));
        for (input, component) in self.components.iter().enumerate() {
            let level = self.level.value() * component.to_sn3d;
            for output in same_order(component.acn) {
                gains.add(input, output, level * clean(self.matrix.gain(output, component.acn)));
            }
        }
    }
}

impl Rotator {
    /// For inputs that hold these `components`, in blocks of up to `block` frames.
    pub fn new(components: Vec<Component>, rate: f64, block: usize) -> Self {
        let channels = components.len();
        let aim = Aim {
            components,
            matrix: HarmonicRotation::new(harmonics::order_of(channels - 1)),
            rotation: Glide::new(rate, Rotation::IDENTITY),
            head: Glide::new(rate, Rotation::IDENTITY).within((HEAD_SECONDS * rate) as usize),
            level: Glide::new(rate, 0.0),
        };
        Self { mixer: Mixer::new(channels, channels), aim, scene: Block::new(channels, block) }
    }

    /// Turns the scene against a tracked `head`. A jump counts from the next `set_parameters`.
    pub fn follow(&mut self, head: Rotation, motion: Motion) {
        self.aim.head.set(head, motion);
    }

    /// The `level` is an amplitude.
    pub fn set_parameters(&mut self, rotation: Rotation, level: f64, motion: Motion) {
        self.aim.rotation.set(rotation, motion);
        self.aim.level.set(level, motion);
        if motion == Motion::Jump {
            self.mixer.jump(|gains| self.aim.fill(gains));
        }
    }

    /// The scene in ambiX.
    pub fn process(&mut self, input: &Block) -> &Block {
        self.scene.reshape(self.scene.channels(), input.frames());
        self.scene.silence();
        self.mixer.add_moving(input, &mut self.scene, &mut self.aim, Aim::step, Aim::fill);
        &self.scene
    }
}
