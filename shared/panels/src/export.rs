//! The Export tab: a row for each form in which a design can be saved.

use std::{collections::BTreeMap, path::Path};

use egui::Ui;
use periphon_plugin_kit::{FileKind, PathField, Request, Session};
use periphon_recipe::{Recipe, Result};
use periphon_widgets::layout::scrolled;

use super::section;

/// Lines of text and fields for paths get no wider than this.
const WIDEST: f32 = 620.0;

/// The paths that are being typed, by the title of their row.
#[derive(Default)]
pub struct Exports(BTreeMap<&'static str, PathField>);

impl Exports {
    /// The page that holds the rows.
    pub fn page(ui: &mut Ui, rows: impl FnOnce(&mut Ui)) {
        scrolled(ui, |ui| {
            ui.set_max_width(ui.available_width().min(WIDEST));
            rows(ui);
        });
    }

    /// A title, a sentence, and the field that has `write` called in the background.
    pub fn row<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        title: &'static str,
        text: &str,
        request: Request,
        write: impl FnOnce(&R, &Path) -> Result<()> + Send + 'static,
    ) {
        section(ui, title, text);
        let what = if matches!(request, Request::Folder) { "the files in " } else { "" };
        self.0.entry(title).or_default().export(ui, session, request, move |settings, path| {
            write(settings, path).map(|()| format!("Saved {what}{}.", path.display()))
        });
    }

    /// The row for a whole filter matrix in one file, for which `name` is suggested.
    pub fn packed<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        name: &'static str,
        write: impl FnOnce(&R, &Path) -> Result<()> + Send + 'static,
    ) {
        let text = "For Periphon Convolver, X-volver, mcfx and SPARTA.";
        self.row(ui, session, "One packed WAV", text, Request::NewFile(FileKind::WAV, name), write);
    }
}
