//! The rotary control.

use std::f32::consts::PI;

use egui::{
    Align, Align2, Event, Layout, MouseWheelUnit, Pos2, Rect, Response, Sense, Stroke, Ui, Vec2,
    Widget, pos2, vec2,
};

use super::adjust::adjust;
use crate::{Scale, keyboard::is_fine, layout::PADDING, theme};

const RADIUS: f32 = 21.0;
const SPACING: f32 = 2.0;

/// A dial with its label above and its value below.
pub struct Knob<'a> {
    value: &'a mut f64,
    scale: Scale,
    label: &'a str,
    help: &'a str,
    is_compass: bool,
}

impl<'a> Knob<'a> {
    /// The room that every knob takes.
    pub const SIZE: Vec2 = vec2(72.0, 86.0);

    /// The width of a card that has a [`row`](Self::row) of so many knobs.
    pub const fn card_width(knobs: usize) -> f32 {
        (Self::SIZE.x + SPACING) * knobs as f32 - SPACING + 2.0 * PADDING
    }

    /// Puts `knobs` side by side.
    pub fn row(ui: &mut Ui, knobs: impl FnOnce(&mut Ui)) {
        let size = vec2(ui.available_width(), Self::SIZE.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Min), |ui| {
            ui.spacing_mut().item_spacing.x = SPACING;
            knobs(ui);
        });
    }

    /// A knob that edits `value`.
    pub fn new(value: &'a mut f64, scale: Scale, label: &'a str) -> Self {
        Self { value, scale, label, help: "", is_compass: false }
    }

    /// Sets the tooltip.
    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    /// Makes it point where a sound is, for a range of ±180° to the left: up is the front.
    pub fn compass(self, is_compass: bool) -> Self {
        Self { is_compass, ..self }
    }

    /// Turns it by a step for each notch of the wheel. Returns whether it has moved.
    fn roll(&mut self, response: &Response) -> bool {
        const POINTS_IN_A_NOTCH: f32 = 20.0;
        let notches = |event: &Event| match *event {
            // Shift turns a wheel sideways on some systems.
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
                (delta.x + delta.y) / POINTS_IN_A_NOTCH
            }
            Event::MouseWheel { delta, .. } => delta.x + delta.y,
            _ => 0.0,
        };
        let rolled: f32 = response.ctx.input_mut(|input| {
            input.smooth_scroll_delta = Vec2::ZERO;
            input.events.iter().map(notches).sum()
        });
        // A touchpad gives parts of a notch.
        let steps = response.ctx.data_mut(|data| {
            let left = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
            let all = *left + rolled;
            *left = all.fract();
            all.trunc()
        });
        if steps != 0.0 {
            *self.value = self.scale.step(*self.value, steps.into(), is_fine(response));
        }
        steps != 0.0
    }

    fn paint_dial(&self, ui: &Ui, centre: Pos2, lit: bool) {
        let painter = ui.painter();
        let towards = |fraction: f32| {
            Vec2::angled(
                PI * if self.is_compass { 0.5 - 2.0 * fraction } else { 0.75 + 1.5 * fraction },
            )
        };
        let arc = |from: f32, to: f32, colour| {
            let point = |step| centre + RADIUS * towards(egui::lerp(from..=to, step as f32 / 48.0));
            if from != to {
                painter.line((0..=48).map(point).collect(), Stroke::new(3.0, colour));
            }
            painter.circle_filled(point(0), 1.5, colour);
            painter.circle_filled(point(48), 1.5, colour);
        };
        // A range on both sides of zero fills from zero.
        let origin = if self.scale.max > 0.0 { self.scale.fraction(0.0) as f32 } else { 0.0 };
        let position = self.scale.fraction(*self.value) as f32;
        arc(0.0, 1.0, theme::HOVERED);
        arc(origin, position, theme::accent(ui));
        let fill = if lit { theme::HOVERED } else { theme::RAISED };
        painter.circle_filled(centre + vec2(0.0, 1.5), RADIUS - 5.0, theme::WELL);
        painter.circle(centre, RADIUS - 6.5, fill, Stroke::new(1.0, theme::HOVERED));
        let pointer = [5.0, RADIUS - 8.0].map(|radius| centre + radius * towards(position));
        painter.line_segment(pointer, Stroke::new(2.0, theme::TEXT));
    }
}

impl Widget for Knob<'_> {
    fn ui(mut self, ui: &mut Ui) -> Response {
        let (rect, mut response) = ui.allocate_exact_size(Self::SIZE, Sense::click_and_drag());
        if response.hovered() && self.roll(&response) {
            response.mark_changed();
        }
        let field = Rect::from_min_max(pos2(rect.left(), rect.bottom() - 20.0), rect.max);
        if response.hover_pos().is_some_and(|pointer| field.contains(pointer)) {
            ui.painter().rect_filled(field, theme::RADIUS, theme::WELL);
        }
        let response =
            adjust(ui, response, field, self.value, self.scale, self.help, self.is_compass);
        let top = rect.center_top();
        ui.painter().text(top, Align2::CENTER_TOP, self.label, theme::body(), theme::MUTED);
        self.paint_dial(ui, top + vec2(0.0, 44.0), response.hovered() || response.dragged());
        response
    }
}
