//! Stepping through the files of a folder.

use std::path::{Path, PathBuf};

use egui::Ui;
use periphon_formats::folder;
use periphon_plugin_kit::Session;
use periphon_recipe::Recipe;
use periphon_widgets::{Icon, IconButton};

/// The buttons for the next and the previous file.
#[derive(Default)]
pub struct Steps {
    /// The neighbour last asked for, until it has loaded. Stepping goes on from it, and so gets
    /// past a broken file.
    asked: Option<PathBuf>,
}

impl Steps {
    /// Shows them from right to left for the file that is `here`. Returns the file to load.
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &Session<R>,
        here: Option<&Path>,
    ) -> Option<PathBuf> {
        self.asked.take_if(|_| !session.is_busy() && !session.has_failed());
        let mut chosen = None;
        for (icon, step, help) in [
            (Icon::Next, 1, "Load the next file in this response's folder."),
            (Icon::Previous, -1, "Load the previous file in this response's folder."),
        ] {
            if ui.add_enabled(here.is_some(), IconButton::new(icon, help)).clicked()
                && let Some(here) = here
            {
                let from = self.asked.as_deref().filter(|asked| asked.parent() == here.parent());
                // Without a neighbour, reading the file itself says what has become of it.
                chosen = folder::neighbour(from.unwrap_or(here), step).or(Some(here.into()));
                self.asked.clone_from(&chosen);
            }
        }
        chosen
    }
}
