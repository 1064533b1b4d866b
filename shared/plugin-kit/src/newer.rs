//! Keeping what a newer release has saved, so that a project loses nothing by passing through this one.
//!
//! The framework saves only the parameters that it knows, under the present version. Whatever else
//! a state holds is therefore moved into its fields, which are saved again as they are.

use std::collections::BTreeSet;

use nice_plug::{
    params::persist::{deserialize_field, serialize_field},
    prelude::PluginState,
};
use periphon_recipe::Parameter;

/// The field that names the version which wrote the settings, if it is a newer one.
pub(crate) const RELEASE_FIELD: &str = "release";

/// Puts the version that wrote the settings into [`RELEASE_FIELD`], if it is newer than this one.
pub(crate) fn note_release(state: &mut PluginState) {
    let release = state.fields.remove(RELEASE_FIELD).unwrap_or_else(|| state.version.clone());
    if numbers(&release) > numbers(env!("CARGO_PKG_VERSION")) {
        state.fields.insert(RELEASE_FIELD.into(), release);
    }
}

fn numbers(version: &str) -> Vec<u32> {
    version.split(['.', '-', '+']).take(3).map_while(|number| number.parse().ok()).collect()
}

/// Moves parameters other than `known` into fields, and takes back those of `known` that an older
/// release has moved there.
pub(crate) fn shelve_parameters(state: &mut PluginState, known: &[Parameter]) {
    let field = |id: &str| format!("parameter.{id}");
    let known: BTreeSet<String> = known.iter().map(Parameter::id).collect();
    for (id, value) in state.params.extract_if(.., |id, _| !known.contains(id)) {
        state.fields.extend(serialize_field(&value).map(|text| (field(&id), text)));
    }
    for id in known {
        let value = state.fields.remove(&field(&id)).and_then(|text| deserialize_field(&text).ok());
        state.params.extend(value.map(|value| (id, value)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_ordered_by_number_and_nonsense_is_oldest() {
        let rising = ["", "0.1.0", "0.9.3", "0.10.0-beta.7", "1.0.0"].map(numbers);
        assert!(rising.windows(2).all(|pair| pair[0] < pair[1]));
        assert_eq!(numbers("tomorrow"), numbers(""));
    }
}
