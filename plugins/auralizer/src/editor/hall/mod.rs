//! The hall: a simulated room or measured responses, and how its stage is placed.

mod measured;
mod rooms;

use egui::{Align, Layout, Rect, Ui};
use periphon_auralizer_recipe::{Auralizer, Hall, Track};
use periphon_panels::{RoomPanel, explain, linear, normalise, reading};
use periphon_responses::simulated::Simulated;
use periphon_widgets::{
    Badge, Choice, Number, Toggle,
    layout::{Card, Cut, horizontal, vertical},
    theme,
};

pub use self::measured::load;
use self::{measured::Files, rooms::Rooms};
use super::{Session, Tab};

#[derive(Default)]
pub struct HallCard {
    rooms: Rooms,
    panel: RoomPanel,
    files: Files,
    /// Whether the user has asked for files while there are none, and the room plays on.
    awaits_files: bool,
    /// The last hall of each kind, so that trying the other loses nothing.
    simulated: Simulated,
    measured: Option<Hall>,
}

impl HallCard {
    /// The list of rooms gives way to the room's settings while its plan is the `tab`.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, tab: &mut Tab) {
        let Card { mut tools, mut body } = Card::new(ui, rect, "Hall");
        self.show_kind(&mut tools, session, tab);
        let mut rest = body.max_rect();
        let foot = rest.cut_bottom(theme::ROW);
        show_stage(&mut horizontal(&mut body, foot, "stage"), session);

        show_level(&mut body, &mut rest, session);

        let mut ui = vertical(&mut body, rest, "hall");
        match &session.settings().hall {
            Hall::Measured(responses) => {
                self.files.show(&mut ui, session, responses, &self.simulated)
            }
            Hall::Simulated(room) if self.awaits_files => {
                self.files.show(&mut ui, session, &[], room)
            }
            Hall::Simulated(room) if *tab == Tab::Room => {
                self.panel.show_settings(&mut ui, session, room, simulate);
            }
            Hall::Simulated(room) => {
                self.rooms.show(&mut ui, session, room);
                let help = "Its size and materials, and where the stage and your seat are.";
                if ui.button("Edit the room…").on_hover_text(help).clicked() {
                    *tab = Tab::Room;
                }
            }
        }
    }

    pub fn shows_files(&self, settings: &Auralizer) -> bool {
        self.awaits_files || !is_simulated(settings)
    }

    fn show_kind(&mut self, ui: &mut Ui, session: &mut Session, tab: &mut Tab) {
        let settings = session.settings();
        match &settings.hall {
            Hall::Simulated(room) => self.simulated.clone_from(room),
            Hall::Measured(_) => (self.awaits_files, self.measured) = (false, None),
        }
        let mut is_measured = self.shows_files(&settings);
        let help = "A room that is computed, or impulse responses of a real one.";
        let kinds = [(false, "Simulated"), (true, "Measured")];
        if !ui.add(Choice::new(&mut is_measured, &kinds).help(help)).changed() {
            return;
        }
        self.awaits_files = is_measured;
        if let Some(hall) = self.measured.take_if(|_| is_measured) {
            session.edit(|settings| settings.hall = hall);
        } else if !is_simulated(&settings) {
            self.measured = Some(settings.hall.clone());
            session.edit(|settings| simulate(settings, self.simulated.clone()));
        } else if is_measured {
            *tab = Tab::Browse;
        }
    }
}

/// The plan of a simulated room.
pub fn show_plan(ui: &mut Ui, session: &mut Session) {
    match &session.settings().hall {
        Hall::Simulated(room) if room.imported.is_empty() => {
            RoomPanel::show_plan(ui, session, room, simulate)
        }
        _ => drop(explain(ui, "There is no plan", "An imported room has only its arrivals.")),
    }
}

fn show_level(ui: &mut Ui, rest: &mut Rect, session: &mut Session) {
    let Some(view) = session.view() else { return };
    let settings = session.settings();
    let mut row = |name| {
        rest.max.y += theme::GAP - 4.0;
        horizontal(ui, rest.cut_bottom(theme::ROW), name)
    };
    let help = "Keeps every hall, method and layout as loud as the dry track. Switched off, the \
                hall's own level plays, and Gain is lowered if that is higher.";
    let gain_db = view.report.loudness.gain_db;
    if let Some(on) = normalise(&mut row("level"), settings.is_normalised(), gain_db, help) {
        session.change(|settings, controls| settings.set_normalised(on, &view.report, controls));
    }
    let is_shoebox = matches!(&settings.hall, Hall::Simulated(room) if room.imported.is_empty());
    if !is_shoebox || view.report.trimmed > 0.0 {
        show_trim(&mut row("trim"), session, view.report.trimmed);
    }
}

fn show_trim(ui: &mut Ui, session: &mut Session, trimmed: f64) {
    let trim = session.settings().trim;
    let (mut is_automatic, mut seconds) = (trim.is_none(), trim.unwrap_or(trimmed));
    let help = "Cuts all that comes before the direct sound, so that the hall is in time with \
                the track.";
    if ui.add(Toggle::new(&mut is_automatic, "Trim to the direct sound").help(help)).changed() {
        session.edit(|settings| settings.trim = (!is_automatic).then_some(0.0));
    }
    let field = Number::new(&mut seconds, linear(0.0..=500.0, 0.0, "ms", 1)).times(1e3);
    let field = field.help("How much is cut from the start of the hall.");
    if ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.add(field)).inner.changed() {
        session.edit(|settings| settings.trim = Some(seconds));
    }
}

fn show_stage(ui: &mut Ui, session: &mut Session) {
    let settings = session.settings();
    let (mut turn, mut width) = (settings.turn_to_front, settings.width);
    let help = "Turns the hall so that the middle of its stage is straight ahead, or on the front \
                loudspeaker.";
    ui.add(Toggle::new(&mut turn, "Face the stage").help(help));
    let sources = match &settings.hall {
        Hall::Simulated(room) => room.sources(),
        // A plain response has both its sides.
        Hall::Measured(all)
            if settings.plain_as_stereo && all.iter().any(|it| it.convention.is_none()) =>
        {
            2
        }
        Hall::Measured(responses) => responses.len(),
    };
    if sources == 1 && matches!(settings.track, Track::Stereo | Track::Surround) {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let scale = linear(Auralizer::WIDTH_RANGE, Auralizer::default().width, "°", 0);
            let help = "One response serves left and right, turned this far apart.";
            ui.add(Number::new(&mut width, scale).help(help));
            ui.label("Width");
        });
    }
    let has_ends = matches!(&settings.hall, Hall::Simulated(room) if room.imported.is_empty());
    let mut from_middle = settings.mono_from_middle;
    let help = "Plays a mono track from the middle of the stage. Otherwise both ends play it.";
    if has_ends
        && (sources, settings.track) == (2, Track::Mono)
        && ui.add(Toggle::new(&mut from_middle, "From the middle").help(help)).changed()
    {
        session.edit(|settings| settings.mono_from_middle = from_middle);
    }
    if (turn, width) != (settings.turn_to_front, settings.width) {
        session.edit(|settings| (settings.turn_to_front, settings.width) = (turn, width));
    }
}

/// How the hall's channels are read.
pub fn badge(settings: &Auralizer) -> Badge {
    let responses = match &settings.hall {
        Hall::Simulated(room) => {
            return Badge::new("Hall", room.name(), "It is computed, as ambiX.");
        }
        Hall::Measured(responses) => responses,
    };
    let mut formats: Vec<_> = responses.iter().map(reading::format).collect();
    formats.dedup();
    let format = if let [only] = &formats[..] { only } else { "Several formats" };
    let guess = responses.iter().find_map(|each| each.guess.as_deref());
    let help = guess.unwrap_or("This is how the responses' channels are read.");
    Badge { is_guess: guess.is_some(), ..Badge::new("Hall", format, help) }
}

/// What the source at `index` is called, among `count`.
pub fn place(track: Track, index: usize, count: usize) -> String {
    match (index, count) {
        _ if track == Track::Separate => format!("Input {}", index + 1),
        (0, 1) => "Source".into(),
        (0, _) => "Left".into(),
        (1, _) => "Right".into(),
        _ => "Unused".into(),
    }
}

pub fn is_simulated(settings: &Auralizer) -> bool {
    matches!(settings.hall, Hall::Simulated(_))
}

fn simulate(settings: &mut Auralizer, room: Simulated) {
    settings.hall = Hall::Simulated(room.into());
}
