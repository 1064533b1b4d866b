//! The filter as files, for other programs.

use egui::Ui;
use periphon_panels::{Exports, note};
use periphon_plugin_kit::{FileKind, Request};
use periphon_wfir_recipe::Report;
use periphon_widgets::{
    theme,
    units::{hertz, number},
};

use super::Session;

pub fn show(mut ui: Ui, session: &mut Session, report: &Report, exports: &mut Exports) {
    let shape = report.designed;
    Exports::page(&mut ui, |ui| {
        let text = format!(
            "{} taps for λ {}. The file is marked with its λ.",
            shape.taps,
            number(shape.lambda, 3)
        );
        let request = Request::NewFile(FileKind::WAV, "warped.wav");
        exports.row(ui, session, "The warped taps", &text, request, |settings, path| {
            settings.warp()?.write_taps(path)
        });

        let text = "The same filter as an impulse response, for Periphon Convolver or any other.";
        let request = Request::NewFile(FileKind::WAV, "response.wav");
        exports.row(ui, session, "The plain response", text, request, |settings, path| {
            settings.warp()?.write_response(path)
        });

        ui.add_space(theme::GAP);
        note(ui, format!("The files are at {}, and do not hold the Gain knob.", hertz(shape.rate)));
    });
}
