//! Settings and parameters as projects and presets store them.
//!
//! A plugin's state is one JSON object. `params` maps each parameter's id to `{"f32": value}` or
//! `{"bool": value}`. `fields.settings` is a string of JSON in turn, `{"format": 1, "settings":
//! {…}}`, which holds the recipe with all its data. Each recipe counts its own formats. A field that
//! a state lacks gets the value with which older releases played, which may not be a new instance's.

use serde::{Deserialize, Serialize, de::IgnoredAny};
use serde_json::{Map, Value, json};

use crate::{Controls, Error, Identity, Kind, Recipe, Result, refuse};

/// The key of the settings among the state's fields.
pub const SETTINGS_FIELD: &str = "settings";

/// The framework loads at most 256 MiB of CLAP state; this leaves room for the rest of it.
pub const LARGEST_SETTINGS: usize = 255 << 20;

#[derive(Serialize, Deserialize)]
struct Stored<T> {
    format: u32,
    settings: T,
}

/// The settings as text.
pub fn encode<R: Recipe>(settings: &R) -> String {
    serde_json::to_string(&Stored { format: R::FORMAT, settings })
        .expect("settings have no map keys that JSON lacks")
}

/// Reads what any release has saved with [`encode`].
pub fn decode<R: Recipe>(text: &str) -> Result<R> {
    let damaged = |cause| Error::Settings(format!("The saved settings are damaged ({cause})."));
    let Stored::<IgnoredAny> { format, .. } = serde_json::from_str(text).map_err(damaged)?;
    if format > R::FORMAT {
        refuse!("These settings were saved by a newer Periphon; update it to open them.");
    }
    Ok(serde_json::from_str::<Stored<R>>(text).map_err(damaged)?.settings)
}

/// As [`encode`], but refuses settings that a project could save and not open again.
pub fn encode_checked<R: Recipe>(settings: &R) -> Result<String> {
    let text = encode(settings);
    let size = text.len();
    if size > LARGEST_SETTINGS {
        refuse!(
            "This would take {} MiB in the project, and a plugin can store {} MiB; shorten the \
             responses, or spread them over several instances.",
            size >> 20,
            LARGEST_SETTINGS >> 20
        );
    }
    Ok(text)
}

/// The bytes that the plugin's CLAP classes would save.
pub fn clap_state<R: Recipe>(settings: &R, controls: &Controls) -> Result<Vec<u8>> {
    Ok(periphon_formats::preset::clap_state(&whole_state(settings, controls)?))
}

/// A `.vstpreset` for the plugin's first VST3 class.
pub fn vst3_preset<R: Recipe>(settings: &R, controls: &Controls) -> Result<Vec<u8>> {
    let class = R::IDENTITY.vst3_class(Identity::FIRST_CLASS);
    Ok(periphon_formats::preset::vst3(class, &whole_state(settings, controls)?))
}

fn whole_state<R: Recipe>(settings: &R, controls: &Controls) -> Result<Vec<u8>> {
    let value = |parameter: crate::Parameter| match parameter.kind {
        Kind::Number { .. } => json!({ "f32": controls.get(parameter) }),
        Kind::Switch => json!({ "bool": controls.is_on(parameter) }),
    };
    let parameters: Map<String, Value> =
        R::all_parameters().into_iter().map(|each| (each.id(), value(each))).collect();
    let mut state = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "params": parameters,
    });
    // `json!` would copy the text.
    state["fields"][SETTINGS_FIELD] = encode_checked(settings)?.into();
    Ok(state.to_string().into_bytes())
}
