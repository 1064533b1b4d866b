//! Curves over two axes.

mod axis;
mod faders;
mod handle;
mod zoom;

use std::ops::Range;

use egui::{Align2, Color32, Mesh, Painter, Pos2, Rect, Stroke, Ui, lerp, pos2, remap_clamp, vec2};

pub use self::{axis::Axis, faders::Faders, handle::Handle};
use crate::theme;

/// The room for the labels of the ticks.
const LEFT_MARGIN: f32 = 46.0;
const BOTTOM_MARGIN: f32 = 17.0;
/// Keeps what lies at the ends of the x axis clear of the well's edge.
const INSET: f32 = 5.0;

/// A place to draw in the units of its axes. Points are `[x, y]`, in order of x.
pub struct Plot {
    painter: Painter,
    /// The whole well, lanes included.
    well: Rect,
    /// The part that the y axis spans.
    area: Rect,
    x: Axis,
    y: Axis,
}

/// What is left of a plot's place without the labels.
fn well(rect: Rect) -> Rect {
    Rect::from_min_max(rect.min + vec2(LEFT_MARGIN, 0.0), rect.max - vec2(0.0, BOTTOM_MARGIN))
}

impl Plot {
    /// Paints the well, the grid and the ticks within `rect`. The top `headroom` points are kept
    /// for [`lanes`](Self::lanes), which share the x axis.
    pub fn new(ui: &Ui, rect: Rect, x: Axis, y: Axis, headroom: f32) -> Self {
        let well = well(rect);
        let area = well.with_min_y(well.top() + headroom + 8.0).shrink2(vec2(INSET, 0.0));
        let plot = Self { painter: ui.painter().clone(), well, area, x, y };
        plot.painter.rect_filled(well, 3, theme::WELL);
        let grid = Stroke::new(1.0, theme::WELL.lerp_to_gamma(theme::LINE, 0.7));
        for tick in x.ticks(well.width() / 64.0) {
            let across = plot.position([tick, y.min]).x;
            plot.painter.vline(across, well.y_range(), grid);
            let label = plot.painter.layout_no_wrap(x.label(tick, 6), theme::small(), theme::FAINT);
            let left = (across - label.size().x / 2.0).min(rect.right() - label.size().x);
            plot.painter.galley(pos2(left, well.bottom() + 4.0), label, theme::FAINT);
        }
        for tick in y.ticks(area.height() / 15.0) {
            let up = plot.position([x.min, tick]).y;
            plot.painter.hline(well.x_range(), up, grid);
            plot.label_left(up, &y.label(tick, 6));
        }
        plot
    }

    /// Shares the headroom among named strips, each with `y` for its axis.
    pub fn lanes(&self, names: &[&str], y: Axis) -> Vec<Self> {
        let (top, bottom) = (self.well.top() + 4.0, self.area.top() - 10.0);
        let edge = |index: usize| lerp(top..=bottom, index as f32 / names.len() as f32);
        let lane = |(index, name): (usize, &&str)| {
            let area = Rect::from_x_y_ranges(self.area.x_range(), edge(index)..=edge(index + 1));
            self.label_left(area.center().y, name);
            Self { painter: self.painter.clone(), well: area, area, x: self.x, y }
        };
        names.iter().enumerate().map(lane).collect()
    }

    /// Draws a curve.
    pub fn line(&self, points: impl IntoIterator<Item = [f64; 2]>, stroke: Stroke) {
        let mut line: Vec<Pos2> = self.visible(points).map(|point| self.position(point)).collect();
        // The curve ends where it leaves the plot, and does not creep along the edge.
        let last_inside = line.iter().rposition(|point| point.y < self.area.bottom());
        line.truncate(last_inside.map_or(0, |index| index + 2));
        line.dedup_by(|next, kept| next.distance(*kept) < 1.0);
        self.painter.line(line, stroke);
    }

    /// Fills from the foot of the plot up to a curve, fading downwards.
    pub fn fill(&self, points: impl IntoIterator<Item = [f64; 2]>, colour: Color32) {
        let shade = |y| colour.gamma_multiply(remap_clamp(y, self.area.y_range(), 1.0..=0.3));
        let foot = self.area.bottom();
        self.band(points, |top| [(top, shade(top)), (foot, shade(foot))]);
    }

    /// Hides what has been drawn below a curve, as a ridge does what lies behind it.
    pub fn cover(&self, points: impl IntoIterator<Item = [f64; 2]>) {
        self.band(points, |top| [(top, theme::WELL), (self.area.bottom(), theme::WELL)]);
    }

    /// Fills between a curve and its mirror image about the middle of the plot, like a waveform.
    pub fn mirror(&self, points: impl IntoIterator<Item = [f64; 2]>, colour: Color32) {
        let middle = self.area.center().y;
        self.band(points, |top| [(top, colour), (2.0 * middle - top, colour)]);
    }

    /// Tints a range of x, lanes included.
    pub fn shade(&self, range: Range<f64>, colour: Color32) {
        let [left, right] = [range.start, range.end].map(|x| self.position([x, self.y.min]).x);
        self.painter.rect_filled(
            Rect::from_x_y_ranges(left..=right, self.well.y_range()),
            0,
            colour,
        );
    }

    /// Follows the pointer with a line, and names its x together with what `describe` says of it.
    pub fn read_out(&self, ui: &Ui, describe: impl FnOnce(f64) -> String) {
        let pointer =
            ui.input(|input| input.pointer.hover_pos().filter(|_| !input.pointer.any_down()));
        let Some(pointer) = pointer.filter(|_| ui.rect_contains_pointer(self.well)) else { return };
        let x = self.x.value_at(self.fraction_at(pointer.x));
        self.painter.vline(pointer.x, self.well.y_range(), (1.0, theme::HOVERED));
        let text = format!("{}   {}", self.x.label(x, 3), describe(x));
        let label = self.painter.layout_no_wrap(text.trim().into(), theme::small(), theme::TEXT);
        let place =
            Align2::RIGHT_TOP.anchor_size(self.well.right_top() + vec2(-14.0, 9.0), label.size());
        self.painter.rect_filled(place.expand2(vec2(6.0, 3.0)), theme::RADIUS, theme::RAISED);
        self.painter.galley(place.min, label, theme::TEXT);
    }

    /// A filled strip that takes its corners from the highest point in each column of
    /// pixels, so that no peak falls between two.
    fn band(
        &self,
        points: impl IntoIterator<Item = [f64; 2]>,
        corners: impl Fn(f32) -> [(f32, Color32); 2],
    ) {
        let pixel = self.painter.pixels_per_point().recip();
        let mut columns: Vec<Pos2> = Vec::new();
        for point in self.visible(points).map(|point| self.position(point)) {
            let x = ((point.x / pixel).floor() + 0.5) * pixel;
            match columns.last_mut() {
                Some(last) if last.x == x => last.y = last.y.min(point.y),
                _ => columns.push(pos2(x, point.y)),
            }
        }
        let mut mesh = Mesh::default();
        for column in columns {
            let [(top, upper), (bottom, lower)] = corners(column.y);
            // Meshes are not antialiased, so each edge fades out over a pixel.
            let inset = (bottom - top).min(pixel) / 2.0;
            let cover = (2.0 * inset / pixel).max(0.3 * f32::from(inset > 0.0));
            let first = mesh.vertices.len() as u32;
            for (y, colour) in [
                (top + inset - pixel, Color32::TRANSPARENT),
                (top + inset, upper.gamma_multiply(cover)),
                (bottom - inset, lower.gamma_multiply(cover)),
                (bottom - inset + pixel, Color32::TRANSPARENT),
            ] {
                mesh.colored_vertex(pos2(column.x, y), colour);
            }
            for corner in (first..first + 3).filter(|_| first > 0) {
                mesh.add_triangle(corner - 4, corner - 3, corner);
                mesh.add_triangle(corner - 3, corner, corner + 1);
            }
        }
        self.painter.add(mesh);
    }

    fn visible(
        &self,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> impl Iterator<Item = [f64; 2]> {
        points.into_iter().filter(|[x, _]| (self.x.min..=self.x.max).contains(x))
    }

    fn position(&self, [x, y]: [f64; 2]) -> Pos2 {
        self.area.lerp_inside(vec2(self.x.fraction(x), 1.0 - self.y.fraction(y)))
    }

    fn fraction_at(&self, across: f32) -> f32 {
        (across - self.area.left()) / self.area.width()
    }

    fn label_left(&self, up: f32, text: &str) {
        let place = pos2(self.well.left() - 7.0, up.min(self.well.bottom() - 4.0));
        self.painter.text(place, Align2::RIGHT_CENTER, text, theme::small(), theme::FAINT);
    }
}
