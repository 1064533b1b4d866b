//! The way from the hall's response to the feeds.

use egui::{Rect, Ui};
use periphon_auralizer_recipe::{Auralizer, Diffuse, Matching, Method};
use periphon_decoder_panels::decoding;
use periphon_decoder_recipe as decoder;
use periphon_decoder_recipe::{GAMMA_RANGE, Weighting};
use periphon_panels::{linear, note};
use periphon_widgets::{
    Choice, Number,
    layout::{Card, row},
};

use super::{PLAYBACK, Session};

const METHODS: [(Method, &str); 3] = [
    (Method::Reflections, "Reflections"),
    (Method::Ambisonic, "Ambisonic"),
    (Method::Microphones, "Microphones"),
];

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, body: mut ui } = Card::new(ui, rect, "Method");
    let settings = session.settings();
    if settings.turns() {
        ui.label("Ambisonic");
        return note(&mut ui, "Only this method can turn the hall against your head.");
    }
    let mut method = settings.method;
    let help = description(method);
    if ui.add(Choice::new(&mut method, &METHODS).help(help)).changed() {
        session.edit(|settings| settings.method = method);
    }
    let has_layout = !settings.playback.headphones;
    match method {
        Method::Reflections if has_layout => show_diffuse(&mut ui, session),
        Method::Ambisonic if has_layout => {
            let methods =
                [decoder::Method::Gamma, decoder::Method::Allrad, decoder::Method::Optimised];
            decoding::show_method(&mut ui, session, PLAYBACK, "Decoder", &methods);
            show_gamma(&mut tools, session);
        }
        Method::Microphones => show_directivity(&mut ui, session),
        Method::Reflections | Method::Ambisonic => {}
    }
    if has_layout {
        show_matching(&mut ui, session);
    } else {
        note(&mut ui, description(method));
    }
}

fn show_matching(ui: &mut Ui, session: &mut Session) {
    let mut matching = session.settings().matching;
    let options = [(Matching::Ears, "The ears"), (Matching::Centre, "The centre")];
    let help = "Where the hall is to be true. For a listener, choose the ears. The centre is for a \
                microphone there, and sounds drier than the hall.";
    if row(ui, "True at", |ui| ui.add(Choice::new(&mut matching, &options).help(help))).changed() {
        session.edit(|settings| settings.matching = matching);
    }
}

fn description(method: Method) -> &'static str {
    match method {
        Method::Reflections => {
            "The direct sound and each main reflection come from their own direction. The sharpest."
        }
        Method::Ambisonic => "The whole response is decoded alike. Smooth, and less sharp.",
        Method::Microphones => "Each loudspeaker plays a virtual microphone that points its way.",
    }
}

/// From right to left. The matrices of a speaker layout's file have no Γ to set.
fn show_gamma(ui: &mut Ui, session: &mut Session) {
    let playback = &session.settings().playback;
    if playback.effective_method() == decoder::Method::File {
        return;
    }
    let dimensions = playback.layout.dimensions();
    let (mut gamma, usual) =
        (playback.weighting.gamma(dimensions), Weighting::MaxRe.gamma(dimensions));
    let help = "The weight of the velocity against the pressure. Double-click for the sharpest \
                image, max rE. Setting it drops any curves from a shelf file.";
    if ui.add(Number::new(&mut gamma, linear(GAMMA_RANGE, usual, "", 2)).help(help)).changed() {
        let weighting = if gamma == usual { Weighting::MaxRe } else { Weighting::Fixed(gamma) };
        session.edit(|settings| {
            (settings.playback.weighting, settings.playback.curves) = (weighting, None)
        });
    }
    ui.label(if playback.curves.is_some() { "Γ, in place of the curves" } else { "Γ" });
}

fn show_diffuse(ui: &mut Ui, session: &mut Session) {
    let mut diffuse = session.settings().diffuse;
    let options = [(Diffuse::FieldPreserving, "Decoded"), (Diffuse::Paper, "As noise")];
    let help = "The share of a reflection that has no direction. Decoded keeps the hall's sound at \
                the centre. As noise on all loudspeakers is the method of Espitia Hurtado, Polack \
                and Warusfel.";
    if row(ui, "Diffuse", |ui| ui.add(Choice::new(&mut diffuse, &options).help(help))).changed() {
        session.edit(|settings| settings.diffuse = diffuse);
    }
}

fn show_directivity(ui: &mut Ui, session: &mut Session) {
    let mut directivity = session.settings().directivity;
    let scale = linear(Auralizer::DIRECTIVITY_RANGE, Auralizer::DIRECTIVITY, "", 2);
    let help = "The directivity D: 0 is an omni, 1 a cardioid and 2 a figure of eight.";
    if row(ui, "Directivity", |ui| ui.add(Number::new(&mut directivity, scale).help(help)))
        .changed()
    {
        session.edit(|settings| settings.directivity = directivity);
    }
}
