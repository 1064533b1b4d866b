//! Cards, and the rows and captions within them.
//!
//! Editors cut their rectangle into cards, so that nothing depends on what was drawn before.

use std::sync::Arc;

use egui::{
    Align, Align2, Color32, FontId, Galley, Layout, Rect, ScrollArea, Sense, StrokeKind,
    TextFormat, Ui, UiBuilder, text::LayoutJob, vec2,
};

use crate::{
    keyboard,
    theme::{self, GAP, ROW},
};

/// The width of the cards down the left side of every editor.
pub const SIDE_WIDTH: f32 = 300.0;
/// The height of a card that has a row of knobs, or three rows.
pub const STRIP_HEIGHT: f32 = 138.0;
/// Kept free beside a table, so that its columns stay put when a scroll bar comes.
pub(crate) const SCROLL_BAR_WIDTH: f32 = 10.0;

/// The space between a card's edge and its contents.
pub(crate) const PADDING: f32 = 12.0;
/// The width of the label of a [`row`].
const LABEL_WIDTH: f32 = 58.0;

/// Cuts strips off a rectangle, leaving the theme's gap behind each.
pub trait Cut {
    /// Takes `width` off the left.
    fn cut_left(&mut self, width: f32) -> Rect;
    /// Takes `width` off the right.
    fn cut_right(&mut self, width: f32) -> Rect;
    /// Takes `height` off the top.
    fn cut_top(&mut self, height: f32) -> Rect;
    /// Takes `height` off the bottom.
    fn cut_bottom(&mut self, height: f32) -> Rect;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32) -> Rect {
        let strip = self.with_max_x(self.min.x + width);
        self.min.x = (strip.max.x + GAP).min(self.max.x);
        strip
    }

    fn cut_right(&mut self, width: f32) -> Rect {
        let strip = self.with_min_x(self.max.x - width);
        self.max.x = (strip.min.x - GAP).max(self.min.x);
        strip
    }

    fn cut_top(&mut self, height: f32) -> Rect {
        let strip = self.with_max_y(self.min.y + height);
        self.min.y = (strip.max.y + GAP).min(self.max.y);
        strip
    }

    fn cut_bottom(&mut self, height: f32) -> Rect {
        let strip = self.with_min_y(self.max.y - height);
        self.max.y = (strip.min.y - GAP).max(self.min.y);
        strip
    }
}

/// A panel with a small heading.
pub struct Card {
    /// The rest of the heading's row, which fills from the right.
    pub tools: Ui,
    /// The room below the heading, which fills downwards.
    pub body: Ui,
}

impl Card {
    /// The height of a card that has so many [`row`]s.
    pub const fn height(rows: usize) -> f32 {
        43.0 + 30.0 * rows as f32
    }

    /// Paints a card over `rect`.
    pub fn new(ui: &mut Ui, rect: Rect, title: &str) -> Self {
        Self::paint_panel(ui, rect);
        let inside = rect.shrink(PADDING).with_min_y(rect.top() + 7.0);
        let mut top = inside.with_max_y(inside.top() + ROW);
        let heading = caption(ui, title, theme::FAINT);
        let place = top.cut_left(heading.size().x);
        let corner = Align2::LEFT_CENTER.align_size_within_rect(heading.size(), place).min;
        ui.painter().galley(corner, heading, theme::FAINT);
        let mut card = vertical(ui, rect, title);
        card.shrink_clip_rect(rect);
        Self {
            tools: region(&mut card, top, "tools", Layout::right_to_left(Align::Center)),
            body: vertical(&mut card, inside.with_min_y(top.bottom() + 6.0), "body"),
        }
    }

    /// Paints a card without a heading.
    pub fn paint_panel(ui: &Ui, rect: Rect) {
        ui.painter().rect(rect, 8, theme::CARD, (1.0, theme::LINE), StrokeKind::Inside);
        keyboard::note_card(ui.ctx(), rect);
    }
}

/// A `Ui` over `rect`. Its controls keep their ids, and so the keyboard and any drag, whatever
/// comes and goes around it; `name` tells it from its siblings.
pub fn region(ui: &mut Ui, rect: Rect, name: &str, layout: Layout) -> Ui {
    let id = ui.make_persistent_id(name);
    ui.new_child(UiBuilder::new().scope_id(id).max_rect(rect).layout(layout))
}

/// A [`region`] that fills from the left.
pub fn horizontal(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    region(ui, rect, name, Layout::left_to_right(Align::Center))
}

/// A [`region`] that fills downwards.
pub fn vertical(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    region(ui, rect, name, Layout::default())
}

/// Fills `ui` with `contents`, which scroll if they must, and then follow the keyboard.
pub fn scrolled(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    let place = |ui: &Ui| {
        let id =
            ui.memory(|memory| memory.focused().filter(|&id| !memory.had_focus_last_frame(id)))?;
        ui.ctx().viewport(|viewport| Some(viewport.this_pass.widgets.get(id)?.rect))
    };
    ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(ui, |ui| {
        let is_outside = place(ui).is_some();
        contents(ui);
        if let Some(rect) = place(ui).filter(|_| !is_outside) {
            ui.scroll_to_rect(rect, None);
        }
    });
}

/// A well over `rect`, in which `entries` scroll.
pub fn list(ui: &mut Ui, rect: Rect, entries: impl FnOnce(&mut Ui)) {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::WELL);
    let ui = &mut vertical(ui, rect.shrink(3.0), "list");
    ui.spacing_mut().item_spacing.y = 1.0;
    scrolled(ui, entries);
}

/// A label, and controls that line up with those of the rows around it.
pub fn row<R>(ui: &mut Ui, label: &str, controls: impl FnOnce(&mut Ui) -> R) -> R {
    let contents = |ui: &mut Ui| {
        let (rect, _) = ui.allocate_exact_size(vec2(LABEL_WIDTH, ROW), Sense::hover());
        let place = rect.left_center();
        ui.painter().text(place, Align2::LEFT_CENTER, label, theme::body(), theme::MUTED);
        controls(ui)
    };
    ui.horizontal(contents).inner
}

/// Text in at most `rows` rows of `width`, which ends in an ellipsis if there is more.
pub fn fitted(ui: &Ui, text: &str, font: FontId, width: f32, rows: usize) -> Arc<Galley> {
    let mut job = LayoutJob::simple(text.into(), font, Color32::PLACEHOLDER, width.max(1.0));
    job.wrap.max_rows = rows;
    job.wrap.break_anywhere = rows == 1;
    ui.painter().layout_job(job)
}

/// As much of the end of a path as fits in `width`, after an ellipsis if there is more.
pub fn ending(ui: &Ui, path: &str, width: f32) -> String {
    let whole = ui.painter().layout_no_wrap(path.into(), theme::body(), Color32::PLACEHOLDER);
    let excess = whole.size().x - width;
    if excess <= 0.0 {
        return path.into();
    }
    let cut =
        whole.rows[0].glyphs.partition_point(|glyph| glyph.pos.x < excess + theme::body().size);
    std::iter::once('…').chain(path.chars().skip(cut)).collect()
}

/// Small, spaced capitals.
pub(crate) fn caption(ui: &Ui, text: &str, color: Color32) -> Arc<Galley> {
    let format = TextFormat {
        font_id: theme::strong(10.0),
        extra_letter_spacing: 0.8,
        color,
        ..TextFormat::default()
    };
    ui.painter().layout_job(LayoutJob::single_section(text.to_uppercase(), format))
}
