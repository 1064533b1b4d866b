//! The Convolver's editor: a file for each card.

mod files;
mod matrix;
mod output;
mod picture;
mod placement;
mod responses;
mod room;
mod routing;

use egui::{Color32, Ui};
use periphon_convolver_recipe::{Convolver, Routing, Source};
use periphon_panels::reading;
use periphon_plugin_kit::Editor;
use periphon_widgets::{
    Badge,
    layout::{Cut, SIDE_WIDTH},
};

use self::{files::Files, picture::Picture, placement::Placement, room::Room};

type Session = periphon_plugin_kit::Session<Convolver>;

#[derive(Default)]
pub struct ConvolverEditor {
    /// The seat in the picture: a response of the list, or an input of a matrix.
    seat: usize,
    /// How many responses the list had at the last frame.
    listed: Option<usize>,
    files: Files,
    picture: Picture,
    placement: Placement,
    room: Room,
}

impl Editor for ConvolverEditor {
    type Recipe = Convolver;
    const ACCENT: Color32 = Color32::from_rgb(0x5c, 0xc8, 0xbe);

    fn badge(&self, session: &Session) -> Option<Badge> {
        let settings = session.settings();
        let response = settings.source.responses().get(selected_response(&settings, self.seat));
        let (format, help) = match (&settings.source, response) {
            (_, Some(response)) => (reading::format(response), response.guess.as_deref()),
            (Source::Patch(_), _) => ("Filter matrix".into(), Some("The .conf file routes it.")),
            (source, _) => {
                let name = if source.simulated().is_some() {
                    "This room is simulated."
                } else {
                    "The factory hall is simulated."
                };
                let order = session.view()?.report.order?;
                (format!("ambiX, order {order}"), Some(name))
            }
        };
        let badge = Badge::new(
            "Impulse response",
            format,
            help.unwrap_or("This is how its channels are read."),
        );
        Some(Badge { is_guess: response.is_some_and(|each| each.guess.is_some()), ..badge })
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let view = session.view();
        let report = view.as_ref().map(|view| &view.report);
        self.follow_list(session, report.map_or(0, |report| report.seats.len()));

        let mut right = ui.max_rect();
        let mut left = right.cut_left(SIDE_WIDTH);
        let routing = left.cut_bottom(114.0);
        let mut bottom = right.cut_bottom(230.0);
        let output = bottom.cut_right(256.0);

        if let Some(card) = self.room.show_source(ui, left, session) {
            responses::show(card, session, &mut self.files, &mut self.seat);
        }
        routing::show(ui, routing, session);
        if let Some(report) = report {
            if let Some(card) = self.room.show_plan(ui, right, session) {
                self.picture.show(card, session, report, self.seat);
            }
            self.placement.show(ui, bottom, session, report, &mut self.seat);
            output::show(ui, output, session, report);
        }
    }
}

impl ConvolverEditor {
    /// Selects a response that has just been added, and lets go of one that has gone.
    fn follow_list(&mut self, session: &Session, seats: usize) {
        let listed = session.settings().source.responses().len();
        if self.listed.replace(listed).is_some_and(|before| listed > before) {
            self.seat = listed - 1;
        }
        self.seat = self.seat.min(seats.max(listed).saturating_sub(1));
    }
}

/// Whether one file holds the filters of all inputs.
fn is_matrix(settings: &Convolver) -> bool {
    match settings.source {
        Source::Patch(_) => true,
        Source::Responses(_) => settings.routing.is_matrix(),
        Source::Factory | Source::Simulated(_) => false,
    }
}

/// The routing, unless a `.conf` overrides it.
fn active_routing(settings: &Convolver) -> Option<Routing> {
    (!matches!(settings.source, Source::Patch(_))).then_some(settings.routing)
}

/// Whether a simulated room has a source for each side, so that there is no Width to set.
fn has_stage(settings: &Convolver) -> bool {
    settings.source.simulated().is_some_and(|room| room.sources() > 1)
}

/// The row of the list that holds a seat.
fn selected_response(settings: &Convolver, seat: usize) -> usize {
    let last = settings.source.responses().len().saturating_sub(1);
    if is_matrix(settings) { 0 } else { seat.min(last) }
}
