//! The table of a room's acoustic parameters.

use egui::{Align2, Color32, Rect, Sense, Ui, pos2, vec2};
use periphon_measurement::acoustics::{Analysis, Comparison, Index, Jnd, Reason};

use crate::{
    layout::{SCROLL_BAR_WIDTH, scrolled, vertical},
    theme,
    units::{hertz, number, signed},
};

const LABEL_WIDTH: f32 = 70.0;
const HEADER_HEIGHT: f32 = 36.0;
const LEAST_ROW_HEIGHT: f32 = 19.0;
const MOST_ROW_HEIGHT: f32 = 34.0;

/// A row for each band under the single figures, and a column for each index that applies. A value
/// that is missing gives way to a word for the reason, which its tooltip spells out.
#[derive(Debug, Clone, Copy)]
pub enum RoomParameters<'a> {
    /// The figures of one response, in their units.
    Values(&'a Analysis),
    /// How two responses differ, with what can be heard marked.
    Jnds(&'a Comparison),
}

/// A band, or the mean of several.
struct Row {
    hz: Option<f64>,
    values: [Result<f64, Reason>; Index::ALL.len()],
}

impl Row {
    fn new(hz: Option<f64>, value: impl Fn(Index) -> Result<f64, Reason>) -> Self {
        Self { hz, values: Index::ALL.map(value) }
    }

    fn get(&self, index: Index) -> Result<f64, Reason> {
        self.values[index as usize]
    }
}

impl RoomParameters<'_> {
    /// Fills `rect`, and scrolls the bands if they do not fit.
    pub fn show(self, ui: &mut Ui, rect: Rect) {
        let (mean, bands) = self.rows();
        let applies = |&index: &Index| !mean.get(index).is_err_and(Reason::is_inapplicable);
        let columns: Vec<Index> = Index::ALL.into_iter().filter(applies).collect();
        let height = ((rect.height() - HEADER_HEIGHT - 4.0) / (bands.len() + 1) as f32).floor();
        let size =
            vec2(rect.width() - SCROLL_BAR_WIDTH, height.clamp(LEAST_ROW_HEIGHT, MOST_ROW_HEIGHT));

        let mut ui = vertical(ui, rect, "figures");
        ui.spacing_mut().item_spacing.y = 0.0;
        let header = ui.allocate_space(vec2(size.x, HEADER_HEIGHT)).1;
        self.show_header(&ui, header, &columns);
        let place = ui.allocate_space(size).1;
        let fill = theme::CARD.lerp_to_gamma(theme::accent(&ui), 0.14);
        self.show_row(&ui, place, &mean, &columns, fill);
        ui.add_space(3.0);
        scrolled(&mut ui, |ui| {
            for (band, fill) in bands.iter().zip([theme::WELL, theme::CARD].into_iter().cycle()) {
                let place = ui.allocate_space(size).1;
                self.show_row(ui, place, band, &columns, fill);
            }
        });
    }

    fn rows(self) -> (Row, Vec<Row>) {
        match self {
            Self::Values(all) => (
                Row::new(None, |index| all.average(index)),
                all.bands.iter().map(|band| Row::new(Some(band.hz), |i| band.get(i))).collect(),
            ),
            Self::Jnds(all) => (
                Row::new(None, |index| all.average(index)),
                all.bands.iter().map(|band| Row::new(Some(band.hz), |i| band.get(i))).collect(),
            ),
        }
    }

    fn show_header(self, ui: &Ui, rect: Rect, columns: &[Index]) {
        for (index, cell) in cells(rect, columns) {
            let unit = if matches!(self, Self::Jnds(_)) { "JND" } else { index.unit() };
            let (painter, right) = (ui.painter(), figure_place(cell).x);
            let [first, second] = [2.0, 18.0].map(|down| pos2(right, cell.top() + down));
            painter.text(first, Align2::RIGHT_TOP, index.name(), theme::strong(12.5), theme::TEXT);
            painter.text(second, Align2::RIGHT_TOP, unit, theme::small(), theme::FAINT);
            let step = match index.jnd() {
                Jnd::Relative(share) => format!("{} %", 100.0 * share),
                Jnd::Absolute(step) => format!("{step} {}", index.unit()).trim_end().into(),
            };
            ui.interact(cell, ui.make_persistent_id(index), Sense::hover()).on_hover_text(format!(
                "{} A change of {step} is just noticeable.",
                meaning(index)
            ));
        }
    }

    fn show_row(self, ui: &Ui, rect: Rect, row: &Row, columns: &[Index], fill: Color32) {
        let painter = ui.painter();
        painter.rect_filled(rect, 3, fill);
        let (label, font, ink) = match row.hz {
            Some(hz) => (hertz(hz), theme::body(), theme::MUTED),
            None => ("Overall".into(), theme::strong(12.5), theme::TEXT),
        };
        let place = rect.left_center() + vec2(LABEL_WIDTH - 6.0, 0.0);
        painter.text(place, Align2::RIGHT_CENTER, &label, font.clone(), ink);
        for (index, cell) in cells(rect, columns) {
            let (text, font, ink) = match row.get(index) {
                Ok(value) => (self.write(index, value), font.clone(), self.ink(value)),
                Err(reason) => (word(reason).into(), theme::small(), theme::FAINT),
            };
            painter.text(figure_place(cell), Align2::RIGHT_CENTER, text, font, ink);
            let help = match (row.get(index), row.hz) {
                (Err(reason), _) => format!("No {}: {reason}.", index.name()),
                (Ok(_), None) => {
                    let (from, to) = index.averaged_over().into_inner();
                    let [from, to] = [from, to].map(hertz);
                    format!("The mean of the bands from {from} to {to}.")
                }
                (Ok(_), Some(_)) => continue,
            };
            ui.interact(cell, ui.make_persistent_id((&label, index)), Sense::hover())
                .on_hover_text(help);
        }
    }

    fn write(self, index: Index, value: f64) -> String {
        match self {
            Self::Values(_) => number(value, index.decimals()),
            Self::Jnds(_) => signed(value, 1),
        }
    }

    fn ink(self, value: f64) -> Color32 {
        match self {
            Self::Values(_) => theme::TEXT,
            Self::Jnds(_) if value.abs() > 1.0 => theme::WARNING,
            Self::Jnds(_) => theme::MUTED,
        }
    }
}

fn cells(row: Rect, columns: &[Index]) -> impl Iterator<Item = (Index, Rect)> {
    let size = vec2((row.width() - LABEL_WIDTH) / columns.len() as f32, row.height());
    columns.iter().enumerate().map(move |(column, &index)| {
        let corner = row.min + vec2(LABEL_WIDTH + size.x * column as f32, 0.0);
        (index, Rect::from_min_size(corner, size))
    })
}

/// Where a cell's text ends, so that the decimal points of a column line up.
fn figure_place(cell: Rect) -> egui::Pos2 {
    cell.center() + vec2(18.0, 0.0)
}

fn word(reason: Reason) -> &'static str {
    match reason {
        Reason::Noise { .. } => "noise",
        Reason::CutShort { .. } => "cut off",
        Reason::NoDecay => "no decay",
        Reason::TooFast => "too fast",
        Reason::NoLateSound => "dry",
        Reason::Impossible => "over 1",
        Reason::NeedsReference | Reason::NotInReference => "no ref.",
        Reason::NeedsBFormat | Reason::NoDirection | Reason::NeedsEars => "–",
    }
}

fn meaning(index: Index) -> &'static str {
    match index {
        Index::Edt => "Early decay time: how reverberant running music sounds.",
        Index::T20 => "Reverberation time, from the decay between −5 and −25 dB.",
        Index::T30 => "Reverberation time, from the decay between −5 and −35 dB.",
        Index::C50 => "Clarity of speech: the first 50 ms against the rest.",
        Index::C80 => "Clarity of music: the first 80 ms against the rest.",
        Index::D50 => "Definition: the share of the energy in the first 50 ms.",
        Index::Ts => "Centre time: the later it is, the more the sound blends.",
        Index::G => "Strength: the level against the same source at 10 m in the open.",
        Index::Jlf => "Lateral fraction: the early sound from the sides, which widens the source.",
        Index::Jlfc => "Lateral fraction, weighted by the cosine of the angle, not its square.",
        Index::Beta => {
            "The share of the energy that flows one way: 1 outdoors, 0 in a diffuse field."
        }
        Index::Iacc => "How alike the two ears' first 80 ms are. Less sounds wider.",
    }
}
