//! Options that several commands share.

use anyhow::Result;
use clap::Args;
use periphon_recipe::{Controls, Parameter, RotationParameters};
use periphon_spatial::Convention;

use crate::format::Format;
use crate::input::Input;
use crate::values::{angle, order};

/// Puts an option's value in place of a setting, if it is given.
pub fn set<T>(setting: &mut T, option: Option<T>) {
    if let Some(value) = option {
        *setting = value;
    }
}

/// Sets a parameter, if its option is given.
pub fn set_parameters(controls: &mut Controls, parameter: Parameter, option: Option<f64>) {
    option.into_iter().for_each(|value| controls.set(parameter, value));
}

/// How to read a B-format input.
#[derive(Args)]
pub struct SceneOptions {
    /// The convention of IN [default: as marked in the file, or else ambix]
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<Format>,
    /// Use the scene up to this order [default: all of IN, or 3 in a preset]
    #[arg(long, value_name = "N", value_parser = order())]
    order: Option<usize>,
    /// Follow the order of what sounds, where the higher channels are silent [default: with --preset]
    #[arg(long)]
    pub follow_order: bool,
}

impl SceneOptions {
    /// The convention and the order in which to play `input`, or to save a preset.
    pub fn resolve(&self, input: Option<&Input>) -> Result<(Convention, usize)> {
        let declared = self.format.map(Format::of_scene).transpose()?;
        let Some(input) = input else {
            return Ok((declared.unwrap_or(Convention::AMBIX), self.order.unwrap_or(3)));
        };
        let convention = input.convention(declared)?;
        let held = input.order(convention)?;
        if self.order.is_some_and(|asked| asked > held) {
            eprintln!("note: {} ends at order {held}, and is played at that.", input.name);
        }
        Ok((convention, self.order.map_or(held, |asked| asked.min(held))))
    }
}

/// The convention in which B-format is written.
#[derive(Args)]
pub struct OutFormat {
    /// The convention of B-format output [default: ambix]
    #[arg(long, value_name = "F", ignore_case = true)]
    out_format: Option<Format>,
}

impl OutFormat {
    /// B-format stays as it is computed, in ambiX, when no convention is asked for.
    pub fn convention(&self) -> Convention {
        self.given().unwrap_or(Convention::AMBIX)
    }

    pub fn given(&self) -> Option<Convention> {
        self.out_format.and_then(Format::convention)
    }
}

/// The rotation of a scene.
#[derive(Args)]
pub struct RotationOptions {
    /// Turn the scene to the left
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle)]
    yaw: f64,
    /// Lift the front of the scene
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle)]
    pitch: f64,
    /// Lift the left side of the scene
    #[arg(long, value_name = "DEG", default_value_t = 0.0, value_parser = angle)]
    roll: f64,
}

impl RotationOptions {
    pub fn turns(&self) -> bool {
        [self.yaw, self.pitch, self.roll] != [0.0; 3]
    }

    pub fn set_parameters(&self, turn: RotationParameters, controls: &mut Controls) {
        for (parameter, angle) in
            turn.parameters().into_iter().zip([self.yaw, self.pitch, self.roll])
        {
            controls.set(parameter, angle);
        }
    }
}
