//! Where a pair of loudspeakers stands, or how it has been measured.

use egui::{Align, Label, Layout, RichText, Ui, vec2};
use periphon_crosstalk_recipe::Pair;
use periphon_panels::{Part, linear, ratios};
use periphon_plugin_kit::Session;
use periphon_recipe::Recipe;
use periphon_spatial::crosstalk::{Placement, Position, Side, Window};
use periphon_widgets::{Choice, Number, Toggle, layout::row, theme};

use crate::BrirFiles;

/// Where a window that is no longer automatic starts from, in milliseconds.
const WINDOW: f64 = 6.0;

/// Shows the rows for a `pair` that stands on one `side` of the listener.
pub fn show<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    pair: Part<R, Pair>,
    side: Side,
    files: &mut BrirFiles,
) {
    if !show_measurement(ui, session, pair, files) {
        let mut placement = pair.of(&session.settings()).placement;
        if show_together(ui, &mut placement, side) | show_alone(ui, &mut placement, side) {
            session.edit(|settings| pair.of_mut(settings).placement = placement);
        }
    }
}

/// The same without the geometry, for a pair whose place is known. Returns whether it is measured.
pub fn show_measurement<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    pair: Part<R, Pair>,
    files: &mut BrirFiles,
) -> bool {
    let mut measured = pair.of(&session.settings()).measured;
    let sources = [(false, "Geometry"), (true, "Measurement")];
    let help = "Work the sound at the ears out from distances, or take it from responses that were \
                measured at your seat.";
    if row(ui, "From", |ui| ui.add(Choice::new(&mut measured, &sources).help(help))).changed() {
        session.edit(|settings| pair.of_mut(settings).measured = measured);
    }
    if measured {
        let measurement = pair.of(&session.settings()).measurement.clone();
        files
            .show(ui, session, measurement, move |settings| &mut pair.of_mut(settings).measurement);
        show_window(ui, session, pair);
    }
    measured
}

/// Moves both loudspeakers alike, which keeps any difference between them.
fn show_together(ui: &mut Ui, Placement { left, right }: &mut Placement, side: Side) -> bool {
    let towards = if side == Side::Front { 1.0 } else { -1.0 };
    let (was_apart, was_away) = (left.y - right.y, towards * (left.x + right.x) / 2.0);
    let (mut spacing, mut distance) = (was_apart, was_away);
    let [to_left, to_right] = [*left, *right].map(|at| at.y.atan2(towards * at.x).to_degrees());
    row(ui, "Spacing", |ui| {
        let scale = ratios(Pair::SPACING_RANGE, Pair::SPACING, "m", 2);
        ui.add(Number::new(&mut spacing, scale).help("From tweeter to tweeter."));
        ui.label(format!("{:.0}° apart", to_left - to_right)).on_hover_text(
            "About 20° works best. A wider pair is fussier about where the head is.",
        );
    });
    row(ui, "Distance", |ui| {
        let scale = ratios(Pair::DISTANCE_RANGE, Pair::DISTANCE, "m", 2);
        let help = "From the middle of your head to the point midway between the loudspeakers.";
        ui.add(Number::new(&mut distance, scale).help(help));
    });
    for (at, outwards) in [(left, 0.5), (right, -0.5)] {
        at.y += outwards * (spacing - was_apart);
        at.x += towards * (distance - was_away);
    }
    spacing != was_apart || distance != was_away
}

fn show_alone(ui: &mut Ui, placement: &mut Placement, side: Side) -> bool {
    const HEADINGS: [(&str, &str); 3] = [
        ("Ahead", "How far this loudspeaker is ahead of your ears. Behind is negative."),
        ("To the left", "How far it is to the left of your nose. To the right is negative."),
        ("Above", "How far it is above your ears. Below is negative."),
    ];
    let name = |ui: &mut Ui, text: RichText, width, height| {
        let layout = Layout::left_to_right(Align::Center).with_main_justify(true);
        ui.allocate_ui_with_layout(vec2(width, height), layout, |ui| ui.add(Label::new(text)));
    };
    ui.add_space(-4.0);
    ui.horizontal(|ui| {
        ui.add_space(24.0);
        for (heading, _) in HEADINGS {
            name(ui, RichText::new(heading).small().weak(), 76.0, theme::ROW);
        }
    });
    ui.add_space(-9.0);
    let (usual, reach) = (Pair::new(side).placement, *Pair::DISTANCE_RANGE.end());
    let mut changed = false;
    for (label, at, usual) in
        [("L", &mut placement.left, usual.left), ("R", &mut placement.right, usual.right)]
    {
        ui.horizontal(|ui| {
            name(ui, label.into(), 16.0, theme::ROW);
            let Position { x, y, z } = at;
            let values = [(x, usual.x), (y, usual.y), (z, usual.z)];
            for ((value, usual), (_, help)) in values.into_iter().zip(HEADINGS) {
                let scale = linear(-reach..=reach, usual, "m", 3);
                changed |= ui.add(Number::new(value, scale).help(help)).changed();
            }
        });
    }
    changed
}

fn show_window<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, pair: Part<R, Pair>) {
    let (mut automatic, mut length) = match pair.of(&session.settings()).window {
        Window::Automatic => (true, WINDOW),
        Window::Milliseconds(length) => (false, length),
    };
    let changed = row(ui, "Window", |ui| {
        let help = "Keeps 6 ms of a response in a room, and 60 ms of an anechoic one.";
        let switched = ui.add(Toggle::new(&mut automatic, "Automatic").help(help)).changed();
        let help = "How much of each response counts. End it before the first reflection.";
        let field =
            Number::new(&mut length, ratios(Pair::WINDOW_RANGE, WINDOW, "ms", 1)).help(help);
        !automatic && ui.add(field).changed() || switched
    });
    if changed {
        let window = if automatic { Window::Automatic } else { Window::Milliseconds(length) };
        session.edit(|settings| pair.of_mut(settings).window = window);
    }
}
