//! The frequency response, and its decay as a waterfall.

use egui::{Stroke, Ui};
use periphon_measurement::spectra::Curve;
use periphon_panels::{explain, note, ratios};
use periphon_sweep_recipe::{Reading, Trace};
use periphon_widgets::{
    Axis, Choice, Legend, Number, Plot, Toggle, layout::horizontal, theme, units::number,
};

use super::plots::{AUDIBLE, ceiling, divide, level_at, overlays};
use super::{Session, View, edit_part, lock_during_take, summary::Shown};

const SMOOTHINGS: [(u8, &str); 6] = [
    (1, "1 octave"),
    (3, "1/3 octave"),
    (6, "1/6 octave"),
    (12, "1/12 octave"),
    (24, "1/24 octave"),
    (48, "1/48 octave"),
];
/// In seconds: what a loudspeaker 1.2 m above the floor has before the first reflection.
const USUAL_GATE: f64 = 0.005;

#[derive(Default, Clone, Copy, PartialEq)]
pub enum Spectrum {
    #[default]
    Level,
    Phase,
    GroupDelay,
}

impl Spectrum {
    fn of(self, trace: &Trace) -> &Curve {
        match self {
            Self::Level => &trace.spectra.level,
            Self::Phase => &trace.spectra.phase,
            Self::GroupDelay => &trace.spectra.group_delay,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, view: &View, shown: Shown) {
        let (Shown { loudspeaker, trace, .. }, (place, foot)) = (shown, divide(ui));
        let (kind, overlays) = (*self, overlays(view, shown));
        let audible = |trace| {
            kind.of(trace).iter().filter(|[hz, _]| AUDIBLE.contains(hz)).map(|point| point[1])
        };
        let (name, values) = match kind {
            Self::Level => {
                let all = loudspeaker.traces.iter().chain(overlays.iter().map(|it| it.2));
                let top = ceiling(all.flat_map(audible).map(|db| db + 3.0));
                ("level", Axis::linear(top - 60.0..=top, "dB"))
            }
            Self::Phase => ("phase", Axis::linear(-180.0..=180.0, "°")),
            Self::GroupDelay => {
                let longest = 1.1 * audible(trace).fold(1e-3, f64::max);
                ("delay", Axis::linear(-0.1 * longest..=longest, "s"))
            }
        };
        let plot = Plot::zoomable(ui, place, name, Axis::logarithmic(AUDIBLE, "Hz"), values);
        let (accent, faint, mut legend) =
            (theme::accent(ui), theme::FAINT.gamma_multiply(0.6), Legend::default());
        if kind == Self::Level {
            for other in loudspeaker.traces.iter().filter(|other| other.name != trace.name) {
                plot.line(kind.of(other).iter().copied(), Stroke::new(1.0, faint));
            }
            plot.fill(kind.of(trace).iter().copied(), accent.gamma_multiply(0.14));
        }
        for (name, _, trace, colour) in overlays {
            plot.line(kind.of(trace).iter().copied(), Stroke::new(1.4, colour));
            legend = legend.line(name, colour);
        }
        plot.line(kind.of(trace).iter().copied(), Stroke::new(1.8, accent));
        plot.read_out(ui, |hz| match (kind, kind.of(trace).iter().find(|point| point[0] >= hz)) {
            (Self::Phase, Some([_, degrees])) => format!("{}°", number(*degrees, 0)),
            (Self::GroupDelay, Some([_, seconds])) => format!("{} ms", number(1e3 * seconds, 2)),
            _ => level_at(kind.of(trace), hz),
        });
        legend.show(ui, foot);

        let ui = &mut horizontal(ui, foot, "options");
        let kinds =
            [(Self::Level, "Level"), (Self::Phase, "Phase"), (Self::GroupDelay, "Group delay")];
        let help = "A plain cable has 0 dB. Phase and group delay count from the response's peak.";
        ui.add(Choice::new(self, &kinds).help(help));
        lock_during_take(ui, session);
        edit_part(session, |settings| &mut settings.reading, |reading| show_options(ui, reading));
    }
}

fn show_options(ui: &mut Ui, reading: &mut Reading) {
    let mut smoothing = reading.smoothing.unwrap_or(6);
    if ui
        .add(Choice::new(&mut smoothing, &SMOOTHINGS).help("The width of the smoothing."))
        .changed()
    {
        reading.smoothing = Some(smoothing);
    }
    let mut is_gated = reading.gate.is_some();
    let help = "Uses only the start of the response, to show a loudspeaker without its room. The bass that so short a time cannot resolve is left out.";
    if ui.add(Toggle::new(&mut is_gated, "Gate").help(help)).changed() {
        reading.gate = is_gated.then_some(USUAL_GATE);
    }
    if let Some(seconds) = &mut reading.gate {
        let scale = ratios(0.5..=1000.0, 1e3 * USUAL_GATE, "ms", 1);
        ui.add(
            Number::new(seconds, scale).times(1e3).help("From the peak to the end of the gate."),
        );
    }
}

pub fn show_waterfall(ui: &mut Ui, Shown { loudspeaker, trace, .. }: Shown) {
    const RANGE_DB: f64 = 50.0;
    let top = ceiling(
        trace
            .waterfall
            .iter()
            .flatten()
            .filter(|[hz, _]| AUDIBLE.contains(hz))
            .map(|point| point[1]),
    );
    if top <= -200.0 {
        explain(ui, "There is no waterfall", "This channel is silent.");
        return;
    }
    let (place, foot) = divide(ui);
    let plot = Plot::zoomable(
        ui,
        place,
        "waterfall",
        Axis::logarithmic(AUDIBLE, "Hz"),
        Axis::linear(top - RANGE_DB..=top, "dB"),
    );
    let late = super::plots::COLOURS[4];
    for (index, slice) in trace.waterfall.iter().enumerate() {
        let colour =
            theme::accent(ui).lerp_to_gamma(late, index as f32 / trace.waterfall.len() as f32);
        plot.cover(slice.iter().copied());
        plot.line(slice.iter().copied(), Stroke::new(1.2, colour));
    }
    plot.read_out(ui, |_| String::new());
    let step_ms = 1e3 * loudspeaker.waterfall_step;
    note(
        &mut horizontal(ui, foot, "note"),
        format!(
            "The spectrum of what is left, every {step_ms:.1} ms. A ridge that lingers is a resonance."
        ),
    );
    let last = format!("After {:.0} ms", step_ms * trace.waterfall.len().saturating_sub(1) as f64);
    Legend::default().line("At the peak", theme::accent(ui)).line(last, late).show(ui, foot);
}
