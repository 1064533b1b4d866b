//! Streams a file through any recipe.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use periphon_formats::audio::Reader;
use periphon_recipes::{
    Controls, Design, Outline, Player, Recipe, Setup, marked_convention, render,
};

use crate::options::{Input, Plan};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Play<P: Plan> {
    /// The audio to play
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    plan: P,
}

impl<P: Plan> Play<P> {
    pub fn run(&self) -> Result<()> {
        self.play().map(drop)
    }

    /// The parameters, as the options set them.
    pub fn controls(&self) -> Controls {
        self.plan.controls()
    }

    /// Plays the file, and returns the design that did it.
    pub fn play(&self) -> Result<Design<P::Recipe>> {
        let mut reader = Reader::open(&self.input)?;
        let input = Input {
            name: self.input.display().to_string(),
            channels: reader.channels(),
            rate: reader.rate(),
            marked: marked_convention(reader.tags()),
        };
        let mut design = self.plan.settings(Some(&input))?.design(Setup::offline(reader.rate()))?;
        warn(&design.outline);
        let port = &design.outline.input;
        ensure!(
            port.convention.is_some() || input.channels == port.width(),
            "{} has {} channels, but these options take {} ({}).",
            input.name,
            input.channels,
            port.width(),
            port.format
        );
        if design.player.latency() > 0 {
            eprintln!("note: the output lags the input by {} samples.", design.player.latency());
        }

        // It draws only on a terminal.
        let bar = ProgressBar::new(reader.frames());
        bar.set_style(ProgressStyle::with_template("{wide_bar} {percent:>3}% {eta:>4}")?);
        let progress = |frames| bar.inc(frames as u64);
        let outcome =
            render::file(&mut design, &self.plan.controls(), &mut reader, &self.output, progress);
        bar.finish_and_clear();
        outcome?;
        Ok(design)
    }
}

/// Prints where a design does less than was asked.
pub fn warn(outline: &Outline) {
    outline.warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}
