//! The Decoder's stages as matrices, for a recipe that folds them into filters of its own.

use periphon_dsp::{Block, FilterMatrix};
use periphon_recipe::{Port, Result, Setup};
use periphon_spatial::harmonics;

use super::{Decoder, Method, methods};

/// One linear stage.
pub struct FilterStage {
    /// Its filters.
    pub matrix: FilterMatrix,
    /// The delay that all its outputs have in common, in frames.
    pub latency: usize,
}

impl Decoder {
    /// From ambiX to a feed for each loudspeaker, before any trims.
    pub fn to_feeds(
        &self,
        order: usize,
        rate: f64,
        warnings: &mut Vec<String>,
    ) -> Result<FilterStage> {
        let method =
            self.method.filter(|method| !matches!(method, Method::Vbap | Method::Adaptive));
        let linear = Self { method, headphones: false, uhj: false, ..self.clone() };
        let setup = Setup { block: 1024, ..Setup::offline(rate) };
        let (mut decoding, _) = methods::design(&linear, order, setup, warnings)?;
        let (inputs, feeds) = (harmonics::channels(order), self.layout.loudspeakers.len());
        let (mut scene, mut played) =
            (Block::new(inputs, setup.block), Block::new(feeds, setup.block));
        let mut matrix = FilterMatrix::new(rate, inputs, feeds);
        let frames = decoding.tail() + 1;
        for acn in 0..inputs {
            decoding.reset();
            for start in (0..frames).step_by(setup.block) {
                scene.silence();
                scene.channel_mut(acn)[0] = f32::from(start == 0);
                decoding.process(&scene, &mut played);
                for (feed, taps) in played.iter().enumerate() {
                    let taps = taps.iter().take(frames - start).map(|&tap| f64::from(tap));
                    matrix.add(acn, feed, start, &taps.collect::<Vec<_>>());
                }
            }
        }
        Ok(FilterStage { matrix, latency: decoding.latency() })
    }

    /// From the loudspeakers' feeds to the outputs.
    pub fn to_outputs(&self, setup: Setup, warnings: &mut Vec<String>) -> (FilterStage, Port) {
        let (matrix, port) = self.alignment.design(&self.layout, setup, warnings);
        (FilterStage { matrix, latency: self.alignment.latency(setup.rate) }, port)
    }
}
