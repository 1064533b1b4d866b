//! Calibrating the layout from its responses, and what that found.

mod plot;

use std::path::PathBuf;

use egui::{Rect, Ui};
use periphon_decoder_recipe as decoder;
use periphon_decoder_recipe::{Decoder, Measured};
use periphon_formats::speaker_layout::series;
use periphon_measurement::calibration::Options;
use periphon_panels::{calibration, explain, note};
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_spatial::Convention;
use periphon_widgets::{
    CONVENTIONS, Choice, Toggle,
    layout::{Card, Cut, row},
    theme,
};

use super::Session;

const RESPONSES: Request = Request::Files(FileKind {
    name: "Responses or layout",
    extensions: &["wav", "amb", "ambix", "aif", "aiff", "caf", "flac", "w64", "json"],
});

#[derive(Default)]
pub struct Calibrator {
    field: PathField,
    /// The finding that is plotted.
    selected: usize,
    /// What the controls show, which is ahead of the settings during a drag or a calibration.
    choices: Choices,
    /// The choices behind the calibration that plays.
    playing: Option<Choices>,
    /// Whether `choices` have changed since the last calibration was started.
    is_stale: bool,
}

#[derive(Default, Clone, Copy, PartialEq)]
struct Choices {
    declared: Option<Convention>,
    options: Options,
}

impl Calibrator {
    pub fn show(&mut self, card: Card, session: &mut Session) {
        let Card { mut tools, mut body } = card;
        let settings = session.settings();
        let Some(made) = &settings.alignment.calibration else { return invite(&mut body) };

        let mut is_on = settings.alignment.calibrated;
        let help = "Off, only the distances are made up for. The latency stays, so that you can \
                    switch as you listen.";
        if tools.add(Toggle::new(&mut is_on, "Apply the calibration").help(help)).changed() {
            session.edit(|settings| settings.alignment.calibrated = is_on);
        }
        if !settings.is_on_loudspeakers() {
            tools.colored_label(theme::WARNING, "Used only on loudspeakers");
        }
        let mut rect = body.max_rect();
        let findings = made.findings();
        self.selected = self.selected.min(findings.len() - 1);
        let table = rect.cut_top(calibration::table_height(findings).min(0.55 * rect.height()));
        calibration::show_findings(
            &mut body,
            table,
            &settings.layout,
            findings,
            Some(&mut self.selected),
        );
        plot::show(&mut body, rect, &findings[self.selected], is_on);
    }

    /// The cards under the tab.
    pub fn show_strip(&mut self, ui: &mut Ui, mut rect: Rect, session: &mut Session) {
        let settings = session.settings();
        let declared = settings.attempt.as_ref().and_then(|attempt| attempt.declared);
        let playing = settings
            .alignment
            .calibration
            .as_ref()
            .map(|made| Choices { declared, options: made.options() });
        if std::mem::replace(&mut self.playing, playing) != playing && !self.is_stale {
            self.choices = playing.unwrap_or(self.choices);
        }

        let before = self.choices;
        let mut source = Card::new(ui, rect.cut_left(0.42 * rect.width()), "Responses").body;
        self.field.row(&mut source, session, RESPONSES, None, move |session, paths| {
            open(session, paths, before)
        });
        show_format(&mut source, &mut self.choices.declared);
        calibration::show_nearest(&mut source, &mut self.choices.options);
        let Card { mut tools, mut body } = Card::new(ui, rect, "Correction");
        if playing.is_some() && settings.attempt.is_none() {
            note(&mut tools, "Changes apply when you open the responses");
        }
        calibration::show_correction(&mut body, &mut self.choices.options);

        self.is_stale |= self.choices != before;
        if self.is_stale && !session.is_busy() && !ui.input(|input| input.pointer.any_down()) {
            self.is_stale = false;
            if let Some(attempt) = settings.attempt.clone() {
                let Choices { declared, options } = self.choices;
                let again = move || attempt.measured.clone().calibrate(declared, &options);
                session.load(again, Decoder::recalibrate);
            }
        }
    }
}

fn open(session: &mut Session, mut paths: Vec<PathBuf>, Choices { declared, options }: Choices) {
    if paths[0].extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json")) {
        return session.load(move || decoder::Layout::read_layout(&paths[0]), Decoder::play_on);
    }
    series::sort(&mut paths);
    let calibrate = move || Measured::read(&paths)?.calibrate(declared, &options);
    session.load(calibrate, Decoder::play_calibrated);
}

fn show_format(ui: &mut Ui, declared: &mut Option<Convention>) {
    let mut formats = vec![(None, "As marked, or else ambiX")];
    formats.extend(CONVENTIONS.map(|(convention, name)| (Some(convention), name)));
    let help = "The convention of the responses. The wrong one gives wrong directions.";
    row(ui, "Format", |ui| ui.add(Choice::new(declared, &formats).help(help)));
}

fn invite(ui: &mut Ui) {
    let reason = "Put a B-format microphone at the listening place, and measure each loudspeaker \
                  with Periphon Sweep. The Decoder then finds where they are, and corrects their \
                  delay, level, polarity and frequency response.";
    explain(ui, "This layout is not calibrated", reason).label(
        "Open the responses below: a file for each loudspeaker, any one of a numbered series, \
         their folder, or the Sweep's packed matrix. Its layout file opens there too.",
    );
}
