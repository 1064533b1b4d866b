//! The Decoder's stages as matrices, for a recipe that folds them into filters of its own.

use periphon_dsp::{Block, FilterMatrix, fft};
use periphon_spatial::{Direction, binaural, harmonics, head::Head};

use super::{Decoder, Method, methods};
use crate::{Port, Result, Setup};

/// One linear stage.
pub(crate) struct Stage {
    pub matrix: FilterMatrix,
    /// The delay that all its outputs have in common, in frames.
    pub latency: usize,
}

/// The head of a decoder for headphones, in the tone that the settings ask for.
pub(crate) struct Listener {
    head: Head,
    equaliser: Option<Vec<f64>>,
}

impl Decoder {
    /// From ambiX to a feed for each loudspeaker, before any trims.
    pub(crate) fn to_feeds(
        &self,
        order: usize,
        rate: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Stage> {
        let method = self.method.filter(|&method| method != Method::Vbap);
        let linear = Self { method, headphones: false, ..self.clone() };
        let setup = Setup { block: 1024, ..Setup::offline(rate) };
        let (mut core, _) = methods::design(&linear, order, setup, warnings)?;
        let (inputs, feeds) = (harmonics::channels(order), self.rig.loudspeakers.len());
        let (mut scene, mut played) =
            (Block::new(inputs, setup.block), Block::new(feeds, setup.block));
        let mut matrix = FilterMatrix::new(rate, inputs, feeds);
        let frames = core.tail() + 1;
        for acn in 0..inputs {
            core.reset();
            for start in (0..frames).step_by(setup.block) {
                scene.silence();
                scene.channel_mut(acn)[0] = f32::from(start == 0);
                core.process(&scene, &mut played);
                for (feed, taps) in played.iter().enumerate() {
                    let taps = taps.iter().take(frames - start).map(|&tap| f64::from(tap));
                    matrix.add(acn, feed, start, &taps.collect::<Vec<_>>());
                }
            }
        }
        Ok(Stage { matrix, latency: core.latency() })
    }

    /// From ambiX to the ears, and the head that hears it.
    pub(crate) fn to_ears(&self, order: usize, rate: f64) -> (Stage, Listener) {
        let head = self.head.as_ref().map_or_else(Head::kemar, |stored| stored.head());
        let binaural::Filters { mut matrix, latency } =
            binaural::magnitude_least_squares(&head, order, rate);
        let listener =
            Listener { head, equaliser: self.equalise_head.then(|| binaural::equaliser(&matrix)) };
        listener.equalise(&mut matrix);
        (Stage { matrix, latency }, listener)
    }

    /// From the loudspeakers' feeds to the outputs.
    pub(crate) fn to_outputs(&self, setup: Setup, warnings: &mut Vec<String>) -> (Stage, Port) {
        let (matrix, port) = self.trims.design(&self.rig, setup, warnings);
        (Stage { matrix, latency: self.trims.latency(setup.rate) }, port)
    }
}

impl Listener {
    /// From a plane wave in each direction to the ears, in step with [`Decoder::to_ears`].
    pub fn hearing(&self, directions: &[Direction], rate: f64) -> FilterMatrix {
        let mut matrix = binaural::sources(&self.head, directions, rate);
        self.equalise(&mut matrix);
        matrix
    }

    fn equalise(&self, matrix: &mut FilterMatrix) {
        if let Some(equaliser) = &self.equaliser {
            matrix.rewrite(|_, taps| fft::convolve(&taps, equaliser));
        }
    }
}
