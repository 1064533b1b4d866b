//! A map of all directions.

mod shading;

use std::f64::consts::SQRT_2;

use egui::{
    Align2, Color32, CursorIcon, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2,
    vec2,
};
use periphon_spatial::Direction;

pub use self::shading::{Ramp, Shading};
use crate::{controls::Grip, theme};

const MARKER_RADIUS: f32 = 8.5;
/// How far a press of an arrow key turns a marker.
pub(crate) const STEP_DEGREES: f32 = 5.0;

/// The sphere in Hammer's equal-area projection, seen from inside: the front is in the middle,
/// the left on the left, and the back at both ends.
pub struct Sphere {
    painter: Painter,
    centre: Pos2,
    radius: Vec2,
}

impl Sphere {
    /// Paints the largest map that fits in `rect`.
    pub fn new(ui: &Ui, rect: Rect) -> Self {
        let height = (rect.width() / 2.0).min(rect.height()).max(2.0);
        let radius = vec2(height, height / 2.0);
        let sphere = Self { painter: ui.painter().clone(), centre: rect.center(), radius };
        sphere.paint_grid();
        sphere
    }

    /// Draws a dot with a letter or two in it.
    pub fn marker(&self, direction: Direction, label: &str, colour: Color32) {
        let centre = self.position(direction);
        self.painter.circle_filled(centre, MARKER_RADIUS + 4.0, colour.gamma_multiply(0.18));
        self.painter.circle_filled(centre, MARKER_RADIUS, colour);
        self.painter.text(centre, Align2::CENTER_CENTER, label, theme::strong(10.0), theme::WELL);
    }

    /// Lets a drag or the arrow keys move `direction`. The caller draws its [`marker`](Self::marker).
    pub fn grip(&self, ui: &Ui, name: &str, direction: &mut Direction) -> Response {
        let centre = self.position(*direction);
        let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * MARKER_RADIUS + 4.0));
        let id = ui.make_persistent_id(("grip", name));
        let grip = Grip::new(ui.interact(rect, id, Sense::click_and_drag()), centre);
        if let Some(aim) = grip.dragged_to {
            *direction = unproject((aim - self.centre) / self.radius);
        } else if grip.steps != Vec2::ZERO {
            let [right, up] =
                [grip.steps.x, grip.steps.y].map(|steps| f64::from(STEP_DEGREES * steps));
            let elevation = (direction.elevation() + up).clamp(-90.0, 90.0);
            *direction = Direction::from_degrees(direction.azimuth() - right, elevation);
        }
        grip.finish(name, direction.azimuth()).on_hover_cursor(CursorIcon::Grab)
    }

    /// Where a direction lies on the screen.
    pub fn position(&self, direction: Direction) -> Pos2 {
        self.at(direction.azimuth(), direction.elevation())
    }

    fn at(&self, azimuth: f64, elevation: f64) -> Pos2 {
        self.centre + self.radius * project(azimuth, elevation)
    }

    fn paint_grid(&self) {
        self.painter.add(Shape::ellipse_filled(self.centre, self.radius, theme::WELL));
        self.paint_graticule(theme::LINE, theme::HOVERED, theme::FAINT);
    }

    fn paint_graticule(&self, lines: Color32, axes: Color32, ink: Color32) {
        let painter = &self.painter;
        let sweep = || (-18..=18).map(|step| f64::from(step) / 18.0);
        let stroke = |angle| Stroke::new(1.0, if angle == 0.0 { axes } else { lines });
        for azimuth in (-4..=4).map(|step| f64::from(step) * 45.0) {
            painter.line(sweep().map(|t| self.at(azimuth, 90.0 * t)).collect(), stroke(azimuth));
        }
        for elevation in (-2..=2).map(|step| f64::from(step) * 30.0) {
            painter
                .line(sweep().map(|t| self.at(180.0 * t, elevation)).collect(), stroke(elevation));
        }
        let label = |place, align, text| painter.text(place, align, text, theme::small(), ink);
        let below = vec2(0.0, MARKER_RADIUS + 3.0);
        for (azimuth, name) in [(90.0, "Left"), (0.0, "Front"), (-90.0, "Right")] {
            label(self.at(azimuth, 0.0) + below, Align2::CENTER_TOP, name);
        }
        label(self.at(180.0, 0.0) + vec2(below.y, -2.0), Align2::LEFT_BOTTOM, "Back");
        label(self.at(-180.0, 0.0) + vec2(-below.y, -2.0), Align2::RIGHT_BOTTOM, "Back");
        label(self.at(0.0, 90.0) + below, Align2::CENTER_TOP, "Up");
        label(self.at(0.0, -90.0) - below, Align2::CENTER_BOTTOM, "Down");
    }
}

/// Hammer's projection (Snyder 1993) onto the unit disc, with x to the right and y down.
fn project(azimuth: f64, elevation: f64) -> Vec2 {
    let (half, elevation) = (azimuth.to_radians() / 2.0, elevation.to_radians());
    let scale = (1.0 + elevation.cos() * half.cos()).sqrt();
    -vec2((elevation.cos() * half.sin() / scale) as f32, (elevation.sin() / scale) as f32)
}

/// The inverse of [`project`]. A point beyond the disc counts as on its rim.
fn unproject(point: Vec2) -> Direction {
    let inside = -point / (point.length() / 0.9999).max(1.0);
    let (x, y) = (f64::from(inside.x), f64::from(inside.y));
    let z = (1.0 - (x * x + y * y) / 2.0).sqrt();
    let azimuth = 2.0 * (SQRT_2 * z * x).atan2(2.0 * z * z - 1.0);
    Direction::from_degrees(azimuth.to_degrees(), (SQRT_2 * z * y).asin().to_degrees())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_front_is_in_the_middle_the_left_on_the_left_and_the_zenith_on_top() {
        assert_eq!(project(0.0, 0.0), Vec2::ZERO);
        assert!((project(180.0, 0.0) - Vec2::LEFT).length() < 1e-6);
        assert!((project(0.0, 90.0) - Vec2::UP).length() < 1e-6);
    }

    #[test]
    fn every_patch_keeps_its_area_and_maps_back_to_its_direction() {
        for (azimuth, elevation) in [(10.0, 5.0), (-120.0, 50.0), (170.0, -70.0)] {
            let across = project(azimuth + 0.5, elevation) - project(azimuth - 0.5, elevation);
            let up = project(azimuth, elevation + 0.5) - project(azimuth, elevation - 0.5);
            let area = f64::from(across.x * up.y - across.y * up.x);
            // The disc has a quarter of the sphere's area.
            let expected = 1f64.to_radians().powi(2) * elevation.to_radians().cos() / 4.0;
            assert!((area / expected - 1.0).abs() < 1e-3);
            let direction = Direction::from_degrees(azimuth, elevation);
            assert!(unproject(project(azimuth, elevation)).angle_to(direction) < 1e-3);
        }
    }
}
