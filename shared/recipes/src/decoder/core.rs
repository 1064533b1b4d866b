//! From a scene to a feed for each loudspeaker or ear.

use periphon_convolution::Convolver;
use periphon_dsp::{Block, FilterMatrix, Processor, fft, realtime::Mixer};
use periphon_spatial::{Rig, decoder::DecodingMatrix, harmonics, near_field, steering::Steering};

use super::Decoder;
use crate::{Result, Setup, engine};

/// The part of the player that decodes.
pub(super) enum Core {
    Headphones {
        filters: Box<Convolver>,
        latency: usize,
    },
    /// The sum of one or two bands.
    Linear {
        bands: Vec<Band>,
        latency: usize,
    },
    /// The filters for the gain curve and the near field, if any, and then the steering.
    Steered(Option<Filters>, Box<Steering>),
}

/// A filter for each order, if any is needed, and then a matrix of gains.
pub(super) struct Band {
    filters: Option<Filters>,
    mixer: Mixer,
}

/// Filters the channels of each order alike.
pub(super) struct Filters {
    engine: Box<Convolver>,
    filtered: Block,
}

/// The filter of each order.
type Taps<'a> = &'a dyn Fn(usize) -> Vec<f64>;

impl Band {
    pub fn new(
        settings: &Decoder,
        matrix: &DecodingMatrix,
        taps_of: Option<Taps>,
        setup: Setup,
    ) -> Result<Self> {
        let channels = harmonics::channels(matrix.order());
        let mut mixer = Mixer::new(channels, matrix.rows());
        mixer.jump(|gains| {
            for row in 0..matrix.rows() {
                (0..channels).for_each(|acn| gains.add(acn, row, matrix.gain(row, acn)));
            }
        });
        Ok(Self { filters: Filters::new(settings, matrix.order(), taps_of, setup)?, mixer })
    }
}

impl Filters {
    /// The given filters with those for the near field, unless neither is wanted.
    pub fn new(
        settings: &Decoder,
        order: usize,
        taps_of: Option<Taps>,
        setup: Setup,
    ) -> Result<Option<Self>> {
        if taps_of.is_none() && !settings.near_field {
            return Ok(None);
        }
        let channels = harmonics::channels(order);
        let mut matrix = FilterMatrix::new(setup.rate, channels, channels);
        for n in 0..=order {
            let mut taps = taps_of.map_or(vec![1.0], |taps_of| taps_of(n));
            if settings.near_field {
                let compensation =
                    near_field::compensation(setup.rate, n, mean_distance(&settings.rig));
                taps = fft::convolve(&taps, &compensation);
            }
            harmonics::of_order(n).for_each(|acn| matrix.add(acn, acn, 0, &taps));
        }
        let engine = engine::prepare(&matrix, setup)?.into();
        Ok(Some(Self { engine, filtered: Block::new(channels, setup.block) }))
    }

    fn apply<'a>(filters: &'a mut Option<Self>, scene: &'a Block) -> &'a Block {
        let Some(Self { engine, filtered }) = filters else { return scene };
        filtered.reshape(filtered.channels(), scene.frames());
        engine.process(scene, filtered);
        filtered
    }
}

/// The distance whose wavefront has the mean curvature of the loudspeakers'.
fn mean_distance(rig: &Rig) -> f64 {
    rig.loudspeakers.len() as f64
        / rig.loudspeakers.iter().map(|each| each.distance.recip()).sum::<f64>()
}

impl Core {
    pub fn process(&mut self, scene: &Block, feeds: &mut Block) {
        match self {
            Self::Headphones { filters, .. } => filters.process(scene, feeds),
            Self::Linear { bands, .. } => {
                feeds.silence();
                for Band { filters, mixer } in bands {
                    mixer.add(Filters::apply(filters, scene), feeds);
                }
            }
            Self::Steered(filters, steering) => {
                steering.process(Filters::apply(filters, scene), feeds)
            }
        }
    }

    pub fn reset(&mut self) {
        let reset =
            |filters: &mut Option<Filters>| filters.iter_mut().for_each(|each| each.engine.reset());
        match self {
            Self::Headphones { filters, .. } => filters.reset(),
            Self::Linear { bands, .. } => {
                bands.iter_mut().for_each(|band| reset(&mut band.filters))
            }
            Self::Steered(filters, steering) => {
                reset(filters);
                steering.reset();
            }
        }
    }

    pub fn latency(&self) -> usize {
        match self {
            Self::Headphones { latency, .. } | Self::Linear { latency, .. } => *latency,
            Self::Steered(_, steering) => steering.latency(),
        }
    }

    pub fn tail(&self) -> usize {
        let tail =
            |filters: &Option<Filters>| filters.as_ref().map_or(0, |each| each.engine.tail());
        match self {
            Self::Headphones { filters, .. } => filters.tail(),
            Self::Linear { bands, .. } => {
                bands.iter().map(|band| tail(&band.filters)).fold(0, usize::max)
            }
            Self::Steered(filters, steering) => tail(filters) + steering.tail(),
        }
    }
}
