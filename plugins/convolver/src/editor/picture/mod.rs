//! The main picture: a response's waveforms over its decay, before and after the edits.

mod edits;

use egui::{Align2, Color32, Rect, Stroke, Ui};
use periphon_convolver_recipe::{Report, Seat, Shape, Trace};
use periphon_dsp::level;
use periphon_widgets::{
    Axis, Choice, Legend, Plot,
    layout::{Card, Cut, fitted, horizontal},
    theme,
    units::decibels,
};

use super::Session;

const FLOOR_DB: f64 = -90.0;
/// The share of the picture's height that each waveform takes.
const LANE_SHARE: f32 = 0.11;
/// What the edits take away.
const REMOVED: Color32 = theme::RAISED;

#[derive(Default)]
pub struct Picture {
    /// Whether only the direct sound and the first reflections are shown.
    is_close: bool,
}

impl Picture {
    pub fn show(&mut self, card: Card, session: &mut Session, report: &Report, seat: usize) {
        let Card { mut tools, mut body } = card;
        let Some(seat) = report.seats.get(seat).or(report.seats.first()) else { return };
        let help = "Show the whole response, or the direct sound and the first reflections.";
        tools.add(Choice::new(&mut self.is_close, &[(false, "Whole"), (true, "Start")]).help(help));
        let room = tools.available_rect_before_wrap();
        let name = fitted(&tools, &seat.name, theme::body(), room.width(), 1);
        let corner = Align2::LEFT_CENTER.align_size_within_rect(name.size(), room).min;
        tools.painter().galley(corner, name, theme::TEXT);

        let before = session.settings().shape;
        let mut shape = before;
        let mut rect = body.max_rect();
        let fields = rect.cut_bottom(theme::ROW);
        let view = View::new(seat, report.seconds, self.is_close);
        let plot = view.paint(&body, rect, &shape);
        edits::show_handles(&body, &plot, &view, &mut shape);
        let mut fields = horizontal(&mut body, fields, "fields");
        edits::show_fields(&mut fields, report.seconds, &mut shape);
        let peaks = theme::accent(&body).gamma_multiply(0.45);
        let legend = Legend::default().area("Peaks", peaks).line("Decay", theme::TEXT);
        legend.show(&mut body, fields.max_rect());
        if shape != before {
            session.edit(|settings| settings.shape = shape);
        }
    }
}

/// A stretch of one seat's response.
struct View<'a> {
    seat: &'a Seat,
    is_close: bool,
    /// The length of the whole response.
    seconds: f64,
    /// The seconds shown.
    span: f64,
    /// Units of the time axis to a second.
    per_second: f64,
}

impl<'a> View<'a> {
    fn new(seat: &'a Seat, seconds: f64, is_close: bool) -> Self {
        let span = if is_close { seat.early_seconds } else { seconds };
        Self { seat, is_close, seconds, span, per_second: if span < 1.0 { 1e3 } else { 1.0 } }
    }

    fn paint(&self, ui: &Ui, rect: Rect, shape: &Shape) -> Plot {
        let unit = if self.span < 1.0 { "ms" } else { "s" };
        let time = Axis::linear(0.0..=self.span * self.per_second, unit);
        let traces = &self.seat.traces;
        let headroom = rect.height() * LANE_SHARE * (traces.len() as f32).max(2.0);
        let (name, levels) =
            (if self.is_close { "start" } else { "whole" }, Axis::linear(FLOOR_DB..=0.0, "dB"));
        let plot = Plot::zoomable_with_lanes(ui, rect, name, [time, levels], headroom);
        let Some(first) = traces.first() else {
            let text = "This input has no filters.";
            ui.painter().text(
                rect.center(),
                Align2::CENTER_CENTER,
                text,
                theme::body(),
                theme::MUTED,
            );
            return plot;
        };

        let accent = theme::accent(ui);
        let whole = Shape::default();
        // On a linear scale, the direct sound would dwarf the room.
        let exponent = if self.is_close { 0.6 } else { 0.35 };
        let names: Vec<&str> = traces.iter().map(|trace| trace.name.as_str()).collect();
        for (lane, trace) in plot.lanes(&names, Axis::linear(-1.0..=1.0, "")).iter().zip(traces) {
            for (shape, colour) in [(&whole, theme::HOVERED), (shape, accent)] {
                lane.mirror(
                    self.io(trace, shape).map(|[x, peak]| [x, peak.powf(exponent)]),
                    colour,
                );
            }
        }
        for (shape, colour) in [(&whole, REMOVED), (shape, accent.gamma_multiply(0.45))] {
            plot.fill(self.io(first, shape).map(|[x, peak]| [x, level::to_db(peak)]), colour);
        }
        let decay = self.seat.shaped_decay(shape, self.seconds);
        plot.line(self.curve(&self.seat.decay), Stroke::new(1.0, theme::FAINT));
        plot.line(self.curve(&decay), Stroke::new(1.6, theme::TEXT));
        plot.read_out(ui, |x| {
            let point = x / self.per_second / self.seconds * decay.len() as f64;
            let db = decay.get(point as usize).filter(|&&db| db > -199.0);
            db.map_or_else(String::new, |&db| format!("decay {}", decibels(db.into(), 1)))
        });
        plot
    }

    /// A channel's peaks under `shape`, with the seat's greatest as 1.
    fn io(&self, trace: &'a Trace, shape: &'a Shape) -> impl Iterator<Item = [f64; 2]> {
        let all = self.seat.traces.iter().flat_map(|trace| &trace.peaks);
        let greatest = f64::from(all.copied().fold(f32::MIN_POSITIVE, f32::max));
        let peaks = if self.is_close { &trace.early_peaks } else { &trace.peaks };
        let step = self.span / peaks.len() as f64;
        peaks.iter().enumerate().flat_map(move |(point, &peak)| {
            let gain = self.seat.gain(shape, (point as f64 + 0.5) * step);
            // Both ends of each stretch, so that the taps of a short filter show as steps.
            [0.0, 0.999].map(|end| {
                [(point as f64 + end) * step * self.per_second, gain * f64::from(peak) / greatest]
            })
        })
    }

    fn curve(&self, decay: &[f32]) -> impl Iterator<Item = [f64; 2]> {
        let step = self.seconds * self.per_second / decay.len() as f64;
        decay.iter().enumerate().map(move |(point, &db)| [point as f64 * step, f64::from(db)])
    }
}
