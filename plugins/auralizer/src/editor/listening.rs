//! The room in which the rig stands: its own reverberation, and the loudspeakers' trims.

use std::path::Path;

use egui::{Align, Layout, Rect, RichText, Ui};
use periphon_plugin_kit::{
    FileKind, PathField,
    panels::{linear, note, trims},
};
use periphon_recipes::{Error, Response, Result, auralizer::ListeningRoom};
use periphon_widgets::{
    Number, Toggle,
    layout::{Card, Cut, STRIP_HEIGHT},
    units::hertz,
};

use super::{PLAYBACK, Session};

const RESPONSE: FileKind = FileKind::audio("Response");

#[derive(Default)]
pub struct Listening {
    response: PathField,
}

impl Listening {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, session: &mut Session) {
        trims::show(ui, rect.cut_bottom(STRIP_HEIGHT), session, PLAYBACK);
        let Card { mut tools, mut body } = Card::new(ui, rect, "Your room's reverberation time");
        let settings = session.settings();
        let (mut room, mut is_on) = (settings.listening_room, settings.compensate);
        let help = "Shortens the hall by what your room adds to it.";
        tools.add(Toggle::new(&mut is_on, "Make up for it").help(help));
        let text = "Your room lengthens any hall that is played in it. Type its times, or open a \
                    loudspeaker's response at your seat.";
        note(&mut body, text);
        body.horizontal(|ui| show_times(ui, &mut room));
        body.add_space(4.0);
        body.horizontal(|ui| {
            ui.label("Direct over reverberant");
            let scale =
                linear(ListeningRoom::DIRECT_DB, ListeningRoom::default().direct_db, "dB", 1);
            let help = "One loudspeaker's direct sound against its reverberation, at your seat. It \
                        is higher the nearer you sit.";
            ui.add(Number::new(&mut room.direct_db, scale).help(help));
            ui.add_space(16.0);
            ui.label("Measured");
            self.response.open(ui, session, RESPONSE, measure, |settings, room| {
                (settings.listening_room, settings.compensate) = (room, true);
            });
        });
        if (room, is_on) != (settings.listening_room, settings.compensate) {
            session.edit(|settings| (settings.listening_room, settings.compensate) = (room, is_on));
        }
    }
}

fn show_times(ui: &mut Ui, room: &mut ListeningRoom) {
    let octaves = ListeningRoom::OCTAVES.into_iter().zip(ListeningRoom::default().times);
    for (time, (hz, usual)) in room.times.iter_mut().zip(octaves) {
        ui.allocate_ui_with_layout(egui::vec2(76.0, 42.0), Layout::top_down(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.y = 3.0;
            ui.label(RichText::new(hertz(hz)).small());
            let scale = linear(ListeningRoom::TIMES, usual, "s", 2);
            ui.add(
                Number::new(time, scale)
                    .help("How long sound takes to fall by 60 dB in this octave."),
            );
        });
    }
}

fn measure(path: &Path) -> Result<ListeningRoom> {
    let Response { name, audio, .. } = Response::read(path)?;
    ListeningRoom::from_response(&audio.signal())
        .map_err(|cause| Error::Settings(format!("{name}: {cause}.")))
}
