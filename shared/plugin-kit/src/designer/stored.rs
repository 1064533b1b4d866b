//! Settings with the text that a project gets of them, which is made only once.

use std::sync::{Arc, OnceLock};

use periphon_recipe::{Recipe, Result, state};

/// Settings as a project holds them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Saved {
    pub text: Arc<str>,
    /// The version that wrote them, if it is newer than this one.
    pub newer_release: Option<String>,
}

impl Saved {
    fn new(text: String) -> Self {
        Self { text: text.into(), newer_release: None }
    }

    pub fn of<R: Recipe>(settings: &R) -> Self {
        Self::new(state::encode(settings))
    }
}

pub(super) struct Stored<R> {
    pub settings: Arc<R>,
    saved: OnceLock<Saved>,
}

impl<R: Recipe> Stored<R> {
    pub fn new(settings: R) -> Arc<Self> {
        Arc::new(Self { settings: Arc::new(settings), saved: OnceLock::new() })
    }

    /// The text may take a while to make, unless [`check`](Self::check) has made it.
    pub fn saved(&self) -> Saved {
        self.check().ok();
        self.saved.get_or_init(|| Saved::of(&*self.settings)).clone()
    }

    /// Makes the text, and refuses settings of which a project could store nothing.
    pub fn check(&self) -> Result<()> {
        if self.saved.get().is_none() {
            let abridged = |error| state::encode_checked(&self.settings.abridged().ok_or(error)?);
            self.saved
                .set(Saved::new(state::encode_checked(&*self.settings).or_else(abridged)?))
                .ok();
        }
        Ok(())
    }
}
