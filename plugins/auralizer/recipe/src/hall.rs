//! The hall: an ambiX response for each place on its stage, at the project's rate.

use std::sync::Arc;

use periphon_dsp::{
    FilterMatrix, Signal, decay, level, loudness::normalising_gain, to_frames, window, within,
};
use periphon_recipe::{Error, Result, Setup, refuse};
use periphon_responses::{ImpulseResponse, Upmixed, simulated::Simulated};
use periphon_rooms::{
    reflections::{self, Reflectogram},
    render,
    shaping::{self, Pressures},
};
use periphon_spatial::{Direction, Rotation, harmonics};
use serde::{Deserialize, Serialize};

use super::{Auralizer, Method, Track, plain};

/// The most samples in the responses or the feeds of one design: a gibibyte as `f64`.
const MOST_SAMPLES: f64 = (1 << 27) as f64;

/// Each ear hears both channels of a stereo track, so a shoebox is turned down to leave them room.
const SHOEBOX_GAIN: f64 = 0.5;

/// The seconds that a trimmed hall keeps before the onset of its direct sound.
const LEAD: f64 = 0.0005;

/// A loudspeaker within this many degrees of straight ahead is the front one.
const FRONT_DEGREES: f64 = 15.0;

/// Where a track is played.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Hall {
    /// A computed room, with one source or a left and a right one.
    Simulated(Box<Simulated>),
    /// One response, a left and a right one, or one for each input of
    /// [`Track::Separate`].
    Measured(Vec<ImpulseResponse>),
}

impl Default for Hall {
    fn default() -> Self {
        Self::Simulated(Box::default())
    }
}

impl Hall {
    /// What tells one hall from another, however it is then edited.
    pub(super) fn names(&self) -> Vec<&str> {
        match self {
            Self::Simulated(room) => room.names(),
            Self::Measured(all) => all.iter().map(|each| each.name.as_str()).collect(),
        }
    }
}

/// What the listener hears of one source.
pub(super) struct Seat {
    pub name: String,
    /// In ambiX, with whole orders.
    pub scene: Signal,
    pub reflectogram: Reflectogram,
    /// Whether it is a [`plain`] response.
    pub is_plain: bool,
}

/// A [`Seat`] before its reflections are found.
struct Response {
    name: String,
    scene: Signal,
    is_plain: bool,
}

/// The responses that the track has a use for.
pub(super) struct Prepared {
    pub seats: Vec<Seat>,
    /// The seconds that were cut from their start.
    pub trimmed: f64,
    pub pressures: Pressures,
    pub upmixed: Vec<Arc<Upmixed>>,
}

impl Seat {
    fn new(Response { name, scene, is_plain }: Response, settings: &Auralizer) -> Result<Self> {
        match reflections::find_any(&scene, &settings.reflections) {
            Ok(reflectogram) => Ok(Self { name, scene, reflectogram, is_plain }),
            Err(cause) => Err(Error::of(name, cause)),
        }
    }

    pub fn order(&self) -> usize {
        harmonics::order_of(self.scene.channels() - 1)
    }

    /// The frame at which the direct sound peaks.
    pub fn direct(&self) -> usize {
        (self.reflectogram.arrivals[0].time * self.scene.rate()).round() as usize
    }

    pub fn turned(&self, turn: Rotation) -> Self {
        let (name, reflectogram) = (self.name.clone(), self.reflectogram.clone().rotated(turn));
        Self { name, scene: render::rotate(&self.scene, turn), reflectogram, is_plain: false }
    }
}

/// The hall, shaped, trimmed and turned as the settings ask.
pub(super) fn seats(
    settings: &Auralizer,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<Prepared> {
    let mut upmixed = Vec::new();
    let responses = match &settings.hall {
        Hall::Simulated(room) => simulated(room, settings, setup.rate)?,
        Hall::Measured(responses) => measured(responses, settings, setup, &mut upmixed, warnings)?,
    };
    let before = shaping::pressure(&responses[0].scene);
    let shape = |it: Response| Response {
        scene: settings.shaping.apply(&it.name, it.scene, warnings),
        ..it
    };
    let responses = Vec::from_iter(responses.into_iter().map(shape));
    let after = (!settings.shaping.is_neutral()).then(|| shaping::pressure(&responses[0].scene));

    // One cut serves all sources, which keeps their distances.
    let onsets = responses.iter().filter_map(|it| decay::onset(it.scene.channel(0)));
    let before_direct = onsets.min().unwrap_or(0).saturating_sub(to_frames(LEAD, setup.rate));
    let cut = settings.trim.map_or(before_direct, |seconds| to_frames(seconds, setup.rate));
    let seat = |response: Response| {
        if cut >= response.scene.frames() {
            refuse!("The trim leaves nothing of {}; move it earlier.", response.name);
        }
        let mut scene = response.scene.skip(cut);
        let fade = to_frames(LEAD / 2.0, setup.rate).min(cut).min(scene.frames());
        scene.iter_mut().for_each(|channel| window::fade_in(&mut channel[..fade]));
        Seat::new(Response { scene, ..response }, settings)
    };
    let mut seats: Vec<Seat> = responses.into_iter().map(seat).collect::<Result<_>>()?;
    if settings.turn_to_front {
        let turn = turn_to_front(&seats, settings);
        seats.iter_mut().filter(|it| !it.is_plain).for_each(|seat| *seat = seat.turned(turn));
    }
    if let ([only], Track::Stereo | Track::Surround) = (&seats[..], settings.track) {
        let half = within(Auralizer::WIDTH_RANGE, settings.width) / 2.0;
        let side = |(side, yaw)| Seat {
            name: format!("{}, {side}", only.name),
            ..only.turned(Rotation::from_degrees(yaw, 0.0, 0.0))
        };
        seats = [("left", half), ("right", -half)].map(side).into();
    }
    Ok(Prepared {
        seats,
        trimmed: cut as f64 / setup.rate,
        pressures: Pressures { before, after },
        upmixed,
    })
}

/// Gives all seats the one gain that brings the loudest pressure to that of a shoebox, and returns
/// it in dB. Taken from the hall, it stays the same when the layout, the method or a mute changes.
pub(super) fn normalise(seats: &mut [Seat], rate: f64) -> f64 {
    let mut pressures = FilterMatrix::new(rate, seats.len(), 1);
    for (index, seat) in seats.iter().enumerate() {
        pressures.add(index, 0, 0, seat.scene.channel(0));
    }
    let gain = SHOEBOX_GAIN * normalising_gain(&pressures);
    seats.iter_mut().for_each(|seat| seat.scene = seat.scene.clone().scaled(gain));
    level::to_db(gain)
}

fn simulated(room: &Simulated, settings: &Auralizer, rate: f64) -> Result<Vec<Response>> {
    let mut room = room.clone();
    if settings.track == Track::Mono && settings.mono_from_middle {
        room.set_stereo(false);
    }
    let order = if settings.method == Method::Microphones { 1 } else { room.order };
    let mut scenes = room.responses(rate, order.clamp(1, harmonics::MAX_ORDER))?;
    let samples = |scene: &Signal| width(scene.channels(), settings) * scene.frames() as f64;
    check_size(&room.name(), scenes.iter().map(samples).sum())?;
    if room.imported.is_empty() {
        scenes = scenes.into_iter().map(|scene| scene.scaled(SHOEBOX_GAIN)).collect();
    }
    let response = |(name, scene)| Response { name, scene, is_plain: false };
    Ok(room.source_names().into_iter().zip(scenes).map(response).collect())
}

fn measured(
    responses: &[ImpulseResponse],
    settings: &Auralizer,
    setup: Setup,
    upmixed: &mut Vec<Arc<Upmixed>>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Response>> {
    let most = if settings.track == Track::Separate { setup.channels } else { 2 };
    if let Some(unused) = responses.get(most) {
        warnings.push(format!("No input plays {} or any response after it.", unused.name));
    }
    let responses = &responses[..most.min(responses.len())];
    let Some(first) = responses.first() else {
        refuse!("The hall has no response; load one, or choose a simulated room.");
    };
    let samples = |each: &ImpulseResponse| {
        width(each.audio.channels(), settings) * each.frames_at(setup.rate)
    };
    check_size(&first.name, responses.iter().map(samples).sum())?;
    // The virtual microphones are of first order, and a long hall is better played than refused.
    let frames: f64 = responses.iter().map(|each| each.frames_at(setup.rate)).sum();
    let wanted = if settings.method == Method::Microphones {
        1
    } else {
        settings.upmix.min(harmonics::MAX_ORDER)
    };
    let upmix = (1..=wanted)
        .rfind(|&order| harmonics::channels(order) as f64 * frames <= MOST_SAMPLES / 4.0)
        .unwrap_or(1);
    if upmix < wanted && responses.iter().any(|each| each.can_upmix(wanted)) {
        warnings
            .push(format!("{} is so long that it is upmixed only to order {upmix}.", first.name));
    }
    let mut all = Vec::new();
    for (place, response) in responses.iter().enumerate() {
        let is_plain = is_plain(response, settings, warnings);
        let signal = match response.can_upmix(upmix) {
            true => upmixed.push_mut(response.upmixed(upmix, setup.rate, place)?).signal(),
            false => response.at_rate(setup.rate)?,
        };
        let scenes =
            if is_plain { plain::scenes(&signal, responses.len() == 1) } else { vec![signal] };
        let sides: &[&str] = if scenes.len() == 2 { &[", left", ", right"] } else { &[""] };
        let named =
            |(scene, side)| Response { name: format!("{}{side}", response.name), scene, is_plain };
        all.extend(scenes.into_iter().zip(sides).map(named));
    }
    Ok(all)
}

/// The most channels that a response has on its way to the loudspeakers or the ears.
fn width(channels: usize, settings: &Auralizer) -> f64 {
    let feeds =
        if settings.playback.headphones { 2 } else { settings.playback.layout.loudspeakers.len() };
    channels.max(feeds) as f64
}

fn check_size(name: &str, samples: f64) -> Result<()> {
    if samples > MOST_SAMPLES {
        refuse!("{name} is too long for this many channels at this sample rate; shorten it.");
    }
    Ok(())
}

fn is_plain(response: &ImpulseResponse, settings: &Auralizer, warnings: &mut Vec<String>) -> bool {
    let (name, count) = (&response.name, response.audio.channels());
    match response.convention {
        Some(_) => return count < 3,
        None if matches!(count, 1 | 2) || count == 4 && settings.plain_as_stereo => {}
        None if harmonics::order_for(count).is_some() && !settings.plain_as_stereo => {
            warnings.push(format!("{name} does not seem to be B-format, but it plays as ambiX."));
            return false;
        }
        None => warnings.push(format!(
            "{name} is not B-format, so only the first two of its {count} channels play."
        )),
    }
    true
}

/// One turn for all sources, which keeps the width of the stage.
fn turn_to_front(seats: &[Seat], settings: &Auralizer) -> Rotation {
    let sources = || seats.iter().map(|seat| seat.reflectogram.arrivals[0].direction.vector());
    let middle = Direction::from_vector([0, 1, 2].map(|axis| sources().map(|to| to[axis]).sum()));
    let middle = middle.unwrap_or(Direction::FRONT);
    let ahead = |direction: &Direction| direction.dot(Direction::FRONT);
    let front = (settings.playback.layout.directions().filter(|_| !settings.playback.headphones))
        .max_by(|a, b| ahead(a).total_cmp(&ahead(b)))
        .filter(|nearest| ahead(nearest) >= FRONT_DEGREES.to_radians().cos());
    Rotation::to_front(middle)
        .then(Rotation::between(Direction::FRONT, front.unwrap_or(Direction::FRONT)))
}
