//! Upright lines that are dragged along a plot.

use egui::{CursorIcon, Rect, Response, Sense, Ui, pos2, vec2};

use super::Plot;
use crate::{controls::Grip, theme};

const FLAG_HEIGHT: f32 = 17.0;
/// Points for a press of an arrow key.
const STEP: f32 = 4.0;

/// A line across a plot, with a named flag to take it by.
#[derive(Debug, Clone, Copy)]
pub struct Handle<'a> {
    /// The text on the flag, which tells the handle from the plot's others.
    pub name: &'a str,
    /// The tooltip.
    pub help: &'a str,
    /// Where the flag flies, from 0 at the foot of the y axis to 1 at its top. Handles that can
    /// meet need different heights.
    pub height: f32,
}

impl Plot {
    /// Shows a handle at `x`, which a drag or the arrow keys change. One beyond the axis waits at
    /// its end. What a reset means is left to the caller.
    pub fn handle(&self, ui: &Ui, handle: Handle, x: &mut f64) -> Response {
        let label = self.painter.layout_no_wrap(
            handle.name.into(),
            theme::small(),
            egui::Color32::PLACEHOLDER,
        );
        let size = vec2(label.size().x + 12.0, FLAG_HEIGHT);
        let top = egui::lerp(self.area.bottom() - size.y..=self.area.top(), handle.height);
        let across = |x: f64| self.position([x, self.y.min]).x;
        let flag = |across: f32| {
            let fits = across + size.x <= self.well.right();
            Rect::from_min_size(pos2(if fits { across } else { across - size.x }, top), size)
        };
        let id = ui.make_persistent_id(("handle", handle.name));
        let line = Rect::from_x_y_ranges(across(*x) - 3.0..=across(*x) + 3.0, self.well.y_range());
        let by_flag = ui.interact(flag(across(*x)), id, Sense::click_and_drag());
        let by_line = ui.interact(line, id.with("line"), Sense::CLICK | Sense::DRAG);
        let grip = Grip::new(by_flag.union(by_line), pos2(across(*x), top));
        let stepped = (grip.steps.x != 0.0).then(|| across(*x) + STEP * grip.steps.x);
        if let Some(aim) = grip.dragged_to.map(|aim| aim.x).or(stepped) {
            *x = self.x.value_at(self.fraction_at(aim));
        }
        let response = grip.finish(handle.name, *x);

        let lit = response.hovered() || response.dragged();
        let (fill, ink) =
            if lit { (theme::TEXT, theme::WELL) } else { (theme::HOVERED, theme::TEXT) };
        let flag = flag(across(*x));
        // At an end of the axis it cuts nothing, and would only hide the first sample.
        if lit || self.x.min < *x && *x < self.x.max {
            let colour = if lit { theme::TEXT } else { theme::FAINT };
            self.painter.vline(across(*x), self.well.y_range(), (1.0, colour));
        }
        self.painter.rect_filled(flag, 3, fill);
        self.painter.galley(flag.center() - label.size() / 2.0, label, ink);
        response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).on_hover_text(handle.help)
    }
}
