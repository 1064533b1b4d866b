//! `periphon convolve`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use periphon_convolver_recipe::{
    Convolver, Fade, GAIN, MIX, MicrophonePair, POSITION, PRE_DELAY, Playback, ROTATION, Routing,
    Shape, Source,
};
use periphon_recipe::Controls;
use periphon_responses::{ImpulseResponse, Opened, simulated::Simulated};
use periphon_spatial::Convention;

use crate::input::{Input, settle_convention};
use crate::play::{Play, Played};
use crate::responses::ResponseOptions;
use crate::shaping::ShapingOptions;
use crate::start::Start;
use crate::values::{among, order, room, room_help, within};
use crate::{
    format::Format,
    options::{OutFormat, RotationOptions, set_parameters},
    start::Plan,
};

#[derive(Args)]
pub struct Command {
    #[command(flatten)]
    play: Play<Options>,
    /// Also save the responses as they play, upmixed and shaped, at IN's rate
    #[arg(long, value_name = "FILE", help_heading = "Export")]
    export: Option<PathBuf>,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let Played { settings, rate, design: _held, .. } = self.play.play()?;
        Ok(self.export.iter().try_for_each(|path| settings.export(rate, path))?)
    }
}

#[derive(Args)]
pub struct Options {
    /// One response for each input, a packed matrix, or a .conf [default: the factory hall]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    ir: Vec<PathBuf>,
    #[arg(long, value_name = "NAME", value_parser = room, help = room_help(""), conflicts_with_all = ["ir", "ir_format", "inputs", "width"])]
    room: Option<Box<Simulated>>,
    /// The Ambisonic order of the simulated room [default: 3]
    #[arg(long, value_name = "N", requires = "room", value_parser = order())]
    order: Option<usize>,
    /// The convention of the responses [default: as marked in the file, or else a guess]
    #[arg(long, value_name = "F", ignore_case = true)]
    ir_format: Option<Format>,
    #[command(flatten)]
    reading: ResponseOptions,
    /// Raise B-format responses to this order. At 1 they are left alone [default: 1, or 3 with --preset]
    #[arg(long, value_name = "N", value_parser = order(), conflicts_with = "room")]
    upmix: Option<usize>,
    /// Read the file as a packed matrix of N inputs. With -1, each channel or mono file filters one input
    #[arg(long, value_name = "N", value_parser = inputs)]
    inputs: Option<i32>,
    /// Take IN as an ambiX scene, and give each of its sources reflections from its own side
    #[arg(long, conflicts_with_all = ["inputs", "width", "position"])]
    scene: bool,
    /// The convention of IN. Its channels reach the filters unchanged, whichever it is
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<Format>,
    #[command(flatten)]
    out_format: OutFormat,
    /// Make two channels of a B-format hall
    #[arg(long, ignore_case = true, conflicts_with = "out_format")]
    layout: Option<Layout>,
    /// With stereo: the angle between the two microphones
    #[arg(long, value_name = "DEG", requires = "layout", default_value_t = MicrophonePair::default().angle, value_parser = among(MicrophonePair::ANGLES))]
    pair_angle: f64,
    /// With stereo: 1 is cardioid, 1.5 hypercardioid and 2 figure-of-eight
    #[arg(long, value_name = "D", requires = "layout", default_value_t = MicrophonePair::default().directivity, value_parser = among(MicrophonePair::DIRECTIVITIES))]
    pair_directivity: f64,
    /// Play two inputs through one response, as loudspeakers this far apart [default: 60]
    #[arg(long, value_name = "DEG", value_parser = among(0.0..=360.0), conflicts_with = "inputs")]
    width: Option<f64>,
    /// Play one input from a place between the first response (0) and the last (100)
    #[arg(long, value_name = "PERCENT", value_parser = within(POSITION), conflicts_with_all = ["inputs", "width"])]
    position: Option<f64>,
    /// The level of the output
    #[arg(long, value_name = "DB", default_value_t = GAIN.default, value_parser = within(GAIN))]
    gain: f64,
    /// The share of the convolved sound [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = within(MIX))]
    mix: Option<f64>,
    /// Delay the convolved sound [default: 0]
    #[arg(long, value_name = "MS", value_parser = within(PRE_DELAY))]
    pre_delay: Option<f64>,
    /// Cut this much from the start of the responses
    #[arg(long, value_name = "S", default_value_t = 0.0, value_parser = among(0.0..=f64::INFINITY))]
    trim: f64,
    /// Fade the responses out between two times, in seconds
    #[arg(long, value_names = ["START", "END"], num_args = 2, value_parser = among(0.0..=f64::INFINITY))]
    fade: Option<Vec<f64>>,
    /// Silence the direct sound, leaving the reflections where they are
    #[arg(long)]
    silence_direct: bool,
    /// Make a hall as loud at the ears as IN, or this many LU louder
    #[arg(long, value_name = "LU", num_args = 0..=1, require_equals = true, default_missing_value = "0", value_parser = among(-60.0..=60.0))]
    loudness: Option<f64>,
    /// Bring the loudest channel of the responses to unity gain
    #[arg(long)]
    normalise: bool,
    #[command(flatten)]
    turn: RotationOptions,
    #[command(flatten, next_help_heading = "Shaping")]
    shaping: ShapingOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    /// Through a virtual microphone pair
    Stereo,
    /// Through the built-in HRTF
    #[value(alias = "binaural")]
    Headphones,
}

impl Plan for Options {
    type Recipe = Convolver;

    const FOR_OTHER_CHANNELS: &str =
        "Give --ir a response for each channel, or a packed matrix with --inputs.";

    fn settings(&self, start: &mut Start<Convolver>, input: Option<&Input>) -> Result<Convolver> {
        let start = start.or(Convolver::at_unity());
        let mut settings = Convolver {
            source: self.source(start.source, input)?,
            output: self.out_format.convention(),
            playback: self.layout.map_or(start.playback, |layout| match layout {
                Layout::Stereo => Playback::Stereo,
                Layout::Headphones => Playback::Binaural,
            }),
            pair: MicrophonePair { angle: self.pair_angle, directivity: self.pair_directivity },
            upmix: self.upmix.unwrap_or(start.upmix),
            shaping: self.shaping.resolve(start.shaping)?,
            shape: self.shape(start.shape)?,
            loudness: self.loudness.or(start.loudness),
            ..start
        };
        settings.width = self.width.unwrap_or(settings.width);
        if self.scene || settings.routing == Routing::Scene {
            let declared = self.format.map(Format::of_scene).transpose()?;
            let convention = input.map(|it| it.convention(declared)).transpose()?.or(declared);
            ensure!(
                convention.is_none_or(|it| it == Convention::AMBIX),
                "--scene takes ambiX; convert IN with `periphon encode` first."
            );
            return Ok(Convolver { routing: Routing::Scene, ..settings });
        }
        settings.routing = self.routing(&settings.source, input)?;
        Ok(settings)
    }

    fn set_parameters(&self, controls: &mut Controls) {
        controls.set(GAIN, self.gain);
        set_parameters(controls, MIX, self.mix);
        set_parameters(controls, PRE_DELAY, self.pre_delay);
        controls.set(POSITION, self.position.unwrap_or(POSITION.default));
        self.turn.set_parameters(ROTATION, controls);
    }
}

impl Options {
    fn source(&self, start: Source, input: Option<&Input>) -> Result<Source> {
        let preset = start.simulated().filter(|_| self.ir.is_empty()).cloned().map(Box::new);
        if let Some(mut room) = self.room.clone().or(preset) {
            room.order = self.order.unwrap_or(room.order);
            room.set_stereo(
                !self.scene
                    && (self.position.is_some() || input.is_none_or(|input| input.channels > 1)),
            );
            return Ok(Source::Simulated(room));
        }
        let mut responses =
            match self.reading.open(&self.ir, self.ir_format, input.map(|it| it.rate))? {
                Opened::Responses(responses) => responses,
                whole => return Ok(whole.into()),
            };
        if self.inputs == Some(-1) && responses.len() > 1 {
            responses = vec![ImpulseResponse::join(&responses)?];
        }
        let is_packed = self.inputs.is_some() && responses.len() == 1;
        for response in &mut responses {
            if is_packed && response.guess.is_some() {
                response.declare(None);
            }
            settle_convention(response, self.ir_format);
        }
        Ok(if responses.is_empty() { Source::Factory } else { Source::Responses(responses) })
    }

    fn routing(&self, source: &Source, input: Option<&Input>) -> Result<Routing> {
        let responses = source.responses();
        let is_stereo = input.map_or(self.ir.is_empty(), |input| input.channels == 2);
        Ok(match (responses, self.inputs) {
            ([_], Some(inputs)) => Routing::packed(inputs),
            ([], Some(1)) => Routing::Separate,
            ([_, _, ..], Some(inputs)) => {
                ensure!(
                    inputs as usize == responses.len(),
                    "--inputs {inputs} needs one packed file or as many responses, but there are {}.",
                    responses.len()
                );
                Routing::Separate
            }
            _ if self.position.is_some() => Routing::Glide,
            _ if self.width.is_some() => Routing::Pair,
            ([only], _) if let Some(inputs) = only.packed => Routing::packed(inputs),
            ([] | [_], _) if is_stereo => Routing::Pair,
            _ => Routing::Separate,
        })
    }

    fn shape(&self, start: Shape) -> Result<Shape> {
        let fade = self.fade.as_deref().map(|times| Fade { start: times[0], end: times[1] });
        if let Some(Fade { start, end }) = fade {
            ensure!(start <= end, "--fade starts at {start} s, after its end at {end} s.");
        }
        Ok(Shape {
            trim: self.trim,
            fade: fade.or(start.fade),
            silence_direct: self.silence_direct || start.silence_direct,
            normalise: self.normalise,
        })
    }
}

fn inputs(text: &str) -> Result<i32, &'static str> {
    let count = text.parse().ok().filter(|count| matches!(count, -1 | 1..=64));
    count.ok_or("give 1 to 64, or -1 for a diagonal matrix")
}
