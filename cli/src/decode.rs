//! `periphon decode`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, builder::BoolishValueParser};
use periphon_decoder_recipe as decoder;
use periphon_decoder_recipe::{
    Decoder, GAIN, GAMMA_RANGE, HEAD, Layout, ROTATION, STRENGTH, SpeakerAlignment, Weighting,
};
use periphon_formats::{headphone_eq, shelf, speaker_layout};
use periphon_recipe::{Controls, RotationParameters};
use periphon_spatial::{speaker_layouts, steering};

use crate::input::Input;
use crate::start::Start;
use crate::values::{among, angle, count, within};
use crate::{
    options::{RotationOptions, SceneOptions},
    start::Plan,
};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    playback: Playback,
    /// The HRTF for headphones [default: MIT KEMAR]
    #[arg(long, value_name = "FILE")]
    sofa: Option<PathBuf>,
    /// Exchange left and right in an HRTF that has them the wrong way round
    #[arg(long, requires = "sofa")]
    mirror_hrtf: bool,
    #[command(flatten)]
    scene: SceneOptions,
    /// How to decode [default: what suits the layout]
    #[arg(long, ignore_case = true)]
    method: Option<Method>,
    /// With vbap: from the linear decoder (0) to fully steered
    #[arg(long, value_name = "PERCENT", default_value_t = STRENGTH.default, value_parser = within(STRENGTH))]
    strength: f64,
    /// With vbap: make a source equally sharp in every direction
    #[arg(long)]
    constant_beta: bool,
    /// With vbap: keep the directions of the energy that does not propagate
    #[arg(long)]
    directional: bool,
    /// The level of the output
    #[arg(long, value_name = "DB", default_value_t = GAIN.default, value_parser = within(GAIN))]
    gain: f64,
    #[command(flatten)]
    turn: RotationOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Pressure plus gamma times velocity on regular layouts, and its generalisation on others
    Gamma,
    /// For irregular layouts and domes
    Allrad,
    /// That, refined for the layout
    #[value(alias = "optimized")]
    Optimised,
    /// Steered by the sound intensity
    Vbap,
    /// Separates simultaneous sources in a first-order scene, also for headphones
    Adaptive,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum TableAxes {
    /// Azimuth to the left, elevation and distance
    AzimuthLeft,
    /// The same, with azimuth to the right
    AzimuthRight,
    /// Metres to the front, to the left and up
    XFront,
    /// Metres to the right, to the front and up
    YFront,
}

/// What a scene is played on.
#[derive(Args)]
pub struct Playback {
    #[arg(long, value_name = "NAME|FILE", help = layout_help())]
    layout: Option<PathBuf>,
    /// What the numbers of a layout's table mean [default: as its header says, or else a guess]
    #[arg(long, requires = "layout", ignore_case = true)]
    axes: Option<TableAxes>,
    /// Apply diffuse-field EQ to the HRTF [default: for the built-in HRTF, but not for --sofa]
    #[arg(long)]
    neutral: bool,
    /// Use the HRTF as it was measured, without its equalisation
    #[arg(long, conflicts_with = "neutral")]
    pub raw: bool,
    /// Equalise the headphones: AutoEq's text, an impulse response, or a SimpleHeadphoneIR
    #[arg(long, value_name = "FILE")]
    headphone_eq: Option<PathBuf>,
    /// The head's pose in degrees, which the scene is turned against. A tilt is to the right
    #[arg(long, value_name = "LEFT,UP,TILT", allow_hyphen_values = true, value_parser = pose)]
    pub pose: Option<[f64; 3]>,
    /// In a preset: follow a head tracker on this UDP port
    #[arg(long, value_name = "PORT", value_parser = count(1024..=65_535))]
    tracker: Option<usize>,
    /// Γ at all frequencies: a number, in-phase, max-re or basic [default: max-re]
    #[arg(long, value_name = "G", value_parser = weighting)]
    gamma: Option<Weighting>,
    /// Γ and gain against frequency, from a shelf file
    #[arg(long, value_name = "FILE", conflicts_with = "gamma")]
    shelf: Option<PathBuf>,
    /// Delay nearer loudspeakers [default: on, or as the layout's file says]
    #[arg(long, value_name = "on|off", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    distance_delay: Option<bool>,
    /// Turn nearer loudspeakers down [default: on, or as the layout's file says]
    #[arg(long, value_name = "on|off", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    distance_level: Option<bool>,
    /// Make up for the curved wavefronts of loudspeakers [default: off, or as the layout's file says]
    #[arg(long, value_name = "on|off", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    near_field: Option<bool>,
    /// Send the bass below this frequency to the subwoofer
    #[arg(long, value_name = "HZ", value_parser = among(SpeakerAlignment::CROSSOVER_RANGE))]
    crossover: Option<f64>,
}

impl Plan for Options {
    type Recipe = Decoder;

    fn settings(&self, start: &mut Start<Decoder>, input: Option<&Input>) -> Result<Decoder> {
        // Some presets depend on the layout.
        let mut settings = Decoder::default();
        let uhj = self
            .playback
            .layout
            .as_ref()
            .is_some_and(|it| it.as_os_str().eq_ignore_ascii_case("uhj"));
        if !uhj {
            self.playback.choose(&mut settings)?;
        }
        let is_on_headphones = settings.headphones;
        settings = start.apply(settings);
        (settings.headphones, settings.uhj) = (is_on_headphones, uhj);
        ensure!(!uhj || self.method.is_none(), "UHJ has no --method.");
        if let Some(sofa) = &self.sofa {
            ensure!(settings.is_binaural(), "--sofa is for --layout headphones.");
            settings.play_on(Layout::read_hrtf(sofa)?);
            settings.hrtf =
                settings.hrtf.map(|it| if self.mirror_hrtf { it.mirrored() } else { it });
        }
        self.playback.adjust(&mut settings, start.has_preset())?;
        (settings.input, settings.order) = self.scene.resolve(input)?;
        settings.follows_order = self.scene.follow_order || start.has_preset();
        if let Some(method) = self.method {
            ensure!(
                !settings.headphones || matches!(method, Method::Adaptive),
                "This --method is for loudspeakers; name a speaker layout with --layout."
            );
            settings.method = Some(match method {
                Method::Gamma => decoder::Method::Gamma,
                Method::Allrad => decoder::Method::Allrad,
                Method::Optimised => decoder::Method::Optimised,
                Method::Vbap => decoder::Method::Vbap,
                Method::Adaptive => decoder::Method::Adaptive,
            });
        }
        settings.steering =
            steering::Options { constant_beta: self.constant_beta, directional: self.directional };
        Ok(settings)
    }

    fn set_parameters(&self, controls: &mut Controls) {
        controls.set(GAIN, self.gain);
        controls.set(STRENGTH, self.strength);
        self.turn.set_parameters(ROTATION, controls);
        self.playback.set_pose(HEAD, controls);
    }
}

impl Playback {
    /// Takes the layout, if one is named.
    pub fn choose(&self, settings: &mut Decoder) -> Result<()> {
        if let Some(name) = &self.layout {
            settings.play_on(layout(name)?);
        }
        let table = settings.assumption.as_ref().and_then(|it| it.table.as_ref());
        match (table, self.axes) {
            (Some(table), Some(axes)) => {
                let file = table.with_axes(speaker_layout::Axes::ALL[axes as usize].0)?;
                settings.play_on(Layout::File(file.into()));
                settings.assumption = None;
            }
            (Some(_), None) => eprintln!("note: --axes confirms or changes how the table is read."),
            (None, Some(_)) => {
                anyhow::bail!("--axes is for a table whose header does not name them.")
            }
            (None, None) => {}
        }
        Ok(())
    }

    pub fn set_pose(&self, head: RotationParameters, controls: &mut Controls) {
        for (parameter, &angle) in head.parameters().into_iter().zip(self.pose.iter().flatten()) {
            controls.set(parameter, angle);
        }
    }

    /// Takes the other options, once the layout and the head are chosen.
    pub fn adjust(&self, settings: &mut Decoder, has_preset: bool) -> Result<()> {
        let usual = if has_preset { settings.diffuse_field_eq } else { settings.hrtf.is_none() };
        settings.optimises = has_preset;
        settings.diffuse_field_eq = self.neutral || usual && !self.raw;
        ensure!(
            settings.is_binaural() || self.headphone_eq.is_none() && self.tracker.is_none(),
            "--headphone-eq and --tracker are for --layout headphones."
        );
        settings.headphone_eq = self.headphone_eq.as_deref().map(headphone_eq::read).transpose()?;
        if let Some(port) = self.tracker {
            (settings.tracking.on, settings.tracking.port) = (true, port as u16);
        }
        if self.gamma.is_some() || self.shelf.is_some() {
            ensure!(
                !settings.headphones,
                "Γ is for loudspeakers; name a speaker layout with --layout."
            );
            // Γ cannot be applied to a file's own matrices, so asking for it asks for ours.
            (settings.published, settings.curves) = (None, None);
        }
        settings.weighting = self.gamma.unwrap_or(settings.weighting);
        if let Some(path) = &self.shelf {
            settings.use_shelf(&shelf::read(path)?);
        }
        settings.near_field = self.near_field.unwrap_or(settings.near_field);
        settings.alignment.delay = self.distance_delay.unwrap_or(settings.alignment.delay);
        settings.alignment.level = self.distance_level.unwrap_or(settings.alignment.level);
        settings.alignment.crossover = self.crossover;
        Ok(())
    }
}

fn layout(name: &Path) -> Result<Layout> {
    if let Some(built_in) = name.to_str().and_then(Layout::named) {
        return Ok(built_in);
    }
    ensure!(
        name.exists(),
        "{} is neither a file nor one of headphones, {}.",
        name.display(),
        speaker_layouts::NAMES.join(", ")
    );
    Ok(Layout::read_layout(name)?)
}

fn layout_help() -> String {
    format!(
        "A table, an AmbDec, IEM, ambix or calibrated layout file, or one of headphones, {}. `decode` also takes uhj [default: headphones]",
        speaker_layouts::NAMES.join(", ")
    )
}

fn weighting(text: &str) -> Result<Weighting, String> {
    match text.to_lowercase().as_str() {
        "in-phase" => Ok(Weighting::InPhase),
        "max-re" => Ok(Weighting::MaxRe),
        "basic" => Ok(Weighting::Basic),
        number => among(GAMMA_RANGE)(number).map(Weighting::Fixed),
    }
}

fn pose(text: &str) -> Result<[f64; 3], String> {
    let angles = text.split(',').map(|it| angle(it.trim())).collect::<Result<Vec<_>, _>>()?;
    angles.try_into().map_err(|_| "give three angles, such as 30,0,0".into())
}
