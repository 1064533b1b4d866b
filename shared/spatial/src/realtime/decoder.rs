//! From a scene to a feed for each loudspeaker or ear.

use periphon_convolution::Convolver;
use periphon_dsp::{Block, Processor, realtime::Mixer};

use crate::{adaptive::Adaptive, decoder::DecodingMatrix, harmonics, steering::Steering};

/// An Ambisonic decoder, ready to play. Latencies are in frames.
pub enum Decoding {
    /// Binaural decoding, or UHJ.
    Pair {
        /// From each harmonic to each side.
        filters: Box<Convolver>,
        /// Their delay.
        latency: usize,
    },
    /// Decoding by matrices.
    Linear {
        /// One or two, which are summed.
        bands: Vec<Band>,
        /// The delay of their filters.
        latency: usize,
    },
    /// The filters for the gain curve and the near field, if any, and then the steering.
    Steered(Option<Filters>, Box<Steering>),
    /// Likewise, and then the adaptive decoder.
    Adaptive(Option<Filters>, Box<Adaptive>),
}

/// A filter for each order, if any is needed, and then a matrix of gains.
pub struct Band {
    filters: Option<Filters>,
    mixer: Mixer,
}

/// Filters the channels of each order alike.
pub struct Filters {
    engine: Box<Convolver>,
    filtered: Block,
}

impl Band {
    /// Plays `matrix` after the `filters`.
    pub fn new(matrix: &DecodingMatrix, filters: Option<Filters>) -> Self {
        let channels = harmonics::channels(matrix.order());
        let mut mixer = Mixer::new(channels, matrix.rows());
        mixer.jump(|gains| {
            for row in 0..matrix.rows() {
                (0..channels).for_each(|acn| gains.add(acn, row, matrix.gain(row, acn)));
            }
        });
        Self { filters, mixer }
    }
}

impl Filters {
    /// The `engine` holds a diagonal matrix, and gets blocks of up to `block` frames.
    pub fn new(engine: Convolver, block: usize) -> Self {
        Self { filtered: Block::new(engine.outputs(), block), engine: engine.into() }
    }

    fn apply<'a>(filters: &'a mut Option<Self>, scene: &'a Block) -> &'a Block {
        let Some(Self { engine, filtered }) = filters else { return scene };
        filtered.reshape(filtered.channels(), scene.frames());
        engine.process(scene, filtered);
        filtered
    }
}

impl Decoding {
    /// Decodes a block of ambiX into `feeds`.
    pub fn process(&mut self, scene: &Block, feeds: &mut Block) {
        match self {
            Self::Pair { filters, .. } => filters.process(scene, feeds),
            Self::Linear { bands, .. } => {
                feeds.silence();
                for Band { filters, mixer } in bands {
                    mixer.add(Filters::apply(filters, scene), feeds);
                }
            }
            Self::Steered(filters, steering) => {
                steering.process(Filters::apply(filters, scene), feeds)
            }
            Self::Adaptive(filters, adaptive) => {
                adaptive.process(Filters::apply(filters, scene), feeds)
            }
        }
    }

    /// Forgets all earlier input.
    pub fn reset(&mut self) {
        let reset =
            |filters: &mut Option<Filters>| filters.iter_mut().for_each(|each| each.engine.reset());
        match self {
            Self::Pair { filters, .. } => filters.reset(),
            Self::Linear { bands, .. } => {
                bands.iter_mut().for_each(|band| reset(&mut band.filters))
            }
            Self::Steered(filters, steering) => {
                reset(filters);
                steering.reset();
            }
            Self::Adaptive(filters, adaptive) => {
                reset(filters);
                adaptive.reset();
            }
        }
    }

    /// Lets `frames` of silence pass unprocessed, once the tail has ended.
    pub fn rest(&mut self, frames: usize) {
        match self {
            Self::Steered(_, steering) => steering.rest(frames),
            Self::Adaptive(_, adaptive) => adaptive.rest(frames),
            Self::Pair { .. } | Self::Linear { .. } => {}
        }
    }

    /// By how many frames the feeds lag.
    pub fn latency(&self) -> usize {
        match self {
            Self::Pair { latency, .. } | Self::Linear { latency, .. } => *latency,
            Self::Steered(_, steering) => steering.latency(),
            Self::Adaptive(_, adaptive) => adaptive.latency(),
        }
    }

    /// For how many frames the feeds outlast the scene.
    pub fn tail(&self) -> usize {
        let tail =
            |filters: &Option<Filters>| filters.as_ref().map_or(0, |each| each.engine.tail());
        match self {
            Self::Pair { filters, .. } => filters.tail(),
            Self::Linear { bands, .. } => {
                bands.iter().map(|band| tail(&band.filters)).fold(0, usize::max)
            }
            Self::Steered(filters, steering) => tail(filters) + steering.tail(),
            Self::Adaptive(filters, adaptive) => tail(filters) + adaptive.tail(),
        }
    }
}
