//! Where the six sides of a scene end up.

use egui::{Rect, Ui};
use periphon_encoder_recipe::{MIRRORS, ROTATION};
use periphon_panels::note;
use periphon_spatial::Direction;
use periphon_widgets::{Sphere, keyboard::is_reset, layout::Card, theme};

use super::Session;

/// The label, azimuth and elevation of each side but the front.
const SIDES: [(&str, f64, f64); 5] =
    [("B", 180.0, 0.0), ("L", 90.0, 0.0), ("R", -90.0, 0.0), ("U", 0.0, 90.0), ("D", 0.0, -90.0)];

/// How many dots trace the input's horizon.
const DOTS: u32 = 120;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, body } = Card::new(ui, rect, "Sphere");
    let hint = "Where the input's front, back, left, right, up and down end up. Drag F to turn it.";
    note(&mut tools, hint);
    show_sphere(&body, body.max_rect().shrink(8.0), session);
}

pub fn show_sphere(ui: &Ui, rect: Rect, session: &mut Session) {
    let sphere = Sphere::new(ui, rect);
    let (accent, controls) = (theme::accent(ui), session.controls());
    let signs = MIRRORS.map(|mirror| if controls.is_on(mirror) { -1.0 } else { 1.0 });
    let rotation = ROTATION.rotation(controls);
    let moved = |azimuth, elevation| {
        let vector = Direction::from_degrees(azimuth, elevation).vector();
        let mirrored = std::array::from_fn(|axis| signs[axis] * vector[axis]);
        rotation.apply(Direction::from_vector(mirrored).unwrap_or_default())
    };
    for azimuth in (0..DOTS).map(|dot| 360.0 * f64::from(dot) / f64::from(DOTS)) {
        ui.painter().circle_filled(sphere.position(moved(azimuth, 0.0)), 1.5, accent);
    }
    for (label, azimuth, elevation) in SIDES {
        sphere.marker(moved(azimuth, elevation), label, theme::MUTED);
    }

    let mut front = moved(0.0, 0.0);
    let response = sphere
        .grip(ui, "front", &mut front)
        .on_hover_text("Drag to turn the scene. Double-click to turn it back.");
    let aim = Direction::from_vector(front.vector().map(|part| signs[0] * part)).unwrap_or(front);
    session.follow_marker(ROTATION.yaw, &response, aim.azimuth());
    session.follow_marker(ROTATION.pitch, &response, aim.elevation());
    if is_reset(&response) {
        session.set(ROTATION.roll, ROTATION.roll.default);
    }
    sphere.marker(front, "F", accent);
}
