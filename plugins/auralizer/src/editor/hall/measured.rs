//! The responses of a measured hall.

use std::path::PathBuf;

use egui::{Align, Layout, RichText, Ui};
use periphon_auralizer_recipe::{Hall, Track};
use periphon_panels::{Steps, loaded, note, reading};
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_responses::{ImpulseResponse, open_responses, simulated::Simulated};
use periphon_spatial::harmonics;
use periphon_widgets::{layout::scrolled, theme};

use super::{Session, place, simulate};

const RESPONSES: Request = Request::Files(FileKind::audio("IR file"));

#[derive(Default)]
pub struct Files {
    hall: PathField,
    more: PathField,
    steps: Steps,
}

impl Files {
    /// `room` is what plays without any response.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        responses: &[ImpulseResponse],
        room: &Simulated,
    ) {
        open(ui, session, &mut self.hall, responses, 0);
        if responses.is_empty() {
            let text = "Open the response of a real hall, or two for the left and the \
                        right of its stage. Until then, the simulated room plays on.";
            return note(ui, text);
        }
        let track = session.settings().track;
        scrolled(ui, |ui| {
            for index in 0..responses.len() {
                ui.push_id(index, |ui| {
                    show_response(ui, session, &mut self.steps, responses, index, room)
                });
            }
            if responses.iter().any(|it| it.can_upmix(harmonics::MAX_ORDER))
                && let Some(order) = reading::show_upmix(ui, session.settings().upmix)
            {
                session.edit(|settings| settings.upmix = order);
            }
            if track == Track::Separate || responses.len() < 2 {
                ui.add_space(theme::GAP);
                note(
                    ui,
                    match track {
                        Track::Separate => "Add a response for the next input:",
                        _ => "Add one for the right of the stage, if you have it:",
                    },
                );
                open(ui, session, &mut self.more, responses, responses.len());
            }
        });
    }
}

/// A row that reads files, which follow the first `kept` of the `responses`.
fn open(
    ui: &mut Ui,
    session: &mut Session,
    field: &mut PathField,
    responses: &[ImpulseResponse],
    kept: usize,
) {
    let near = responses.last().and_then(|last| last.path.as_deref());
    let kept = responses[..kept].to_vec();
    field.row(ui, session, RESPONSES, near, |session, paths| load(session, kept, paths));
}

/// Plays the files at `paths` after the responses that are `kept`.
pub fn load(session: &mut Session, kept: Vec<ImpulseResponse>, paths: Vec<PathBuf>) {
    let choices = reading::choices(session);
    let read = move || {
        // Mono files are the channels of one response.
        let mut opened = open_responses(&paths, &choices)?;
        if ImpulseResponse::can_join(&opened) {
            opened = vec![ImpulseResponse::join(&opened)?];
        }
        Ok([kept, opened].concat())
    };
    session.load(read, |settings, all| settings.hall = Hall::Measured(all));
}

fn show_response(
    ui: &mut Ui,
    session: &mut Session,
    steps: &mut Steps,
    all: &[ImpulseResponse],
    index: usize,
    room: &Simulated,
) {
    let response = &all[index];
    ui.add_space(4.0);
    let help = "Remove this response. Without any, the simulated room plays.";
    let size = egui::vec2(ui.available_width(), theme::ROW);
    let heading = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let next = steps.show(ui, session, response.path.as_deref());
        let name = match all.len() {
            1 => response.name.clone(),
            count => {
                format!("{}: {}", place(session.settings().track, index, count), response.name)
            }
        };
        (next, loaded(ui, &name, help))
    });
    let (next, is_removed) = heading.inner;
    if let Some(path) = next {
        let mut all = all.to_vec();
        session.load(
            move || ImpulseResponse::read(&path),
            move |settings, read| {
                all[index] = read;
                settings.hall = Hall::Measured(all);
            },
        );
    }
    ui.add_space(-7.0);
    note(ui, reading::facts(response));
    let declared = reading::show(ui, response);
    if let Some(reason) = &response.guess {
        ui.label(RichText::new(format!("A guess. {reason}")).small().color(theme::WARNING));
    }

    if is_removed && all.len() == 1 {
        session.edit(|settings| simulate(settings, room.clone()));
    } else if is_removed {
        let mut all = all.to_vec();
        all.remove(index);
        session.edit(|settings| settings.hall = Hall::Measured(all));
    } else if let Some(reading) = declared {
        let mut all = all.to_vec();
        let read = move || {
            all[index] = all[index].clone().read_as(reading)?;
            Ok(all)
        };
        session.load(read, |settings, all| settings.hall = Hall::Measured(all));
    }
}
