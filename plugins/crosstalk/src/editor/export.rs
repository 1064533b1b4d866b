//! The filters as files, for other programs.

use std::{path::Path, sync::Arc};

use egui::Ui;
use periphon_panels::{Exports, note};
use periphon_plugin_kit::{FileKind, Request};
use periphon_widgets::{theme, units::hertz};

use super::{Session, View};

const CONF: FileKind = FileKind { name: ".conf file", extensions: &["conf"] };

pub fn show(ui: &mut Ui, session: &mut Session, view: &Arc<View>, exports: &mut Exports) {
    Exports::page(ui, |ui| {
        let playing = view.clone();
        let write = move |_: &_, path: &Path| playing.report.export(path);
        exports.packed(ui, session, "crosstalk.wav", write.clone());
        let text = "For Periphon Convolver, jconvolver and mcfx. Keep it with the WAV that is \
                    saved beside it.";
        let request = Request::NewFile(CONF, "crosstalk.conf");
        exports.row(ui, session, "A .conf file", text, request, write);

        ui.add_space(theme::GAP);
        let matrix = &view.report.matrix;
        let text = format!(
            "{} in and {} out, of {} taps at {}. The files hold any room and the headroom, but not \
             the Gain and Rear knobs.",
            matrix.inputs(),
            matrix.outputs(),
            matrix.frames(),
            hertz(matrix.rate())
        );
        note(ui, text);
    });
}
