//! The Auralizer on the audio thread: one engine, and a gliding gain on each of its outputs.

use periphon_convolution::Convolver;
use periphon_dsp::{Block, Processor};
use periphon_rooms::ambiophonics::Balance;

use super::{
    GAIN,
    filters::{self, Filters, part_gains},
};
use crate::{
    Controls, Motion, Player, Result, Setup, engine,
    faders::{Faders, Route},
};

/// Plays a design of the [`Auralizer`](super::Auralizer).
pub struct AuralizerPlayer {
    engine: Convolver,
    convolved: Block,
    /// One for each [`Part`](super::filters::Part).
    faders: Faders<2>,
    balance: Option<Balance>,
    latency: usize,
    tail: usize,
}

impl AuralizerPlayer {
    pub(super) fn new(filters: &Filters, latency: usize, setup: Setup) -> Result<Self> {
        let Filters { matrix, routes, balance, .. } = filters;
        let route =
            |each: &filters::Route| Route { fader: each.part as usize, output: each.output };
        Ok(Self {
            engine: engine::prepare(matrix, setup)?,
            convolved: Block::new(routes.len(), setup.block),
            faders: Faders::new(setup.rate, routes.iter().map(route)),
            balance: *balance,
            latency,
            tail: matrix.frames().saturating_sub(1).max(latency),
        })
    }
}

impl Processor for AuralizerPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let Self { engine, convolved, faders, .. } = self;
        convolved.reshape(convolved.channels(), input.frames());
        engine.process(input, convolved);
        faders.process(convolved, output);
    }

    fn reset(&mut self) {
        self.engine.reset();
    }

    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        self.engine.catch_up(&playing.engine, frames)
    }
}

impl Player for AuralizerPlayer {
    fn steer(&mut self, controls: &Controls, motion: Motion) {
        let gain = controls.amplitude(GAIN);
        self.faders.set(part_gains(self.balance, controls).map(|part| gain * part), motion);
    }

    fn tail(&self) -> usize {
        self.tail
    }

    fn latency(&self) -> usize {
        self.latency
    }
}
