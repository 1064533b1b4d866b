//! The polar patterns: all from above, and the selected one from its side.

use egui::{Align2, Rect, Response, Ui, vec2};
use periphon_microphone_recipe::{Capsule, Output};
use periphon_recipe::Parameter;
use periphon_spatial::pattern::Beams;
use periphon_widgets::{
    Ink, Legend, Plane, Polar,
    layout::{Card, Cut},
    theme,
};

use super::Session;

pub fn show_above(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session,
    beams: &Beams,
    outputs: &[Output],
    selected: &mut usize,
) {
    let Card { mut tools, body } = Card::new(ui, rect, "From above");
    let level = theme::accent(ui).gamma_multiply(0.45);
    tools.add(Legend::default().area("Level", level).line("Reversed polarity", Polar::NEGATIVE));
    let polar = Polar::new(&body, body.max_rect().shrink2(vec2(8.0, 0.0)), Plane::Horizontal);

    // The selected one comes last, to lie on top.
    let mut order: Vec<usize> = (0..outputs.len()).collect();
    order.sort_by_key(|index| index == selected);
    for &index in &order {
        let level = session.levels().output.fraction(outputs[index].channel);
        let ink = Ink { is_selected: index == *selected, level };
        draw(&polar, session, beams, Capsule::numbered(index), ink);
    }
    for index in order {
        let azimuth = Capsule::numbered(index).azimuth;
        let response = aim(&body, &polar, session, index, azimuth);
        if response.clicked() || response.changed() {
            *selected = index;
        }
        polar.marker(session.controls().get(azimuth), &short(&outputs[index]), index == *selected);
    }
}

pub fn show_side(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session,
    beams: &Beams,
    capsule: Capsule,
    output: &Output,
) {
    let Card { body, .. } = Card::new(ui, rect, "From its side");
    let mut plot = body.max_rect();
    let foot = plot.cut_bottom(34.0);
    let azimuth = session.controls().get(capsule.azimuth);
    let polar = Polar::new(&body, plot, Plane::Vertical { azimuth });
    polar.label_rings();
    let level = session.levels().output.fraction(output.channel);
    draw(&polar, session, beams, capsule, Ink { is_selected: true, level });
    aim(&body, &polar, session, 0, capsule.elevation);
    let controls = session.controls();
    polar.marker(controls.get(capsule.elevation), &short(output), true);

    let (painter, name) = (body.painter(), pattern_name(controls.get(capsule.directivity)));
    painter.text(foot.center_top(), Align2::CENTER_TOP, name, theme::strong(12.5), theme::TEXT);
    let width = match capsule.pattern(controls, beams).width() {
        Some(degrees) => format!("{degrees:.0}° wide at −3 dB"),
        None => "Within 3 dB all around".into(),
    };
    painter.text(foot.center_bottom(), Align2::CENTER_BOTTOM, width, theme::small(), theme::MUTED);
}

fn draw(polar: &Polar, session: &Session, beams: &Beams, capsule: Capsule, ink: Ink) {
    let controls = session.controls();
    let (axis, pattern) = (capsule.direction(controls), capsule.pattern(controls, beams));
    polar.pattern(ink, |direction| pattern.response(axis.dot(direction)));
}

/// Lets a marker on the rim set an angle.
fn aim(ui: &Ui, polar: &Polar, session: &mut Session, index: usize, angle: Parameter) -> Response {
    let mut degrees = session.controls().get(angle);
    let response = polar
        .grip(ui, index, &mut degrees)
        .on_hover_text("Drag to aim, with Shift for fine steps. Double-click to aim it back.");
    session.follow_marker(angle, &response, degrees);
    response
}

/// As much of a name as a marker holds, or else the number of the channel.
fn short(output: &Output) -> String {
    match output.name.chars().count() {
        1..=3 => output.name.clone(),
        _ => (output.channel + 1).to_string(),
    }
}

fn pattern_name(directivity: f64) -> &'static str {
    match directivity {
        ..0.15 => "Omnidirectional",
        ..0.85 => "Subcardioid",
        ..1.12 => "Cardioid",
        ..1.38 => "Supercardioid",
        ..1.85 => "Hypercardioid",
        _ => "Figure-of-eight",
    }
}
