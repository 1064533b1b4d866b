//! The four filters, in frequency and in time.

use std::ops::Range;

use egui::{Rect, Stroke, Ui};
use periphon_crosstalk_recipe::Branch;
use periphon_dsp::{FilterMatrix, level};
use periphon_widgets::{Axis, Legend, Plot, layout::Cut, theme};

use super::ears::audible;

/// The input, the output and the name of each filter.
const CELLS: [(usize, usize, &str); 4] =
    [(0, 0, "L → L"), (0, 1, "L → R"), (1, 0, "R → L"), (1, 1, "R → R")];

/// The seconds that are shown before the strongest tap and after it.
const SPAN: Range<f64> = 0.001..0.004;

pub fn show(ui: &mut Ui, Branch { filters, magnitudes, .. }: &Branch) {
    let mut rest = ui.max_rect();
    let heading = rest.with_max_y(rest.top() + theme::ROW);
    let accent = theme::accent(ui);
    Legend::default().line("Direct", accent).line("Cancelling", theme::MUTED).show(ui, heading);
    rest.min.y = heading.bottom() + 2.0;

    let place = rest.cut_top(0.45 * rest.height());
    let plot = Plot::zoomable(ui, place, "filters", audible(), Axis::linear(-20.0..=30.0, "dB"));
    for (input, output) in [(0, 1), (1, 0), (0, 0), (1, 1)] {
        let points = magnitudes[input][output].iter().copied();
        plot.line(points, Stroke::new(1.4, if input == output { accent } else { theme::MUTED }));
    }
    plot.read_out(ui, |_| String::new());

    let direct = filters.response(0, 0);
    let strongest = (0..direct.len()).max_by(|&a, &b| direct[a].abs().total_cmp(&direct[b].abs()));
    let [before, after] = [SPAN.start, SPAN.end].map(|seconds| (seconds * filters.rate()) as usize);
    let strongest = strongest.unwrap_or(0);
    show_taps(ui, rest, filters, strongest.saturating_sub(before)..strongest + after);
}

/// Some `frames` of each cell of a 2×2 matrix, to one scale.
pub fn show_taps(ui: &Ui, rect: Rect, matrix: &FilterMatrix, frames: Range<usize>) {
    let milliseconds = |frame: usize| 1e3 * frame as f64 / matrix.rate();
    let time = Axis::linear(milliseconds(frames.start)..=milliseconds(frames.end), "ms");
    let responses = CELLS.map(|(input, output, _)| matrix.response(input, output));
    let peak = responses.iter().map(|taps| level::peak(taps)).fold(0.0, f64::max);
    // The lanes take all the height, which leaves none for a y axis.
    let plot = Plot::zoomable_with_lanes(
        ui,
        rect,
        "taps",
        [time, Axis::linear(0.0..=0.0, "")],
        rect.height() - 20.0,
    );
    let lanes = plot.lanes(&CELLS.map(|(.., name)| name), Axis::linear(-peak..=peak, ""));
    for ((lane, taps), (input, output, _)) in lanes.iter().zip(&responses).zip(CELLS) {
        let tap = |frame| [milliseconds(frame), taps.get(frame).copied().unwrap_or(0.0)];
        let colour = if input == output { theme::accent(ui) } else { theme::MUTED };
        lane.line(frames.clone().map(tap), Stroke::new(1.2, colour));
    }
}
