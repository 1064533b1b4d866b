//! The track on a stereo dipole, with the hall around it (Farina, Glasgal, Armelloni and Torger
//! 2001, §4.3 and §5.2).

use std::{f64::consts::FRAC_1_SQRT_2, ops::RangeInclusive};

use periphon_crosstalk_recipe::Dipole;
use periphon_dsp::{FilterMatrix, Signal, within};
use periphon_recipe::{Port, Result, Setup, refuse};
use periphon_rooms::{
    ambiophonics::{Balance, loudness, silence_stage},
    render,
};
use periphon_spatial::{
    SPEED_OF_SOUND, SpeakerLayout,
    crosstalk::{Canceller, Placement, Position},
    hrtf::HrirSet,
};
use serde::{Deserialize, Serialize};

use super::{
    Auralizer, Matching, Track,
    filters::Filters,
    level,
    renderer::Renderer,
    track::{CENTRE, Feeds, LFE, Played, Rendered, SURROUNDS, Share},
};

/// An array with less than this share of the dipole's loudness is not raised all the way to match.
const LEAST_AMBIENCE: f64 = 1e-2;

/// The settings of Ambiophonics.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Ambiophonics::full_band")]
pub struct Ambiophonics {
    /// Whether it plays. The rest is kept, so that the user can switch back.
    pub on: bool,
    /// The front pair. Headphones need none: each channel goes straight to its ear.
    pub dipole: Dipole,
    /// Where that pair is connected.
    pub outputs: DipoleOutputs,
    /// For how many milliseconds after its direct sound the hall is silenced.
    pub stage_ms: f64,
    /// How many metres farther from the stage the listener sits than the microphone did. The
    /// ambience comes that much sooner after the direct sound.
    pub distance: f64,
}

/// Where the dipole is connected.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DipoleOutputs {
    /// The two outputs after the layout's.
    Own,
    /// Two loudspeakers of the layout, whose places count instead of the dipole's placement.
    #[serde(rename = "rig")]
    SpeakerLayout {
        /// The output of the left one, from 0.
        left: usize,
        /// The output of the right one.
        right: usize,
    },
}

impl Ambiophonics {
    /// The range of [`stage_ms`](Self::stage_ms).
    pub const STAGE_RANGE: RangeInclusive<f64> = 3.0..=100.0;
    /// The range of the [`distance`](Self::distance).
    pub const DISTANCE_RANGE: RangeInclusive<f64> = -30.0..=10.0;

    /// With [`Dipole::full_band`], as in a state that does not say.
    pub(super) fn full_band() -> Self {
        Self { dipole: Dipole::full_band(), ..Self::default() }
    }
}

impl Default for Ambiophonics {
    fn default() -> Self {
        let (dipole, outputs) = (Dipole::default(), DipoleOutputs::Own);
        Self { on: false, dipole, outputs, stage_ms: 20.0, distance: 0.0 }
    }
}

impl DipoleOutputs {
    /// The loudspeakers of `layout` that are nearest the front on either side, if it has such.
    pub fn front_pair(layout: &SpeakerLayout) -> Option<Self> {
        let nearest = |side: f64| {
            let on_side =
                layout.loudspeakers.iter().filter(|each| side * each.direction.azimuth() > 2.0);
            let ahead = on_side.map(|each| (each.channel, each.direction.vector()[0]));
            ahead.min_by(|a, b| b.1.total_cmp(&a.1)).filter(|(_, x)| *x > 0.0).map(|(at, _)| at)
        };
        Some(Self::SpeakerLayout { left: nearest(1.0)?, right: nearest(-1.0)? })
    }
}

/// The front pair, designed.
struct Front {
    canceller: Canceller,
    /// From its left and right loudspeakers to the outputs, as late as the layout's trims.
    wiring: FilterMatrix,
    placement: Option<Placement>,
}

impl Front {
    /// It adds any outputs of its own to `port`.
    fn new(
        settings: &Auralizer,
        renderer: &Renderer,
        port: &mut Port,
        setup: Setup,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (alignment, mut dipole) = (&renderer.alignment, settings.ambiophonics.dipole.clone());
        let Some(layout) = renderer.layout() else {
            let (matrix, wiring) = (alignment.matrix.clone(), alignment.matrix.clone());
            let canceller = Canceller { matrix, latency: 0, headroom: 1.0, bypass_gain: 1.0 };
            return Ok(Self { canceller, wiring, placement: None });
        };
        let (outputs, feeds) = match settings.ambiophonics.outputs {
            DipoleOutputs::Own => {
                let first = port.width();
                port.format += " and dipole";
                port.channels.extend(["Dipole L", "Dipole R"].map(String::from));
                port.channels.truncate(setup.fit("The dipole", first + 2, warnings));
                ([first, first + 1], None)
            }
            DipoleOutputs::SpeakerLayout { left, right } => {
                let feeds = [feed_of(layout, left)?, feed_of(layout, right)?];
                dipole.pair.placement = placement(settings, feeds);
                // A measurement knows the loudspeakers as they are, without the trims.
                ([left, right], Some(feeds).filter(|_| dipole.pair.active_measurement().is_none()))
            }
        };
        let mut wiring = FilterMatrix::new(setup.rate, 2, port.width());
        for (side, output) in outputs.into_iter().enumerate() {
            if let Some(feeds) = feeds {
                wiring.add_row(side, 0, &alignment.matrix.row(feeds[side]));
            } else if output < port.width() && settings.playback.alignment.lets_play(output) {
                wiring.add(side, output, alignment.latency, &[1.0]);
            }
        }
        let placement = Some(dipole.pair.placement);
        Ok(Self { canceller: dipole.canceller(setup.rate)?, wiring, placement })
    }

    /// The amplitude at which a channel is heard.
    fn level(&self) -> f64 {
        self.canceller.headroom * self.canceller.bypass_gain
    }

    /// How loud the track is at the ears of the built-in HRTF.
    fn loudness(&self, track: Track) -> f64 {
        let heard = |ear| {
            let feeds = self.canceller.matrix.row(ear).scaled(self.canceller.headroom);
            let Some(Placement { left, right }) = self.placement else { return feeds };
            let directions = [left, right].into_iter().map(Position::direction);
            render::at_ears(&feeds, directions, &HrirSet::kemar().equalised())
        };
        level::of_track(track, &[0, 1].map(heard))
    }

    /// The filters from the inputs to the outputs.
    fn filters(&self, track: Track, inputs: usize, renderer: &Renderer) -> FilterMatrix {
        let Canceller { matrix: filters, latency, headroom, .. } = &self.canceller;
        let mut matrix = FilterMatrix::new(filters.rate(), inputs, self.wiring.outputs());
        let mut play = |input, delay, feeds: &Signal| {
            matrix.add_row(input, delay, &self.wiring.apply(feeds));
        };
        for ear in 0..2 {
            let Share { input, gain } = track.inputs_of(ear, 2)[0];
            play(input, 0, &filters.row(ear).scaled(gain * headroom));
        }
        if track == Track::Surround {
            let both = |gain: f64| Signal::new(filters.rate(), vec![vec![gain * self.level()]; 2]);
            play(CENTRE, *latency, &both(FRAC_1_SQRT_2));
            match renderer.subwoofer() {
                Some(to) => {
                    matrix.add(LFE, to, latency + renderer.alignment.latency, &[self.level()])
                }
                None => play(LFE, *latency, &both(0.5)),
            }
        }
        matrix
    }
}

fn feed_of(layout: &SpeakerLayout, output: usize) -> Result<usize> {
    match layout.loudspeakers.iter().position(|each| each.channel == output) {
        Some(feed) => Ok(feed),
        None => refuse!(
            "{} has no loudspeaker on output {}; choose two that it has for the dipole.",
            layout.name,
            output.saturating_add(1)
        ),
    }
}

/// Where two loudspeakers seem to stand, which their trims may make as far as the farthest.
fn placement(settings: &Auralizer, feeds: [usize; 2]) -> Placement {
    let (layout, alignment) = (&settings.playback.layout, &settings.playback.alignment);
    let is_aligned = alignment.delay || alignment.playing_calibration().is_some();
    let [left, right] = feeds.map(|feed| &layout.loudspeakers[feed]).map(|loudspeaker| {
        let distance = if is_aligned { layout.farthest() } else { loudspeaker.distance };
        Position::towards(loudspeaker.direction, distance)
    });
    Placement { left, right }
}

/// Plays the track on the dipole, and what is left of the hall on the array.
pub(super) fn connect(
    settings: &Auralizer,
    feeds: Feeds,
    renderer: &Renderer,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<Played> {
    let (Feeds { mut fronts, surrounds }, track) = (feeds, settings.track);
    if track == Track::Separate && fronts.len() != 2 {
        refuse!("Ambiophonics takes a mono, stereo or 5.1 track, not an input for each response.");
    }
    let mut port = renderer.port.clone();
    let front = Front::new(settings, renderer, &mut port, setup, warnings)?;
    let (inputs, latency) = (track.port(fronts.len()).width(), front.canceller.latency);

    // The dipole stands in for all that is silenced, so the hall keeps its own balance.
    let sooner =
        within(Ambiophonics::DISTANCE_RANGE, settings.ambiophonics.distance) / SPEED_OF_SOUND;
    let silence =
        (1e-3 * within(Ambiophonics::STAGE_RANGE, settings.ambiophonics.stage_ms)).max(sooner);
    let silence = |it: &mut Rendered| silence_stage(&mut it.feeds, it.direct, silence);
    let taken: Vec<Signal> = fronts.iter_mut().map(silence).collect();
    let heard = front.loudness(track);
    let is_by_ear = settings.loudness.is_some()
        || settings.matching == Matching::Ears && renderer.layout().is_some();
    let weigh = |feeds: Vec<&Signal>| match is_by_ear {
        true => level::of_track(
            track,
            &Vec::from_iter(feeds.into_iter().map(|it| renderer.at_ears(it))),
        ),
        false => feeds.iter().copied().map(loudness).sum::<f64>() / feeds.len() as f64,
    };
    let silenced = weigh(taken.iter().collect());
    let left = weigh(fronts.iter().map(|it| &it.feeds).collect());
    let dipole = if is_by_ear { heard } else { front.level().powi(2) };
    let gain = (dipole / silenced.max(f64::MIN_POSITIVE)).sqrt();
    let mut balance = Balance { dipole, array: dipole * left / silenced.max(f64::MIN_POSITIVE) };

    let mut array = FilterMatrix::new(setup.rate, inputs, port.width());
    let mut play = |rendered: &Rendered, input, gain, direct_at: isize| {
        let (feeds, delay) = aligned(rendered, direct_at);
        renderer.play(&feeds.scaled(gain), input, delay, &mut array);
    };
    let direct_at = latency as isize - (sooner * setup.rate).round() as isize;
    for (source, rendered) in fronts.iter().enumerate() {
        for share in track.inputs_of(source, fronts.len()) {
            play(rendered, share.input, share.gain * gain, direct_at);
        }
    }
    for (input, surround) in SURROUNDS.into_iter().zip(&surrounds) {
        play(surround, input, front.level(), latency as isize);
    }
    if balance.array < LEAST_AMBIENCE * dipole {
        warnings.push("Next to nothing of the hall is left after the silenced stage.".into());
        balance.array = LEAST_AMBIENCE * dipole;
    }

    let filters = Filters::join(array, &front.filters(track, inputs, renderer), balance)?;
    let latency = latency + renderer.alignment.latency;
    Ok(Played { filters, output: port, dipole: front.placement, latency, loudness: heard })
}

/// The feeds and their delay, moved so that the direct sound falls at frame `direct_at`.
fn aligned(rendered: &Rendered, direct_at: isize) -> (Signal, usize) {
    let (feeds, shift) = (&rendered.feeds, direct_at - rendered.direct as isize);
    (feeds.clone().skip(shift.min(0).unsigned_abs()), shift.max(0).unsigned_abs())
}
