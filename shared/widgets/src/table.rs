//! Rows of figures under their headings.

use egui::{
    Align2, Rect, Response, RichText, Role, Sense, TextStyle, TextWrapMode, Ui, WidgetInfo,
    WidgetText, lerp, pos2, vec2,
};

use crate::{
    layout::{SCROLL_BAR_WIDTH, scrolled, vertical},
    theme,
};

/// A table of `N` columns, whose rows scroll.
pub struct Table<'a, const N: usize> {
    /// Each heading, and where its column ends as a share of the width.
    pub columns: [(&'a str, f32); N],
    /// The tooltip of the headings.
    pub help: &'a str,
    /// The row that stands out.
    pub marked: Option<usize>,
    /// What the rows answer.
    pub sense: Sense,
}

impl<const N: usize> Table<'_, N> {
    /// The height of the headings, and of each row.
    pub const ROW_HEIGHT: f32 = 19.0;

    /// Fills `rect`, and calls `each` with the index and the response of every row.
    pub fn show(
        &self,
        ui: &mut Ui,
        rect: Rect,
        rows: impl Iterator<Item = [RichText; N]>,
        mut each: impl FnMut(usize, Response),
    ) {
        let ui = &mut vertical(ui, rect, "table");
        ui.spacing_mut().item_spacing.y = 0.0;
        let size = vec2(rect.width() - SCROLL_BAR_WIDTH, Self::ROW_HEIGHT);
        let (top, response) = ui.allocate_exact_size(size, Sense::hover());
        response.on_hover_text(self.help);
        let heading = |(text, _)| RichText::new(text).font(theme::strong(11.0)).color(theme::MUTED);
        self.paint_cells(ui, top, self.columns.map(heading));
        scrolled(ui, |ui| {
            for (index, cells) in rows.enumerate() {
                let (row, response) = ui.allocate_exact_size(size, self.sense);
                response.widget_info(|| WidgetInfo::labeled(Role::Row, true, cells[0].text()));
                if ui.is_rect_visible(row) {
                    let fill = match self.marked == Some(index) {
                        true => ui.visuals().selection.bg_fill,
                        false if response.hovered() => theme::RAISED,
                        false => [theme::WELL, theme::CARD][index % 2],
                    };
                    ui.painter().rect_filled(row, 3, fill);
                    self.paint_cells(ui, row, cells);
                }
                each(index, response);
            }
        });
    }

    fn paint_cells(&self, ui: &Ui, row: Rect, cells: [RichText; N]) {
        for (cell, (_, edge)) in cells.into_iter().zip(self.columns) {
            let unwrapped = Some(TextWrapMode::Extend);
            let text = WidgetText::from(cell).into_galley(ui, unwrapped, 0.0, TextStyle::Body);
            let end = pos2(lerp(row.x_range(), edge), row.center().y);
            let corner = Align2::RIGHT_CENTER.anchor_size(end, text.size()).min;
            ui.painter().galley(corner, text, theme::TEXT);
        }
    }
}
