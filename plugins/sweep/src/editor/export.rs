//! The responses, their figures and the test signal as files.

use egui::Ui;
use periphon_panels::{Exports, note, title};
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_sweep_recipe::Export as Form;
use periphon_widgets::{Choice, theme};

use super::{Session, View, summary::Shown};

const AMB: FileKind = FileKind { name: ".amb file", extensions: &["amb"] };
const TABLE: FileKind = FileKind { name: "CSV or JSON", extensions: &["csv", "json"] };

const FORMS: [(Form, &str); 4] = [
    (Form::Wav, "WAV"),
    (Form::Amb, ".amb"),
    (Form::Mono, "Mono files"),
    (Form::Packed, "Packed matrix"),
];

pub struct Export {
    form: Form,
    wants_jnds: bool,
    wants_inverse: bool,
    responses: PathField,
    figures: PathField,
    signal: PathField,
}

impl Default for Export {
    fn default() -> Self {
        let [responses, figures, signal] = Default::default();
        Self {
            form: Form::Wav,
            wants_jnds: false,
            wants_inverse: false,
            responses,
            figures,
            signal,
        }
    }
}

impl Export {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, view: &View, shown: Option<Shown>) {
        Exports::page(ui, |ui| {
            ui.add_enabled_ui(shown.is_some(), |ui| {
                self.show_responses(ui, session);
                self.show_figures(ui, session, shown);
            });
            self.show_signal(ui, session, view.setup.rate);
            ui.add_space(theme::GAP);
            note(ui, "A calibrated layout for the Decoder is saved on the Layout tab.");
        });
    }

    fn show_responses(&mut self, ui: &mut Ui, session: &mut Session) {
        heading(ui, "Responses", Choice::new(&mut self.form, &FORMS));
        let form = self.form;
        let (request, text) = match form {
            Form::Wav => (
                Request::NewFile(FileKind::WAV, "response.wav"),
                "A file for each loudspeaker, ready for Periphon Convolver. B-format is in ambiX.",
            ),
            Form::Amb => (
                Request::NewFile(AMB, "response.amb"),
                "A file for each loudspeaker, in FuMa. For B-format only.",
            ),
            Form::Mono => (
                Request::Folder,
                "A file for each channel: IMP_W_04.WAV is W of output 4. B-format is in FuMa.",
            ),
            Form::Packed => (
                Request::NewFile(FileKind::WAV, "matrix.wav"),
                "One file for a matrix convolver, with an input for each loudspeaker.",
            ),
        };
        ui.label(text);
        self.responses.export(ui, session, request, move |settings, path| {
            Ok(match settings.export_responses(form, path)?.as_slice() {
                [first, _, ..] => format!("Saved {} and the files beside it.", first.display()),
                only => format!("Saved {}.", only.first().map_or(path, |file| file).display()),
            })
        });
    }

    fn show_figures(&mut self, ui: &mut Ui, session: &mut Session, shown: Option<Shown>) {
        let kinds = [(false, "Values"), (true, "JNDs")];
        heading(ui, "Acoustics", Choice::new(&mut self.wants_jnds, &kinds));
        ui.label(
            "The table on the Acoustics tab: as JSON if the name ends in .json, or else as CSV.",
        );
        let (figures, wants_jnds) = (shown.map(|shown| shown.figures.clone()), self.wants_jnds);
        self.figures.export(ui, session, Request::NewFile(TABLE, "figures.csv"), move |_, path| {
            match figures {
                Some(figures) if wants_jnds => figures.export_comparison(path)?,
                Some(figures) => figures.export(path)?,
                None => return Ok("Nothing has been measured yet.".into()),
            }
            Ok(format!("Saved {}.", path.display()))
        });
    }

    fn show_signal(&mut self, ui: &mut Ui, session: &mut Session, rate: f64) {
        let kinds = [(false, "As played"), (true, "Inverse filter")];
        heading(ui, "Test signal", Choice::new(&mut self.wants_inverse, &kinds));
        let (wants_inverse, controls) = (self.wants_inverse, session.controls().clone());
        let (name, text) = match wants_inverse {
            false => ("sweep.wav", "To play from another device. Open the recording under File."),
            true => ("inverse.wav", "Any convolver turns a recording into its response with this."),
        };
        ui.label(text);
        self.signal.export(
            ui,
            session,
            Request::NewFile(FileKind::WAV, name),
            move |settings, path| {
                match wants_inverse {
                    false => settings.export_sweep(rate, &controls, path)?,
                    true => settings.export_inverse(rate, &controls, path)?,
                }
                Ok(format!("Saved {}.", path.display()))
            },
        );
    }
}

fn heading(ui: &mut Ui, name: &str, choice: impl egui::Widget) {
    ui.add_space(theme::GAP);
    ui.horizontal(|ui| {
        let start = ui.cursor().left();
        title(ui, name);
        ui.add_space((start + 90.0 - ui.cursor().left()).max(0.0));
        ui.add(choice);
    });
}
