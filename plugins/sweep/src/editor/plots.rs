//! The decays and the harmonics, and what all the plots share.

use std::ops::RangeInclusive;

use egui::{Color32, Rect, Stroke, Ui};
use periphon_measurement::acoustics::{BandParameters, Index};
use periphon_panels::{explain, note};
use periphon_sweep_recipe::{Loudspeaker, Trace};
use periphon_widgets::{
    Axis, Choice, Legend, Plot,
    layout::{Cut, horizontal},
    theme,
    units::{decibels, hertz},
};

use super::summary::Shown;

pub const AUDIBLE: RangeInclusive<f64> = 20.0..=20_000.0;
/// The octaves in which rooms are usually described.
const USUAL_BANDS: [f64; 6] = [125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0];
/// From warm to cold, for curves in rising order.
pub const COLOURS: [Color32; 6] = [
    Color32::from_rgb(0xf2, 0x72, 0x7c),
    Color32::from_rgb(0xf5, 0xb4, 0x5c),
    Color32::from_rgb(0xb4, 0xe0, 0x6e),
    Color32::from_rgb(0x4c, 0xd0, 0xc8),
    Color32::from_rgb(0x62, 0x9c, 0xf8),
    Color32::from_rgb(0xcf, 0x9a, 0xf5),
];

pub fn show_distortion(ui: &mut Ui, Shown { loudspeaker, .. }: Shown) {
    let harmonics = &loudspeaker.distortion;
    if harmonics.is_empty() {
        let reason =
            "Only a take of an exponential sweep sets the harmonics apart from the response.";
        explain(ui, "This take shows no distortion curves", reason);
        return;
    }
    let (place, foot) = divide(ui);
    let levels = Axis::linear(-100.0..=0.0, "dB");
    let plot = Plot::zoomable(ui, place, "distortion", Axis::logarithmic(AUDIBLE, "Hz"), levels);
    let mut legend = Legend::default();
    for (index, harmonic) in harmonics.iter().enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        plot.line(harmonic.levels.iter().copied(), Stroke::new(1.8, colour));
        legend = legend.line(ordinal(harmonic.order), colour);
    }
    plot.read_out(ui, |hz| {
        let levels = harmonics.iter().map(|each| (each.order, level_at(&each.levels, hz)));
        let known = levels.filter(|(_, level)| !level.is_empty());
        known.map(|(order, level)| format!("{} {level}   ", ordinal(order))).collect()
    });
    let text = "Harmonic distortion against the fundamental: a THD of −40 dB is 1 %. Noise shows here too.";
    note(&mut horizontal(ui, foot, "note"), text);
    legend.show(ui, foot);
}

/// Schroeder's curves, of the usual octaves or of any one band.
#[derive(Default)]
pub struct Decays {
    hz: Option<f64>,
}

impl Decays {
    pub fn show(&mut self, ui: &mut Ui, Shown { figures, .. }: Shown) {
        let bands = match &figures.analysis {
            Ok(analysis) => &analysis.bands,
            Err(cause) => {
                explain(ui, "There are no decay curves", &format!("Here {cause}."));
                return;
            }
        };
        if bands.iter().all(|band| band.curve.levels.is_empty()) {
            explain(ui, "There are no decay curves", "Nothing dies away in this channel.");
            return;
        }
        let (place, foot) = divide(ui);
        self.choose(&mut horizontal(ui, foot, "options"), bands);
        let is_drawn = |band: &&BandParameters| {
            self.hz.map_or(USUAL_BANDS.contains(&band.hz), |hz| hz == band.hz)
        };
        let drawn: Vec<_> = bands.iter().filter(is_drawn).collect();
        let curves: Vec<_> = drawn.iter().map(|band| curve(band)).collect();

        let visible = curves.iter().flatten().filter(|[_, db]| *db > -70.0);
        let seconds = 1.04 * visible.map(|[time, _]| *time).fold(0.1, f64::max);
        let times = Axis::linear(0.0..=seconds, "s");
        let plot = Plot::zoomable(ui, place, "decay", times, Axis::linear(-70.0..=0.0, "dB"));
        let mut legend = Legend::default();
        for (index, (band, curve)) in drawn.iter().zip(&curves).enumerate() {
            let (mut name, mut colour) = (hertz(band.hz), COLOURS[index % COLOURS.len()]);
            if self.hz.is_some() {
                (name, colour) = (reverberation(band), theme::accent(ui));
                if let Some(floor) = band.curve.noise_floor.filter(|&floor| floor > -70.0) {
                    plot.line([[0.0, floor], [seconds, floor]], Stroke::new(1.2, theme::TEXT));
                    legend = legend.line("Meets the noise", theme::TEXT);
                }
            }
            plot.line(curve.iter().copied(), Stroke::new(1.8, colour));
            legend = legend.line(name, colour);
        }
        plot.read_out(ui, |time| match curves.as_slice() {
            [only] => level_at(only, time),
            _ => String::new(),
        });
        legend.show(ui, foot);
    }

    fn choose(&mut self, ui: &mut Ui, bands: &[BandParameters]) {
        self.hz.take_if(|hz| bands.iter().all(|band| band.hz != *hz));
        let names: Vec<_> = bands.iter().map(|band| hertz(band.hz)).collect();
        let mut options = vec![(None, "125 Hz to 4 kHz")];
        options.extend(bands.iter().zip(&names).map(|(band, name)| (Some(band.hz), name.as_str())));
        let help = "The energy still to come in each band. A curve ends where it meets the noise.";
        ui.add(Choice::new(&mut self.hz, &options).help(help));
    }
}

fn curve(band: &BandParameters) -> Vec<[f64; 2]> {
    band.curve
        .levels
        .iter()
        .zip(0..)
        .map(|(&db, at)| [f64::from(at) * band.curve.step, db])
        .collect()
}

fn reverberation(band: &BandParameters) -> String {
    let time = |index: Index| Some(format!("{} {:.2} s", index.name(), band.get(index).ok()?));
    let times: Vec<_> = [Index::Edt, Index::T20, Index::T30].into_iter().filter_map(time).collect();
    if times.is_empty() { "Too little decay for a time".into() } else { times.join(" · ") }
}

/// The room for a plot, and for the row under it.
pub fn divide(ui: &Ui) -> (Rect, Rect) {
    let mut place = ui.max_rect();
    let foot = place.cut_bottom(theme::ROW);
    (place, foot)
}

/// The next multiple of 10 dB above all the levels.
pub fn ceiling(levels: impl Iterator<Item = f64>) -> f64 {
    10.0 * (levels.fold(-200.0, f64::max) / 10.0).ceil()
}

/// The level of a curve at `x`, or nothing beyond its end.
pub fn level_at(points: &[[f64; 2]], x: f64) -> String {
    let point = points.get(points.partition_point(|point| point[0] < x));
    point.map_or_else(String::new, |[_, db]| decibels(*db, 1))
}

fn ordinal(order: usize) -> String {
    match order {
        2 => "2nd".into(),
        3 => "3rd".into(),
        _ => format!("{order}th"),
    }
}

/// The same loudspeaker and channel of each overlaid take, or else its first, with a name and a colour.
pub fn overlays<'a>(
    view: &'a super::View,
    shown: Shown,
) -> Vec<(&'a str, &'a Loudspeaker, &'a Trace, Color32)> {
    let colours = [4, 1, 5, 0, 3].map(|index| COLOURS[index]).into_iter().cycle();
    let all = view.report.overlays.iter().zip(colours).filter_map(|((name, results), colour)| {
        let all = &results.loudspeakers;
        let loudspeaker =
            all.iter().find(|it| it.output == shown.loudspeaker.output).or(all.first())?;
        let trace = loudspeaker
            .traces
            .iter()
            .find(|it| it.name == shown.trace.name)
            .or(loudspeaker.traces.first())?;
        Some((name.as_str(), loudspeaker, trace, colour))
    });
    all.collect()
}
