//! What a signal carries at one point of its path.

use egui::{Align2, Rect, Sense, StrokeKind, Ui, vec2};

use crate::{
    layout::{caption, fitted},
    theme,
};

const ARROW_WIDTH: f32 = 24.0;
const PADDING: f32 = 10.0;

/// A convention in plain view, such as "Output: ambiX, order 3".
#[derive(Debug, Clone, PartialEq)]
pub struct Badge {
    /// The point of the path.
    pub place: &'static str,
    /// What the channels carry there.
    pub format: String,
    /// The tooltip.
    pub help: String,
    /// Whether the format is only a guess.
    pub is_guess: bool,
}

impl Badge {
    /// A badge that is certain.
    pub fn new(place: &'static str, format: impl Into<String>, help: impl Into<String>) -> Self {
        Self { place, format: format.into(), help: help.into(), is_guess: false }
    }

    /// Shows badges in the middle of `rect`, with arrows between them.
    pub fn show_path(ui: &Ui, rect: Rect, badges: &[Self]) {
        let arrows = ARROW_WIDTH * badges.len().saturating_sub(1) as f32;
        let room = rect.width() - arrows - 2.0 * PADDING * badges.len() as f32;
        let widest = widest(ui, badges, room);
        let lines = badges.iter().map(|badge| {
            let guessed = if badge.is_guess { " · guess" } else { "" };
            let colour = if badge.is_guess { theme::WARNING } else { theme::FAINT };
            let place = caption(ui, &format!("{}{guessed}", badge.place), colour);
            let format = fitted(ui, &badge.format, theme::body(), widest, 1);
            (place.size().x.max(format.size().x).ceil() + 2.0 * PADDING, place, format)
        });
        let lines: Vec<_> = lines.collect();
        let whole = arrows + lines.iter().map(|(width, ..)| width).sum::<f32>();
        let mut corner = (rect.center() - vec2(whole / 2.0, 18.0)).round();
        let painter = ui.painter();
        for (index, (badge, (width, place, format))) in badges.iter().zip(lines).enumerate() {
            let plate = Rect::from_min_size(corner, vec2(width, 36.0));
            corner.x += width + ARROW_WIDTH;
            painter.rect(plate, 6, theme::CARD, (1.0, theme::LINE), StrokeKind::Inside);
            painter.galley(plate.min + vec2(PADDING, 4.0), place, theme::FAINT);
            painter.galley(plate.min + vec2(PADDING, 17.0), format, theme::TEXT);
            if index > 0 {
                let gap = plate.left_center() - vec2(ARROW_WIDTH / 2.0, 0.0);
                painter.text(gap, Align2::CENTER_CENTER, "→", theme::body(), theme::FAINT);
            }
            ui.interact(plate, ui.make_persistent_id(badge.place), Sense::hover())
                .on_hover_text(format!("{}. {}", badge.format, badge.help));
        }
    }
}

/// The width at which the longest formats are cut, so that all fit in `room`.
fn widest(ui: &Ui, badges: &[Badge], mut room: f32) -> f32 {
    let width = |badge: &Badge| fitted(ui, &badge.format, theme::body(), f32::INFINITY, 1).size().x;
    let mut widths: Vec<f32> = badges.iter().map(width).collect();
    widths.sort_by(f32::total_cmp);
    for (index, width) in widths.iter().enumerate() {
        let share = room / (widths.len() - index) as f32;
        if *width > share {
            return share;
        }
        room -= width;
    }
    f32::INFINITY
}
