//! The Decoder on the audio thread.

use std::sync::Arc;

use periphon_convolution::Convolver;
use periphon_dsp::{Block, FilterMatrix, Processor};
use periphon_recipe::{Controls, Motion, Player, Port, Result, Setup, Transport, engine};
use periphon_spatial::realtime::{Decoders, Rotator, Tap, decoder::Decoding};
use periphon_tracking::Tracker;

use super::{GAIN, HEAD, ROTATION, Report, STRENGTH, aligner::Aligner};

/// Plays a design of the [`Decoder`](super::Decoder).
pub struct DecoderPlayer {
    rotator: Rotator,
    decoding: Decoders,
    outlet: Outlet,
    tap: Arc<Tap>,
    tracker: Option<Tracker>,
}

/// From the feeds to the outputs.
pub(super) enum Outlet {
    Straight,
    /// The headphone EQ, and the two ears before it.
    Equalised(Box<Convolver>, Block),
    Aligned(Box<Aligner>),
}

impl Outlet {
    pub fn for_headphones(equaliser: Option<FilterMatrix>, setup: Setup) -> Result<Self> {
        let Some(matrix) = equaliser else { return Ok(Self::Straight) };
        Ok(Self::Equalised(engine::prepare(&matrix, setup)?.into(), Block::new(2, setup.block)))
    }
}

impl DecoderPlayer {
    pub(super) fn new(
        input: &Port,
        decoding: Decoders,
        outlet: Outlet,
        report: &Report,
        setup: Setup,
    ) -> Self {
        Self {
            rotator: Rotator::new(input.components(), setup.rate, setup.block),
            decoding,
            outlet,
            tap: report.tap.clone(),
            tracker: report.tracker.clone(),
        }
    }

    /// The length of all the filters, one after another.
    fn memory(&self) -> usize {
        self.decoding.tail()
            + match &self.outlet {
                Outlet::Straight => 0,
                Outlet::Equalised(engine, _) => engine.tail(),
                Outlet::Aligned(alignment) => alignment.engine.tail(),
            }
    }

    fn follow_head(&mut self, motion: Motion) {
        self.tracker.iter().for_each(|it| self.rotator.follow(it.pose(), motion));
    }
}

impl Processor for DecoderPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let scene = self.rotator.process(input);
        self.tap.write(scene);
        match &mut self.outlet {
            Outlet::Straight => self.decoding.process(input, scene, output),
            Outlet::Equalised(engine, ears) => {
                ears.reshape(2, scene.frames());
                self.decoding.process(input, scene, ears);
                engine.process(ears, output);
            }
            Outlet::Aligned(alignment) => {
                alignment.feeds.reshape(alignment.feeds.channels(), scene.frames());
                self.decoding.process(input, scene, &mut alignment.feeds);
                alignment.process(output);
            }
        }
    }

    fn reset(&mut self) {
        self.decoding.reset();
        match &mut self.outlet {
            Outlet::Straight => {}
            Outlet::Equalised(engine, _) => engine.reset(),
            Outlet::Aligned(alignment) => alignment.engine.reset(),
        }
    }

    /// The filters are short and may be of another kind than those that play, so a successor
    /// learns the history by listening.
    fn warm_up(&self) -> usize {
        self.memory()
    }
}

impl Player for DecoderPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        self.follow_head(motion);
        let rotation = ROTATION.rotation(controls).then(HEAD.rotation(controls).inverse());
        self.rotator.set_parameters(rotation, controls.amplitude(GAIN), motion);
        for decoding in self.decoding.iter_mut() {
            if let Decoding::Steered(_, steering) = decoding {
                steering.set_strength(controls.get(STRENGTH) / 100.0);
            }
        }
    }

    fn follow(&mut self, _: Transport) {
        self.follow_head(Motion::Glide);
    }

    fn tail(&self) -> usize {
        let is_testing = matches!(&self.outlet, Outlet::Aligned(it) if it.noise.is_some());
        if is_testing { Self::ENDLESS } else { self.memory() }
    }

    fn latency(&self) -> usize {
        self.decoding.latency()
            + if let Outlet::Aligned(it) = &self.outlet { it.latency } else { 0 }
    }

    fn rest(&mut self, frames: usize) {
        self.decoding.iter_mut().for_each(|decoding| decoding.rest(frames));
    }
}
