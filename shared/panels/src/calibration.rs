//! How a speaker layout is calibrated, and what is found of each loudspeaker.

use egui::{Rect, RichText, Sense, Ui};
use periphon_measurement::calibration::{Finding, Inversion, Options};
use periphon_spatial::SpeakerLayout;
use periphon_widgets::{
    Choice, Number, Table, Toggle,
    layout::row,
    theme,
    units::{hertz, number, signed_decibels},
};

use super::{linear, note, ratios};

const COLUMNS: [(&str, f32); 8] = [
    ("Output", 0.07),
    ("Azimuth", 0.18),
    ("Elevation", 0.29),
    ("Distance", 0.40),
    ("Delay", 0.52),
    ("Level", 0.64),
    ("Polarity", 0.76),
    ("Corrected band", 0.985),
];

/// What a window of the user's own starts at.
const WINDOW_MS: f64 = 20.0;

/// The height at which the table of findings needs no scroll bar.
pub fn table_height(findings: &[Finding]) -> f32 {
    Table::<{ COLUMNS.len() }>::ROW_HEIGHT * (findings.len() + 1) as f32
}

/// A row for each of the `findings` about `layout`. With `selected`, a click chooses one.
pub fn show_findings(
    ui: &mut Ui,
    rect: Rect,
    layout: &SpeakerLayout,
    findings: &[Finding],
    mut selected: Option<&mut usize>,
) {
    let table = Table {
        columns: COLUMNS,
        help: "The delay is against the nearest loudspeaker, and the level against the quietest.",
        marked: selected.as_deref().copied(),
        sense: if selected.is_some() { Sense::click() } else { Sense::hover() },
    };
    table.show(ui, rect, findings.iter().map(|finding| cells(finding, layout)), |index, row| {
        if let Some(selected) = &mut selected
            && row.on_hover_text("Click to plot this loudspeaker.").clicked()
        {
            **selected = index;
        }
    });
}

fn cells(finding: &Finding, layout: &SpeakerLayout) -> [RichText; COLUMNS.len()] {
    let placed = layout.loudspeakers.iter().find(|each| each.channel == finding.output);
    [
        (finding.output + 1).to_string().into(),
        format!("{}°", number(finding.direction.azimuth(), 1)).into(),
        format!("{}°", number(finding.direction.elevation(), 1)).into(),
        placed.map_or("Removed".into(), |each| format!("{:.2} m", each.distance).into()),
        format!("{} ms", number(finding.delay_ms, 2)).into(),
        signed_decibels(finding.gain_db).into(),
        match finding.reversed {
            true => RichText::new("Reversed").color(theme::WARNING),
            false => "Normal".into(),
        },
        format!("{:.0} Hz – {}", finding.from_hz, hertz(1e2 * (finding.to_hz / 1e2).round()))
            .into(),
    ]
}

/// The row for the one distance that has to be told.
pub fn show_nearest(ui: &mut Ui, options: &mut Options) {
    let scale = ratios(Options::NEAREST_METRES, Options::default().nearest_metres, "m", 2);
    let help = "The distance to the nearest loudspeaker, from which the others follow. It cannot \
                be measured, since the interface adds a delay of its own.";
    row(ui, "Nearest", |ui| {
        ui.add(Number::new(&mut options.nearest_metres, scale).help(help));
        note(ui, "assumed, not measured");
    });
}

/// Three rows for the inverse filters.
pub fn show_correction(ui: &mut Ui, options: &mut Options) {
    let usual = Options::default();
    let methods = [
        (Inversion::Kirkeby, "Kirkeby"),
        (Inversion::MinimumPhase, "Minimum phase"),
        (Inversion::LeastSquares, "Least squares"),
    ];
    let help = "Kirkeby and least squares correct magnitude and phase, with 40 ms of latency. Minimum \
                phase has 2 ms, but leaves the phase of the loudspeakers' crossovers.";
    row(ui, "Method", |ui| ui.add(Choice::new(&mut options.inversion, &methods).help(help)));
    row(ui, "Boost", |ui| {
        let scale = linear(Options::BOOST_DB, usual.max_boost_db, "dB", 1);
        let help = "The most by which any frequency is raised.";
        ui.add(Number::new(&mut options.max_boost_db, scale).help(help));
        let help = "Nothing is raised outside this band, or outside the loudspeaker's own.";
        for (word, hz, range, usual) in [
            ("from", &mut options.from_hz, Options::FROM_HZ, usual.from_hz),
            ("to", &mut options.to_hz, Options::TO_HZ, usual.to_hz),
        ] {
            ui.label(word);
            ui.add(Number::new(hz, ratios(range, usual, "Hz", 0)).help(help));
        }
    });
    row(ui, "Room", |ui| {
        let (mut is_on, mut ms) =
            (options.window_ms.is_some(), options.window_ms.unwrap_or(WINDOW_MS));
        let help = "Off, only the direct sound is corrected, which holds for every seat. Echoes \
                    can be undone only at the microphone's place.";
        ui.add(Toggle::new(&mut is_on, "Undo echoes up to").help(help));
        let scale = ratios(Options::WINDOW_MS, WINDOW_MS, "ms", 1);
        ui.add_enabled(is_on, Number::new(&mut ms, scale).help(help));
        options.window_ms = is_on.then_some(ms);
    });
}
