//! What the inputs are. All of it can be changed after the take.

use std::mem::discriminant;

use egui::Ui;
use periphon_measurement::probe::{SPACINGS, SphericalArray};
use periphon_panels::{capsules, loaded, note, ratios, title};
use periphon_plugin_kit::{FileKind, PathField};
use periphon_sweep_recipe::{Microphone, Reading};
use periphon_widgets::{CONVENTIONS, Choice, Number, layout::row, theme};

use crate::editor::{Session, positions};

const CALIBRATIONS: FileKind =
    FileKind { name: "Calibration", extensions: &["txt", "cal", "frd", "csv", "mic"] };

pub fn show(ui: &mut Ui, session: &mut Session, calibration: &mut PathField) {
    let current = session.settings().reading.microphone;
    let option = |kind: Microphone| {
        (if discriminant(&kind) == discriminant(&current) { current } else { kind }, kind.name())
    };
    let (mut chosen, options) = (current, Microphone::all().map(option));
    let help = "The raw channels are kept, so this can be put right after the take.";
    if row(ui, "Kind", |ui| ui.add(Choice::new(&mut chosen, &options).help(help))).changed() {
        session.edit(|settings| settings.choose_microphone(chosen));
    }
    let mut edited = chosen;
    edit(ui, &mut edited);
    match edited {
        _ if edited == chosen => {}
        Microphone::Sphere(_) => session.edit(|settings| settings.choose_microphone(edited)),
        _ => session.edit(|settings| settings.reading.microphone = edited),
    }
    note(ui, description(chosen));
    if let Some(instruction) = positions::instruction(&session.settings()) {
        ui.colored_label(theme::TEXT, format!("Next: {instruction}"));
    }

    ui.add_space(theme::GAP);
    title(ui, "Calibration file");
    let Some(table) = &session.settings().reading.calibration else {
        note(
            ui,
            "The maker's table of the microphone's frequency response, which is then taken out.",
        );
        return calibration.open(
            ui,
            session,
            CALIBRATIONS,
            Reading::read_calibration,
            |settings, read| {
                settings.reading.calibration = Some(read);
            },
        );
    };
    if loaded(ui, table.name(), "Do without the calibration.") {
        session.edit(|settings| settings.reading.calibration = None);
    }
}

fn edit(ui: &mut Ui, microphone: &mut Microphone) {
    match microphone {
        Microphone::Plain | Microphone::Ears => {}
        Microphone::BFormat(convention) => {
            let help = "The order and levels of the channels that come in.";
            row(ui, "Format", |ui| ui.add(Choice::new(convention, &CONVENTIONS).help(help)));
        }
        Microphone::Tetrahedral(tetrahedron) => capsules::show(ui, tetrahedron),
        Microphone::Sphere(array) => {
            let (arrays, help) = (
                SphericalArray::ALL.map(|it| (it, it.name())),
                "More than 16 capsules need the Wide class.",
            );
            row(ui, "Model", |ui| ui.add(Choice::new(array, &arrays).help(help)));
        }
        Microphone::Probe { spacing } | Microphone::SevenOmnis { spacing } => {
            let range = 1e3 * SPACINGS.start()..=1e3 * SPACINGS.end();
            let scale = ratios(range, 1e3 * Microphone::SPACING, "mm", 1);
            let help = "Wider is quieter in the bass, and narrower is truer in the treble.";
            row(ui, "Spacing", |ui| {
                ui.add(Number::new(spacing, scale).times(1e3).help(help));
                note(ui, "from the centre");
            });
        }
    }
}

fn description(microphone: Microphone) -> &'static str {
    match microphone {
        Microphone::Plain => "One microphone or several, each analysed alone.",
        Microphone::BFormat(_) => "4, 9, 16 or more inputs. Gives JLF and JLFC too.",
        Microphone::Ears => "Two inputs: the left ear, then the right. Gives IACC too.",
        Microphone::Tetrahedral(_) => {
            "Four inputs: front left up, front right down, back left down, back right up."
        }
        Microphone::Sphere(_) => "An input for each capsule, in the maker's order.",
        Microphone::Probe { .. } => "Six inputs: front, back, left, right, up, down.",
        Microphone::SevenOmnis { .. } => "Seven takes make B-format. The Guide shows each place.",
    }
}
