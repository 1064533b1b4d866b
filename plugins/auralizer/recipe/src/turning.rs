//! Turning the hall against the head. It then plays as a scene, which is decoded as it plays.
//!
//! ```text
//! input ─ hall in ambiX ─ rotation ─ HRTF and headphone EQ ─ output
//! ```

use periphon_convolution::Convolver;
use periphon_dsp::{Block, FilterMatrix, Processor};
use periphon_recipe::{Controls, Motion, Port, Result, Setup, engine};
use periphon_spatial::{Convention, harmonics, realtime::Rotator};
use periphon_tracking::Tracker;

use super::{Auralizer, HEAD};

impl Auralizer {
    /// Whether the hall turns against the head, and so plays by the Ambisonic method.
    pub fn turns(&self) -> bool {
        self.would_turn() && !self.ambiophonics.on
    }

    pub(super) fn would_turn(&self) -> bool {
        self.playback.headphones && (self.follows_head || self.playback.tracking.on)
    }
}

/// All after the hall.
pub(super) struct Turning {
    rotator: Rotator,
    tracker: Option<Tracker>,
    pub decoder: Convolver,
    ears: Block,
}

impl Turning {
    pub fn new(decoder: &FilterMatrix, tracker: Option<Tracker>, setup: Setup) -> Result<Self> {
        let scene = Port::scene(Convention::AMBIX, harmonics::order_of(decoder.inputs() - 1));
        Ok(Self {
            rotator: Rotator::new(scene.components(), setup.rate, setup.block),
            tracker,
            decoder: engine::prepare(decoder, setup)?,
            ears: Block::new(2, setup.block),
        })
    }

    pub fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        self.follow_head(motion);
        self.rotator.set_parameters(HEAD.rotation(controls).inverse(), 1.0, motion);
    }

    pub fn follow_head(&mut self, motion: Motion) {
        self.tracker.iter().for_each(|it| self.rotator.follow(it.pose(), motion));
    }

    /// The two ears in a `scene`.
    pub fn process(&mut self, scene: &Block) -> &Block {
        self.ears.reshape(2, scene.frames());
        self.decoder.process(self.rotator.process(scene), &mut self.ears);
        &self.ears
    }
}
