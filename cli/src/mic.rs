//! `periphon mic`.

use std::path::Path;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use periphon_microphone_recipe::{Array, Capsule, MAX_MICROPHONES, Microphone, ROTATION};
use periphon_recipe::Controls;
use periphon_spatial::speaker_layouts;

use crate::{
    input::Input,
    lists::{self, AimOptions, List},
    options::{RotationOptions, SceneOptions},
    start::{Plan, Start},
    values::within,
};

const ANY: Capsule = Capsule::numbered(0);

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    aim: AimOptions,
    /// 0 is omnidirectional, 1 cardioid, 1.5 hypercardioid and 2 figure-of-eight [default: 1]
    #[arg(long, value_name = "D,…", value_delimiter = ',', value_parser = within(ANY.directivity))]
    directivity: Vec<f64>,
    /// Narrow the patterns with the higher orders of IN, from 1 to 7 [default: 1]
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = within(ANY.beam_order))]
    beam_order: Vec<f64>,
    /// The level on the axis [default: 0]
    #[arg(long, value_name = "DB,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = within(ANY.gain))]
    gain: Vec<f64>,
    /// Start from a classic arrangement, which the options above then adjust
    #[arg(long, value_name = "NAME", ignore_case = true, conflicts_with = "layout")]
    array: Option<Classic>,
    /// Start from one microphone for each loudspeaker of a built-in layout or a layout file
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,
    #[command(flatten)]
    scene: SceneOptions,
    #[command(flatten)]
    turn: RotationOptions,
}

#[derive(Clone, Copy, ValueEnum)]
enum Classic {
    /// Two cardioids at ±45°
    Xy,
    /// Two figures-of-eight at ±45°
    Blumlein,
    /// A cardioid to the front and a figure-of-eight to the left
    #[value(alias = "m/s")]
    Ms,
    /// L, R, C, Ls and Rs
    #[value(name = "5.0")]
    Surround,
}

impl Plan for Options {
    type Recipe = Microphone;

    fn settings(&self, start: &mut Start<Microphone>, input: Option<&Input>) -> Result<Microphone> {
        let (convention, order) = self.scene.resolve(input)?;
        let beam_order = self.beam_order.iter().copied().fold(1.0, f64::max);
        if beam_order > order as f64 {
            eprintln!("warning: the input ends at order {order}, and so does the beam order.");
        }
        let follows_order = self.scene.follow_order || start.has_preset();
        let mut settings = start.apply(Microphone {
            input: convention,
            order,
            follows_order,
            ..Default::default()
        });
        if !start.has_preset() || self.array.is_some() || self.layout.is_some() {
            self.array()?.apply(&mut settings, &mut start.controls);
        }
        lists::check(&self.lists(), settings.outputs.len(), MAX_MICROPHONES, "microphones")?;
        for index in 0..settings.outputs.len() {
            let parameters = Capsule::numbered(index).parameters();
            lists::set_parameters(&self.lists(), index, &parameters, &mut start.controls);
        }
        Ok(settings)
    }

    fn set_parameters(&self, controls: &mut Controls) {
        self.turn.set_parameters(ROTATION, controls);
    }
}

impl Options {
    /// In the order of [`Capsule::parameters`].
    fn lists(&self) -> [List<'_>; 5] {
        let [azimuth, elevation] = self.aim.lists();
        [
            azimuth,
            elevation,
            List::new("--directivity", &self.directivity),
            List::new("--beam-order", &self.beam_order),
            List::new("--gain", &self.gain),
        ]
    }

    fn array(&self) -> Result<Array> {
        Ok(match (self.array, &self.layout) {
            (Some(Classic::Xy), _) => Array::xy(),
            (Some(Classic::Blumlein), _) => Array::blumlein(),
            (Some(Classic::Ms), _) => Array::mid_side(),
            (Some(Classic::Surround), _) => Array::surround(),
            (_, Some(name)) if let Some(layout) = speaker_layouts::named(name) => {
                Array::of_layout(&layout)?
            }
            (_, Some(name)) if Path::new(name).exists() => Array::read(Path::new(name))?,
            (_, Some(name)) => {
                bail!("{name} is neither a file nor one of {}.", speaker_layouts::NAMES.join(", "))
            }
            (None, None) => Array::cardioids(lists::longest(&self.lists()))?,
        })
    }
}
