//! What the inputs are, and how they reach the hall.

use std::f64::consts::FRAC_1_SQRT_2;

use periphon_dsp::{FilterMatrix, Signal};
use periphon_recipe::{Error, Port, Result};
use periphon_rooms::{ambiophonics, compensation};
use periphon_spatial::{Rotation, crosstalk::Placement};
use serde::{Deserialize, Serialize};

use super::{Auralizer, Source, filters::Filters, hall::Seat, level, renderer::Renderer};

/// The inputs of [`Track::Surround`] after left and right.
pub(super) const CENTRE: usize = 2;
pub(super) const LFE: usize = 3;
pub(super) const SURROUNDS: [usize; 2] = [4, 5];

/// Where the surround channels come from, in degrees (ITU-R BS.775).
pub(super) const SURROUND_AZIMUTHS: [f64; 2] = [110.0, -110.0];

/// What the inputs are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Track {
    /// One channel. A hall with a left and a right source plays it from both, 3 dB down.
    Mono,
    /// Left and right.
    Stereo,
    /// 5.1, as L, R, C, LFE, Ls and Rs.
    Surround,
    /// An input for each response.
    Separate,
}

/// How much of an input a source plays.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub input: usize,
    pub gain: f64,
}

impl Track {
    /// The inputs, in a hall of so many `sources`.
    pub(super) fn port(self, sources: usize) -> Port {
        match self {
            Self::Mono => Port::plain(1),
            Self::Stereo => Port::stereo(),
            Self::Surround => Port::named("5.1", ["L", "R", "C", "LFE", "Ls", "Rs"]),
            Self::Separate => Port::plain(sources),
        }
    }

    /// The inputs that a source on the stage plays, with their gains.
    pub(super) fn inputs_of(self, source: usize, sources: usize) -> Vec<Share> {
        let own = Share { input: source, gain: 1.0 };
        match self {
            Self::Mono => vec![Share { input: 0, gain: (sources as f64).sqrt().recip() }],
            Self::Stereo | Self::Separate => vec![own],
            Self::Surround => vec![own, Share { input: CENTRE, gain: FRAC_1_SQRT_2 }],
        }
    }
}

/// One source, rendered.
pub(super) struct Rendered {
    pub feeds: Signal,
    /// The frame of the feeds at which the direct sound peaks.
    pub direct: usize,
    /// What the feeds are decoded from, if that is to turn against the head.
    scene: Option<Signal>,
}

impl Rendered {
    fn new(seat: &Seat, renderer: &Renderer) -> Self {
        Self {
            feeds: renderer.feeds(seat),
            direct: seat.direct() + renderer.latency(),
            scene: renderer.turns().then(|| seat.scene.clone()),
        }
    }

    /// The hall's response to a source close by, at `azimuth`, with a loudness of 1.
    fn surround(seat: &Seat, azimuth: f64, renderer: &Renderer) -> Self {
        let turn =
            seat.reflectogram.turn_to_front().then(Rotation::from_degrees(azimuth, 0.0, 0.0));
        let mut rendered = Self::new(&seat.turned(turn), renderer);
        ambiophonics::shorten(&mut rendered.feeds, rendered.direct);
        let loudness = ambiophonics::loudness(&rendered.feeds).max(f64::MIN_POSITIVE);
        rendered.scene.iter_mut().for_each(|scene| ambiophonics::shorten(scene, seat.direct()));
        let scaled = |signal: Signal| signal.scaled(loudness.sqrt().recip());
        Self { feeds: scaled(rendered.feeds), scene: rendered.scene.map(scaled), ..rendered }
    }
}

/// Everything that sounds in the hall.
pub(super) struct StageSources {
    pub feeds: Feeds,
    /// What the editor shows of the fronts.
    pub sources: Vec<Source>,
}

#[derive(Default)]
pub(super) struct Feeds {
    pub fronts: Vec<Rendered>,
    /// Left and right, if the track has them.
    pub surrounds: Vec<Rendered>,
}

/// A stage, connected to the inputs and the outputs.
pub(super) struct Played {
    pub filters: Filters,
    pub output: Port,
    pub dipole: Option<Placement>,
    pub latency: usize,
    /// At the ears, against the dry track on headphones.
    pub loudness: f64,
}

impl StageSources {
    pub fn new(
        settings: &Auralizer,
        seats: Vec<Seat>,
        renderer: &Renderer,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut stage = Self { feeds: Feeds::default(), sources: Vec::new() };
        if settings.track == Track::Surround {
            let surround = |(seat, azimuth)| Rendered::surround(seat, azimuth, renderer);
            stage.feeds.surrounds = seats.iter().zip(SURROUND_AZIMUTHS).map(surround).collect();
        }
        for seat in seats {
            let mut front = Rendered::new(&seat, renderer);
            stage.sources.push(Source::new(seat, &front.feeds, renderer.layout()));
            if settings.compensate && renderer.layout().is_some() {
                let done = compensation::compensate(&mut front.feeds, &settings.listening_room)
                    .map_err(|cause| Error::of("Cannot compensate", cause))?;
                warnings.extend(done.warning().filter(|warning| !warnings.contains(warning)));
            }
            stage.feeds.fronts.push(front);
        }
        Ok(stage)
    }
}

/// Plays the whole hall, with its own level and timing.
pub(super) fn connect(settings: &Auralizer, feeds: Feeds, renderer: &Renderer) -> Played {
    let Feeds { fronts, surrounds } = feeds;
    let (track, rate) = (settings.track, renderer.alignment.matrix.rate());
    let mut matrix =
        FilterMatrix::new(rate, track.port(fronts.len()).width(), renderer.port.width());
    let channels = fronts.iter().filter_map(|it| it.scene.as_ref()).map(Signal::channels).max();
    let mut scene = channels.map(|channels| FilterMatrix::new(rate, matrix.inputs(), channels));
    let mut play = |source: &Rendered, Share { input, gain }| {
        renderer.play(&source.feeds.clone().scaled(gain), input, 0, &mut matrix);
        if let (Some(scene), Some(own)) = (&mut scene, &source.scene) {
            scene.add_row(input, 0, &own.clone().scaled(gain));
        }
    };
    for (source, front) in fronts.iter().enumerate() {
        track.inputs_of(source, fronts.len()).into_iter().for_each(|share| play(front, share));
    }
    if track == Track::Surround {
        let loudness = fronts.iter().map(|front| ambiophonics::loudness(&front.feeds)).sum::<f64>();
        let gain = (loudness / fronts.len() as f64).sqrt();
        for (input, surround) in SURROUNDS.into_iter().zip(&surrounds) {
            play(surround, Share { input, gain });
        }
        renderer.play_low_frequencies(LFE, fronts[0].direct, gain, &mut matrix);
        // Each ear has half of it, and hears the bass of W as it is.
        let direct = fronts[0].direct - renderer.latency();
        scene.iter_mut().for_each(|scene| scene.add(LFE, 0, direct, &[gain / 2.0]));
    }
    let ears: Vec<_> = fronts.iter().map(|front| renderer.at_ears(&front.feeds)).collect();
    Played {
        filters: Filters { scene, ..Filters::new(matrix) },
        output: renderer.port.clone(),
        dipole: None,
        latency: renderer.latency() + renderer.alignment.latency,
        loudness: level::of_track(track, &ears),
    }
}
