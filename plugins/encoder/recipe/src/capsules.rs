//! Turns a tetrahedral microphone's capsules into a scene.
//!
//! ```text
//! input ─ capsule filters ─ mirrors, rotation, gain, from ambiX ─ output
//! ```

use periphon_convolution::Convolver;
use periphon_dsp::{Block, Processor};
use periphon_measurement::probe::Tetrahedron;
use periphon_recipe::{Error, Port, Result, Setup, engine};
use periphon_spatial::{Convention, realtime::Transformer};

pub(super) struct Capsules {
    pub filters: Convolver,
    pub latency: usize,
    pub transformer: Transformer,
    ambix: Block,
}

impl Capsules {
    pub fn new(microphone: Tetrahedron, output: &Port, setup: Setup) -> Result<Self> {
        let filters = microphone.filters(setup.rate);
        let filters = filters.map_err(|cause| Error::Settings(format!("In A-format, {cause}.")))?;
        Ok(Self {
            filters: engine::prepare(&filters, setup)?,
            latency: Tetrahedron::latency(setup.rate),
            transformer: Transformer::new(
                Port::scene(Convention::AMBIX, 1).components(),
                output.components(),
                setup.rate,
                setup.block,
            ),
            ambix: Block::new(filters.outputs(), setup.block),
        })
    }

    pub fn add(&mut self, input: &Block, output: &mut Block) {
        self.ambix.reshape(self.ambix.channels(), input.frames());
        self.filters.process(input, &mut self.ambix);
        self.transformer.add(&self.ambix, output);
    }
}
