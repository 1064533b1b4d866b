//! The kind of recording, and the head that the filters are made for.

use egui::Ui;
use periphon_crosstalk_recipe::{Dipole, Model, Pair, Recording};
use periphon_panels::{Part, linear, note};
use periphon_plugin_kit::{FileKind, PathField, Session};
use periphon_recipe::Recipe;
use periphon_widgets::{Choice, Number, Toggle, layout::row};

/// The room that the advice takes, which the smallest window lacks.
const ADVICE_HEIGHT: f32 = 40.0;

const RECORDINGS: [(Recording, &str); 4] = [
    (Recording::Binaural, "Binaural"),
    (Recording::Sphere, "Sphere microphone"),
    (Recording::Ortf, "ORTF pair"),
    (Recording::Coincident, "Coincident or panned"),
];

/// Shows the rows for the listener of the dipole in `part`, who hears `pair`.
pub fn show<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    part: Part<R, Dipole>,
    pair: &Pair,
    sofa: &mut PathField,
) {
    let dipole = Dipole { pair: pair.clone(), ..part.of(&session.settings()).clone() };
    let is_measured = pair.active_measurement().is_some();

    let mut recording = dipole.recording();
    let measured = [(Recording::Binaural, "Binaural or spaced"), RECORDINGS[3]];
    let recordings: &[_] = if is_measured { &measured } else { &RECORDINGS };
    let help = "How the music was recorded. A spaced recording is cancelled for the microphone \
                that made it. Most studio mixes are panned, and suit cancellation in the treble \
                alone.";
    let choice = Choice::new(&mut recording, recordings).help(help);
    if row(ui, "Recording", |ui| ui.add(choice)).changed() {
        session.edit(|settings| part.of_mut(settings).suit(recording));
    }
    if is_measured {
        return note(ui, "The head is the one that made the measurement.");
    }

    let file = dipole.sofa.as_ref().map_or("SOFA file…", |hrtf| hrtf.name());
    let models = [
        (Model::Sphere, "Rigid sphere"),
        (Model::Kemar, "KEMAR dummy head"),
        (Model::Ortf, "ORTF cardioids"),
        (Model::Sofa, file),
    ];
    let mut model = dipole.model;
    let help =
        "The sphere suits any listener and any music. A dummy head suits binaural recordings.";
    let choice = row(ui, "Head", |ui| {
        let hrtf = dipole.sofa.as_ref().filter(|_| model == Model::Sofa);
        if let Some(mirrored) = hrtf.and_then(|it| periphon_panels::reading::mirror_button(ui, it))
        {
            session.load(mirrored, move |settings, hrtf| part.of_mut(settings).use_hrtf(hrtf));
        }
        ui.add(Choice::new(&mut model, &models).help(help))
    });
    if choice.changed() {
        session.edit(|settings| part.of_mut(settings).model = model);
    }
    match model {
        Model::Sphere => show_diameter(ui, session, part),
        Model::Sofa => {
            sofa.open(ui, session, FileKind::SOFA, Dipole::read_hrtf, move |settings, hrtf| {
                part.of_mut(settings).use_hrtf(hrtf);
            })
        }
        Model::Kemar => {}
        Model::Ortf => note(ui, "Two cardioids, 170 mm and 110° apart."),
    }
    if ui.available_height() > ADVICE_HEIGHT {
        note(ui, advice(recording));
    }
}

fn advice(recording: Recording) -> &'static str {
    match recording {
        Recording::Coincident => {
            "Cancels nothing below 200 Hz and all above 1 kHz, which suits most studio mixes."
        }
        _ => "If the bass of a studio mix seems thin, set Recording to Coincident or panned.",
    }
}

/// The switch that equalises a dummy head, if the dipole in `part` has one.
pub fn show_equalisation<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    part: Part<R, Dipole>,
    pair: &Pair,
) {
    let settings = session.settings();
    let Dipole { model, raw_hrtf, .. } = part.of(&settings);
    if pair.active_measurement().is_some() || !matches!(model, Model::Kemar | Model::Sofa) {
        return;
    }
    let mut is_neutral = !raw_hrtf;
    let help = "Flattens the HRTF's average over all directions, which suits nearly all binaural recordings. \
                Switch it off only for unequalised ones from this very head.";
    if ui.add(Toggle::new(&mut is_neutral, "Diffuse-field EQ").help(help)).changed() {
        session.edit(|settings| part.of_mut(settings).raw_hrtf = !is_neutral);
    }
}

fn show_diameter<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, part: Part<R, Dipole>) {
    let (least, most) = Dipole::DIAMETER_RANGE.into_inner();
    let scale = linear(1e3 * least..=1e3 * most, 1e3 * Dipole::DIAMETER, "mm", 0);
    let mut millimetres = 1e3 * part.of(&session.settings()).diameter;
    let help = "If sounds at the far left and right do not leave the loudspeakers, try 10 mm more \
                or less.";
    if row(ui, "Diameter", |ui| ui.add(Number::new(&mut millimetres, scale).help(help))).changed() {
        session.edit(|settings| part.of_mut(settings).diameter = millimetres / 1e3);
    }
}
