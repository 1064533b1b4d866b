//! A loudspeaker's response before and after its correction.

use egui::{Color32, Rect, RichText, Stroke, Ui, vec2};
use periphon_measurement::calibration::{Finding, frequencies};
use periphon_widgets::{
    Axis, Legend, Plot,
    layout::{Cut, horizontal},
    theme,
    units::signed_decibels,
};

const BEFORE: Color32 = Color32::from_rgb(0xf4, 0x94, 0x8c);

/// The curve that is heard is the bolder one.
pub fn show(ui: &mut Ui, mut rect: Rect, finding: &Finding, is_on: bool) {
    let accent = theme::accent(ui);
    let heading = rect.cut_top(10.0).expand2(vec2(0.0, 7.0));
    Legend::default()
        .line("Measured", BEFORE)
        .line("Corrected", accent)
        .area("Not boosted; bass only roughly measured", theme::HOVERED)
        .show(ui, heading);
    let mut title = horizontal(ui, heading, "title");
    let text = format!("Output {}, first {:.1} ms", finding.output + 1, finding.window_ms);
    title.label(RichText::new(text).small().color(theme::TEXT));
    if finding.reversed && is_on {
        let text = "Polarity corrected";
        title.label(RichText::new(text).small().color(theme::WARNING));
    }

    let (x, y) = (Axis::logarithmic(20.0..=20e3, "Hz"), Axis::linear(-20.0..=20.0, "dB"));
    let plot = Plot::zoomable(ui, rect, "calibration", x, y);
    for outside in [20.0..finding.from_hz, finding.to_hz..20e3] {
        plot.shade(outside, Color32::from_white_alpha(8));
    }
    let curves = [(&finding.before_db, BEFORE, !is_on), (&finding.after_db, accent, is_on)];
    for (levels, colour, is_heard) in curves {
        let points = frequencies().zip(levels).map(|(hz, &db)| [hz, db]);
        plot.line(points, Stroke::new(if is_heard { 2.2 } else { 1.2 }, colour));
    }
    plot.read_out(ui, |hz| {
        let index = frequencies().position(|each| each >= hz);
        let at = |levels: &[f64]| {
            index.and_then(|index| levels.get(index).copied()).map(signed_decibels)
        };
        let both = at(&finding.before_db).zip(at(&finding.after_db));
        both.map_or_else(String::new, |(before, after)| format!("{before}, corrected to {after}"))
    });
}
