//! The Convolver: a track played through measured responses (Farina and Ugolotti 1998, §4 and §7).
//!
//! The design is a chain of operations on one matrix, with a row for each seat that has a
//! response: [`gather`] fills it, [`report`] and [`level`] measure it, [`shape`] edits it, and
//! [`routing`] connects it to the inputs. [`playback`] may then make two channels of B-format.
//!
//! Internal to Periphon: any release may change it.

mod export;
mod gather;
mod level;
mod playback;
mod player;
mod report;
mod routing;
mod shape;
mod source;
#[cfg(test)]
mod tests;

use periphon_rooms::shaping::Shaping;
use periphon_spatial::{Convention, binaural};
use serde::{Deserialize, Serialize};

pub use self::{
    playback::{MicrophonePair, Playback},
    player::ConvolverPlayer,
    report::{Cell, Report, Seat, Trace},
    routing::Routing,
    shape::{Fade, Shape},
    source::Source,
};
use periphon_recipe::{
    Controls, Design, Identity, IoLayout, Parameter, Preset, Recipe, Result, RotationParameters,
    Setup,
};
use periphon_responses::simulated::Simulated;

/// The level of the output.
pub const GAIN: Parameter = Parameter::gain(1);
/// The share of the convolved sound.
pub const MIX: Parameter = Parameter::number(2, "mix", "Mix", 0.0..=100.0, 100.0, "%")
    .help("From the dry track, placed where the direct sound comes from, to the room alone.");
/// The delay of the convolved sound.
pub const PRE_DELAY: Parameter =
    Parameter::number(3, "pre_delay", "Pre-delay", 0.0..=500.0, 0.0, "ms")
        .help("Delays the room, but not the dry sound.");
/// Where the source is among the responses, under [`Routing::Glide`].
pub const POSITION: Parameter = Parameter::number(4, "position", "Position", 0.0..=100.0, 0.0, "%")
    .help("Glides from the first response to the last, through those between.");
/// The rotation of a B-format output.
pub const ROTATION: RotationParameters = RotationParameters::new(5);

/// The settings of the Convolver.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Convolver::at_unity")]
pub struct Convolver {
    /// Where the filters come from.
    pub source: Source,
    /// How the inputs reach them.
    pub routing: Routing,
    /// The angle between the loudspeakers of [`Routing::Pair`], in degrees.
    pub width: f64,
    /// The order to which measured B-format is raised, as far as the output can use it. At 1 it is left alone.
    pub upmix: usize,
    /// Changes to the hall's decay, balance and tone.
    pub shaping: Shaping,
    /// Edits to the responses, after that.
    pub shape: Shape,
    /// The loudness to which a hall is brought, in LU above the dry track's. Without one it
    /// plays as loud as its file is, and so does any filter that is no hall.
    pub loudness: Option<f64>,
    /// The convention of the output, when the responses are B-format.
    pub output: Convention,
    /// Whether that is put out as it is, or as two channels.
    pub playback: Playback,
    /// The microphones of [`Playback::Stereo`].
    pub pair: MicrophonePair,
}

impl Default for Convolver {
    fn default() -> Self {
        Self {
            source: Source::Factory,
            routing: Routing::Pair,
            width: 60.0,
            upmix: 3,
            shaping: Shaping::default(),
            shape: Shape::default(),
            loudness: Some(0.0),
            output: Convention::AMBIX,
            playback: Playback::Scene,
            pair: MicrophonePair::default(),
        }
    }
}

impl Convolver {
    /// With every response at the level and the order of its file, as in a state or a command that does not say.
    pub fn at_unity() -> Self {
        Self { loudness: None, upmix: 1, ..Self::default() }
    }

    /// Undoes the shaping, the trim, the fade and the silencing, and sets every control but the gain back.
    fn restart(&mut self, controls: &mut Controls) {
        self.shape = Shape { normalise: self.shape.normalise, ..Shape::default() };
        self.shaping = Shaping::default();
        *controls = Controls::of::<Self>().with(GAIN, controls.get(GAIN));
    }

    /// The responses as they play.
    fn prepare(&self, setup: Setup, warnings: &mut Vec<String>) -> Result<(gather::Seats, Report)> {
        let mut seats = gather::seats(self, setup, warnings)?;
        let pressures = seats.shape(&self.shaping, warnings);
        let mut report = Report::new(&seats, pressures);
        // Before the other edits, so that dragging the fade does not change the level.
        report.loudness = level::measure(self, &seats, &report, setup);
        self.shape.apply(&mut seats, &report, warnings)?;
        Ok((seats, report))
    }

    /// Changes to a factory room, uncut.
    fn enter(&mut self, name: &str) {
        self.simulate(Simulated::factory(name).expect("presets name factory rooms"));
        self.shape = Shape { trim: 0.0, fade: None, ..self.shape };
    }
}

impl Recipe for Convolver {
    const IDENTITY: Identity = Identity {
        name: "Convolver",
        description: "Convolution reverb for Ambisonic impulse responses, and matrix convolver",
        code: *b"Conv",
    };

    const FORMAT: u32 = 3;
    const PRE_DELAY: Option<Parameter> = Some(PRE_DELAY);

    type Player = ConvolverPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        [GAIN, MIX, PRE_DELAY, POSITION].into_iter().chain(ROTATION.parameters()).collect()
    }

    fn presets() -> Vec<Preset<Self>> {
        vec![
            Preset {
                name: "Factory hall",
                apply: |settings, controls| {
                    let Self { output, playback, pair, upmix, loudness, shape, .. } = *settings;
                    *settings =
                        Self { output, playback, pair, upmix, loudness, shape, ..Self::default() };
                    settings.restart(controls);
                },
            },
            Preset { name: "Studio (simulated)", apply: |settings, _| settings.enter("Studio") },
            Preset { name: "Chamber (simulated)", apply: |settings, _| settings.enter("Chamber") },
            Preset {
                name: "Recital hall (simulated)",
                apply: |settings, _| settings.enter("Recital hall"),
            },
            Preset {
                name: "Concert hall (simulated)",
                apply: |settings, _| settings.enter("Concert hall"),
            },
            Preset { name: "Church (simulated)", apply: |settings, _| settings.enter("Church") },
            Preset {
                name: "Cathedral (simulated)",
                apply: |settings, _| settings.enter("Cathedral"),
            },
            Preset {
                name: "Response, uncut",
                apply: |settings, controls| settings.restart(controls),
            },
            Preset {
                name: "Reverb send, without the direct sound",
                apply: |settings, controls| {
                    settings.shape.silence_direct = true;
                    controls.set(MIX, 100.0);
                },
            },
            Preset {
                name: "Shared hall for a scene",
                apply: |settings, controls| {
                    (settings.routing, settings.shape.silence_direct) = (Routing::Scene, true);
                    controls.set(MIX, 100.0);
                },
            },
            Preset {
                name: "Close source, drier room",
                apply: |settings, controls| {
                    settings.shape.silence_direct = true;
                    settings.shape.fade = Some(Fade { start: 0.08, end: 3.0 });
                    controls.set(MIX, 40.0);
                    controls.set(PRE_DELAY, 15.0);
                },
            },
        ]
    }

    fn longest_latency(rate: f64) -> usize {
        binaural::latency(rate)
    }

    fn complete_edit(&mut self, before: &Self, report: &Report, _: &mut Controls) {
        if self.loudness.is_none() && self.source.names() != before.source.names() {
            self.loudness = Some(report.loudness.heard.unwrap_or(0.0));
            self.shape.normalise &= report.loudness.heard.is_none();
        }
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        if self.routing == Routing::Scene && setup.channels == 2 {
            let mut design = Self { routing: Routing::Pair, ..self.clone() }.design(setup)?;
            design
                .io
                .warnings
                .push("Two channels cannot hold a scene, so they play as a stereo pair.".into());
            return Ok(design);
        }
        let mut warnings = Vec::new();
        let (seats, mut report) = self.prepare(setup, &mut warnings)?;
        let (port, decoded) = match seats.order {
            Some(order) => self.ports(order, setup),
            None => (seats.plain_output(), None),
        };
        let decoder = seats.order.filter(|_| decoded.is_some()).map(|it| self.decoder(it, setup));
        let mut routed = routing::route(self, seats, &report, port, &mut warnings);
        if setup.channels == 2 && decoded.is_none() {
            routed.fill_both_sides();
        }
        report.sources = routed.directions.clone();
        let player = ConvolverPlayer::new(&routed, decoder, setup)?;
        let output = decoded.unwrap_or(routed.output);
        Ok(Design { player, report, io: IoLayout { input: routed.input, output, warnings } })
    }
}
