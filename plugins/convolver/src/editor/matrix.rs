//! The grid of filters: a row for each input and a column for each output.

use egui::{Align2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, pos2, vec2};
use periphon_convolver_recipe::Report;
use periphon_recipe::Port;
use periphon_widgets::{
    keyboard::arrow_presses,
    theme,
    units::{decibels, duration},
};

/// A cell this far below the loudest is drawn at its dimmest.
const RANGE_DB: f64 = 40.0;
/// The room for the numbers of the rows and columns.
const MARGIN: Vec2 = vec2(38.0, 16.0);
const LARGEST_CELL: Vec2 = vec2(76.0, 44.0);

/// A click, or the arrow keys, choose the row that the picture shows.
pub fn show(ui: &Ui, rect: Rect, report: &Report, output: &Port, seat: &mut usize) {
    let (rows, columns) = (report.seats.len().max(1), report.channels.max(1));
    let count = vec2(columns as f32, rows as f32);
    let pitch = ((rect.size() - MARGIN) / count).min(LARGEST_CELL);
    let whole = Rect::from_center_size(rect.center(), MARGIN + pitch * count);
    let grid = Rect::from_min_max(whole.min + MARGIN, whole.max);
    let gap = (pitch.min_elem() / 16.0).min(1.5);
    let place = |row: usize, column: usize| {
        Rect::from_min_size(grid.min + pitch * vec2(column as f32, row as f32), pitch).shrink(gap)
    };

    let response = ui.interact(grid, ui.make_persistent_id("grid"), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Grid, true, "Filters"));
    let under = response.hover_pos().map(|pointer| (pointer - grid.min) / pitch);
    let under = under.map(|at| ((at.y as usize).min(rows - 1), (at.x as usize).min(columns - 1)));
    if let Some((row, _)) = under.filter(|_| response.clicked()) {
        *seat = row;
    }
    let presses = arrow_presses(&response);
    *seat = seat.saturating_add_signed(-presses.y as isize).min(rows - 1);

    let painter = ui.painter();
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        painter.rect_filled(place(row, column), 2.0 * gap, theme::WELL);
    }
    let loudest = report.cells.iter().map(|cell| cell.level_db).fold(f64::MIN, f64::max);
    for cell in &report.cells {
        let strength = (1.0 + (cell.level_db - loudest) / RANGE_DB).clamp(0.0, 1.0) as f32;
        let square = place(cell.input, cell.output);
        let fill = theme::WELL.lerp_to_gamma(theme::accent(ui), 0.2 + 0.7 * strength);
        painter.rect_filled(square, 2.0 * gap, fill);
        if pitch.x > 50.0 && pitch.y > 17.0 {
            let ink = if strength > 0.55 { theme::WELL } else { theme::TEXT };
            painter.text(
                square.center(),
                Align2::CENTER_CENTER,
                decibels(cell.level_db, 0),
                theme::small(),
                ink,
            );
        }
    }
    let chosen = place(*seat, 0).union(place(*seat, columns - 1));
    painter.vline(grid.left() - 2.0, chosen.y_range(), (2.0, theme::TEXT));

    let label = |at, align, text| painter.text(at, align, text, theme::small(), theme::FAINT);
    for row in (0..rows).step_by((14.0 / pitch.y).ceil() as usize) {
        let at = pos2(grid.left() - 7.0, place(row, 0).center().y);
        label(at, Align2::RIGHT_CENTER, format!("In {}", row + 1));
    }
    for column in (0..columns).step_by((20.0 / pitch.x).ceil() as usize) {
        let at = pos2(place(0, column).center().x, grid.top() - 2.0);
        let word = if column == 0 || pitch.x > 42.0 { "Out " } else { "" };
        let align = if column == 0 && pitch.x <= 42.0 {
            Align2::RIGHT_BOTTOM
        } else {
            Align2::CENTER_BOTTOM
        };
        let nudge = if align == Align2::RIGHT_BOTTOM { vec2(4.0, 0.0) } else { Vec2::ZERO };
        label(at + nudge, align, format!("{word}{}", column + 1));
    }

    if let Some((row, column)) = under {
        let cell = report.cells.iter().find(|cell| (cell.input, cell.output) == (row, column));
        let holds = cell.map_or("no filter".into(), |cell| {
            format!("{}, {}", decibels(cell.level_db, 0), duration(cell.seconds))
        });
        let from = report.seats.get(row).map_or("", |seat| &seat.name);
        // The report counts the channels of the responses, which a routing may merge or reorder.
        let is_named = report.order.is_none() && output.width() == columns;
        let to = if is_named { output.channels[column].clone() } else { (column + 1).to_string() };
        response.on_hover_text_at_pointer(format!("{from} → output {to}: {holds}"));
    }
}
