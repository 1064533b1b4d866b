//! `--preset`: the factory preset from which a command's other options start.

use anyhow::Result;
use clap::Args;
use periphon_recipe::{Controls, Preset, Recipe};

use crate::input::Input;

/// A command's options, which stand for a plugin's settings and parameters.
pub trait Plan: Args {
    type Recipe: Recipe;

    /// What to do when the input has another number of channels than the settings take.
    const FOR_OTHER_CHANNELS: &str = "Choose a file with that many.";

    /// The settings for playing `input`, or for a preset if there is none. They begin with `start`.
    fn settings(
        &self,
        start: &mut Start<Self::Recipe>,
        input: Option<&Input>,
    ) -> Result<Self::Recipe>;

    /// Sets the parameters whose options are given.
    fn set_parameters(&self, controls: &mut Controls);
}

/// A command's options, with the preset that they change.
#[derive(Args)]
pub struct Planned<P: Plan> {
    #[command(flatten)]
    preset: PresetOption<P::Recipe>,
    #[command(flatten)]
    plan: P,
}

impl<P: Plan> Planned<P> {
    /// The settings and parameters for playing `input`, or for a preset if there is none.
    pub fn resolve(&self, input: Option<&Input>) -> Result<(P::Recipe, Controls)> {
        let mut start = self.preset.start();
        let settings = self.plan.settings(&mut start, input)?;
        self.plan.set_parameters(&mut start.controls);
        Ok((settings, start.controls))
    }
}

type Apply<R> = fn(&mut R, &mut Controls);

#[derive(Args)]
pub struct PresetOption<R: Recipe> {
    #[arg(long, value_name = "NAME", value_parser = named::<R>, help = help::<R>())]
    preset: Option<Apply<R>>,
}

impl<R: Recipe> PresetOption<R> {
    pub fn start(&self) -> Start<R> {
        Start { preset: self.preset, controls: Controls::of::<R>() }
    }
}

/// What there is before any other option counts.
pub struct Start<R> {
    preset: Option<Apply<R>>,
    /// As the preset has left them.
    pub controls: Controls,
}

impl<R: Recipe> Start<R> {
    pub fn has_preset(&self) -> bool {
        self.preset.is_some()
    }

    /// Lets the preset, if any, change `settings`.
    pub fn apply(&mut self, mut settings: R) -> R {
        self.preset.into_iter().for_each(|apply| apply(&mut settings, &mut self.controls));
        settings
    }

    /// A new instance after the preset. Without one it is `plain`, which keeps the sound of command
    /// lines when the plugin's defaults change.
    pub fn or(&mut self, plain: R) -> R {
        if self.has_preset() { self.apply(R::default()) } else { plain }
    }
}

fn presets<R: Recipe>() -> impl Iterator<Item = Preset<R>> {
    std::iter::once(Preset { name: "Default", apply: |_, _| () }).chain(R::presets())
}

/// A preset's name as it is typed: `Church (simulated)` is `church-simulated`.
fn typed(name: &str) -> String {
    let name = name.to_lowercase().replace(['\'', '/'], "");
    let words = name.split(|letter: char| !letter.is_alphanumeric() && letter != '.');
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}

fn names<R: Recipe>() -> String {
    presets::<R>().map(|preset| typed(preset.name)).collect::<Vec<_>>().join(", ")
}

fn named<R: Recipe>(name: &str) -> Result<Apply<R>, String> {
    let found = presets().find(|preset| typed(preset.name) == typed(name));
    found.map(|preset| preset.apply).ok_or_else(|| format!("choose from {}", names::<R>()))
}

fn help<R: Recipe>() -> String {
    format!(
        "Start from a new instance of the plugin, or from one of its factory presets, in place of \
         the defaults below: {}",
        names::<R>()
    )
}
