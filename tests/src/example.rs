//! The states with which every plugin is tried: its default, its factory presets and its saved samples.

use std::fmt;

use periphon_recipe::{Controls, Recipe, state};
use xtask::Plugin;

use crate::host::{Class, Instance, Setup};
use crate::released::Sample;

/// What the tests do with a plugin's recipe, whatever its type.
struct Recipes {
    presets: fn(&Class) -> Vec<Example>,
    encode_again: fn(&str) -> String,
}

/// Each plugin's folder and recipe, as `build.rs` finds them.
const RECIPES: &[(&str, Recipes)] = include!(concat!(env!("OUT_DIR"), "/recipes.rs"));

impl Recipes {
    const fn of<R: Recipe>() -> Self {
        Self {
            presets: factory_presets::<R>,
            encode_again: |text| state::encode(&state::decode::<R>(text).unwrap()),
        }
    }

    fn find(plugin: &Plugin) -> &'static Self {
        &RECIPES.iter().find(|(folder, _)| *folder == plugin.folder).unwrap().1
    }
}

/// A plugin's stored settings, after this release has decoded and encoded them.
pub fn encoded_again(plugin: &Plugin, settings: &str) -> String {
    (Recipes::find(plugin).encode_again)(settings)
}

/// A class, and a state for it.
#[derive(Clone)]
pub struct Example {
    /// What plays it.
    pub class: Class,
    /// The name of the preset or the sample.
    pub name: String,
    /// The bytes that a CLAP host would keep.
    pub state: Vec<u8>,
}

impl Example {
    /// The default of every class, and each other state once, dealt to its plugin's classes in turn.
    pub fn all() -> Vec<Self> {
        let mut examples = Vec::new();
        for plugin in Plugin::all().unwrap() {
            let classes = Class::in_bundle(&plugin);
            examples.extend(classes.iter().map(Self::default_of));
            let dealt = Self::of(&classes[0]).into_iter().skip(1).zip(classes.iter().cycle());
            examples.extend(dealt.map(|(example, class)| Self { class: class.clone(), ..example }));
        }
        examples
    }

    /// Every state of one class, beginning with its default.
    pub fn of(class: &Class) -> Vec<Self> {
        let presets = Recipes::find(&class.plugin).presets;
        [vec![Self::default_of(class)], presets(class), Self::samples_of(class)].concat()
    }

    /// The state of a new instance.
    pub fn default_of(class: &Class) -> Self {
        Self { class: class.clone(), name: "default".into(), state: class.instantiate().save() }
    }

    /// The states that earlier releases of a class have saved.
    pub fn samples_of(class: &Class) -> Vec<Self> {
        let example = |sample: Sample| Self {
            class: class.clone(),
            state: sample.state(),
            name: sample.name,
        };
        Sample::of(&class.plugin).into_iter().map(example).collect()
    }

    /// An active instance.
    pub fn open(&self, setup: Setup) -> Instance {
        self.class.open(&self.state, setup)
    }
}

impl fmt::Display for Example {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} ({})", self.class, self.name)
    }
}

/// The presets as they act on a new instance, without those that change nothing there.
fn factory_presets<R: Recipe>(class: &Class) -> Vec<Example> {
    let state_after = |apply: fn(&mut R, &mut Controls)| {
        let (mut settings, mut controls) = (R::default(), Controls::of::<R>());
        apply(&mut settings, &mut controls);
        state::clap_state(&settings, &controls).unwrap()
    };
    let default = state_after(|_, _| ());
    let examples = R::presets().into_iter().map(|preset| Example {
        class: class.clone(),
        name: preset.name.into(),
        state: state_after(preset.apply),
    });
    examples.filter(|example| example.state != default).collect()
}
