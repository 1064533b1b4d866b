//! The WFIR on the audio thread.

use periphon_dsp::{
    Block, Processor,
    realtime::{Faders, Route},
    warp::{WarpedFir, WarpedMatrix},
};
use periphon_recipe::{Controls, Motion, Player, Setup};

use super::GAIN;

/// Plays a design of the [`Wfir`](super::Wfir).
pub struct WfirPlayer {
    filter: WarpedFir,
    tail: usize,
    filtered: Block,
    fader: Faders<1>,
}

impl WfirPlayer {
    pub(super) fn new(matrix: &WarpedMatrix, setup: Setup) -> Self {
        let outputs = matrix.outputs();
        Self {
            filter: WarpedFir::new(matrix, setup.block),
            tail: matrix.tail(),
            filtered: Block::new(outputs, setup.block),
            fader: Faders::new(setup.rate, (0..outputs).map(|output| Route { fader: 0, output })),
        }
    }
}

impl Processor for WfirPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        self.filtered.reshape(self.filtered.channels(), input.frames());
        self.filter.process(input, &mut self.filtered);
        self.fader.process(&self.filtered, output);
    }

    fn reset(&mut self) {
        self.filter.reset();
    }

    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        self.filter.catch_up(&playing.filter, frames)
    }

    fn warm_up(&self) -> usize {
        self.filter.warm_up()
    }
}

impl Player for WfirPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        self.fader.set([controls.amplitude(GAIN)], motion);
    }

    fn tail(&self) -> usize {
        self.tail
    }
}
