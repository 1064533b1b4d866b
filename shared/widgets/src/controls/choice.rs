//! The choice of one among named options.

use egui::{Align2, ComboBox, Rect, Response, Role, Sense, Ui, Widget, WidgetInfo, vec2};

use super::{menu::return_keyboard, with_help};
use crate::{keyboard::arrow_presses, theme};

const MOST_SEGMENTS: usize = 5;

/// Segments side by side when the options are few and fit, and otherwise a drop-down list.
pub struct Choice<'a, T, S> {
    value: &'a mut T,
    options: &'a [(T, S)],
    help: &'a str,
    fills: bool,
}

impl<'a, T: Copy + PartialEq, S: AsRef<str>> Choice<'a, T, S> {
    /// A choice of `value` among options and their names.
    pub fn new(value: &'a mut T, options: &'a [(T, S)]) -> Self {
        Self { value, options, help: "", fills: false }
    }

    /// Sets the tooltip.
    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    /// Makes a drop-down list as wide as its row, so that several line up.
    pub fn filling(self) -> Self {
        Self { fills: true, ..self }
    }

    fn options(&self) -> impl Iterator<Item = (T, &'a str)> + use<'a, T, S> {
        self.options.iter().map(|(option, name)| (*option, name.as_ref()))
    }

    fn index(&self) -> Option<usize> {
        self.options.iter().position(|(option, _)| option == self.value)
    }

    fn name(&self) -> &'a str {
        self.index().map_or("", |index| self.options[index].1.as_ref())
    }

    fn segments(&mut self, ui: &mut Ui, widths: &[f32]) -> Response {
        let size = vec2(widths.iter().sum(), theme::ROW);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click());
        ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
        let mut corner = rect.min;
        for ((option, name), &width) in self.options().zip(widths) {
            let segment = Rect::from_min_size(corner, vec2(width, theme::ROW));
            corner.x += width;
            let within = |pointer| segment.contains(pointer);
            if response.clicked() && response.interact_pointer_pos().is_some_and(within) {
                *self.value = option;
            }
            let colour = if option == *self.value {
                let fill = ui.visuals().selection.bg_fill;
                ui.painter().rect_filled(segment.shrink(2.0), theme::RADIUS - 1, fill);
                theme::TEXT
            } else if response.hover_pos().is_some_and(within) {
                theme::TEXT
            } else {
                theme::FAINT
            };
            ui.painter().text(segment.center(), Align2::CENTER_CENTER, name, theme::body(), colour);
        }
        response
            .widget_info(|| WidgetInfo::labeled(Role::RadioGroup, ui.is_enabled(), self.name()));
        response
    }

    fn list(&mut self, ui: &mut Ui, width: f32) -> Response {
        let list = ComboBox::from_id_salt(ui.next_auto_id())
            .selected_text(self.name())
            .width(if self.fills { ui.available_width() } else { width.min(ui.available_width()) })
            .truncate()
            .icon(|ui, rect, visuals, _| {
                let chevron = [vec2(-4.0, -2.0), vec2(0.0, 2.0), vec2(4.0, -2.0)];
                let points = chevron.map(|offset| rect.center() + offset).to_vec();
                ui.painter().line(points, (1.5, visuals.fg_stroke.color));
            });
        let options = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            let mut is_picked = false;
            for (option, name) in self.options() {
                is_picked |= ui.selectable_value(self.value, option, name).clicked();
            }
            if is_picked {
                ui.close();
            }
            is_picked
        };
        let list = list.show_ui(ui, options);
        if list.inner == Some(true) {
            return_keyboard(&list.response);
        }
        list.response
    }
}

impl<T: Copy + PartialEq, S: AsRef<str>> Widget for Choice<'_, T, S> {
    fn ui(mut self, ui: &mut Ui) -> Response {
        let before = *self.value;
        let width = |name: &str| {
            ui.painter().layout_no_wrap(name.into(), theme::body(), theme::TEXT).size().x + 20.0
        };
        let widths: Vec<f32> = self.options().map(|(_, name)| width(name).round()).collect();
        let fit =
            widths.len() <= MOST_SEGMENTS && widths.iter().sum::<f32>() <= ui.available_width();
        let mut response = if fit {
            self.segments(ui, &widths)
        } else {
            self.list(ui, widths.into_iter().fold(0.0, f32::max) + 22.0)
        };
        let presses = arrow_presses(&response);
        let steps = (presses.x - presses.y) as isize;
        let index = match self.index() {
            Some(index) => index.checked_add_signed(steps),
            // The value is in another group of tabs.
            None => (steps != 0 || fit && response.clicked()).then_some(0),
        };
        if let Some(&(option, _)) = index.and_then(|index| self.options.get(index)) {
            *self.value = option;
        }
        if *self.value != before {
            response.mark_changed();
        }
        with_help(response, self.help)
    }
}
