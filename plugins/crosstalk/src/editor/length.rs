//! The length and the kind of the filters.

use egui::{Rect, Ui};
use periphon_crosstalk_panels::cancellation::choose_taps;
use periphon_crosstalk_recipe::Warping;
use periphon_panels::{linear, note};
use periphon_spatial::crosstalk::Options;
use periphon_widgets::{
    Choice, Number,
    layout::{Card, row},
};

use super::Session;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, body: mut ui } = Card::new(ui, rect, "Filters");
    let settings = session.settings();
    let (mut taps, mut is_warped) = (settings.front.options.taps, settings.warping.is_some());
    let help = "Warped filters spend their taps on the bass, and have far less latency.";
    tools.add(Choice::new(&mut is_warped, &[(false, "Plain FIR"), (true, "Warped")]).help(help));

    let help = "Longer filters reach lower, and have more latency.";
    row(&mut ui, "Length", |ui| choose_taps(ui, &mut taps, Options::TAPS, help));
    let mut warping = is_warped.then(|| settings.warping.unwrap_or_default());
    match &mut warping {
        Some(Warping { taps, lambda }) => {
            let help = "The warped taps to which those filters are fitted.";
            row(&mut ui, "Warped", |ui| choose_taps(ui, taps, Warping::TAPS, help));
            let scale = linear(Warping::LAMBDA, Warping::default().lambda, "", 2);
            let help = "Higher values move the taps' effort from the treble to the bass.";
            row(&mut ui, "λ", |ui| ui.add(Number::new(lambda, scale).help(help)));
        }
        None => note(&mut ui, "The sound is late by half the length, which the host makes up for."),
    }
    if (taps, warping) != (settings.front.options.taps, settings.warping) {
        session.edit(|settings| (settings.front.options.taps, settings.warping) = (taps, warping));
    }
}
