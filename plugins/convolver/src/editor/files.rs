//! The ways to a file: the dialog, a typed path, and the neighbours in a folder.

use std::path::PathBuf;

use egui::Ui;
use periphon_formats::folder;
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_recipes::{
    Result,
    convolver::{Convolver, Source},
    one_of_each_set,
};
use periphon_widgets::{Icon, IconButton, theme};

use super::Session;

const RESPONSES: Request = Request::Files(FileKind::audio("Response"));

/// An index past every response, at which [`Convolver::place`] adds.
const END: usize = usize::MAX;

#[derive(Default)]
pub struct Files {
    field: PathField,
    /// The neighbour last asked for, until it has loaded. Stepping goes on from it, and so gets
    /// past a broken file.
    asked: Option<PathBuf>,
}

impl Files {
    /// The buttons that step the response at `index` through its folder, from right to left.
    pub fn show_steps(&mut self, ui: &mut Ui, session: &mut Session, index: usize) {
        self.asked.take_if(|_| !session.is_busy() && !session.has_failed());
        let here = path_of(&session.settings(), index);
        for (icon, step, help) in [
            (Icon::Next, 1, "Load the next file in this response's folder."),
            (Icon::Previous, -1, "Load the previous file in this response's folder."),
        ] {
            if ui.add_enabled(here.is_some(), IconButton::new(icon, help)).clicked()
                && let Some(here) = &here
            {
                let from = self.asked.as_ref().filter(|asked| asked.parent() == here.parent());
                // Without a neighbour, reading the file itself says what has become of it.
                let next = folder::neighbour(from.unwrap_or(here), step);
                let next = self.asked.insert(next.unwrap_or_else(|| here.clone()));
                load(session, index, vec![next.clone()]);
            }
        }
    }

    /// The path field, and the buttons that open what it names, or else a dialog.
    pub fn show_opener(&mut self, ui: &mut Ui, session: &mut Session, index: usize) {
        let width = ui.available_width() - theme::ROW - 4.0;
        let target = ui.horizontal(|ui| {
            let replace = self.field.show(ui, session, RESPONSES, width);
            let help = "Add a response to the list: another seat in the hall.";
            let add = ui.add(IconButton::new(Icon::Add, help));
            replace.then_some(index).or(add.clicked().then_some(END))
        });
        if let Some(target) = target.inner {
            let near = path_of(&session.settings(), index);
            self.field.resolve(session, RESPONSES, near.as_deref(), move |session, paths| {
                load(session, target, paths)
            });
        }
    }
}

/// Where the response at `index`, or the `.conf`, came from.
pub fn path_of(settings: &Convolver, index: usize) -> Option<PathBuf> {
    match &settings.source {
        Source::Patch(patch) => patch.path.clone(),
        source => source.responses().get(index)?.path.clone(),
    }
}

fn load(session: &mut Session, index: usize, paths: Vec<PathBuf>) {
    session
        .load(move || read_source(&paths), move |settings, source| settings.place(index, source));
}

/// Several files of one set count once, a `.conf` stands alone, and CSV files make one room.
fn read_source(paths: &[PathBuf]) -> Result<Source> {
    let mut responses = Vec::new();
    for path in one_of_each_set(paths) {
        match Source::read(path)? {
            Source::Responses(read) => responses.extend(read),
            Source::Simulated(mut room) => {
                paths[1..].iter().try_for_each(|other| room.import(0, other))?;
                return Ok(Source::Simulated(room));
            }
            patch => return Ok(patch),
        }
    }
    Ok(Source::Responses(responses))
}
