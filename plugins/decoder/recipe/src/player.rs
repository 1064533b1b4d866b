//! The Decoder on the audio thread.

use std::sync::Arc;

use periphon_dsp::{Block, Processor};
use periphon_recipe::{Controls, Motion, Player, Port, Setup};
use periphon_spatial::realtime::{Decoders, Rotator, Tap, decoder::Decoding};

use super::{GAIN, ROTATION, STRENGTH, aligner::Aligner};

/// Plays a design of the [`Decoder`](super::Decoder).
pub struct DecoderPlayer {
    rotator: Rotator,
    decoding: Decoders,
    /// Headphones have none.
    alignment: Option<Aligner>,
    tap: Arc<Tap>,
}

impl DecoderPlayer {
    pub(super) fn new(
        input: &Port,
        decoding: Decoders,
        alignment: Option<Aligner>,
        tap: Arc<Tap>,
        setup: Setup,
    ) -> Self {
        Self {
            rotator: Rotator::new(input.components(), setup.rate, setup.block),
            decoding,
            alignment,
            tap,
        }
    }

    /// The length of all the filters, one after another.
    fn memory(&self) -> usize {
        self.decoding.tail()
            + self.alignment.as_ref().map_or(0, |alignment| alignment.engine.tail())
    }
}

impl Processor for DecoderPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let scene = self.rotator.process(input);
        self.tap.write(scene);
        match &mut self.alignment {
            Some(alignment) => {
                alignment.feeds.reshape(alignment.feeds.channels(), scene.frames());
                self.decoding.process(input, scene, &mut alignment.feeds);
                alignment.process(output);
            }
            None => self.decoding.process(input, scene, output),
        }
    }

    fn reset(&mut self) {
        self.decoding.reset();
        self.alignment.iter_mut().for_each(|alignment| alignment.engine.reset());
    }

    /// The filters are short and may be of another kind than those that play, so a successor
    /// learns the history by listening.
    fn warm_up(&self) -> usize {
        self.memory()
    }
}

impl Player for DecoderPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        self.rotator.set_parameters(ROTATION.rotation(controls), controls.amplitude(GAIN), motion);
        for decoding in self.decoding.iter_mut() {
            if let Decoding::Steered(_, steering) = decoding {
                steering.set_strength(controls.get(STRENGTH) / 100.0);
            }
        }
    }

    fn tail(&self) -> usize {
        let is_testing = self.alignment.as_ref().is_some_and(|alignment| alignment.noise.is_some());
        if is_testing { Self::ENDLESS } else { self.memory() }
    }

    fn latency(&self) -> usize {
        self.decoding.latency() + self.alignment.as_ref().map_or(0, |alignment| alignment.latency)
    }

    fn rest(&mut self, frames: usize) {
        self.decoding.iter_mut().for_each(|decoding| decoding.rest(frames));
    }
}
