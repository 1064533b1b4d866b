//! Zooming and panning a plot with the pointer.

use egui::{Rect, Sense, Ui, Vec2};

use super::{Axis, Plot, well};

/// The least share of an axis that can fill a plot.
const NARROWEST: f64 = 1e-5;

/// The part of each axis that is shown, as shares of it.
#[derive(Clone, Copy)]
struct Shown([[f64; 2]; 2]);

impl Default for Shown {
    fn default() -> Self {
        Self([[0.0, 1.0]; 2])
    }
}

/// Makes a part `factor` times as wide about a `pivot` within it, and moves it by its own widths.
fn moved([from, to]: [f64; 2], factor: f64, pivot: f64, shift: f64) -> [f64; 2] {
    let width = ((to - from) * factor).clamp(NARROWEST, 1.0);
    let from = (from + pivot * (to - from - width) + shift * width).clamp(0.0, 1.0 - width);
    [from, from + width]
}

impl Plot {
    /// As [`new`](Self::new), but the wheel zooms along x, or with Shift along y. A drag pans, and a
    /// double click shows all. Plots of one `name` share their zoom.
    pub fn zoomable(ui: &Ui, rect: Rect, name: &str, x: Axis, y: Axis) -> Self {
        Self::zoomable_with_lanes(ui, rect, name, [x, y], 0.0)
    }

    /// As [`zoomable`](Self::zoomable), with `headroom` for [`lanes`](Self::lanes).
    pub fn zoomable_with_lanes(
        ui: &Ui,
        rect: Rect,
        name: &str,
        [x, y]: [Axis; 2],
        headroom: f32,
    ) -> Self {
        let (id, place) = (egui::Id::unique(("zoom", name)), well(rect));
        let Shown(mut parts) = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let response = ui.interact(place, id, Sense::CLICK | Sense::DRAG);
        if let Some(pointer) = response.hover_pos().or(response.interact_pointer_pos()) {
            // With Shift, the wheel arrives as a sideways scroll.
            let wheel = ui.input(|input| input.smooth_scroll_delta);
            let (pivot, drag) = (
                (pointer - place.left_bottom()) / place.size() * Vec2::new(1.0, -1.0),
                response.drag_delta() / place.size(),
            );
            for (axis, (turn, shift)) in
                [(wheel.y, -drag.x), (wheel.x, drag.y)].into_iter().enumerate()
            {
                parts[axis] = moved(
                    parts[axis],
                    (-0.005 * f64::from(turn)).exp(),
                    pivot[axis].into(),
                    shift.into(),
                );
            }
        }
        let shown = if response.double_clicked() { Shown::default() } else { Shown(parts) };
        ui.data_mut(|data| data.insert_temp(id, shown));
        Self::new(ui, rect, x.part(shown.0[0]), y.part(shown.0[1]), headroom)
    }

    /// The values of x that are in view.
    pub fn x_range(&self) -> std::ops::Range<f64> {
        self.x.min..self.x.max
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_and_panning_stops_at_the_ends() {
        assert_eq!(moved([0.0, 1.0], 0.5, 0.25, 0.0), [0.125, 0.625]);
        assert_eq!(moved([0.25, 0.75], 1.0, 0.5, 3.0), [0.5, 1.0]);
        assert_eq!(moved([0.25, 0.75], 9.0, 0.1, 0.0), [0.0, 1.0]);
    }
}
