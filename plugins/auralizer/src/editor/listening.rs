//! The room in which the layout stands: its own reverberation, and the loudspeakers' trims.

use std::path::Path;

use egui::{Align, Label, Layout, Rect, RichText, Ui};
use periphon_auralizer_recipe::ListeningRoom;
use periphon_decoder_panels::alignment;
use periphon_panels::{linear, note};
use periphon_plugin_kit::{FileKind, PathField};
use periphon_recipe::{Error, Result};
use periphon_responses::ImpulseResponse;
use periphon_widgets::{
    Number, Toggle,
    layout::{Card, Cut, STRIP_HEIGHT},
    theme,
    units::hertz,
};

use super::{PLAYBACK, Session};

const RESPONSE: FileKind = FileKind::audio("IR file");

#[derive(Default)]
pub struct Listening {
    response: PathField,
}

impl Listening {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, session: &mut Session) {
        alignment::show(ui, rect.cut_bottom(STRIP_HEIGHT), session, PLAYBACK);
        let Card { mut tools, mut body } = Card::new(ui, rect, "Your room");
        let settings = session.settings();
        let (mut room, mut is_on) = (settings.listening_room, settings.compensate);
        let help = "Shortens the hall by what your room adds to it.";
        tools.add(Toggle::new(&mut is_on, "Make up for it").help(help));
        let text = "Your room lengthens any hall that is played in it. Type its RT60, or open a loudspeaker's impulse response at your seat.";
        note(&mut body, text);
        body.horizontal(|ui| show_octaves(ui, &mut room));
        body.horizontal(|ui| {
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

fn show_octaves(ui: &mut Ui, room: &mut ListeningRoom) {
    let (usual, mut ratios) = (ListeningRoom::default(), room.ratios_db());
    ui.spacing_mut().item_spacing = egui::vec2(6.0, 3.0);
    column(ui, 44.0, "", |ui| {
        for label in ["RT60", "Direct"] {
            ui.add_sized([44.0, theme::ROW], Label::new(label));
        }
    });
    for (octave, hz) in ListeningRoom::OCTAVES.into_iter().enumerate() {
        column(ui, 76.0, &hertz(hz), |ui| {
            let scale = linear(ListeningRoom::TIMES, usual.times[octave], "s", 2);
            let help = "How long sound takes to fall by 60 dB in this octave.";
            ui.add(Number::new(&mut room.times[octave], scale).help(help));
            let scale = linear(ListeningRoom::DIRECT_DB, usual.direct_db, "dB", 1);
            let help = "One loudspeaker's direct sound against its reverberation, at your seat. It \
                        is higher the nearer you sit, and in the treble.";
            ui.add(Number::new(&mut ratios[octave], scale).help(help));
        });
    }
    if ratios != room.ratios_db() {
        room.direct_by_octave = Some(ratios);
    }
}

fn column(ui: &mut Ui, width: f32, heading: &str, rows: impl FnOnce(&mut Ui)) {
    ui.allocate_ui_with_layout(egui::vec2(width, 69.0), Layout::top_down(Align::Center), |ui| {
        ui.label(RichText::new(heading).small());
        rows(ui);
    });
}

fn measure(path: &Path) -> Result<ListeningRoom> {
    let ImpulseResponse { name, audio, .. } = ImpulseResponse::read(path)?;
    ListeningRoom::from_response(&audio.signal())
        .map_err(|cause| Error::Settings(format!("{name}: {cause}.")))
}
