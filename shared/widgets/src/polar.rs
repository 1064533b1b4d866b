//! Polar patterns in a plane through the listener.

use egui::{
    Align2, Color32, CursorIcon, Mesh, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, Ui,
    Vec2, vec2,
};
use periphon_dsp::level::from_db;
use periphon_spatial::Direction;

use crate::{controls::Grip, sphere::STEP_DEGREES, theme};

/// The room outside the rim, for markers and the names of directions.
const MARGIN: f32 = 26.0;
const MARKER_RADIUS: f32 = 9.5;

/// The plane that a [`Polar`] plot shows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Plane {
    /// Seen from above, with the front at the top. Its angles are azimuths.
    Horizontal,
    /// Upright, with an azimuth to the right. Its angles are elevations.
    Vertical {
        /// In degrees.
        azimuth: f64,
    },
}

impl Plane {
    fn direction(self, angle: f64) -> Direction {
        match self {
            Self::Horizontal => Direction::from_degrees(angle, 0.0),
            Self::Vertical { azimuth } => Direction::from_degrees(azimuth, angle),
        }
    }

    /// Where an angle points on the screen. Angles grow anticlockwise.
    fn way(self, angle: f64) -> Vec2 {
        let zero = if self == Self::Horizontal { 90.0 } else { 0.0 };
        Vec2::angled(-(zero + angle).to_radians() as f32)
    }

    /// The inverse of [`way`](Self::way). An elevation stops at the poles.
    fn angle(self, way: Vec2) -> f64 {
        f64::from(match self {
            Self::Horizontal => (-way.x).atan2(-way.y).to_degrees(),
            Self::Vertical { .. } => (-way.y).atan2(way.x).to_degrees().clamp(-90.0, 90.0),
        })
    }
}

/// How a pattern is drawn.
#[derive(Debug, Clone, Copy)]
pub struct Ink {
    /// Whether it stands out from the others.
    pub is_selected: bool,
    /// How much of it is filled, from 0 for silence to 1 for full scale.
    pub level: f32,
}

/// A plot whose radius is amplitude, with 1 at the rim.
pub struct Polar {
    painter: Painter,
    accent: Color32,
    plane: Plane,
    centre: Pos2,
    radius: f32,
}

impl Polar {
    /// The colour of lobes whose polarity is reversed. They are dashed too.
    pub const NEGATIVE: Color32 = Color32::from_rgb(0x6f, 0xb4, 0xf2);

    /// Paints the largest plot that fits in `rect`.
    pub fn new(ui: &Ui, rect: Rect, plane: Plane) -> Self {
        let radius = (rect.size().min_elem() / 2.0 - MARGIN).max(1.0);
        let (painter, accent) = (ui.painter().clone(), theme::accent(ui));
        let polar = Self { painter, accent, plane, centre: rect.center(), radius };
        polar.paint_grid();
        polar
    }

    /// Draws the cut through a pattern.
    pub fn pattern(&self, ink: Ink, response: impl Fn(Direction) -> f64) {
        let sample = |degrees| {
            let value = response(self.plane.direction(f64::from(degrees))) as f32;
            (value < 0.0, self.radius * value.abs().min(1.0) * self.plane.way(f64::from(degrees)))
        };
        let samples: Vec<(bool, Vec2)> = (0..=360).map(sample).collect();
        let (width, strength) = if ink.is_selected { (2.0, 1.0_f32) } else { (1.2, 0.55) };
        for beam in samples.chunk_by(|a, b| a.0 == b.0) {
            let is_negative = beam[0].0;
            let colour = if is_negative { Self::NEGATIVE } else { self.accent };
            let io = |scale: f32| beam.iter().map(move |&(_, point)| self.centre + scale * point);
            self.fill(io(1.0), colour.gamma_multiply(0.08 * strength.powi(2)));
            self.fill(io(ink.level), colour.gamma_multiply(0.3 * strength.powi(2)));
            let stroke = Stroke::new(width, colour.gamma_multiply(strength));
            let points: Vec<Pos2> = io(1.0).collect();
            if is_negative {
                self.painter.extend(Shape::dashed_line(&points, stroke, 5.0, 3.0));
            } else {
                self.painter.line(points, stroke);
            }
        }
    }

    /// Draws a dot on the rim, with up to three letters in it.
    pub fn marker(&self, angle: f64, label: &str, is_selected: bool) {
        let (place, painter) = (self.on_rim(angle), &self.painter);
        let colour = if is_selected { self.accent } else { theme::MUTED };
        let label = painter.layout_no_wrap(label.into(), theme::strong(10.0), theme::WELL);
        let height = 2.0 * MARKER_RADIUS;
        let pill = Rect::from_center_size(place, vec2(height.max(label.size().x + 7.0), height));
        if is_selected {
            painter.line_segment([self.centre, place], (1.0, colour.gamma_multiply(0.5)));
            painter.rect_filled(pill.expand(4.0), u8::MAX, colour.gamma_multiply(0.18));
        }
        painter.rect_filled(pill, u8::MAX, colour);
        painter.galley(place - label.size() / 2.0, label, theme::WELL);
    }

    /// Lets a drag or the arrow keys move `angle`. The caller draws its [`marker`](Self::marker).
    pub fn grip(&self, ui: &Ui, index: usize, angle: &mut f64) -> Response {
        let place = self.on_rim(*angle);
        let rect = Rect::from_center_size(place, Vec2::splat(2.0 * MARKER_RADIUS + 4.0));
        let id = ui.make_persistent_id(("polar grip", index));
        let grip = Grip::new(ui.interact(rect, id, Sense::click_and_drag()), place);
        if let Some(aim) = grip.dragged_to {
            *angle = self.plane.angle(aim - self.centre);
        } else if grip.steps != Vec2::ZERO {
            let turn = f64::from(STEP_DEGREES * (grip.steps.y - grip.steps.x));
            *angle = self.plane.angle(self.plane.way(*angle + turn));
        }
        grip.finish("Angle", *angle).on_hover_cursor(CursorIcon::Grab)
    }

    /// Marks the rings with their levels.
    pub fn label_rings(&self) {
        for db in RINGS_DB {
            let place = self.centre + vec2(4.0, self.radius * from_db(-db) as f32 + 1.0);
            let text = format!("−{db} dB");
            self.painter.text(place, Align2::LEFT_TOP, text, theme::small(), theme::FAINT);
        }
    }

    fn on_rim(&self, angle: f64) -> Pos2 {
        self.centre + self.radius * self.plane.way(angle)
    }

    /// Fills a fan from the centre, which suits a lobe whether it is convex or not.
    fn fill(&self, io: impl Iterator<Item = Pos2>, colour: Color32) {
        let mut mesh = Mesh::default();
        mesh.colored_vertex(self.centre, colour);
        io.for_each(|point| mesh.colored_vertex(point, colour));
        (2..mesh.vertices.len() as u32).for_each(|end| mesh.add_triangle(0, end - 1, end));
        self.painter.add(mesh);
    }

    fn paint_grid(&self) {
        let Self { painter, centre, radius, .. } = self;
        painter.circle(*centre, *radius, theme::WELL, (1.0, theme::HOVERED));
        for db in RINGS_DB {
            painter.circle_stroke(*centre, radius * from_db(-db) as f32, (1.0, theme::LINE));
        }
        for angle in (0..12).map(|step| f64::from(step) * 30.0) {
            let colour = if angle % 90.0 == 0.0 { theme::HOVERED } else { theme::LINE };
            painter.line_segment([*centre, self.on_rim(angle)], (1.0, colour));
        }
        let names = match self.plane {
            Plane::Horizontal => ["Front", "Back", "Left", "Right"],
            Plane::Vertical { .. } => ["Up", "Down", "", "0°"],
        };
        let sides = [
            (Vec2::UP, Align2::CENTER_BOTTOM),
            (Vec2::DOWN, Align2::CENTER_TOP),
            (Vec2::LEFT, Align2::RIGHT_CENTER),
            (Vec2::RIGHT, Align2::LEFT_CENTER),
        ];
        for (name, (way, align)) in names.into_iter().zip(sides) {
            let place = *centre + (radius + MARKER_RADIUS + 4.0) * way;
            painter.text(place, align, name, theme::small(), theme::FAINT);
        }
    }
}

/// How far below the rim the rings lie.
const RINGS_DB: [f64; 3] = [3.0, 6.0, 12.0];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_left_is_on_the_left_and_a_place_maps_back_to_its_angle() {
        let side = Plane::Vertical { azimuth: 30.0 };
        assert!((Plane::Horizontal.way(90.0) - Vec2::LEFT).length() < 1e-6);
        assert!((side.way(90.0) - Vec2::UP).length() < 1e-6);
        for (plane, angle, expected) in
            [(Plane::Horizontal, 190.0, -170.0), (side, -40.0, -40.0), (side, 120.0, 90.0)]
        {
            assert!((plane.angle(plane.way(angle)) - expected).abs() < 1e-4);
        }
    }
}
