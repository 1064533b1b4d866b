//! Starting, following and stopping a take.

use egui::{Align, Button, Key, Layout, Rect, RichText, Ui};
use periphon_measurement::probe::SEVEN_POSITIONS;
use periphon_recipe::BYPASS;
use periphon_sweep_recipe::{ARM, Ending, LEVEL, Live, Phase, Sweep};
use periphon_widgets::{
    Knob, Progress, Status,
    layout::{Card, Cut, horizontal, region, vertical},
    theme,
    units::{decibels, duration},
};

use super::{Session, View, positions};

/// The span of the level meters.
const METER_DB: f32 = 60.0;
/// A converter's peaks stop just short of full scale when it clips.
const CLIPPING_DB: f32 = -0.1;

#[derive(Default)]
pub struct Take {
    /// The loudest input since the take began or the figure was clicked, as a share of its meter.
    peak: f32,
    was_measuring: bool,
    /// Measure has been pressed, and waits for the design of a value that was just typed.
    is_asked: bool,
}

impl Take {
    pub const HEIGHT: f32 = 172.0;

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, view: &View) {
        let Card { mut tools, body: mut ui } = Card::new(ui, rect, "Take");
        session.toggle(&mut tools, ARM);
        let phase = view.report.live.phase();
        let is_measuring = matches!(phase, Phase::Measuring(_));
        if is_measuring && !self.was_measuring {
            self.peak = 0.0;
        }
        self.was_measuring = is_measuring;

        let mut rest = ui.max_rect();
        let mut top = rest.cut_top(Knob::SIZE.y + 6.0);
        let knob = top.cut_right(Knob::SIZE.x);
        if self.is_asked && !session.is_busy() {
            self.is_asked = false;
            if view.report.obstacle.is_none() && !session.has_failed() {
                view.report.live.start();
            }
        }
        self.is_asked |= show_button(&mut ui, top.cut_top(52.0), session, view, phase);
        if self.is_asked {
            ui.request_repaint();
        }
        session.knob(&mut vertical(&mut ui, knob, "level"), LEVEL);
        show_progress(&mut vertical(&mut ui, top, "progress"), view, phase);
        self.show_input(&mut horizontal(&mut ui, rest, "input"), session);
    }

    fn show_input(&mut self, ui: &mut Ui, session: &Session) {
        let settings = session.settings();
        let loopback = settings.loopback.map(|loopback| loopback.input);
        let levels = settings.inputs.iter().chain(&loopback);
        let level = levels.map(|&input| session.levels().input.fraction(input)).fold(0.0, f32::max);
        self.peak = self.peak.max(level);
        let peak_db = METER_DB * (self.peak - 1.0);
        let figure = match self.peak {
            0.0 => RichText::new("Silent"),
            _ if peak_db >= CLIPPING_DB => RichText::new("Clipped").color(theme::ERROR),
            _ => RichText::new(decibels(peak_db.into(), 0)),
        };
        ui.label("Input");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let help = "The highest peak since the take began. Click to reset it.";
            let button = ui.add_sized([Knob::SIZE.x, theme::ROW], Button::new(figure));
            if button.on_hover_text(help).clicked() {
                self.peak = 0.0;
            }
            ui.add(Progress { fraction: level, steps: 20 })
                .on_hover_text("The loudest of the recorded inputs, from −60 to 0 dB.");
        });
    }
}

/// Returns whether a take is asked for.
fn show_button(ui: &mut Ui, rect: Rect, session: &Session, view: &View, phase: Phase) -> bool {
    let live = &view.report.live;
    let is_running = matches!(phase, Phase::Starting | Phase::Measuring(_));
    let label = match positions::current(&session.settings()) {
        _ if is_running => "Stop".into(),
        Some(position) => format!("Measure {}", SEVEN_POSITIONS[position]),
        None => "Measure".into(),
    };
    let (fill, help) = match is_running {
        true => (theme::ERROR, "Stops at once, as Escape does. The last measurement is kept."),
        false => (theme::accent(ui), "Plays the test signal aloud, and records the inputs."),
    };
    let hindrance = match &view.report.obstacle {
        _ if is_running => None,
        Some(obstacle) => Some(obstacle.as_str()),
        None if session.controls().is_on(BYPASS) => Some("Turn Bypass off first."),
        None => (phase == Phase::Deconvolving).then_some("One moment…"),
    };
    let text = RichText::new(label).font(theme::strong(19.0)).color(theme::WELL);
    let mut ui =
        region(ui, rect, "button", Layout::centered_and_justified(egui::Direction::TopDown));
    let button = ui.add_enabled(hindrance.is_none(), Button::new(text).fill(fill).corner_radius(7));
    let button = button.on_hover_text(help).on_disabled_hover_text(hindrance.unwrap_or_default());
    if is_running && (button.clicked() || ui.input(|input| input.key_pressed(Key::Escape))) {
        live.stop();
    }
    !is_running && button.clicked()
}

fn show_progress(ui: &mut Ui, view: &View, phase: Phase) {
    let schedule = view.report.live.schedule();
    let (fraction, text) = match phase {
        Phase::Idle if view.report.obstacle.is_some() => {
            (0.0, "Not ready: see the status line".into())
        }
        Phase::Idle => match view.report.live.ending() {
            None | Some(Ending::Finished) => {
                (0.0, format!("A take lasts {}", duration(schedule.seconds())))
            }
            Some(Ending::Failed) => (0.0, "The take failed".into()),
            Some(_) => (0.0, "The take was cancelled".into()),
        },
        Phase::Starting => (0.0, "Waiting for the host…".into()),
        Phase::Measuring(progress) => {
            (progress.fraction as f32, format!("{} left", duration(progress.seconds_left.ceil())))
        }
        Phase::Deconvolving => (1.0, "Finding the response…".into()),
    };
    ui.add(Progress { fraction, steps: schedule.loudspeakers * schedule.repeats });
    ui.label(text);
}

/// How far the take has come, if one is under way.
pub fn activity(settings: &Sweep, live: &Live) -> Option<String> {
    Some(match live.phase() {
        Phase::Idle => return None,
        Phase::Starting => "Waiting for the host to run the track: turn on its monitoring.".into(),
        Phase::Measuring(progress) => {
            let output = settings.outputs.get(progress.loudspeaker)? + 1;
            let repeat = match live.schedule().repeats {
                1 => String::new(),
                repeats => format!(", repeat {} of {repeats}", progress.repeat + 1),
            };
            format!("Measuring output {output}{repeat}. Keep quiet; Escape stops.")
        }
        Phase::Deconvolving => "The take is recorded. Finding the response…".into(),
    })
}

/// How the last take ended, and what would start the next.
pub fn status(session: &Session, view: &View) -> Status {
    let loudspeakers = &view.report.results.loudspeakers;
    let kept = if loudspeakers.is_empty() { "" } else { " The last measurement is kept." };

    let has_faults = loudspeakers.iter().any(|each| !each.faults.is_empty());
    let progress = positions::progress(&session.settings());
    let (text, is_amiss) = match view.report.live.ending() {
        Some(ending) if ending != Ending::Finished => {
            (format!("{}{kept}", ending.describe()), true)
        }
        _ if has_faults => {
            ("Measured, with the faults listed under Last measurement.".into(), true)
        }
        _ if let Some(progress) = progress => (progress, false),
        _ if !loudspeakers.is_empty() => {
            ("Measured. The result is saved with the project.".into(), false)
        }
        _ if session.controls().is_on(ARM) => (String::new(), false),
        _ => ("Ready, and silent until you press Measure.".into(), false),
    };
    if session.controls().is_on(ARM) {
        let text = format!("Armed: the test signal plays whenever the transport starts. {text}");
        return Status::Warning(text.trim_end().into());
    }
    if is_amiss { Status::Warning(text) } else { Status::Info(text) }
}
