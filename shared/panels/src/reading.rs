//! How the channels of a response are read.

use egui::{RichText, Ui};
use periphon_responses::ImpulseResponse;
use periphon_spatial::{Convention, Normalisation, Ordering, harmonics};
use periphon_widgets::{
    Choice,
    layout::row,
    theme,
    units::{duration, hertz},
};

const fn mixed(ordering: Ordering, normalisation: Normalisation) -> Option<Convention> {
    Some(Convention { ordering, normalisation })
}

const CONVENTIONS: [(Option<Convention>, &str); 7] = [
    (Some(Convention::AMBIX), "ambiX (ACN, SN3D)"),
    (Some(Convention::FUMA), "FuMa (WXYZ)"),
    (Some(Convention::N3D), "ACN, N3D"),
    (mixed(Ordering::Acn, Normalisation::Fuma), "ACN, FuMa levels"),
    (mixed(Ordering::Fuma, Normalisation::Sn3d), "WXYZ, SN3D"),
    (mixed(Ordering::Fuma, Normalisation::N3d), "WXYZ, N3D"),
    (None, "Plain, not B-format"),
];

/// The row "Read as", with a button that confirms a guess. Returns what the user has just declared.
pub fn show(ui: &mut Ui, response: &ImpulseResponse) -> Option<Option<Convention>> {
    let mut convention = response.convention;
    let fits = |each: Convention| each.channels(response.audio.channels()).is_ok();
    let options: Vec<_> =
        CONVENTIONS.into_iter().filter(|(each, _)| each.is_none_or(fits)).collect();
    let declared = row(ui, "Read as", |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let choice = Choice::new(&mut convention, &options).help(
            "The order and normalisation of the file's channels. A wrong one skews the directions.",
        );
        let changed = ui.add(choice).changed();
        let help = "The guess is right.";
        let confirm =
            |ui: &mut Ui| ui.button(RichText::new("OK").color(theme::WARNING)).on_hover_text(help);
        changed | (response.guess.is_some() && confirm(ui).clicked())
    });
    declared.then_some(convention)
}

/// How a response is read, such as "FuMa, order 1".
pub fn format(response: &ImpulseResponse) -> String {
    let last = response.components().ok().and_then(|all| all.iter().map(|each| each.acn).max());
    match response.convention.zip(last) {
        Some((convention, last)) => format!("{convention}, order {}", harmonics::order_of(last)),
        None => format!("Plain, {}", channels(response.audio.channels())),
    }
}

/// Such as "4 channels · 48 kHz · 2.5 s".
pub fn facts(ImpulseResponse { audio, .. }: &ImpulseResponse) -> String {
    let length = duration(audio.frames() as f64 / audio.rate());
    format!("{} · {} · {length}", channels(audio.channels()), hertz(audio.rate()))
}

fn channels(count: usize) -> String {
    if count == 1 { "mono".into() } else { format!("{count} channels") }
}
