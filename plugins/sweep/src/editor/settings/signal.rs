//! What the loudspeakers play.

use egui::Ui;
use periphon_panels::{linear, note, ratios};
use periphon_sweep_recipe::{Excitation, Kind};
use periphon_widgets::{Choice, Number, Toggle, layout::row};

use crate::editor::{Session, edit_part};

pub fn show(ui: &mut Ui, session: &mut Session) {
    edit_part(session, |settings| &mut settings.excitation, |excitation| edit(ui, excitation));
    edit_part(
        session,
        |settings| &mut settings.correct_drift,
        |is_on| {
            let help = "Separate devices for playing and recording run at slightly different speeds. \
                    The difference is found from the repeats, and taken out.";
            ui.add(Toggle::new(is_on, "Correct clock drift").help(help));
        },
    );
    let settings = session.settings();
    if settings.correct_drift && settings.excitation.repeats < 2 {
        note(ui, "Finding the drift takes two repeats or more.");
    }
}

fn edit(ui: &mut Ui, excitation: &mut Excitation) {
    let usual = Excitation::default();
    let kinds = [(Kind::Sweep, "Sweep"), (Kind::Mls, "MLS")];
    let help = "A sweep sets the loudspeaker's distortion apart. A maximum-length sequence sounds \
                like noise, and disturbs an audience less.";
    row(ui, "Kind", |ui| ui.add(Choice::new(&mut excitation.kind, &kinds).help(help)));
    if excitation.kind == Kind::Sweep {
        row(ui, "Range", |ui| {
            let scale = ratios(1.0..=20_000.0, usual.from, "Hz", 0);
            let help = "Where the sweep starts. Raise it to spare a small loudspeaker.";
            ui.add(Number::new(&mut excitation.from, scale).help(help));
            ui.label("to");
            let scale = ratios(100.0..=96_000.0, usual.to, "Hz", 0);
            ui.add(Number::new(&mut excitation.to, scale).help("Where the sweep ends."));
        });
        row(ui, "Fade in", |ui| {
            let scale = |usual: f64| linear(0.0..=2000.0, 1e3 * usual, "ms", 0);
            let help = "Keeps the start of the sweep from clicking.";
            ui.add(
                Number::new(&mut excitation.fade_in, scale(usual.fade_in)).times(1e3).help(help),
            );
            ui.label("out");
            let help = "Keeps the end of the sweep from clicking.";
            ui.add(
                Number::new(&mut excitation.fade_out, scale(usual.fade_out)).times(1e3).help(help),
            );
        });
    }
    row(ui, "Length", |ui| {
        let scale = ratios(0.1..=Excitation::MOST_SECONDS, usual.seconds, "s", 1);
        let help = "Each doubling lowers the noise by 3 dB.";
        ui.add(Number::new(&mut excitation.seconds, scale).help(help));
    });
    row(ui, "Gap", |ui| {
        let scale = ratios(0.1..=Excitation::MOST_SECONDS, usual.gap, "s", 1);
        let help = "The time left for the room to decay, and so the length of the response.";
        ui.add(Number::new(&mut excitation.gap, scale).help(help));
        note(ui, "longer than the reverb");
    });
    row(ui, "Repeats", |ui| {
        let mut repeats = excitation.repeats as f64;
        let scale = linear(1.0..=Excitation::MOST_REPEATS as f64, usual.repeats as f64, "", 0);
        let help = "They are averaged. Each doubling lowers the noise by 3 dB.";
        ui.add(Number::new(&mut repeats, scale).help(help));
        excitation.repeats = repeats.round() as usize;
    });
}
