//! The Auralizer: an ordinary track in a hall, on headphones or a whole layout.
//!
//! ```text
//! hall ─ shape, trim, turn ─ method ─ match ─ listening room ─ silence the stage ─ trims ─┬─ one matrix
//!                                                                     dipole ─── trims ─┘
//! ```
//!
//! [`hall`] gives a B-format response for each place on the stage, and [`renderer`] makes feeds of
//! it, with the [`Decoder`]'s help. [`track`] connects those to the inputs, or else
//! [`ambiophonics`] does, beside a stereo dipole. All of that is design: what plays is one matrix,
//! at the loudness that [`level`] finds, and a small one for the [`dry`] track.
//!
//! Internal to Periphon: any release may change it.

mod ambiophonics;
mod dry;
mod export;
mod filters;
mod hall;
mod level;
mod plain;
mod player;
mod presets;
mod renderer;
mod report;
#[cfg(test)]
mod tests;
mod track;
mod turning;

use std::ops::RangeInclusive;

pub use periphon_rooms::{compensation::ListeningRoom, render::Diffuse};
use periphon_rooms::{reflections, shaping::Shaping};
use periphon_spatial::pattern::Beams;
use serde::{Deserialize, Serialize};

pub use self::{
    ambiophonics::{Ambiophonics, DipoleOutputs},
    hall::Hall,
    player::AuralizerPlayer,
    report::{Report, RoomParameters, Source},
    track::Track,
};
use self::{
    renderer::Renderer,
    track::{Played, StageSources},
};
use periphon_crosstalk_recipe::Crosstalk;
use periphon_decoder_recipe::Decoder;
use periphon_recipe::{
    Controls, Design, Identity, IoLayout, Parameter, Preset, Recipe, Result, RotationParameters,
    Setup,
};

/// The level of the output.
pub const GAIN: Parameter = Parameter::gain(1);
/// The level of the array against the dipole.
pub const AMBIENCE: Parameter =
    Parameter::number(2, "ambience", "Ambience", -60.0..=12.0, 0.0, "dB").help(
        "In Ambiophonics: the array against the dipole. At 0 dB they balance as in the hall.",
    );
/// Silences the array.
pub const DIPOLE_ALONE: Parameter = Parameter::switch(3, "dipole_alone", "Dipole alone")
    .help("In Ambiophonics, for comparing: plays only the front pair, as loud as the whole.");
/// Silences the dipole.
pub const ARRAY_ALONE: Parameter = Parameter::switch(4, "array_alone", "Array alone")
    .help("In Ambiophonics, for comparing: plays only the ambience, as loud as the whole.");
/// The share of the hall.
pub const MIX: Parameter = Parameter::number(5, "mix", "Mix", 0.0..=100.0, 100.0, "%")
    .help("From the dry track to the hall alone. In Ambiophonics, from the dipole alone to both.");
/// The pose of the listener's head, while the hall [turns against it](Auralizer::turns).
pub const HEAD: RotationParameters = RotationParameters::of_head(6);

/// The settings of the Auralizer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Auralizer::as_measured")]
pub struct Auralizer {
    /// Where the track is played.
    pub hall: Hall,
    /// The order to which measured B-format is raised. At 1 it is left alone.
    pub upmix: usize,
    /// Changes to its decay, balance and tone.
    pub shaping: Shaping,
    /// Whether a response that is not B-format plays as left and right, even if it has the channels of ambiX.
    pub plain_as_stereo: bool,
    /// What the inputs are.
    pub track: Track,
    /// The angle between left and right, in degrees, when one response serves both.
    pub width: f64,
    /// Whether the hall is turned so that the middle of the stage is straight ahead.
    pub turn_to_front: bool,
    /// Whether a mono track plays from the middle of a simulated stage, and not from both its ends.
    pub mono_from_middle: bool,
    /// The seconds cut from the start of the hall, or `None` for all before its direct sound.
    pub trim: Option<f64>,
    /// The loudness at the ears to which everything is brought, in LU above the dry track's.
    pub loudness: Option<f64>,
    /// Whether the hall's pressure is first brought to that of the factory rooms.
    pub normalise: bool,
    /// How a response becomes feeds.
    pub method: Method,
    /// What loudspeakers reproduce.
    pub matching: Matching,
    /// D of [`Method::Microphones`].
    pub directivity: f64,
    /// What counts as a reflection.
    pub reflections: reflections::Options,
    /// What [`Method::Reflections`] does with an arrival's diffuse share.
    pub diffuse: Diffuse,
    /// The layout and its trims, or the head. Its linear method is that of [`Method::Ambisonic`],
    /// and the hall's order counts in place of its own.
    pub playback: Decoder,
    /// Whether [`HEAD`] counts even without a tracker.
    pub follows_head: bool,
    /// The dipole, and how the hall surrounds it.
    pub ambiophonics: Ambiophonics,
    /// The room in which the layout stands.
    pub listening_room: ListeningRoom,
    /// Whether its reverberation is made up for. Headphones have no need.
    pub compensate: bool,
}

/// A way from a B-format response to feeds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The Decoder's linear method.
    Ambisonic,
    /// A virtual microphone for each loudspeaker (Farina et al. 2001, §4.2).
    Microphones,
    /// The direct sound and the main reflections are panned, and the rest is decoded (Espitia
    /// Hurtado, Polack and Warusfel).
    Reflections,
}

/// What of a hall is true on loudspeakers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Matching {
    /// Its energy at the two ears of a listener at the centre.
    Ears,
    /// Whatever the method makes of it, which for reflections is its pressure at one point.
    Centre,
}

impl Auralizer {
    /// The range of the [`width`](Self::width).
    pub const WIDTH_RANGE: RangeInclusive<f64> = 0.0..=180.0;
    /// The range of the [`directivity`](Self::directivity).
    pub const DIRECTIVITY_RANGE: RangeInclusive<f64> = 0.0..=2.0;
    /// The [`directivity`](Self::directivity) that the paper chose by ear.
    pub const DIRECTIVITY: f64 = Beams::FOR_LOUDSPEAKERS;

    /// With the hall's own level and timing, as in a state that does not say.
    pub fn as_measured() -> Self {
        Self {
            upmix: 1,
            playback: Decoder { optimises: false, ..Decoder::default() },
            plain_as_stereo: false,
            mono_from_middle: false,
            trim: Some(0.0),
            loudness: None,
            matching: Matching::Centre,
            ambiophonics: Ambiophonics::full_band(),
            ..Self::default()
        }
    }
}

impl Default for Auralizer {
    fn default() -> Self {
        Self {
            hall: Hall::default(),
            upmix: 3,
            shaping: Shaping::default(),
            plain_as_stereo: true,
            track: Track::Stereo,
            width: 60.0,
            turn_to_front: false,
            mono_from_middle: true,
            trim: None,
            loudness: Some(0.0),
            normalise: false,
            method: Method::Reflections,
            matching: Matching::Ears,
            directivity: Self::DIRECTIVITY,
            reflections: reflections::Options::default(),
            diffuse: Diffuse::default(),
            playback: Decoder::default(),
            follows_head: false,
            ambiophonics: Ambiophonics::default(),
            listening_room: ListeningRoom::default(),
            compensate: false,
        }
    }
}

impl Recipe for Auralizer {
    const IDENTITY: Identity = Identity {
        name: "Auralizer",
        description: "Concert-hall reverb for mono, stereo or 5.1, binaural or on any speaker layout",
        code: *b"Aura",
    };

    const FORMAT: u32 = 3;

    type Player = AuralizerPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        [GAIN, AMBIENCE, DIPOLE_ALONE, ARRAY_ALONE, MIX]
            .into_iter()
            .chain(HEAD.parameters())
            .collect()
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn longest_latency(rate: f64) -> usize {
        Decoder::longest_latency(rate) + Crosstalk::longest_latency(rate)
    }

    fn complete_edit(&mut self, before: &Self, report: &Report, _: &mut Controls) {
        if self.hall.names() != before.hall.names() {
            (self.trim, self.plain_as_stereo) = (None, true);
        }
        if self.loudness.is_none() && level::would_jump(before, self) {
            self.loudness = Some(report.loudness.heard.unwrap_or(0.0));
        }
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        if self.turns() && self.method != Method::Ambisonic {
            return Self { method: Method::Ambisonic, ..self.clone() }.design(setup);
        }
        let mut warnings = self.playback.doubts();
        if self.would_turn() && !self.turns() {
            warnings.push("The head is not followed in Ambiophonics, where the track goes straight to the ears.".into());
        }
        if self.ambiophonics.on {
            warnings.extend(self.ambiophonics.dipole.doubts());
            warnings.dedup();
        }
        let hall::Prepared { mut seats, trimmed, pressures, upmixed } =
            hall::seats(self, setup, &mut warnings)?;
        seats.iter_mut().for_each(|seat| seat.is_plain &= !self.turns());
        let given_db = if self.normalise { hall::normalise(&mut seats, setup.rate) } else { 0.0 };
        let renderer = Renderer::new(self, &seats, setup, &mut warnings)?;
        let stage = StageSources::new(self, seats, &renderer, &mut warnings)?;
        let sources = stage.sources;
        let Played { mut filters, output, dipole, latency, loudness } = match self.ambiophonics.on {
            true => ambiophonics::connect(self, stage.feeds, &renderer, setup, &mut warnings)?,
            false => track::connect(self, stage.feeds, &renderer),
        };
        let loudness = level::settle(self, loudness, given_db, &mut filters);
        if !self.ambiophonics.on {
            filters.dry = Some(dry::filters(self, &sources, &renderer));
        }
        let (layout, scene) = (renderer.layout().cloned(), filters.scene.take());
        let pressures = pressures.into();
        let report = Report {
            sources,
            layout,
            dipole,
            latency,
            trimmed,
            loudness,
            pressures,
            upmixed,
            tracker: self.playback.tracker(setup),
            filters,
        };
        let mut input = self.track.port(report.sources.len());
        input.channels.truncate(setup.fit("This track", input.width(), &mut warnings));
        let player = AuralizerPlayer::new(
            &report,
            scene.and_then(|it| Some((it, renderer.scene_to_outputs()?))),
            setup,
        )?;
        Ok(Design { player, report, io: IoLayout { input, output, warnings } })
    }
}
