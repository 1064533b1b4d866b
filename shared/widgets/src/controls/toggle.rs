//! The switch.

use egui::{Rect, Response, Role, Sense, Ui, Widget, WidgetInfo, lerp, pos2, vec2};

use super::with_help;
use crate::theme;

/// A switch with its label to the right.
pub struct Toggle<'a> {
    on: &'a mut bool,
    label: &'a str,
    help: &'a str,
}

impl<'a> Toggle<'a> {
    /// A switch that edits `on`.
    pub fn new(on: &'a mut bool, label: &'a str) -> Self {
        Self { on, label, help: "" }
    }

    /// Sets the tooltip.
    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }
}

impl Widget for Toggle<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let label = ui.painter().layout_no_wrap(self.label.into(), theme::body(), theme::MUTED);
        let size = vec2(39.0 + label.size().x, theme::ROW);
        let (rect, mut response) = ui.allocate_exact_size(size, Sense::click());
        if response.clicked() {
            *self.on = !*self.on;
            response.mark_changed();
        }
        response.widget_info(|| {
            WidgetInfo::selected(Role::CheckBox, ui.is_enabled(), *self.on, self.label)
        });

        let travel = ui.ctx().animate_bool_responsive(response.id, *self.on);
        let track = Rect::from_min_size(rect.left_center() - vec2(0.0, 8.0), vec2(28.0, 16.0));
        let thumb = pos2(lerp(track.shrink(8.0).x_range(), travel), track.center().y);
        let painter = ui.painter();
        painter.rect_filled(track, 8, theme::HOVERED.lerp_to_gamma(theme::accent(ui), travel));
        painter.circle_filled(thumb, 5.5, theme::MUTED.lerp_to_gamma(theme::WELL, travel));
        let colour = if *self.on || response.hovered() { theme::TEXT } else { theme::MUTED };
        let corner = rect.left_center() + vec2(36.0, -label.size().y / 2.0);
        painter.galley_with_override_text_color(corner, label, colour);
        with_help(response, self.help)
    }
}
