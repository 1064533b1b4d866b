//! `periphon mix`: what a bus does in a host.

mod bus;

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use periphon_dsp::level;

use crate::input::Input;
use crate::lists::{self, List};
use crate::mix::bus::{Bus, Stem};
use crate::output::{Output, warn};
use crate::values::among;
use crate::{format::Format, options::OutFormat};

#[derive(Args)]
pub struct Options {
    /// The scenes, of any orders and lengths. They start together
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// The level of all scenes, or of each [default: 0]
    #[arg(long, value_name = "DB,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = among(-120.0..=24.0))]
    gain: Vec<f64>,
    /// The convention of any IN that is not marked with its own [default: ambix]
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<Format>,
    #[command(flatten)]
    out_format: OutFormat,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let gains = List::new("--gain", &self.gain);
        lists::check(&[gains], self.inputs.len(), Bus::MOST_STEMS, "scenes")?;
        let declared = self.format.map(Format::of_scene).transpose()?;
        let mut stems = Vec::new();
        for (index, path) in self.inputs.iter().enumerate() {
            let (input, reader) = Input::open(path)?;
            let convention = input.convention(input.marked.flatten().or(declared))?;
            let order = input.order(convention)?;
            let gain = level::from_db(gains.value(index).unwrap_or(0.0));
            stems.push(Stem { name: input.name, reader, convention, order, gain });
        }
        let bus = Bus::new(stems, self.out_format.convention())?;
        warn(&bus.warnings());
        self.output.stream(bus.frames(), |path, progress| bus.write(path, progress))
    }
}
