//! The parameters of ISO 3382-1, and the responses that they are held against.

use egui::{RichText, Ui};
use periphon_measurement::acoustics::{Analysis, Resolution, SpeechLevels};
use periphon_panels::{explain, linear, loaded};
use periphon_plugin_kit::PathField;
use periphon_responses::ImpulseResponse;
use periphon_sweep_recipe::Reading;
use periphon_widgets::{
    Choice, Number, RoomParameters, Toggle,
    layout::{Cut, horizontal, vertical},
    theme,
};

use super::{AUDIO, Session, edit_part, lock_during_take, summary::Shown};

#[derive(Default)]
pub struct Table {
    shows_jnds: bool,
    reference: PathField,
    comparison: PathField,
}

impl Table {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, Shown { figures, .. }: Shown) {
        let mut place = ui.max_rect();
        let foot = place.cut_bottom(theme::ROW);
        self.show_options(&mut horizontal(ui, foot, "options"), session);
        if let (Ok(analysis), false) = (&figures.analysis, self.shows_jnds) {
            show_sti(&mut horizontal(ui, place.cut_bottom(theme::ROW), "sti"), session, analysis);
        }
        let table = &mut vertical(ui, place, "table");
        match (&figures.analysis, &figures.comparison) {
            (Err(cause), _) => {
                drop(explain(table, "There is nothing to analyse", &format!("Here {cause}.")))
            }
            (Ok(analysis), _) if !self.shows_jnds => {
                RoomParameters::Values(analysis).show(table, place)
            }
            (_, Some(comparison)) => RoomParameters::Jnds(comparison).show(table, place),
            (_, None) => {
                let reason = "Open one below. The table then gives this response less that one, in \
                              just-noticeable differences: more than 1 can be heard.";
                explain(table, "No response to compare with", reason);
            }
        }
    }

    fn show_options(&mut self, ui: &mut Ui, session: &mut Session) {
        let help = "The room acoustic parameters of ISO 3382, or how they differ from another response's, in \
                    just-noticeable differences.";
        ui.add(Choice::new(&mut self.shows_jnds, &[(false, "Values"), (true, "JNDs")]).help(help));
        lock_during_take(ui, session);
        edit_part(
            session,
            |settings| &mut settings.reading.resolution,
            |resolution| {
                let widths = [(Resolution::Octaves, "Octaves"), (Resolution::Thirds, "Thirds")];
                ui.add(Choice::new(resolution, &widths).help("The width of the bands."));
            },
        );
        ui.add_space(theme::GAP);
        if self.shows_jnds {
            ui.label("Against").on_hover_text("Another seat, another day, or a simulation.");
            choose(ui, session, &mut self.comparison, |reading| &mut reading.comparison);
        } else {
            let help = "G needs the same loudspeaker at the same gain, 10 m away in the open.";
            ui.label("Reference for G").on_hover_text(help);
            choose(ui, session, &mut self.reference, |reading| &mut reading.reference);
        }
    }
}

fn show_sti(ui: &mut Ui, session: &mut Session, analysis: &Analysis) {
    const USUAL_DBA: [f64; 2] = [60.0, 35.0];
    let sti = analysis.modulation.map(|it| it.sti(session.settings().reading.speech.as_ref()));
    let text = sti.map_or("No STI: an octave from 125 Hz to 8 kHz is missing".into(), |sti| {
        format!("STI {sti:.2}")
    });
    let help = "The speech transmission index of IEC 60268-16: under 0.45 is poor, and over 0.75 excellent.";
    ui.label(RichText::new(text).color(theme::TEXT)).on_hover_text(help);
    ui.add_space(theme::GAP);
    lock_during_take(ui, session);
    edit_part(
        session,
        |settings| &mut settings.reading.speech,
        |levels| {
            let mut is_on = levels.is_some();
            let before =
                levels.map_or(USUAL_DBA, |it| [it.speech_db, it.noise_db].map(SpeechLevels::dba));
            let mut dba = before;
            let help = "Counts the level of speech and of noise at the listener. Otherwise only the room counts.";
            let is_switched = ui.add(Toggle::new(&mut is_on, "With noise").help(help)).changed();
            for ((label, value), usual) in
                ["Speech", "Noise"].into_iter().zip(&mut dba).zip(USUAL_DBA).filter(|_| is_on)
            {
                ui.label(label);
                ui.add(
                    Number::new(value, linear(0.0..=120.0, usual, "dBA", 0))
                        .help("Its A-weighted level at the listener."),
                );
            }
            if is_switched || dba != before {
                *levels = is_on.then(|| SpeechLevels {
                    speech_db: SpeechLevels::speech(dba[0]),
                    noise_db: SpeechLevels::noise(dba[1]),
                });
            }
        },
    );
}

/// The name of the response in `slot`, or else a field to open one.
fn choose(
    ui: &mut Ui,
    session: &mut Session,
    field: &mut PathField,
    slot: fn(&mut Reading) -> &mut Option<ImpulseResponse>,
) {
    let Some(response) = slot(&mut session.settings().reading.clone()).take() else {
        return field.open(ui, session, AUDIO, ImpulseResponse::read, move |settings, response| {
            *slot(&mut settings.reading) = Some(response);
        });
    };
    *field = PathField::default();
    if loaded(ui, &response.name, "Do without this response.") {
        session.edit(|settings| *slot(&mut settings.reading) = None);
    }
}
