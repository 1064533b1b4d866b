//! The compact numeric field.

use egui::{CursorIcon, Response, Sense, StrokeKind, Ui, Widget, vec2};

use super::adjust::adjust;
use crate::{Scale, theme};

/// A value to drag or type, one row high.
pub struct Number<'a> {
    value: &'a mut f64,
    scale: Scale,
    factor: f64,
    help: &'a str,
}

impl<'a> Number<'a> {
    /// A field that edits `value`.
    pub fn new(value: &'a mut f64, scale: Scale) -> Self {
        Self { value, scale, factor: 1.0, help: "" }
    }

    /// Shows the value multiplied by `factor`, as metres in millimetres. The scale is of what is
    /// shown.
    pub fn times(self, factor: f64) -> Self {
        Self { factor, ..self }
    }

    /// Sets the tooltip.
    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }
}

impl Widget for Number<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(76.0, theme::ROW), Sense::click_and_drag());
        let io = if response.hovered() { theme::HOVERED } else { theme::LINE };
        ui.painter().rect(rect, theme::RADIUS, theme::WELL, (1.0, io), StrokeKind::Inside);
        let response = response.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        let mut shown = self.factor * *self.value;
        let response = adjust(ui, response, rect, &mut shown, self.scale, self.help, false);
        if response.changed() {
            *self.value = shown / self.factor;
        }
        response
    }
}
