//! How good the last measurement is, and which part of it the tabs show.

use std::collections::BTreeMap;

use egui::{Rect, RichText, Ui};
use periphon_sweep_recipe::{Loudspeaker, Results, RoomParameters, Sweep, Trace};
use periphon_widgets::{
    Choice,
    layout::{Card, scrolled},
    theme,
    units::number,
};

use super::channel_list;

/// More lines of faults than this are scrolled.
const MOST_FAULT_LINES: usize = 3;

/// Places among the loudspeakers and the channels of the results.
#[derive(Default)]
pub struct Selection {
    loudspeaker: usize,
    channel: usize,
}

/// One channel of one loudspeaker's response.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub loudspeaker: &'a Loudspeaker,
    pub trace: &'a Trace,
    pub figures: &'a RoomParameters,
}

impl Selection {
    /// What is selected, after falling back to the first of whatever has gone.
    pub fn of<'a>(&mut self, results: &'a Results) -> Option<Shown<'a>> {
        let within = |index: usize, count: usize| if index < count { index } else { 0 };
        self.loudspeaker = within(self.loudspeaker, results.loudspeakers.len());
        let loudspeaker = results.loudspeakers.get(self.loudspeaker)?;
        self.channel = within(self.channel, loudspeaker.traces.len());
        let trace = loudspeaker.traces.get(self.channel)?;
        Some(Shown { loudspeaker, trace, figures: loudspeaker.figures_of(self.channel) })
    }
}

pub fn height(results: &Results) -> f32 {
    68.0 + 22.0 * (faults(results).len() + notes(results).count()).min(MOST_FAULT_LINES) as f32
}

fn notes(results: &Results) -> impl Iterator<Item = &String> {
    results.loudspeakers.iter().take(1).flat_map(|first| &first.notes)
}

/// Those of every loudspeaker, since they must be seen before the hall is left, and each only once.
fn faults(results: &Results) -> Vec<String> {
    let mut outputs = BTreeMap::<&str, Vec<usize>>::new();
    for loudspeaker in &results.loudspeakers {
        for fault in &loudspeaker.faults {
            outputs.entry(fault).or_default().push(loudspeaker.output);
        }
    }
    let line = |(fault, outputs): (&str, Vec<usize>)| match results.loudspeakers.len() {
        1 => fault.into(),
        _ => format!("With {}: {fault}", channel_list("output", &outputs)),
    };
    outputs.into_iter().map(line).collect()
}

pub fn show(
    ui: &mut Ui,
    rect: Rect,
    settings: &Sweep,
    results: &Results,
    selection: &mut Selection,
) {
    let Card { mut tools, body: mut ui } = Card::new(ui, rect, "Shown take");
    let Some(Shown { loudspeaker, .. }) = selection.of(results) else { return };
    let channels = loudspeaker.traces.iter().map(|trace| trace.name.clone());
    choose(&mut tools, "Channel", &mut selection.channel, channels);
    let outputs = results.loudspeakers.iter().map(|each| (each.output + 1).to_string());
    choose(&mut tools, "Output", &mut selection.loudspeaker, outputs);

    let faults = faults(results);
    ui.spacing_mut().interact_size.y = 16.0;
    ui.horizontal(|ui| {
        let help = "In the worst channel. T30 wants a clean decay of 45 dB in its band.";
        figure(ui, "Peak SNR", format!("{:.0} dB", loudspeaker.peak_to_noise_db), help);
        let help = "When the response peaks. Without a loopback, the interface's delay is in it.";
        figure(ui, "Peak at", format!("{:.2} ms", 1e3 * loudspeaker.arrival), help);
        let drift = match loudspeaker.drift_ppm {
            Some(ppm) => format!("{} ppm, corrected", number(ppm, 1)),
            None if settings.correct_drift => "unknown".into(),
            None => "not corrected".into(),
        };
        let help = "The recording clock against the playing one. It is found from two repeats or \
                    more, and there is none within one interface.";
        figure(ui, "Drift", drift, help);
        let count = if faults.is_empty() { "none".into() } else { faults.len().to_string() };
        figure(ui, "Faults", count, "What may have spoilt the take. Each is named below.");
    });
    scrolled(&mut ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        for fault in faults {
            ui.colored_label(theme::WARNING, fault);
        }
        notes(results).for_each(|note| drop(ui.label(note)));
    });
}

fn choose(ui: &mut Ui, label: &str, index: &mut usize, names: impl Iterator<Item = String>) {
    let options: Vec<_> = names.enumerate().collect();
    if options.len() > 1 {
        ui.add(Choice::new(index, &options).help("Which one the tabs above show."));
        ui.label(label);
        ui.add_space(theme::GAP);
    }
}

fn figure(ui: &mut Ui, label: &str, value: String, help: &str) {
    ui.label(label).on_hover_text(help);
    ui.label(RichText::new(value).color(theme::TEXT)).on_hover_text(help);
    ui.add_space(theme::GAP);
}
