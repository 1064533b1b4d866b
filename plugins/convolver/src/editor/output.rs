//! Levels, the pre-delay and the output's convention.

use egui::{Rect, Ui};
use periphon_convolver_recipe::{GAIN, MIX, PRE_DELAY, Report};
use periphon_panels::normalise;
use periphon_widgets::{
    CONVENTIONS, Choice, Toggle,
    layout::{Card, row},
};

use super::Session;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, report: &Report) {
    let Card { body: mut ui, .. } = Card::new(ui, rect, "Output");
    session.knobs(&mut ui, [PRE_DELAY, MIX, GAIN]);
    ui.add_space(5.0);

    let settings = session.settings();
    let (mut shape, mut output) = (settings.shape, settings.output);
    let help = "Leaves only the reflections, for use on a send or with the dry sound.";
    ui.add(Toggle::new(&mut shape.silence_direct, "Silence the direct sound").help(help));
    ui.add_space(-4.0);
    let help = match report.loudness.heard {
        Some(_) => {
            "Makes every hall as loud as the factory hall. Switched off, the file's own level \
             plays, and Gain is lowered if that is higher."
        }
        None => {
            "This is no hall, so it plays at its own level. Normalising brings its loudest filter \
             to unity."
        }
    };
    let is_on = settings.is_normalised(report);
    if let Some(on) = normalise(&mut ui, is_on, report.loudness.gain_db, help) {
        session.change(|settings, controls| settings.set_normalised(on, report, controls));
    }
    row(&mut ui, "Format", |ui| match report.order {
        Some(_) => ui.add(
            Choice::new(&mut output, &CONVENTIONS)
                .help("The convention that the next plugin expects."),
        ),
        None => {
            ui.weak("Plain channels").on_hover_text("Only B-format has a convention to choose.")
        }
    });
    if (shape, output) != (settings.shape, settings.output) {
        session.edit(|settings| (settings.shape, settings.output) = (shape, output));
    }
}
