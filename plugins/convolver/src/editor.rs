//! The Convolver's editor: a file for each card.

mod files;
mod matrix;
mod output;
mod picture;
mod placement;
mod responses;
mod room;
mod routing;

use egui::{Color32, Rect, Ui};
use periphon_convolver_recipe::{Convolver, Playback, Report, Routing, Source};
use periphon_panels::{Browser, Exports, Part, RoomPanel, ShapingPanel, reading, tabbed};
use periphon_plugin_kit::{Advice, Editor, FileKind, Request};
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
    tab: Tab,
    shaping: ShapingPanel,
    browser: Browser,
    exports: Exports,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    /// Where there is no plan, the waveforms take its place.
    #[default]
    Plan,
    Waveforms,
    Shape,
    Browse,
    Export,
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

    fn advice(&self, session: &Session) -> Option<Advice<Convolver>> {
        let narrow = Advice::on_narrow_track(session).map(|_| {
            Advice::new(
                "The track is too narrow for B-format, so you hear W and Y as left and right.",
            )
            .with_remedy("Play in stereo", |it: &mut Convolver| it.playback = Playback::Stereo)
        });
        let is_pair = active_routing(&session.settings()) == Some(Routing::Pair);
        narrow.or(Advice::on_mono_track(session, Convolver::play_mono).filter(|_| is_pair))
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
            self.show_tab(ui, right, session, report);
            self.placement.show(ui, bottom, session, report, &mut self.seat);
            output::show(ui, output, session, report);
        }
    }
}

impl ConvolverEditor {
    fn show_tab(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, report: &Report) {
        let settings = session.settings();
        let room = settings.source.simulated().filter(|room| room.imported.is_empty());
        let tabs = [
            (Tab::Plan, "Plan"),
            (Tab::Waveforms, "Waveforms"),
            (Tab::Shape, "Shape"),
            (Tab::Browse, "Browse"),
            (Tab::Export, "Export"),
        ];
        let shown = if self.tab == Tab::Plan && room.is_none() { Tab::Waveforms } else { self.tab };
        let mut tab = shown;
        let mut card = tabbed(ui, rect, &mut tab, &[&tabs[usize::from(room.is_none())..]]);
        self.tab = if tab == shown { self.tab } else { tab };
        match (shown, room) {
            (Tab::Plan, Some(room)) => {
                RoomPanel::show_plan(&mut card.body, session, room, Convolver::simulate)
            }
            (Tab::Shape, _) => {
                let part =
                    Part::<Convolver, _> { get: |it| &it.shaping, get_mut: |it| &mut it.shaping };
                self.shaping.show(&mut card.body, session, part, &report.pressures);
            }
            (Tab::Browse, _) => {
                let index = selected_response(&settings, self.seat);
                let playing = files::path_of(&settings, index);
                if let Some(path) = self.browser.show(&mut card.body, session, playing.as_deref()) {
                    files::load(session, index, vec![path]);
                }
            }
            (Tab::Export, _) => Exports::page(&mut card.body, |ui| {
                let rate = session.view().map_or(48_000.0, |view| view.setup.rate);
                let text = "As it plays: upmixed, shaped, trimmed and normalised. B-format is saved as ambiX, and \
                            several responses as one packed WAV.";
                let request = Request::NewFile(FileKind::WAV, "hall.wav");
                self.exports.row(
                    ui,
                    session,
                    "The impulse response",
                    text,
                    request,
                    move |it, path| it.export(rate, path),
                );
            }),
            _ => self.picture.show(card, session, report, self.seat),
        }
    }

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
