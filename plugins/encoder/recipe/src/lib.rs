//! The Encoder: sounds panned into a B-format scene, or a scene turned, mirrored and converted.
//! The scene may come from a microphone array, UHJ or stereo.
//!
//! Internal to Periphon: any release may change it.

mod converter;
mod player;
mod presets;
mod raising;
#[cfg(test)]
mod tests;

pub use periphon_measurement::probe::{SphericalArray, Tetrahedron};
use periphon_spatial::{Convention, Direction, Rotation, adaptive, uhj};
use serde::{Deserialize, Serialize};

pub use self::player::EncoderPlayer;
use periphon_recipe::{
    Controls, Design, Identity, IoLayout, Parameter, Port, Preset, Recipe, Result,
    RotationParameters, Setup,
};

/// The most sources that one instance pans.
pub const MAX_SOURCES: usize = 16;

/// The parameters of the one sound of [`Mode::Mono`] and [`Mode::Stereo`]. Its gain is [`GAIN`].
pub const MAIN: Source = Source {
    azimuth: Parameter::azimuth(1),
    elevation: Parameter::elevation(2),
    spread: spread(3),
    gain: GAIN,
};
/// The angle between the two sides of [`Mode::Stereo`].
pub const WIDTH: Parameter = Parameter::number(4, "width", "Width", 0.0..=360.0, 60.0, "°")
    .help("The angle between the left and the right channel.");
/// The level of the output, in every mode.
pub const GAIN: Parameter = Parameter::gain(5);
/// The rotation of [`Mode::Scene`], which follows its mirrors.
pub const ROTATION: RotationParameters = RotationParameters::new(6);
/// The mirrors of [`Mode::Scene`], which reverse x, y and z.
pub const MIRRORS: [Parameter; 3] = [
    Parameter::switch(9, "mirror_front_back", "Mirror front-back")
        .help("Swaps the front of the scene with its back."),
    Parameter::switch(10, "mirror_left_right", "Mirror left-right")
        .help("Swaps the left of the scene with its right."),
    Parameter::switch(11, "mirror_up_down", "Mirror up-down")
        .help("Swaps the top of the scene with its bottom."),
];

const fn spread(slot: usize) -> Parameter {
    Parameter::number(slot, "spread", "Spread", 0.0..=100.0, 0.0, "%")
        .help("Widens the sound from a point, through a half sphere at 50 %, to all around.")
}

/// The parameters that place one sound.
#[derive(Debug, Clone, Copy)]
pub struct Source {
    /// To the left.
    pub azimuth: Parameter,
    /// Upwards.
    pub elevation: Parameter,
    /// From a point to all around.
    pub spread: Parameter,
    /// Its level.
    pub gain: Parameter,
}

impl Source {
    /// Those of an input of [`Mode::Sources`], counted from 0.
    pub const fn numbered(index: usize) -> Self {
        // Each starts in a place of its own, so that none hides another on the sphere.
        const AZIMUTHS: [i16; MAX_SOURCES] =
            [30, -30, 90, -90, 150, -150, 0, 180, 45, -45, 135, -135, 45, -45, 135, -135];
        const ELEVATIONS: [f64; MAX_SOURCES / 4] = [0.0, 0.0, 40.0, -40.0];
        Self {
            azimuth: Parameter::azimuth(12).starting_at(AZIMUTHS[index] as f64).numbered(index, 4),
            elevation: Parameter::elevation(13)
                .starting_at(ELEVATIONS[index / 4])
                .numbered(index, 4),
            spread: spread(14).numbered(index, 4),
            gain: Parameter::gain(15)
                .help("The level of this source. The lowest setting is silence.")
                .numbered(index, 4),
        }
    }

    /// The parameters in the order of their slots.
    pub fn parameters(&self) -> [Parameter; 4] {
        [self.azimuth, self.elevation, self.spread, self.gain]
    }

    /// Where the sound is.
    pub fn direction(&self, controls: &Controls) -> Direction {
        Direction::from_degrees(controls.get(self.azimuth), controls.get(self.elevation))
    }
}

/// What the input holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    /// One sound, on input 1.
    Mono,
    /// A pair that moves as one, [`WIDTH`] apart.
    Stereo,
    /// Sounds that each have a place of their own.
    Sources,
    /// B-format.
    Scene,
    /// The capsules of a tetrahedral microphone, which become a scene and are then treated as one.
    AFormat,
    /// Two-channel UHJ, which becomes a horizontal scene.
    Uhj,
    /// Ordinary stereo, which becomes one that wraps around the listener.
    SuperStereo,
}

/// One input as the controls place it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    /// Where it is.
    pub direction: Direction,
    /// From 0, a point, to 1, all around.
    pub spread: f64,
    /// Its amplitude.
    pub level: f64,
}

impl Mode {
    /// Whether the input is a whole sound field, to mirror and turn, rather than sounds to place.
    pub fn is_field(self) -> bool {
        matches!(self, Self::Scene | Self::AFormat | Self::Uhj | Self::SuperStereo)
    }

    /// Where the controls put an input that is panned.
    pub fn placement(self, input: usize, controls: &Controls) -> Placement {
        let (source, trim) = match self {
            Self::Sources => {
                let source = Source::numbered(input);
                (source, controls.amplitude(source.gain))
            }
            _ => (MAIN, 1.0),
        };
        let direction = match self {
            Self::Stereo => {
                let side = if input == 0 { 0.5 } else { -0.5 } * controls.get(WIDTH);
                let (yaw, pitch) = (controls.get(MAIN.azimuth), controls.get(MAIN.elevation));
                Rotation::from_degrees(yaw, pitch, 0.0).apply(Direction::from_degrees(side, 0.0))
            }
            _ => source.direction(controls),
        };
        let spread = controls.get(source.spread) / source.spread.max;
        Placement { direction, spread, level: trim * controls.amplitude(GAIN) }
    }
}

/// The settings of the Encoder.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Encoder {
    /// What the input holds.
    pub mode: Mode,
    /// How many inputs [`Mode::Sources`] pans.
    pub sources: usize,
    /// The convention of the input of [`Mode::Scene`].
    pub input: Convention,
    /// The order of that input.
    pub input_order: usize,
    /// Whether an input of first order is raised to the order of the output.
    pub upmix: bool,
    /// The microphone of [`Mode::AFormat`].
    pub tetrahedron: Tetrahedron,
    /// A higher-order microphone, which takes its place.
    pub sphere: Option<SphericalArray>,
    /// The width of [`Mode::SuperStereo`].
    pub stereo_width: f64,
    /// The convention of the output.
    pub output: Convention,
    /// The order of the output. A scene is cut to it, or padded with silent channels.
    pub order: usize,
}

impl Default for Encoder {
    fn default() -> Self {
        Self {
            mode: Mode::Stereo,
            sources: 4,
            input: Convention::AMBIX,
            input_order: 3,
            upmix: false,
            tetrahedron: Tetrahedron::default(),
            sphere: None,
            stereo_width: uhj::WIDTH,
            output: Convention::AMBIX,
            order: 3,
        }
    }
}

impl Recipe for Encoder {
    const IDENTITY: Identity = Identity {
        name: "Encoder",
        description: "Ambisonics panner, rotator and format converter",
        code: *b"Enco",
    };

    const FORMAT: u32 = 3;

    type Player = EncoderPlayer;
    /// The order that plays.
    type Report = usize;

    fn parameters() -> Vec<Parameter> {
        let sources = (0..MAX_SOURCES).flat_map(|index| Source::numbered(index).parameters());
        let main = [MAIN.azimuth, MAIN.elevation, MAIN.spread, WIDTH, GAIN];
        main.into_iter().chain(ROTATION.parameters()).chain(MIRRORS).chain(sources).collect()
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn longest_latency(rate: f64) -> usize {
        SphericalArray::latency(rate).max(adaptive::latency(rate)).max(uhj::latency(rate))
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        let mut warnings = Vec::new();
        let order = setup.playable_order(self.order.max(1), self.output, &mut warnings);
        let output = Port::scene(self.output, order);
        let input = match self.mode {
            Mode::Mono => Port::plain(1),
            Mode::Stereo | Mode::SuperStereo => Port::stereo(),
            Mode::Uhj => Port::named("UHJ", ["L", "R"]),
            Mode::Sources => Port::plain(self.sources.clamp(1, MAX_SOURCES)),
            Mode::AFormat if let Some(array) = self.sphere => {
                let capsules = array.capsules().len();
                if capsules > setup.channels {
                    periphon_recipe::refuse!(
                        "{}",
                        setup.shortage(&format!("The {}", array.name()), capsules)
                    );
                }
                Port::named(array.name(), 1..=capsules)
            }
            Mode::AFormat => Port::named("A-format", Tetrahedron::CAPSULES),
            Mode::Scene => {
                let held = setup.playable_order(self.input_order.max(1), self.input, &mut warnings);
                Port::scene(self.input, held)
            }
        };
        warnings.dedup();
        let io = IoLayout { input, output, warnings };
        Ok(Design { player: EncoderPlayer::new(self, &io, setup)?, report: order, io })
    }
}
