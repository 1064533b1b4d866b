//! The hall's parameters of ISO 3382-1, beside those of what is played.

use std::{sync::Arc, time::Duration};

use egui::{Align2, Rect, Sense, Ui, lerp, pos2, vec2};
use periphon_auralizer_recipe::RoomParameters;
use periphon_measurement::acoustics::{Analysis, Index};
use periphon_panels::{Background, explain, note};
use periphon_widgets::{
    Choice, RoomParameters as Table,
    layout::{Cut, horizontal},
    theme,
    units::{number, signed},
};

use super::View;

/// What each index tells a listener.
const ROWS: [(Index, &str); 8] = [
    (Index::T30, "RT60"),
    (Index::Edt, "Early decay time"),
    (Index::C80, "Clarity of music"),
    (Index::C50, "Clarity of speech"),
    (Index::D50, "Definition"),
    (Index::Ts, "Centre time"),
    (Index::G, "Strength, as a difference"),
    (Index::Iacc, "Interaural correlation"),
];

/// Where the hall's value, the rendered one and their difference end, as shares of a row.
const COLUMNS: [f32; 3] = [0.38, 0.51, 0.62];
/// The JNDs to either end of a bar.
const REACH: f32 = 3.0;

#[derive(Default)]
pub struct ParametersTab {
    page: Page,
    analyst: Background<()>,
    /// The last design that was analysed, and its source. It is shown until the next one is.
    shown: Option<(Arc<View>, usize)>,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Page {
    #[default]
    Overall,
    Hall,
    Rendered,
    Difference,
}

const PAGES: [(Page, &str); 4] = [
    (Page::Overall, "Side by side"),
    (Page::Hall, "Hall"),
    (Page::Rendered, "Rendered"),
    (Page::Difference, "Difference"),
];

impl ParametersTab {
    pub fn show(&mut self, ui: &mut Ui, view: &Arc<View>, source: usize) {
        self.analyst.take(ui);
        let is_current = self.analyse(view, source);
        let mut rect = ui.max_rect();
        let mut foot = horizontal(ui, rect.cut_bottom(theme::ROW), "pages");
        let help = "The main parameters side by side, or one table octave by octave.";
        foot.add(Choice::new(&mut self.page, &PAGES).help(help));
        note(
            &mut foot,
            match view.report.layout {
                Some(_) => "At a centred listener's ears. Under 1 JND is not heard.",
                None => "For a listener whose head is not the model.",
            },
        );

        let figures = self.shown.as_ref().map(|(view, at)| view.report.sources[*at].figures());
        if !is_current {
            ui.multiply_opacity(0.6);
            ui.request_repaint_after(Duration::from_millis(100));
        }
        match (figures, self.page) {
            (None, _) => drop(explain(ui, "Analysing the hall…", "")),
            (Some(None), _) => {
                drop(explain(ui, "There is nothing to analyse", "The rendering is silent."))
            }
            (Some(Some(figures)), Page::Overall) => show_overall(ui, rect, figures),
            (Some(Some(figures)), Page::Hall) => Table::Values(&figures.hall).show(ui, rect),
            (Some(Some(figures)), Page::Rendered) => {
                Table::Values(&figures.rendered).show(ui, rect)
            }
            (Some(Some(figures)), Page::Difference) => {
                Table::Jnds(&figures.comparison).show(ui, rect)
            }
        }
    }

    /// Returns whether the figures are there, and otherwise sets about them.
    fn analyse(&mut self, view: &Arc<View>, source: usize) -> bool {
        let Some(wanted) = view.report.sources.get(source) else { return false };
        if wanted.is_analysed() {
            self.shown = Some((view.clone(), source));
            return true;
        }
        let view = view.clone();
        self.analyst.start(move || _ = view.report.sources[source].figures());
        false
    }
}

fn show_overall(ui: &Ui, mut rect: Rect, figures: &RoomParameters) {
    let has_value = |(index, _): &(Index, &str)| {
        figures.comparison.average(*index).is_ok()
            || [&figures.hall, &figures.rendered].iter().any(|it| it.average(*index).is_ok())
    };
    let rows: Vec<_> = ROWS.into_iter().filter(has_value).collect();
    let (painter, header) = (ui.painter(), rect.cut_top(16.0));
    for (title, column) in ["Hall", "Rendered", "JND"].into_iter().zip(COLUMNS) {
        let place = pos2(lerp(header.x_range(), column), header.center().y + 4.0);
        painter.text(place, Align2::RIGHT_CENTER, title, theme::strong(12.5), theme::TEXT);
    }
    for (label, jnds) in [("Less", -2.2), ("−1", -1.0), ("+1", 1.0), ("More", 2.2)] {
        let place = pos2(across(header, jnds), header.center().y + 4.0);
        painter.text(place, Align2::CENTER_CENTER, label, theme::small(), theme::FAINT);
    }
    let size = vec2(rect.width(), (rect.height() / rows.len() as f32).floor().min(40.0));
    for (line, (index, meaning)) in rows.into_iter().enumerate() {
        let row = Rect::from_min_size(rect.min + vec2(0.0, size.y * line as f32), size);
        painter.rect_filled(row, 3, [theme::WELL, theme::CARD][line % 2]);
        show_row(ui, row, figures, index, meaning);
    }
}

fn show_row(ui: &Ui, row: Rect, figures: &RoomParameters, index: Index, meaning: &str) {
    let (painter, left) = (ui.painter(), row.left_center());
    painter.text(
        left + vec2(10.0, 0.0),
        Align2::LEFT_CENTER,
        index.name(),
        theme::strong(12.5),
        theme::TEXT,
    );
    painter.text(left + vec2(56.0, 0.0), Align2::LEFT_CENTER, meaning, theme::body(), theme::MUTED);
    let cell = |column: usize, text: Option<String>, ink| {
        let place = pos2(lerp(row.x_range(), COLUMNS[column]), left.y);
        let (text, ink) = text.map_or(("–".into(), theme::FAINT), |text| (text, ink));
        painter.text(place, Align2::RIGHT_CENTER, text.trim_end(), theme::body(), ink);
    };
    let value = |analysis: &Analysis| {
        Some(format!(
            "{} {}",
            number(analysis.average(index).ok()?, index.decimals()),
            index.unit()
        ))
    };
    cell(0, value(&figures.hall), theme::TEXT);
    cell(1, value(&figures.rendered), theme::TEXT);

    let band = |from: f32, to: f32, height: f32| {
        let (from, to) = (across(row, from.min(to)), across(row, from.max(to)));
        Rect::from_center_size(pos2((from + to) / 2.0, left.y), vec2((to - from).max(2.0), height))
    };
    match figures.comparison.average(index) {
        Ok(jnds) => {
            let ink = if jnds.abs() > 1.0 { theme::ERROR } else { theme::accent(ui) };
            cell(2, Some(signed(jnds, 1)), ink);
            painter.rect_filled(band(-1.0, 1.0, 16.0), 3, theme::RAISED);
            painter.rect_filled(band(0.0, jnds as f32, 8.0), 1, ink);
        }
        Err(reason) => {
            cell(2, None, theme::FAINT);
            ui.interact(row, ui.make_persistent_id(index), Sense::hover())
                .on_hover_text(format!("{} cannot be compared: {reason}.", index.name()));
        }
    }
}

/// Where a difference lies on the bar of a row.
fn across(row: Rect, jnds: f32) -> f32 {
    lerp(row.x_range(), 0.82 + 0.16 * (jnds / REACH).clamp(-1.0, 1.0))
}
