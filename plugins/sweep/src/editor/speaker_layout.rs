//! A speaker layout for the Decoder, from a B-format response of each loudspeaker.

use std::sync::{Arc, OnceLock};

use egui::{Label, RichText, Ui};
use periphon_measurement::calibration::Calibrated;
use periphon_panels::{calibration, explain};
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_sweep_recipe::Sweep;
use periphon_widgets::{
    layout::{Cut, vertical},
    theme,
};

use super::{Session, View, edit_part, lock_during_take};

/// Four rows.
const OPTIONS_HEIGHT: f32 = 114.0;

#[derive(Default)]
pub struct SpeakerLayout {
    survey: Option<Survey>,
    file: PathField,
}

/// A calibration that was asked for, and the settings that it is true of.
struct Survey {
    settings: Arc<Sweep>,
    found: Arc<OnceLock<Calibrated>>,
}

impl SpeakerLayout {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, view: &View) {
        let results = &view.report.results;
        if results.channels.convention.is_none() || results.loudspeakers.len() < 2 {
            let reason = "Choose the preset Speaker layout, and measure every loudspeaker with a \
                          B-format microphone at the listening place. The Decoder can then correct \
                          each one's direction, delay, level, polarity and frequency response.";
            explain(ui, "No speaker layout has been measured", reason);
            return;
        }
        let mut rest = ui.max_rect();
        let mut foot = vertical(ui, rest.cut_bottom(theme::ROW), "file");
        let mut options = vertical(ui, rest.cut_bottom(OPTIONS_HEIGHT), "options");
        lock_during_take(&mut options, session);
        edit_part(
            session,
            |settings| &mut settings.layout,
            |layout| {
                calibration::show_correction(&mut options, layout);
                calibration::show_nearest(&mut options, layout);
            },
        );
        self.show_survey(&mut vertical(ui, rest, "survey"), session);

        foot.horizontal(|ui| {
            ui.label("Save for the Decoder");
            self.file.export(
                ui,
                session,
                Request::NewFile(FileKind::NEW_LAYOUT, "rig.json"),
                |settings, path| {
                    let doubts = settings.export_layout(path)?.join(" ");
                    Ok(format!("Saved {}. {doubts}", path.display()))
                },
            );
        });
    }

    fn show_survey(&mut self, ui: &mut Ui, session: &mut Session) {
        let settings = session.settings();
        self.survey.take_if(|survey| !Arc::ptr_eq(&survey.settings, &settings));
        if let Some(found) = self.survey.as_ref().and_then(|survey| survey.found.get()) {
            if !found.warnings.is_empty() {
                let doubts = RichText::new(found.warnings.join(" ")).color(theme::WARNING);
                ui.add(Label::new(doubts).truncate());
            }
            let rect = ui.available_rect_before_wrap();
            return calibration::show_findings(ui, rect, &found.layout, &found.findings, None);
        }
        let reason = "Check their places and wiring before you take the microphone down.";
        if explain(ui, "Where are the loudspeakers?", reason).button("Find them").clicked() {
            let found = Arc::<OnceLock<_>>::default();
            self.survey = Some(Survey { settings: settings.clone(), found: found.clone() });
            session.run(move || {
                let calibrated = settings.calibrate()?;
                let count = found.get_or_init(|| calibrated).findings.len();
                Ok(format!("Found {count} loudspeakers."))
            });
        }
    }
}
