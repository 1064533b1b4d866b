//! Levels, the pre-delay and the output's convention.

use egui::{Rect, Ui};
use periphon_convolver_recipe::{GAIN, MIX, PRE_DELAY, Playback, Report};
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
    let mut shape = settings.shape;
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
        Some(_) => show_format(ui, session),
        None => {
            drop(ui.weak("Plain channels").on_hover_text("Only B-format has a format to choose."))
        }
    });
    if shape != settings.shape {
        session.edit(|settings| settings.shape = shape);
    }
}

fn show_format(ui: &mut Ui, session: &mut Session) {
    let (settings, channels) =
        (session.settings(), session.view().map_or(2, |view| view.setup.channels));
    let plain = [(Playback::Stereo, "Stereo"), (Playback::Binaural, "Binaural")];
    let plain = plain.map(|(playback, name)| ((playback, settings.output), name));
    let scenes = CONVENTIONS.map(|(convention, name)| ((Playback::Scene, convention), name));
    let options = [&plain[..], if channels > 2 { &scenes } else { &[] }].concat();
    let mut format = (settings.playback_on(channels), settings.output);
    let help = "Stereo is a virtual microphone pair in the hall, and Binaural is for headphones. The \
                others are B-format, for a Decoder further on.";
    if ui.add(Choice::new(&mut format, &options).help(help)).changed() {
        session.edit(|settings| (settings.playback, settings.output) = format);
    }
}
