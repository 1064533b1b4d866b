//! The trims on the audio thread, with the test noise.

use periphon_convolution::Convolver;
use periphon_dsp::{Block, FilterMatrix, Processor, level, noise};
use periphon_recipe::{Result, Setup, engine};
use periphon_spatial::SpeakerLayout;

use super::SpeakerAlignment;

/// The RMS level of the test noise.
const NOISE_DBFS: f64 = -26.0;

/// The length of its loop, in frames.
const NOISE_FRAMES: usize = 1 << 17;

/// Plays the feeds through the matrix of [`SpeakerAlignment::design`].
pub(super) struct Aligner {
    pub engine: Convolver,
    /// To be filled before each [`process`](Self::process).
    pub feeds: Block,
    pub noise: Option<Noise>,
    pub latency: usize,
}

/// A loop of noise. A loudspeaker gets it through its trims, so that they can be checked by ear.
pub(super) struct Noise {
    samples: Vec<f32>,
    position: usize,
    feed: Option<usize>,
    output: usize,
}

impl Noise {
    fn add_to(&mut self, channel: &mut [f32]) {
        for sample in channel {
            *sample += self.samples[self.position];
            self.position = (self.position + 1) % self.samples.len();
        }
    }
}

impl Aligner {
    pub fn new(
        alignment: &SpeakerAlignment,
        matrix: &FilterMatrix,
        layout: &SpeakerLayout,
        setup: Setup,
    ) -> Result<Self> {
        let noise = alignment.noise.map(|output| {
            let gain = level::from_db(NOISE_DBFS);
            let samples =
                noise::pink(setup.rate, NOISE_FRAMES).into_iter().map(|x| (gain * x) as f32);
            let feed = layout.loudspeakers.iter().position(|each| each.channel == output);
            Noise { samples: samples.collect(), position: 0, feed, output }
        });
        Ok(Self {
            engine: engine::prepare(matrix, setup)?,
            feeds: Block::new(matrix.inputs(), setup.block),
            noise,
            latency: alignment.latency(setup.rate),
        })
    }

    pub fn process(&mut self, output: &mut Block) {
        if let Some(noise) = &mut self.noise
            && let Some(feed) = noise.feed
        {
            noise.add_to(self.feeds.channel_mut(feed));
        }
        self.engine.process(&self.feeds, output);
        if let Some(noise) = &mut self.noise
            && noise.feed.is_none()
            && noise.output < output.channels()
        {
            noise.add_to(output.channel_mut(noise.output));
        }
    }
}
