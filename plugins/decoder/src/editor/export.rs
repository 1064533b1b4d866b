//! The decoder as files, for other programs.

use periphon_decoder_recipe::Decoder;
use periphon_panels::{Exports, note};
use periphon_plugin_kit::{FileKind, Request};
use periphon_widgets::{layout::Card, theme, units::hertz};

use super::{Session, View};

pub fn show(mut card: Card, session: &mut Session, view: &View, exports: &mut Exports) {
    let (settings, rate) = (session.settings(), view.setup.rate);
    Exports::page(&mut card.body, |ui| {
        exports.packed(ui, session, "decoder.wav", move |settings, path| {
            settings.export_packed(rate, path)
        });
        let text = "DEC_X_08.WAV is the filter from X to output 8.";
        exports.row(
            ui,
            session,
            "A WAV for each filter",
            text,
            Request::Folder,
            move |settings, folder| settings.export_set(rate, folder).map(drop),
        );
        if settings.is_on_loudspeakers() {
            let text =
                "The loudspeakers and their gains at 2 kHz, for this plugin or the IEM suite.";
            let request = Request::NewFile(FileKind::NEW_LAYOUT, "rig.json");
            exports.row(ui, session, "The layout as JSON", text, request, Decoder::export_layout);
            let text = "The loudspeakers' angles and distances, for a spreadsheet.";
            let request = Request::NewFile(FileKind::NEW_TABLE, "layout.csv");
            exports.row(ui, session, "The layout as a table", text, request, Decoder::export_table);
        }

        ui.add_space(theme::GAP);
        let (inputs, outputs) = (view.io.input.width(), view.io.output.width());
        let is_steered = settings.is_parametric();
        let text = format!(
            "{inputs} in and {outputs} out, at {}. The filters hold all that plays, but not the \
             rotation{} or the Gain knob.",
            hertz(rate),
            if is_steered { ", the steering" } else { "" }
        );
        note(ui, text);
        let is_partial =
            !settings.alignment.muted.is_empty() || !settings.alignment.soloed.is_empty();
        if is_partial && settings.is_on_loudspeakers() {
            ui.colored_label(
                theme::WARNING,
                "A solo or a mute is on, and will be part of the filters.",
            );
        }
    });
}
