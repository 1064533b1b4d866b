//! A saved state, taken apart so that a test can read or damage it.

use periphon_formats::preset::clap_state;
use periphon_recipe::state::SETTINGS_FIELD;
use serde_json::Value;

/// The JSON in a CLAP state.
#[derive(Debug, Clone)]
pub struct State(pub Value);

impl State {
    /// Reads what a plugin has saved.
    pub fn parse(bytes: &[u8]) -> Self {
        Self(serde_json::from_slice(&bytes[size_of::<u64>()..]).unwrap())
    }

    /// What a plugin can load.
    pub fn bytes(&self) -> Vec<u8> {
        clap_state(self.0.to_string().as_bytes())
    }

    /// The text of the settings.
    pub fn text(&self) -> &str {
        self.0["fields"][SETTINGS_FIELD].as_str().unwrap()
    }

    /// The same state with any text for its settings.
    pub fn with_text(&self, text: &str) -> Self {
        let mut state = self.clone();
        state.0["fields"][SETTINGS_FIELD] = text.into();
        state
    }

    /// The settings, under `settings`, and their `format`.
    pub fn stored(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// The same state after a change to what is [`stored`](Self::stored).
    pub fn edited(&self, edit: impl FnOnce(&mut Value)) -> Self {
        let mut stored = self.stored();
        edit(&mut stored);
        self.with_text(&stored.to_string())
    }
}
