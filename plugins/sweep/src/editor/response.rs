//! The impulse response against time: its envelope in decibels, or its waveform.

use egui::{Stroke, Ui};
use periphon_dsp::level::to_db;
use periphon_sweep_recipe::{Loudspeaker, Trace};
use periphon_widgets::{
    Axis, Choice, Legend, Plot, Toggle, layout::horizontal, theme, units::number,
};

use super::plots::{ceiling, divide, level_at, overlays};
use super::{Session, View, edit_part, lock_during_take, summary::Shown};

/// About one for each pixel.
const COLUMNS: usize = 800;

#[derive(Default)]
pub struct ResponsePlot {
    is_waveform: bool,
}

/// The time, the least sample and the greatest of each stretch that is in view.
fn extremes(plot: &Plot, loudspeaker: &Loudspeaker, trace: &Trace) -> Vec<[f64; 3]> {
    let (rate, seconds) = (trace.samples.len() as f64 / loudspeaker.seconds, plot.x_range());
    let [first, end] = [seconds.start, seconds.end]
        .map(|time| ((time * rate).ceil() as usize).min(trace.samples.len()));
    let stride = (end - first).div_ceil(COLUMNS).max(1);
    let column = |(index, samples): (usize, &[f32])| {
        let [least, most] = samples
            .iter()
            .fold([f32::MAX, f32::MIN], |[least, most], &it| [least.min(it), most.max(it)]);
        [(first + index * stride) as f64 / rate, least.into(), most.into()]
    };
    trace.samples[first..end].chunks(stride).enumerate().map(column).collect()
}

impl ResponsePlot {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, view: &View, shown: Shown) {
        let (Shown { loudspeaker, trace, .. }, (place, foot)) = (shown, divide(ui));
        let (seconds, floor, accent) =
            (loudspeaker.seconds, trace.noise_floor_db, theme::accent(ui));
        let peak = trace.samples.iter().fold(1e-10, |peak: f64, &it| peak.max(it.abs().into()));
        let top = ceiling([to_db(peak)].into_iter());
        let (name, levels) = match self.is_waveform {
            true => ("waveform", Axis::linear(-1.05 * peak..=1.05 * peak, "")),
            false => (
                "envelope",
                Axis::linear((floor - 15.0).clamp(top - 140.0, top - 60.0)..=top, "dB"),
            ),
        };
        let plot = Plot::zoomable(ui, place, name, Axis::linear(0.0..=seconds, "s"), levels);
        let curve = |loudspeaker, trace| -> Vec<[f64; 2]> {
            let columns = extremes(&plot, loudspeaker, trace).into_iter();
            match self.is_waveform {
                true => {
                    columns.flat_map(|[time, least, most]| [[time, least], [time, most]]).collect()
                }
                false => columns
                    .map(|[time, least, most]| [time, to_db(most.max(-least)).max(-200.0)])
                    .collect(),
            }
        };
        let (own, mut legend) = (curve(loudspeaker, trace), Legend::default());
        if let Some(fade) = loudspeaker.fade {
            plot.shade(fade..seconds, theme::TEXT.gamma_multiply(0.05));
            legend = legend.area("Faded out", theme::HOVERED);
        }
        if let Some(gate) = session.settings().reading.gate {
            plot.shade(
                loudspeaker.arrival..loudspeaker.arrival + gate,
                accent.gamma_multiply(0.12),
            );
        }
        if !self.is_waveform {
            plot.fill(own.iter().copied(), accent.gamma_multiply(0.55));
            plot.line(
                [plot.x_range().start, plot.x_range().end].map(|time| [time, floor]),
                Stroke::new(1.2, theme::TEXT),
            );
            legend = legend.line(format!("Noise, {} dB RMS", number(floor, 0)), theme::TEXT);
        }
        for (name, loudspeaker, trace, colour) in overlays(view, shown) {
            plot.line(curve(loudspeaker, trace), Stroke::new(1.0, colour));
            legend = legend.line(name, colour);
        }
        plot.line(own.iter().copied(), Stroke::new(1.0, accent));
        plot.read_out(
            ui,
            |time| if self.is_waveform { String::new() } else { level_at(&own, time) },
        );
        legend.show(ui, foot);

        let mut ui = horizontal(ui, foot, "options");
        let help = "The wheel zooms, with Shift upwards. Drag to pan, and double-click to see all.";
        ui.add(
            Choice::new(&mut self.is_waveform, &[(false, "Envelope"), (true, "Waveform")])
                .help(help),
        );
        lock_during_take(&mut ui, session);
        edit_part(
            session,
            |settings| &mut settings.reading.fade_noise,
            |is_on| {
                let help = "Ends the exported response where it meets the noise, which a convolver would \
                    play as part of the room. The analysis stays as it is.";
                ui.add(Toggle::new(is_on, "Fade out the noise").help(help));
            },
        );
    }
}
