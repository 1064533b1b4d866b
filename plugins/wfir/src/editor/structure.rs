//! The frequency mapping and the taps.

use egui::{Rect, RichText, Stroke, Ui};
use periphon_dsp::level;
use periphon_wfir_recipe::{Filter, Report};
use periphon_widgets::{Axis, Legend, Plot, layout::Card, theme, units::hertz};

use super::PLAIN_COLOUR;

pub fn show_mapping(ui: &mut Ui, rect: Rect, report: &Report) {
    const POINTS: i32 = 200;
    let Card { mut tools, body } = Card::new(ui, rect, "Mapping");
    let (shape, highest) = (report.designed, report.designed.rate / 2.0);
    let help = "The share of the filter's resolution that lies below each frequency. Where the \
                curve is steep, it can follow fine detail. The thin line is a plain FIR.";
    let summary = format!("Half of the detail is below {}", hertz(shape.middle_hz()));
    tools.label(RichText::new(summary).small().weak()).on_hover_text(help);

    let axes = (Axis::logarithmic(20.0..=highest, "Hz"), Axis::linear(0.0..=100.0, "%"));
    let plot = Plot::zoomable(&body, body.max_rect(), "warping", axes.0, axes.1);
    let grid =
        (0..=POINTS).map(|n| highest * (20.0 / highest).powf(1.0 - n as f64 / POINTS as f64));
    plot.line(grid.clone().map(|hz| [hz, 100.0 * hz / highest]), Stroke::new(1.0, PLAIN_COLOUR));
    let warped = grid.map(|hz| [hz, 100.0 * shape.share_below(hz)]);
    plot.line(warped, Stroke::new(2.0, theme::accent(&body)));
    plot.read_out(&body, |hz| format!("{:.0} % below", 100.0 * shape.share_below(hz)));
}

pub fn show_taps(ui: &mut Ui, rect: Rect, filter: Option<&Filter>) {
    /// Taps this far under the largest are not drawn.
    const DEPTH_DB: f64 = 100.0;
    let Card { mut tools, body } = Card::new(ui, rect, "Taps");
    let taps = filter.map_or(&[1.0][..], |filter| &filter.taps);
    let help = "The size of each warped tap. If the last are still large, more taps will help.";
    let legend = Legend::default().line("Positive", theme::accent(&body));
    tools.add(legend.line("Negative", theme::FAINT)).on_hover_text(help);

    let top = (level::to_db(level::peak(taps).max(1e-6)) / 10.0).ceil() * 10.0;
    let end = taps.len().max(16) as f64 - 0.5;
    let levels = Axis::linear(top - DEPTH_DB..=top, "dB");
    let plot = Plot::zoomable(
        &body,
        body.max_rect(),
        "coefficients",
        Axis::linear(-0.5..=end, ""),
        levels,
    );
    let width = (0.5 * body.max_rect().width() / end as f32).clamp(1.0, 5.0);
    for (index, &tap) in taps.iter().enumerate() {
        let colour = if tap < 0.0 { theme::FAINT } else { theme::accent(&body) };
        let stem = [top - DEPTH_DB, level::to_db(tap)].map(|db| [index as f64, db]);
        plot.line(stem, Stroke::new(width, colour));
    }
}
