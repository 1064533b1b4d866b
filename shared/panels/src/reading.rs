//! How the channels of a response are read.

use egui::{RichText, Ui};
use periphon_formats::embedded::EmbeddedHrirSet;
use periphon_formats::sofa::{Catalogue, Selection};
use periphon_measurement::probe::Tetrahedron;
use periphon_plugin_kit::Session;
use periphon_recipe::{Recipe, Result};
use periphon_responses::{Choices, ImpulseResponse, Origin, Reading};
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

/// How to open files in this project, where text has the project's sample rate.
pub fn choices<R: Recipe>(session: &Session<R>) -> Choices {
    let usual = Choices::default();
    Choices { text_rate: session.view().map_or(usual.text_rate, |view| view.setup.rate), ..usual }
}

/// How many rows [`show`] takes.
pub fn rows(response: &ImpulseResponse) -> usize {
    match &response.origin {
        Origin::Sofa(it) => {
            1 + usize::from(it.positions.len() > 1) + usize::from(it.sources.len() > 1)
        }
        _ => 1,
    }
}

/// The row "Read as", with a button that confirms a guess, below the choices that a SOFA file has.
/// Returns what the user has just chosen.
pub fn show(ui: &mut Ui, response: &ImpulseResponse) -> Option<Reading> {
    let selected = match &response.origin {
        Origin::Sofa(catalogue) => select(ui, catalogue),
        _ => None,
    };
    let (channels, is_lettered) = (response.audio.channels(), response.origin == Origin::Letters);
    let fits = |each: Convention| {
        each.channels(channels).is_ok() && (!is_lettered || each.ordering == Ordering::Fuma)
    };
    let conventions = CONVENTIONS.into_iter().filter(|(each, _)| each.is_none_or(fits));
    let mut options =
        Vec::from_iter(conventions.map(|(each, name)| (Reading::Declared(each), name.to_owned())));
    if channels == 4 && !is_lettered {
        let microphones = [("any", Tetrahedron::default())].into_iter().chain(Tetrahedron::NAMED);
        options.extend(
            microphones
                .map(|(name, it)| (Reading::AFormat(it), format!("A-format: {}", model(name)))),
        );
    }
    let mut reading = Reading::Declared(response.convention);
    let declared = row(ui, "Read as", |ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let choice = Choice::new(&mut reading, &options).help(
            "The order and normalisation of the file's channels. A wrong one skews the directions. A-format is converted to ambiX.",
        );
        let changed = ui.add(choice).changed();
        changed | (response.guess.is_some() && confirm(ui, "The guess is right."))
    });
    selected.map(Reading::Selected).or(declared.then_some(reading))
}

/// The row "Upmix". Returns the order that the user has just chosen, where 1 is off.
pub fn show_upmix(ui: &mut Ui, mut order: usize) -> Option<usize> {
    let name = |order| if order == 1 { "Off".into() } else { format!("To order {order}") };
    let options = Vec::from_iter((1..=harmonics::MAX_ORDER).map(|order| (order, name(order))));
    let help = "Adds the higher orders that the microphone lacked, as far as the output can use them. The hall \
                becomes sharper and wider, and keeps its tone and its decay.";
    row(ui, "Upmix", |ui| ui.add(Choice::new(&mut order, &options).help(help)))
        .changed()
        .then_some(order)
}

/// The button beside something that was assumed. Returns whether it was clicked.
pub fn confirm(ui: &mut Ui, help: &str) -> bool {
    ui.button(RichText::new("OK").color(theme::WARNING)).on_hover_text(help).clicked()
}

/// The last word of a microphone's first name, which is all that there is room for.
fn model(names: &str) -> &str {
    names.split(',').next().and_then(|name| name.rsplit(' ').next()).unwrap_or(names)
}

fn select(ui: &mut Ui, catalogue: &Catalogue) -> Option<Selection> {
    let mut choose = |label: &str, mut index: usize, all: &[String], help: &str| {
        let options = Vec::from_iter(
            all.iter().enumerate().map(|(index, it)| (index, format!("{}: {it}", index + 1))),
        );
        let choice = Choice::new(&mut index, &options).help(help).filling();
        (all.len() > 1 && row(ui, label, |ui| ui.add(choice)).changed()).then_some(index)
    };
    let Selection { position, source } = catalogue.selection;
    let moved = choose(
        "Position",
        position,
        &catalogue.positions,
        "Where the listener is. Another is read from the file.",
    );
    let other = choose(
        "Source",
        source,
        &catalogue.sources,
        "Where the source is. Add the file again for a second one.",
    );
    let moved = moved.map(|position| Selection { position, source: 0 });
    moved.or(other.map(|source| Selection { position, source }))
}

/// A button for an HRTF that has left as right. Once clicked, it returns the work that mends that.
pub fn mirror_button(
    ui: &mut Ui,
    hrtf: &EmbeddedHrirSet,
) -> Option<impl FnOnce() -> Result<EmbeddedHrirSet> + Send + use<>> {
    let (text, hrtf) = (RichText::new("Mirror").color(theme::WARNING), hrtf.clone());
    let help = "This HRTF plays left as right. Exchange its sides.";
    (hrtf.hrtf().is_mirrored() && ui.button(text).on_hover_text(help).clicked())
        .then_some(move || Ok(hrtf.mirrored()))
}

/// The button that makes one response of several mono files. Returns whether it was clicked.
pub fn join_button(ui: &mut Ui, all: &[ImpulseResponse]) -> bool {
    let text = if all.len() == 2 { "Join as left and right" } else { "Join as one response" };
    let help = "Makes these mono files the channels of one response, in this order.";
    ImpulseResponse::can_join(all) && ui.button(text).on_hover_text(help).clicked()
}

/// How a response is read, such as "FuMa, order 1".
pub fn format(response: &ImpulseResponse) -> String {
    match response.convention.zip(response.order()) {
        Some((convention, order)) => format!("{convention}, order {order}"),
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
