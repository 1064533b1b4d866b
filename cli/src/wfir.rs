//! `periphon wfir`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use periphon_recipe::Controls;
use periphon_wfir_recipe::{GAIN, Lambda, Role, Source, Wfir};

use crate::{
    input::Input,
    start::{Plan, Start},
    values::within,
    warp::{Fitting, Reading, lambda},
};

#[derive(Args)]
pub struct Options {
    /// Warped taps to play as they are: audio, or columns of text
    #[arg(long, value_name = "FILE", required_unless_present_any = ["ir", "preset"], conflicts_with_all = ["ir", "taps", "method", "timing", "equalise"])]
    coefficients: Option<PathBuf>,
    /// A response to warp first, as `warp` would
    #[arg(long, value_name = "FILE")]
    ir: Option<PathBuf>,
    /// The playback λ at the file's rate: a number, bark or best [default: as marked in the
    /// coefficients, or best for --ir]
    #[arg(long, value_name = "L", value_parser = lambda)]
    lambda: Option<Lambda>,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    reading: Reading,
    /// The level of the output
    #[arg(long, value_name = "DB", default_value_t = GAIN.default, value_parser = within(GAIN))]
    gain: f64,
}

impl Plan for Options {
    type Recipe = Wfir;

    fn settings(&self, start: &mut Start<Wfir>, input: Option<&Input>) -> Result<Wfir> {
        let read = |path| self.reading.read(path, input.map(|input| input.rate));
        let settings = match (&self.coefficients, &self.ir) {
            (Some(path), _) => self.as_they_are(read(path)?)?,
            (None, Some(path)) => self.fitting.settings(read(path)?, self.lambda, start)?,
            (None, None) if start.has_preset() => {
                let preset = start.apply(Wfir::default());
                Wfir { lambda: self.lambda.unwrap_or(preset.lambda), ..preset }
            }
            (None, None) => bail!("Name a filter with --coefficients or --ir."),
        };
        Ok(Wfir { mono_input: input.is_some_and(|input| input.channels == 1), ..settings })
    }

    fn set_parameters(&self, controls: &mut Controls) {
        controls.set(GAIN, self.gain);
    }
}

impl Options {
    fn as_they_are(&self, source: Source) -> Result<Wfir> {
        let lambda = match self.lambda.or(source.marked_lambda.map(Lambda::Fixed)) {
            Some(Lambda::Best) | None => bail!(
                "The taps in {} belong to one λ; give it as a number with --lambda.",
                source.name
            ),
            Some(lambda) => lambda,
        };
        Ok(Wfir { source: Some(source), role: Role::Taps, lambda, ..Wfir::default() })
    }
}
