//! The choice of some among numbered channels.

use egui::{Align2, Rect, Response, Role, Sense, Ui, Vec2, Widget, WidgetInfo, vec2};

use super::with_help;
use crate::theme;

const COLUMNS: usize = 8;
const CELL_HEIGHT: f32 = 20.0;
const CELL_GAP: f32 = 2.0;

/// Rows of eight numbered cells. A click adds a channel or takes it away, and a click with Shift
/// adds all from the last one chosen.
pub struct Channels<'a> {
    chosen: &'a mut Vec<usize>,
    count: usize,
    taken: Option<usize>,
    help: &'a str,
}

impl<'a> Channels<'a> {
    /// Edits `chosen`, among `count` channels from 0. They keep the order in which they are chosen.
    pub fn new(chosen: &'a mut Vec<usize>, count: usize) -> Self {
        Self { chosen, count, taken: None, help: "" }
    }

    /// Greys a channel that has another use.
    pub fn except(self, taken: Option<usize>) -> Self {
        Self { taken, ..self }
    }

    /// Sets the tooltip.
    pub fn help(self, help: &'a str) -> Self {
        Self { help, ..self }
    }

    fn pick(&mut self, channel: usize, extend: bool) {
        match self.chosen.last().copied() {
            Some(last) if extend => {
                for each in last.min(channel)..=last.max(channel) {
                    if !self.chosen.contains(&each) && self.taken != Some(each) {
                        self.chosen.push(each);
                    }
                }
            }
            _ if self.chosen.contains(&channel) => self.chosen.retain(|&each| each != channel),
            _ => self.chosen.push(channel),
        }
    }

    fn cell(&self, ui: &Ui, rect: Rect, id: egui::Id, channel: usize) -> Response {
        let (is_chosen, is_free) = (self.chosen.contains(&channel), self.taken != Some(channel));
        let response = ui.interact(rect, id, if is_free { Sense::click() } else { Sense::hover() });
        let (fill, ink) = match (is_free, is_chosen, response.hovered()) {
            (false, ..) => (theme::CARD, theme::HOVERED),
            (_, true, _) => (theme::accent(ui), theme::WELL),
            (_, false, true) => (theme::HOVERED, theme::TEXT),
            (_, false, false) => (theme::WELL, theme::FAINT),
        };
        let number = (channel + 1).to_string();
        ui.painter().rect_filled(rect, 3, fill);
        ui.painter().text(rect.center(), Align2::CENTER_CENTER, &number, theme::small(), ink);
        response.widget_info(|| WidgetInfo::selected(Role::CheckBox, is_free, is_chosen, &number));
        with_help(response, self.help)
    }
}

impl Widget for Channels<'_> {
    fn ui(mut self, ui: &mut Ui) -> Response {
        // A channel that was chosen in a wider class stays in view, so that it can be let go.
        let count = self.chosen.iter().map(|channel| channel + 1).fold(self.count, usize::max);
        let width = ((ui.available_width() + CELL_GAP) / COLUMNS as f32).floor();
        let (pitch, gap) = (vec2(width, CELL_HEIGHT + CELL_GAP), Vec2::splat(CELL_GAP));
        let size = pitch * vec2(COLUMNS as f32, count.div_ceil(COLUMNS).max(1) as f32) - gap;
        let (rect, mut response) = ui.allocate_exact_size(size, Sense::hover());
        for channel in 0..count {
            let offset = pitch * vec2((channel % COLUMNS) as f32, (channel / COLUMNS) as f32);
            let place = Rect::from_min_size(rect.min + offset, pitch - gap);
            if self.cell(ui, place, response.id.with(channel), channel).clicked() {
                self.pick(channel, ui.input(|input| input.modifiers.shift));
                response.mark_changed();
            }
        }
        response
    }
}
