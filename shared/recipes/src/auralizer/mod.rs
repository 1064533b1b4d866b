//! The Auralizer: an ordinary track in a hall, on headphones or a whole rig.
//!
//! ```text
//! hall ─ turn ─ method ─ listening room ─ silence the stage ─ trims ─┬─ one matrix
//!                                                 dipole ─── trims ─┘
//! ```
//!
//! [`hall`] gives a B-format response for each place on the stage, and [`renderer`] makes feeds of
//! it, with the [`Decoder`]'s help. [`track`] connects those to the inputs, or else
//! [`ambiophonics`] does, beside a stereo dipole. All of that is design: what plays is one matrix.

mod ambiophonics;
mod export;
mod filters;
mod hall;
mod player;
mod presets;
mod renderer;
mod report;
#[cfg(test)]
mod tests;
mod track;

use std::ops::RangeInclusive;

use periphon_rooms::reflections;
pub use periphon_rooms::{compensation::ListeningRoom, render::Diffuse};
use periphon_spatial::pattern::Beams;
use serde::{Deserialize, Serialize};

pub use self::{
    ambiophonics::{Ambiophonics, DipoleOutputs},
    hall::Hall,
    player::AuralizerPlayer,
    report::{Figures, Report, Source},
    track::Track,
};
use self::{renderer::Renderer, track::Stage};
use crate::{
    Design, Identity, Outline, Parameter, Preset, Recipe, Result, Setup, crosstalk::Crosstalk,
    decoder::Decoder,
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

/// The settings of the Auralizer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Auralizer {
    /// Where the track is played.
    pub hall: Hall,
    /// What the inputs are.
    pub track: Track,
    /// The angle between left and right, in degrees, when one response serves both.
    pub width: f64,
    /// Whether the hall is turned so that the middle of the stage is straight ahead.
    pub turn_to_front: bool,
    /// Whether the hall is brought to the level of the factory rooms.
    pub normalise: bool,
    /// How a response becomes feeds.
    pub method: Method,
    /// D of [`Method::Microphones`].
    pub directivity: f64,
    /// What counts as a reflection.
    pub reflections: reflections::Options,
    /// What [`Method::Reflections`] does with an arrival's diffuse share.
    pub diffuse: Diffuse,
    /// The rig and its trims, or the head. Its linear method is that of [`Method::Ambisonic`], and
    /// the hall's order counts in place of its own.
    pub playback: Decoder,
    /// The dipole, and how the hall surrounds it.
    pub ambiophonics: Ambiophonics,
    /// The room in which the rig stands.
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

impl Auralizer {
    /// The range of the [`width`](Self::width).
    pub const WIDTH_RANGE: RangeInclusive<f64> = 0.0..=180.0;
    /// The range of the [`directivity`](Self::directivity).
    pub const DIRECTIVITY_RANGE: RangeInclusive<f64> = 0.0..=2.0;
    /// The [`directivity`](Self::directivity) that the paper chose by ear.
    pub const DIRECTIVITY: f64 = Beams::FOR_LOUDSPEAKERS;
}

impl Default for Auralizer {
    fn default() -> Self {
        Self {
            hall: Hall::default(),
            track: Track::Stereo,
            width: 60.0,
            turn_to_front: false,
            normalise: false,
            method: Method::Reflections,
            directivity: Self::DIRECTIVITY,
            reflections: reflections::Options::default(),
            diffuse: Diffuse::default(),
            playback: Decoder { equalise_head: true, ..Decoder::default() },
            ambiophonics: Ambiophonics::default(),
            listening_room: ListeningRoom::default(),
            compensate: false,
        }
    }
}

impl Recipe for Auralizer {
    const IDENTITY: Identity = Identity {
        name: "Auralizer",
        description: "Puts a mono, stereo or 5.1 track in a hall, on headphones or any rig",
        code: *b"Aura",
    };

    type Player = AuralizerPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        vec![GAIN, AMBIENCE, DIPOLE_ALONE, ARRAY_ALONE]
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn longest_latency(rate: f64) -> usize {
        Decoder::longest_latency(rate) + Crosstalk::longest_latency(rate)
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        let mut warnings = Vec::new();
        let mut seats = hall::seats(self, setup, &mut warnings)?;
        let gain_db = if self.normalise { hall::normalise(&mut seats, setup.rate) } else { 0.0 };
        let order = seats.iter().map(hall::Seat::order).fold(1, usize::max);
        let renderer = Renderer::new(self, order, setup, &mut warnings)?;
        let stage = Stage::new(self, seats, &renderer, &mut warnings)?;
        let (mut report, output) = match self.ambiophonics.on {
            true => ambiophonics::connect(self, stage, &renderer, setup, &mut warnings)?,
            false => (track::connect(self, stage, &renderer), renderer.port.clone()),
        };
        report.gain_db = gain_db;
        let mut input = self.track.port(report.sources.len());
        input.channels.truncate(setup.fit("This track", input.width(), &mut warnings));
        let player = AuralizerPlayer::new(&report.filters, report.latency, setup)?;
        Ok(Design { player, report, outline: Outline { input, output, warnings } })
    }
}
