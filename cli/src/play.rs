//! Streams a file through any recipe.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use periphon_recipe::{Controls, Design, Player, Recipe, Setup, render};

use crate::input::Input;
use crate::output::{Output, warn};
use crate::start::Plan;
use crate::start::Planned;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Play<P: Plan> {
    /// The audio to play
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plan: Planned<P>,
}

/// What has played a file.
pub struct Played<R: Recipe> {
    pub settings: R,
    pub controls: Controls,
    pub design: Design<R>,
    pub rate: f64,
}

impl<P: Plan> Play<P> {
    pub fn run(&self) -> Result<()> {
        self.play().map(drop)
    }

    pub fn play(&self) -> Result<Played<P::Recipe>> {
        let (input, mut reader) = Input::open(&self.input)?;
        let (settings, controls) = self.plan.resolve(Some(&input))?;
        let mut design = settings.design(Setup::offline(input.rate))?;
        warn(&design.io.warnings);
        let port = &design.io.input;
        ensure!(
            port.convention.is_some() || input.channels == port.width(),
            "{} has {} channel{}, but these options take {} ({}). {}",
            input.name,
            input.channels,
            if input.channels == 1 { "" } else { "s" },
            port.width(),
            port.format,
            P::FOR_OTHER_CHANNELS
        );
        if design.player.latency() > 0 {
            eprintln!("note: the output lags the input by {} samples.", design.player.latency());
        }
        self.output.stream(reader.frames(), |path, progress| {
            render::file(&mut design, &controls, &mut reader, path, progress)
        })?;
        Ok(Played { settings, controls, design, rate: input.rate })
    }
}
