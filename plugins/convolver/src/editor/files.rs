//! The ways to a file: the dialog, a typed path, and the neighbours in a folder.

use std::path::PathBuf;

use egui::Ui;
use periphon_convolver_recipe::{Convolver, Source};
use periphon_panels::{Steps, reading};
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_widgets::{Icon, IconButton, theme};

use super::Session;

const RESPONSES: Request = Request::Files(FileKind::RESPONSE);

/// An index past every response, at which [`Convolver::place`] adds.
const END: usize = usize::MAX;

#[derive(Default)]
pub struct Files {
    field: PathField,
    steps: Steps,
}

impl Files {
    /// The buttons that step the response at `index` through its folder, from right to left.
    pub fn show_steps(&mut self, ui: &mut Ui, session: &mut Session, index: usize) {
        let here = path_of(&session.settings(), index);
        if let Some(next) = self.steps.show(ui, session, here.as_deref()) {
            load(session, index, vec![next]);
        }
    }

    /// The path field, and the buttons that open what it names, or else a dialog.
    pub fn show_opener(&mut self, ui: &mut Ui, session: &mut Session, index: usize) {
        let width = ui.available_width() - theme::ROW - 4.0;
        let target = ui.horizontal(|ui| {
            let replace = self.field.show(ui, session, RESPONSES, width);
            let help = "Add an impulse response to the list: another source position in the hall.";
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

pub fn load(session: &mut Session, index: usize, paths: Vec<PathBuf>) {
    let choices = reading::choices(session);
    session.load(
        move || periphon_responses::open(&paths, &choices),
        move |settings, source| settings.place(index, source.into()),
    );
}
