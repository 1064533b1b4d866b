//! `periphon encode`.

use anyhow::{Result, bail, ensure};
use clap::{Args, ValueEnum, builder::PossibleValue};
use periphon_encoder_recipe::{
    Encoder, GAIN, MAIN, MAX_SOURCES, MIRRORS, Mode, ROTATION, Source, WIDTH,
};
use periphon_recipe::Controls;
use periphon_spatial::{Convention, uhj};

use crate::{
    bformat::CapsuleOptions,
    format::Format,
    input::Input,
    lists::{self, AimOptions, List},
    options::{OutFormat, RotationOptions, set_parameters},
    start::{Plan, Start},
    values::{among, order, within},
};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    aim: AimOptions,
    /// From a point (0) to all around (100)
    #[arg(long, value_name = "PERCENT,…", value_delimiter = ',', value_parser = within(MAIN.spread))]
    spread: Vec<f64>,
    /// The level of the output, or of each source
    #[arg(long, value_name = "DB,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = within(GAIN))]
    gain: Vec<f64>,
    /// The angle between the two channels of a stereo IN [default: 60]
    #[arg(long, value_name = "DEG", value_parser = within(WIDTH))]
    width: Option<f64>,
    /// The order of the output [default: 3, or that of a B-format or A-format IN]
    #[arg(long, value_name = "N", value_parser = order())]
    order: Option<usize>,
    #[command(flatten)]
    out_format: OutFormat,
    /// Take IN as a scene in this convention, to mirror, turn and convert [default: as marked]
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<InFormat>,
    /// With --format super-stereo: from mono (0) to 0.7
    #[arg(long, value_name = "W", default_value_t = uhj::WIDTH, requires = "format", value_parser = among(uhj::WIDTH_RANGE))]
    stereo_width: f64,
    /// Use a scene up to this order [default: all of IN, or --order in a preset]
    #[arg(long, value_name = "N", value_parser = order())]
    in_order: Option<usize>,
    /// Raise a first-order scene to this order, by separating its sources
    #[arg(long, value_name = "N", value_parser = order(), conflicts_with_all = ["order", "a_format"])]
    upmix: Option<usize>,
    /// Take IN as a tetrahedral microphone's capsules, FLU FRD BLD BRU, which make a scene
    #[arg(long, conflicts_with_all = ["format", "in_order", "azimuth", "elevation", "spread", "width"])]
    a_format: bool,
    #[command(flatten)]
    capsules: CapsuleOptions,
    /// Mirror a scene, before it is turned
    #[arg(long, value_name = "AXIS,…", value_delimiter = ',')]
    mirror: Vec<Mirror>,
    #[command(flatten)]
    turn: RotationOptions,
}

/// A [`Format`], or two channels that hold a scene.
#[derive(Clone, Copy)]
enum InFormat {
    Channels(Format),
    Uhj,
    SuperStereo,
}

impl ValueEnum for InFormat {
    fn value_variants<'a>() -> &'a [Self] {
        use Format::{Ambix, Fuma, N3d, Plain};
        use InFormat::Channels;
        &[
            Channels(Ambix),
            Channels(Fuma),
            Channels(N3d),
            Channels(Plain),
            Self::Uhj,
            Self::SuperStereo,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Channels(format) => format.to_possible_value(),
            Self::Uhj => Some(PossibleValue::new("uhj").help("Two-channel UHJ")),
            Self::SuperStereo => {
                Some(PossibleValue::new("super-stereo").help("Stereo, to wrap around the listener"))
            }
        }
    }
}

/// In the order of [`MIRRORS`].
#[derive(Clone, Copy, ValueEnum)]
enum Mirror {
    FrontBack,
    LeftRight,
    UpDown,
}

impl Plan for Options {
    type Recipe = Encoder;

    fn settings(&self, start: &mut Start<Encoder>, input: Option<&Input>) -> Result<Encoder> {
        let usual = start.apply(Encoder::default());
        let (order, output) = (self.order.unwrap_or(usual.order), self.out_format.given());
        let settings = Encoder { output: output.unwrap_or(usual.output), order, ..usual };
        let is_bed = settings.mode == Mode::Sources;
        let sources = if is_bed { settings.sources } else { lists::longest(&self.lists()) };
        lists::check(&self.lists(), sources, MAX_SOURCES, "sources")?;
        for index in 0..sources {
            let source = if sources == 1 { MAIN } else { Source::numbered(index) };
            if !is_bed {
                start.controls.set(source.azimuth, 0.0);
                start.controls.set(source.elevation, 0.0);
            }
            lists::set_parameters(&self.lists(), index, &source.parameters(), &mut start.controls);
        }
        if self.a_format || settings.mode == Mode::AFormat {
            ensure!(!self.places_sounds(), "--a-format makes one scene; give it one --gain.");
            let (sphere, tetrahedron) = (self.capsules.sphere(), self.capsules.tetrahedron());
            let order = self.order.unwrap_or(sphere.map_or(1, |array| array.order()));
            return Ok(Encoder { mode: Mode::AFormat, tetrahedron, sphere, order, ..settings });
        }
        match self.format {
            Some(InFormat::Uhj) => return self.for_pair(Mode::Uhj, settings, input),
            Some(InFormat::SuperStereo) => {
                return self.for_pair(Mode::SuperStereo, settings, input);
            }
            _ => {}
        }
        let of_preset = (settings.mode == Mode::Scene).then_some(settings.input);
        match self.scene_convention(of_preset, input) {
            Some(convention) => {
                let scene = self.for_scene(Encoder { input: convention, ..settings }, input)?;
                let Some(order) = self.upmix else { return Ok(scene) };
                let is_first_order =
                    scene.input_order == 1 || input.is_none() && self.in_order.is_none();
                ensure!(
                    is_first_order,
                    "--upmix raises a scene of first order; add --in-order 1 to use only that."
                );
                Ok(Encoder { upmix: true, input_order: 1, order, ..scene })
            }
            None if start.has_preset()
                && input.is_none()
                && sources == 1
                && self.width.is_none() =>
            {
                Ok(settings)
            }
            None => self.for_sounds(settings, sources, input),
        }
    }

    fn set_parameters(&self, controls: &mut Controls) {
        set_parameters(controls, WIDTH, self.width);
        self.mirror.iter().for_each(|&mirror| controls.set(MIRRORS[mirror as usize], 1.0));
        self.turn.set_parameters(ROTATION, controls);
    }
}

impl Options {
    /// In the order of [`Source::parameters`].
    fn lists(&self) -> [List<'_>; 4] {
        let [azimuth, elevation] = self.aim.lists();
        let spread = List::new("--spread", &self.spread);
        [azimuth, elevation, spread, List::new("--gain", &self.gain)]
    }

    fn places_sounds(&self) -> bool {
        self.aim.is_given()
            || !self.spread.is_empty()
            || self.width.is_some()
            || self.gain.len() > 1
    }

    fn changes_a_scene(&self) -> bool {
        self.turn.turns()
            || !self.mirror.is_empty()
            || self.in_order.is_some()
            || self.upmix.is_some()
    }

    /// The convention of the input, if that is a scene.
    fn scene_convention(
        &self,
        of_preset: Option<Convention>,
        input: Option<&Input>,
    ) -> Option<Convention> {
        let implied =
            (self.changes_a_scene() && !self.places_sounds()).then_some(Convention::AMBIX);
        let marked = input.and_then(|input| input.marked).flatten();
        match self.format {
            Some(InFormat::Channels(format)) => format.convention(),
            _ => marked.or(of_preset).or(implied),
        }
    }

    fn for_pair(&self, mode: Mode, settings: Encoder, input: Option<&Input>) -> Result<Encoder> {
        if let Some(Input { name, channels, .. }) = input.filter(|it| it.channels != 2) {
            bail!("This --format is for two channels, and {name} has {channels}.");
        }
        ensure!(
            !self.places_sounds(),
            "This --format makes one scene; turn it with --yaw, --pitch and --roll."
        );
        ensure!(self.upmix.is_none(), "--upmix raises B-format; encode to that first.");
        Ok(Encoder {
            mode,
            stereo_width: self.stereo_width,
            order: self.order.unwrap_or(1),
            ..settings
        })
    }

    fn for_scene(&self, settings: Encoder, input: Option<&Input>) -> Result<Encoder> {
        ensure!(
            !self.places_sounds(),
            "{} is a scene in {}, which has no single place. Turn it with --yaw, --pitch and \
             --roll, or pan its channels as sounds with --format plain.",
            input.map_or("The input", |input| &input.name),
            settings.input
        );
        let asked = self.in_order;
        let input_order = match input {
            Some(input) => input.order(settings.input)?.min(asked.unwrap_or(usize::MAX)),
            None => asked.unwrap_or(settings.order.min(settings.input.max_order())),
        };
        let order = self.order.unwrap_or(input_order);
        Ok(Encoder { mode: Mode::Scene, input_order, order, ..settings })
    }

    fn for_sounds(
        &self,
        settings: Encoder,
        sources: usize,
        input: Option<&Input>,
    ) -> Result<Encoder> {
        ensure!(
            !self.changes_a_scene(),
            "--yaw, --pitch, --roll, --mirror and --in-order are for a B-format input; place \
             sounds with --azimuth and --elevation."
        );
        let mode = match (sources, self.width, input) {
            (2.., Some(_), _) => bail!("--width is for a stereo pair; give it one direction."),
            (2.., None, _) => return Ok(Encoder { mode: Mode::Sources, sources, ..settings }),
            (_, Some(_), _) | (_, _, Some(Input { channels: 2, .. })) => Mode::Stereo,
            (_, _, Some(Input { channels: channels @ 3.., name, .. })) => bail!(
                "{name} has {channels} channels. Give each of up to {MAX_SOURCES} a direction, as \
                 in --azimuth 30,-30,0, or name its convention with --format if it is B-format."
            ),
            _ => Mode::Mono,
        };
        Ok(Encoder { mode, ..settings })
    }
}
