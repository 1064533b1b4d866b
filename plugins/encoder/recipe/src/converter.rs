//! Turns a microphone array's capsules, UHJ or stereo into a scene.
//!
//! ```text
//! input ─ filters ─ mirrors, rotation, gain, from ambiX ─ output
//! ```

use periphon_convolution::Convolver;
use periphon_dsp::{Block, Processor, realtime::Mixer};
use periphon_measurement::probe::{SphericalArray, Tetrahedron};
use periphon_recipe::{Error, Port, Result, Setup, engine};
use periphon_spatial::{Convention, harmonics, realtime::Transformer, uhj};

use super::{Encoder, Mode};

pub(super) struct Converter {
    /// From the capsules of a sphere to its harmonics, which the filters then take one by one.
    gains: Option<(Mixer, Block)>,
    pub filters: Convolver,
    pub latency: usize,
    pub transformer: Transformer,
    ambix: Block,
}

impl Converter {
    pub fn new(settings: &Encoder, output: &Port, setup: Setup) -> Result<Self> {
        let wanted = harmonics::order_of(output.width() - 1);
        let sphere = settings.sphere.filter(|_| settings.mode == Mode::AFormat);
        let order = sphere.map_or(1, |array| array.order().min(wanted));
        let (filters, latency) = match sphere {
            _ if settings.mode == Mode::Uhj => {
                (Ok(uhj::decoder(setup.rate)), uhj::latency(setup.rate))
            }
            _ if settings.mode == Mode::SuperStereo => {
                (Ok(uhj::super_stereo(setup.rate, settings.stereo_width)), uhj::latency(setup.rate))
            }
            Some(array) => {
                (Ok(array.radial_matrix(setup.rate, order)), SphericalArray::latency(setup.rate))
            }
            None => (settings.tetrahedron.filters(setup.rate), Tetrahedron::latency(setup.rate)),
        };
        let filters = filters.map_err(|cause| Error::Settings(format!("In A-format, {cause}.")))?;
        let gains = sphere.map(|array| {
            let (rows, channels) = (array.gains(), filters.inputs());
            let mut mixer = Mixer::new(rows[0].len(), channels);
            mixer.jump(|gains| {
                for (acn, row) in rows.iter().enumerate().take(channels) {
                    row.iter()
                        .enumerate()
                        .for_each(|(capsule, &gain)| gains.add(capsule, acn, gain));
                }
            });
            (mixer, Block::new(channels, setup.block))
        });
        Ok(Self {
            gains,
            filters: engine::prepare(&filters, setup)?,
            latency,
            transformer: Transformer::new(
                Port::scene(Convention::AMBIX, order).components(),
                output.components(),
                setup.rate,
                setup.block,
            ),
            ambix: Block::new(filters.outputs(), setup.block),
        })
    }

    pub fn add(&mut self, input: &Block, output: &mut Block) {
        self.ambix.reshape(self.ambix.channels(), input.frames());
        let input = self.gains.as_mut().map_or(input, |(mixer, mixed)| {
            mixed.reshape(mixed.channels(), input.frames());
            mixed.silence();
            mixer.add(input, mixed);
            mixed
        });
        self.filters.process(input, &mut self.ambix);
        self.transformer.add(&self.ambix, output);
    }
}
