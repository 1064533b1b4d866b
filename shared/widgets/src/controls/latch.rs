//! The button that stays down.

use egui::{Align2, Color32, Response, Role, Sense, Ui, Widget, WidgetInfo, vec2};

use super::with_help;
use crate::theme;

/// A button that is lit while it is on, like solo and mute on a desk.
pub struct Latch<'a> {
    on: &'a mut bool,
    label: &'a str,
    colour: Color32,
    help: &'a str,
}

impl<'a> Latch<'a> {
    /// A button that edits `on`, and lights in `colour`.
    pub fn new(on: &'a mut bool, label: &'a str, colour: Color32) -> Self {
        Self { on, label, colour, help: "" }
    }

    /// Sets the tooltip.
    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }
}

impl Widget for Latch<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let label =
            ui.painter().layout_no_wrap(self.label.into(), theme::body(), Color32::PLACEHOLDER);
        let is_letter = self.label.chars().count() == 1;
        let width = if is_letter { theme::ROW } else { label.size().x.round() + 20.0 };
        let (rect, mut response) = ui.allocate_exact_size(vec2(width, theme::ROW), Sense::click());
        if response.clicked() {
            *self.on = !*self.on;
            response.mark_changed();
        }
        response.widget_info(|| {
            WidgetInfo::selected(Role::CheckBox, ui.is_enabled(), *self.on, self.label)
        });
        let (fill, ink) = match (*self.on, response.hovered()) {
            (true, _) => (self.colour, theme::WELL),
            (false, true) => (theme::HOVERED, theme::TEXT),
            (false, false) => (theme::RAISED, theme::MUTED),
        };
        ui.painter().rect_filled(rect, theme::RADIUS, fill);
        let corner = Align2::CENTER_CENTER.align_size_within_rect(label.size(), rect).min;
        ui.painter().galley(corner, label, ink);
        with_help(response, self.help)
    }
}
