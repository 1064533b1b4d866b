//! Raises a first-order scene to the output's order, by the adaptive decoder.
//!
//! ```text
//! input ─ to ambiX ─ adaptive ─ mirrors, rotation, gain, from ambiX ─ output
//! ```

use periphon_dsp::{Block, Processor};
use periphon_recipe::{Motion, Port, Setup};
use periphon_spatial::adaptive::Adaptive;
use periphon_spatial::realtime::{Rotator, Transformer};
use periphon_spatial::{Convention, Rotation, harmonics};

pub(super) struct Raising {
    to_ambix: Rotator,
    pub adaptive: Adaptive,
    raised: Block,
    pub transformer: Transformer,
}

impl Raising {
    pub fn new(input: &Port, output: &Port, Setup { rate, block, .. }: Setup) -> Self {
        let order = harmonics::order_of(output.width() - 1);
        let mut to_ambix = Rotator::new(input.components(), rate, block);
        to_ambix.set_parameters(Rotation::IDENTITY, 1.0, Motion::Jump);
        let ambix = Port::scene(Convention::AMBIX, order).components();
        Self {
            to_ambix,
            adaptive: Adaptive::for_scene(order, rate),
            raised: Block::new(output.width(), block),
            transformer: Transformer::new(ambix, output.components(), rate, block),
        }
    }

    pub fn add(&mut self, input: &Block, output: &mut Block) {
        self.raised.reshape(self.raised.channels(), input.frames());
        self.adaptive.process(self.to_ambix.process(input), &mut self.raised);
        self.transformer.add(&self.raised, output);
    }
}
