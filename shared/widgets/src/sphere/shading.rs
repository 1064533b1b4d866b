//! A quantity painted over the sphere, and the legend of its colours.

use egui::{Align2, Color32, Mesh, Rect, Shape, Ui, Vec2, lerp, pos2};
use periphon_spatial::Direction;

use super::{Sphere, project, unproject};
use crate::theme;

/// The cells of a shading, 4° on a side.
const COLUMNS: u32 = 90;
const ROWS: u32 = 45;

/// Colours for the values from 0 to 1, at equal steps.
#[derive(Debug, Clone, Copy)]
pub struct Ramp(pub &'static [Color32]);

impl Ramp {
    fn at(self, fraction: f64) -> Color32 {
        let last = self.0.len() - 1;
        let place = if fraction > 0.0 { fraction.min(1.0) * last as f64 } else { 0.0 };
        self.0[place as usize].lerp_to_gamma(self.0[place.ceil() as usize], place.fract() as f32)
    }

    /// Paints the colours along the top of `rect`, over `ticks` at equal steps from end to end.
    pub fn show_legend(self, ui: &Ui, rect: Rect, ticks: &[&str]) {
        let along = |step: usize, of: usize| lerp(rect.x_range(), step as f32 / (of - 1) as f32);
        let mut mesh = Mesh::default();
        for (step, &colour) in self.0.iter().enumerate() {
            for y in [rect.top(), rect.top() + 8.0] {
                mesh.colored_vertex(pos2(along(step, self.0.len()), y), colour);
            }
        }
        (2..mesh.vertices.len() as u32).for_each(|end| mesh.add_triangle(end - 2, end - 1, end));
        ui.painter().add(mesh);
        for (step, tick) in ticks.iter().enumerate() {
            let align = match step {
                0 => Align2::LEFT_TOP,
                _ if step == ticks.len() - 1 => Align2::RIGHT_TOP,
                _ => Align2::CENTER_TOP,
            };
            let place = pos2(along(step, ticks.len()), rect.top() + 11.0);
            ui.painter().text(place, align, tick, theme::small(), theme::FAINT);
        }
    }
}

/// A colour for every direction. It is slow to make and quick to paint, at any size.
pub struct Shading(Mesh);

impl Shading {
    /// Colours each direction by where `fraction` puts it on `ramp`.
    pub fn new(ramp: Ramp, fraction: impl Fn(Direction) -> f64) -> Self {
        let mut mesh = Mesh::default();
        for row in 0..=ROWS {
            for column in 0..=COLUMNS {
                let azimuth = lerp(-180.0..=180.0, f64::from(column) / f64::from(COLUMNS));
                let elevation = lerp(-90.0..=90.0, f64::from(row) / f64::from(ROWS));
                let colour = ramp.at(fraction(Direction::from_degrees(azimuth, elevation)));
                let corner = mesh.vertices.len() as u32;
                mesh.colored_vertex(project(azimuth, elevation).to_pos2(), colour);
                if row > 0 && column > 0 {
                    let below = corner - COLUMNS - 1;
                    mesh.add_triangle(corner, corner - 1, below);
                    mesh.add_triangle(corner - 1, below - 1, below);
                }
            }
        }
        Self(mesh)
    }
}

impl Sphere {
    /// Covers the map with `shading`, under a grid that shows on any colour.
    pub fn shade(&self, shading: &Shading) {
        let mut mesh = shading.0.clone();
        for vertex in &mut mesh.vertices {
            vertex.pos = self.centre + self.radius * vertex.pos.to_vec2();
        }
        self.painter.add(mesh);
        let white = |opacity| theme::TEXT.gamma_multiply(opacity);
        self.paint_graticule(white(0.07), white(0.16), white(0.8));
        // Meshes are not antialiased.
        let rim = self.radius - Vec2::splat(1.0);
        self.painter.add(Shape::ellipse_stroke(self.centre, rim, (2.0, theme::HOVERED)));
    }

    /// The direction under the pointer, if it is on the map.
    pub fn pointed(&self, ui: &Ui) -> Option<Direction> {
        let point = (ui.input(|input| input.pointer.hover_pos())? - self.centre) / self.radius;
        let bounds = Rect::from_center_size(self.centre, 2.0 * self.radius);
        (point.length() < 1.0 && ui.rect_contains_pointer(bounds)).then(|| unproject(point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_beyond_a_ramp_take_its_ends_and_nan_the_lowest() {
        let ramp = Ramp(&[Color32::BLACK, Color32::RED, Color32::WHITE]);
        let colours = [f64::NAN, -1.0, 0.5, f64::INFINITY].map(|fraction| ramp.at(fraction));
        assert_eq!(colours, [Color32::BLACK, Color32::BLACK, Color32::RED, Color32::WHITE]);
    }
}
