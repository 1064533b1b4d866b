//! One row in a list of channels.

use egui::{Align2, Rect, Response, Role, Sense, Ui, Widget, WidgetInfo, pos2, vec2};
use periphon_spatial::Direction;

use crate::{layout::fitted, theme};

const METER_WIDTH: f32 = 36.0;

/// A row with a channel's label, its direction and its level, which a click selects.
#[derive(Debug, Clone, Copy)]
pub struct Strip<'a> {
    /// A few letters.
    pub label: &'a str,
    /// Where it is, or where it points.
    pub direction: Direction,
    /// From 0 for silence to 1 for full scale.
    pub level: f32,
    /// Whether it stands out.
    pub is_selected: bool,
}

impl Widget for Strip<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let size = vec2(ui.available_width(), theme::ROW);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        let (painter, accent) = (ui.painter(), theme::accent(ui));
        if self.is_selected || response.hovered() {
            let fill = if self.is_selected { theme::RAISED } else { theme::CARD };
            painter.rect_filled(rect, theme::RADIUS - 1, fill);
        }
        let label = fitted(ui, self.label, theme::strong(12.0), 34.0, 1);
        let corner = rect.left_center() + vec2(8.0, -label.size().y / 2.0);
        painter.galley(corner, label, if self.is_selected { accent } else { theme::MUTED });

        let ink = if self.is_selected { theme::TEXT } else { theme::MUTED };
        let (azimuth, elevation) = (self.direction.azimuth(), self.direction.elevation());
        let across = match azimuth.round().abs() {
            0.0 => "front".into(),
            180.0 => "back".into(),
            whole => format!("{whole}° {}", if azimuth > 0.0 { "left" } else { "right" }),
        };
        let up = match elevation.round().abs() {
            0.0 => "horizon".into(),
            whole => format!("{whole}° {}", if elevation > 0.0 { "up" } else { "down" }),
        };
        for (x, text) in [(48.0, across), (124.0, up)] {
            let place = rect.left_center() + vec2(x, 0.0);
            painter.text(place, Align2::LEFT_CENTER, text, theme::body(), ink);
        }

        let corner = pos2(rect.right() - METER_WIDTH - 8.0, rect.center().y - 2.0);
        let bar = |width| Rect::from_min_size(corner, vec2(width, 4.0));
        painter.rect_filled(bar(METER_WIDTH), 1, theme::HOVERED);
        painter.rect_filled(bar(METER_WIDTH * self.level), 1, accent);
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, self.label));
        response
    }
}
