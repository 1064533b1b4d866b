//! The main picture: what was asked for, and what the warped and the plain filter make of it.

use egui::{Align2, Color32, Rect, Sense, Stroke, Ui, pos2};
use periphon_panels::explain;
use periphon_wfir_recipe::{Curve, Deviation, Filter, RANGES, Report, Wfir};
use periphon_widgets::{
    Axis, Legend, Plot,
    layout::Cut,
    theme,
    units::{hertz, signed_decibels},
};

use super::{PLAIN_COLOUR, Session};

const TARGET_COLOUR: Color32 = Color32::from_rgb(0x5a, 0x61, 0x70);
const LINE_HEIGHT: f32 = 18.0;

pub fn show_filter(mut ui: Ui, report: &Report, filter: &Filter) {
    let (mut rect, accent) = (ui.max_rect(), theme::accent(&ui));
    let warped = format!("Warped, {} taps", report.designed.taps);
    let plain = format!("Plain FIR of equal cost, {} taps", report.designed.plain_taps());
    let mut rows = vec![(plain, PLAIN_COLOUR, filter.plain_error)];
    if let Some(error) = filter.warped_error {
        rows.insert(0, (warped, accent, error));
    }
    show_errors(&ui, rect.cut_bottom(3.0 * LINE_HEIGHT), &rows);

    let legend = match filter.warped_error {
        Some(_) => Legend::default().area("Target", TARGET_COLOUR),
        None => Legend::default(),
    };
    let legend = legend.line("Warped", accent).line("Plain", PLAIN_COLOUR);
    let plot = levels(&mut ui, rect, &[&filter.target_db], legend);
    if filter.warped_error.is_some() {
        plot.line(filter.target_db.points(), Stroke::new(6.0, TARGET_COLOUR));
    }
    plot.line(filter.plain_db.points(), Stroke::new(1.5, PLAIN_COLOUR));
    plot.line(filter.warped_db.points(), Stroke::new(2.0, accent));
    let curves =
        [("target", &filter.target_db), ("warped", &filter.warped_db), ("plain", &filter.plain_db)];
    plot.read_out(&ui, |hz| describe(&curves, hz));
}

pub fn show_loudspeaker(mut ui: Ui, filter: &Filter) {
    let Some(before) = &filter.measured_db else { return };
    let (rect, accent, after) = (ui.max_rect(), theme::accent(&ui), before.plus(&filter.warped_db));
    let legend = Legend::default().line("As measured", theme::MUTED).line("Equalised", accent);
    let plot = levels(&mut ui, rect, &[before, &after], legend);
    plot.line(before.points(), Stroke::new(1.5, theme::MUTED));
    plot.line(after.points(), Stroke::new(2.0, accent));
    plot.read_out(&ui, |hz| describe(&[("measured", before), ("equalised", &after)], hz));
}

/// Says how to begin.
pub fn show_absence(mut ui: Ui, session: &mut Session) {
    let reason = "A warped filter spends its taps where the ear needs them, so a short one can shape \
                  the bass. Open a response, a measured loudspeaker or warped taps on the left.";
    if explain(&mut ui, "No filter yet", reason).button("Try the 42-tap example").clicked() {
        session.edit(|settings| *settings = Wfir::example());
    }
}

/// Level against frequency, with room for these curves, under a legend.
fn levels(ui: &mut Ui, rect: Rect, curves: &[&Curve], legend: Legend) -> Plot {
    const STEP: f64 = 3.0;
    const DEEPEST: f64 = 48.0;
    let all = || curves.iter().flat_map(|curve| curve.points()).map(|[_, db]| db);
    let top = STEP * ((all().fold(f64::MIN, f64::max) + 1.0) / STEP).ceil();
    let foot = STEP * ((all().fold(f64::MAX, f64::min) - 1.0) / STEP).floor();
    let levels = Axis::linear(foot.clamp(top - DEEPEST, top - 2.0 * STEP)..=top, "dB");
    legend.show(ui, rect.with_max_y(rect.top() + 12.0));
    let place = rect.with_min_y(rect.top() + 20.0);
    Plot::zoomable(ui, place, "levels", Axis::logarithmic(20.0..=20_000.0, "Hz"), levels)
}

fn describe(curves: &[(&str, &Curve)], hz: f64) -> String {
    let level =
        |(name, curve): &(&str, &Curve)| format!("{name} {}", signed_decibels(curve.at(hz)));
    curves.iter().map(level).collect::<Vec<_>>().join("   ")
}

fn show_errors(ui: &Ui, rect: Rect, rows: &[(String, Color32, Deviation)]) {
    let rect = rect.with_min_x(rect.left() + 46.0);
    let pitch = (rect.width() - 200.0) / (RANGES.len() + 1) as f32;
    let write = |line: usize, name: &str, cells: Vec<String>, colours: [Color32; 2]| {
        let font = if line == 0 { theme::small() } else { theme::body() };
        let y = rect.top() + (line as f32 + 0.5) * LINE_HEIGHT;
        ui.painter().text(
            pos2(rect.left(), y),
            Align2::LEFT_CENTER,
            name,
            font.clone(),
            colours[0],
        );
        for (column, cell) in cells.iter().rev().enumerate() {
            let place = pos2(rect.right() - column as f32 * pitch, y);
            ui.painter().text(place, Align2::RIGHT_CENTER, cell, font.clone(), colours[1]);
        }
    };
    let ranges = RANGES.iter().map(|range| format!("{}–{}", hertz(range.start), hertz(range.end)));
    write(0, "Error in level", ranges.chain(["Worst".into()]).collect(), [theme::FAINT; 2]);
    for (line, (name, colour, error)) in rows.iter().enumerate() {
        let cells = error.rms_db.iter().chain([&error.worst_db]).map(|db| format!("{db:.2} dB"));
        write(line + 1, name, cells.collect(), [*colour, theme::TEXT]);
    }
    let help = "The RMS difference from the target in each range, and the greatest in any. One \
                warped tap counts as five plain ones, as on the DSP of Farina and others (2001).";
    ui.interact(rect, ui.make_persistent_id("errors"), Sense::hover()).on_hover_text(help);
}
