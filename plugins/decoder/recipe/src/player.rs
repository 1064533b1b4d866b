//! The Decoder on the audio thread.

use std::sync::Arc;

use periphon_dsp::{Block, Processor};
use periphon_recipe::{Controls, Motion, Player, Port, Setup};
use periphon_spatial::realtime::{IntensityMeter, SceneReader, decoder::Core};

use super::{GAIN, STRENGTH, TURN, trimmer::Trimmer};

/// Plays a design of the [`Decoder`](super::Decoder).
pub struct DecoderPlayer {
    rate: f64,
    reader: SceneReader,
    core: Core,
    /// Headphones have none.
    trims: Option<Trimmer>,
    live: Arc<IntensityMeter>,
}

impl DecoderPlayer {
    pub(super) fn new(
        input: &Port,
        core: Core,
        trims: Option<Trimmer>,
        live: Arc<IntensityMeter>,
        setup: Setup,
    ) -> Self {
        Self {
            rate: setup.rate,
            reader: SceneReader::new(input.components(), setup.rate, setup.block),
            core,
            trims,
            live,
        }
    }

    /// The length of all the filters, one after another.
    fn memory(&self) -> usize {
        self.core.tail() + self.trims.as_ref().map_or(0, |trims| trims.engine.tail())
    }
}

impl Processor for DecoderPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let scene = self.reader.process(input);
        self.live.listen(scene, self.rate);
        match &mut self.trims {
            Some(trims) => {
                trims.feeds.reshape(trims.feeds.channels(), scene.frames());
                self.core.process(scene, &mut trims.feeds);
                trims.process(output);
            }
            None => self.core.process(scene, output),
        }
    }

    fn reset(&mut self) {
        self.core.reset();
        self.trims.iter_mut().for_each(|trims| trims.engine.reset());
    }

    /// The filters are short and may be of another kind than those that play, so a successor
    /// learns the history by listening.
    fn warm_up(&self) -> usize {
        self.memory()
    }
}

impl Player for DecoderPlayer {
    fn steer(&mut self, controls: &Controls, motion: Motion) {
        self.reader.steer(TURN.rotation(controls), controls.amplitude(GAIN), motion);
        if let Core::Steered(_, steering) = &mut self.core {
            steering.set_strength(controls.get(STRENGTH) / 100.0);
        }
    }

    fn tail(&self) -> usize {
        let is_testing = self.trims.as_ref().is_some_and(|trims| trims.noise.is_some());
        if is_testing { Self::ENDLESS } else { self.memory() }
    }

    fn latency(&self) -> usize {
        self.core.latency() + self.trims.as_ref().map_or(0, |trims| trims.latency)
    }

    fn rest(&mut self, frames: usize) {
        self.live.clear();
        if let Core::Steered(_, steering) = &mut self.core {
            steering.rest(frames);
        }
    }
}
