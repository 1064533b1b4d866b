//! `periphon preset`: a command's options as a file that its plugin loads.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};
use periphon_recipe::{Recipe, Setup, state};

use crate::output::{ends_in, warn};
use crate::start::Plan;
use crate::start::Planned;
use crate::{auralize, convolve, crosstalk, decode, encode, measure, mic, wfir};

/// The rate at which a preset is tried before it is saved. The plugin designs for the project's.
const TRIAL_RATE: f64 = 48_000.0;

#[derive(Subcommand)]
pub enum Plugin {
    /// Periphon Auralizer, with the options of `auralize`
    Auralizer(Box<Save<auralize::Options>>),
    /// Periphon Convolver, with the options of `convolve`
    Convolver(Save<convolve::Options>),
    /// Periphon Crosstalk, with the options of `crosstalk`
    Crosstalk(Save<crosstalk::Options>),
    /// Periphon Decoder, with the options of `decode`
    Decoder(Save<decode::Options>),
    /// Periphon Encoder, with the options of `encode`
    Encoder(Save<encode::Options>),
    /// Periphon Microphone, with the options of `mic`
    Microphone(Save<mic::Options>),
    /// Periphon Sweep, with the options of `sweep` and the wiring of a measurement
    Sweep(Save<measure::Options>),
    /// Periphon WFIR, with the options of `wfir`
    Wfir(Save<wfir::Options>),
}

impl Plugin {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Auralizer(save) => save.run(),
            Self::Convolver(save) => save.run(),
            Self::Crosstalk(save) => save.run(),
            Self::Decoder(save) => save.run(),
            Self::Encoder(save) => save.run(),
            Self::Microphone(save) => save.run(),
            Self::Sweep(save) => save.run(),
            Self::Wfir(save) => save.run(),
        }
    }
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Save<P: Plan> {
    /// The file to write: X.clapstate or X.vstpreset
    #[arg(short, long, value_name = "OUT", value_parser = preset_path)]
    output: PathBuf,
    #[command(flatten)]
    plan: Planned<P>,
}

impl<P: Plan> Save<P> {
    fn run(&self) -> Result<()> {
        let (settings, controls) = self.plan.resolve(None)?;
        warn(&settings.design(Setup::offline(TRIAL_RATE))?.io.warnings);
        let bytes = match ends_in(&self.output, "vstpreset") {
            true => state::vst3_preset(&settings, &controls)?,
            false => state::clap_state(&settings, &controls)?,
        };
        Ok(periphon_formats::write_atomically(&self.output, &bytes)?)
    }
}

fn preset_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_known = ends_in(&path, "clapstate") || ends_in(&path, "vstpreset");
    is_known.then_some(path).ok_or("end the name in .clapstate or .vstpreset")
}
