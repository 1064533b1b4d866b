//! The responses that play, as files for other programs.

use std::sync::Arc;

use egui::Ui;
use periphon_panels::{Exports, note};
use periphon_plugin_kit::Request;
use periphon_widgets::{theme, units::hertz};

use super::{Session, View};

pub fn show(ui: &mut Ui, session: &mut Session, view: &Arc<View>, exports: &mut Exports) {
    Exports::page(ui, |ui| {
        let (playing, controls) = (view.clone(), session.controls().clone());
        exports.packed(ui, session, "hall.wav", move |_, path| {
            playing.report.export_packed(&controls, path)
        });

        let (playing, controls) = (view.clone(), session.controls().clone());
        let text = "SPK_08.WAV is the response at output 8, with a channel for each input.";
        exports.row(
            ui,
            session,
            "A WAV for each output",
            text,
            Request::Folder,
            move |_, folder| playing.report.export_set(&controls, folder).map(drop),
        );

        ui.add_space(theme::GAP);
        let (inputs, outputs) = (view.io.input.width(), view.io.output.width());
        let text = format!(
            "{inputs} in and {outputs} out, at {}. The files hold all that plays, with any solo or \
             mute, but not the Gain knob.",
            hertz(view.setup.rate)
        );
        note(ui, text);
    });
}
