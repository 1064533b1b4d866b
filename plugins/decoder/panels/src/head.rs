//! The Head tab: the tracker, the headphone EQ, and the pose as it is followed.

use egui::{Button, Rect, Ui};
use periphon_decoder_recipe::Decoder;
use periphon_formats::headphone_eq;
use periphon_panels::{Part, linear, loaded, note, title};
use periphon_plugin_kit::{FileKind, PathField, Session};
use periphon_recipe::{Recipe, RotationParameters};
use periphon_tracking::{Calibration, Reading, Status, Tracker, Tracking};
use periphon_widgets::{
    HeadView, Knob, Number, Toggle,
    layout::{Cut, row, vertical},
    theme,
};

const CONTROLS_WIDTH: f32 = 272.0;

/// What the user is asked to do so that the signs can be learnt.
const MOVEMENTS: [&str; 3] = [
    "Look to your left.",
    "Now look ahead, and up.",
    "Now look ahead, and tilt your head to the right.",
];

/// The tab.
#[derive(Default)]
pub struct HeadTab {
    eq: PathField,
    /// While the signs are learnt: the reading of the front, and then that of each movement made.
    lesson: Vec<Reading>,
}

/// What is wrong with the tracking, if anything is.
pub fn trouble(tracker: &Tracker, tracking: Tracking) -> Option<String> {
    let port = tracking.port;
    Some(match tracker.listener.status() {
        Status::Receiving => return None,
        Status::Waiting => format!("No head tracker has sent anything to port {port} yet."),
        Status::Stopped => "The head tracker has stopped sending. Its last pose holds.".into(),
        Status::NotUnderstood => format!(
            "What arrives on port {port} is no pose. Set the tracker to send for IEM or SPARTA."
        ),
        Status::HeldByAnother => {
            format!("Another instance has port {port}. Switch on From other devices there.")
        }
        Status::PortInUse => format!(
            "Another program has port {port}. Choose another, here and in the head tracker."
        ),
        Status::Refused(cause) => format!("Port {port} cannot be opened: {cause}."),
    })
}

impl HeadTab {
    /// Shows the tab for `decoder`, whose pose has these `parameters`.
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        decoder: Part<R, Decoder>,
        parameters: RotationParameters,
        tracker: Option<&Tracker>,
    ) {
        let mut pictures = ui.max_rect();
        let controls = &mut vertical(ui, pictures.cut_left(CONTROLS_WIDTH), "controls");
        let before = decoder.of(&session.settings()).tracking;
        let mut tracking = before;
        show_connection(controls, &mut tracking);
        self.show_calibration(controls, &mut tracking, tracker);
        controls.add_space(theme::GAP);
        self.show_eq(controls, session, decoder);
        show_pose(ui, pictures, session, parameters, tracker, &mut tracking);
        if tracking != before {
            session.edit(|settings| decoder.of_mut(settings).tracking = tracking);
        }
    }

    fn show_calibration(
        &mut self,
        ui: &mut Ui,
        tracking: &mut Tracking,
        tracker: Option<&Tracker>,
    ) {
        let trouble = tracker.and_then(|it| trouble(it, *tracking));
        let reading = tracker.filter(|_| trouble.is_none()).and_then(|it| it.listener.reading());
        ui.horizontal(|ui| {
            let mut button = |text, help| {
                ui.add_enabled(reading.is_some(), Button::new(text)).on_hover_text(help).clicked()
            };
            if button("Recentre", "Takes the way that you face now for the front.") {
                tracking.calibration.centre = reading;
            }
            if !self.lesson.is_empty() {
                if button("Cancel", "Leaves the directions as they were.") {
                    self.lesson.clear();
                }
            } else if button(
                "Learn the directions",
                "Face the front and click. Three movements then set the Reverse switches.",
            ) {
                self.lesson.extend(reading);
            }
        });
        match reading {
            Some(reading) => self.learn(reading, &mut tracking.calibration),
            None => self.lesson.clear(),
        }
        ui.allocate_ui(egui::vec2(ui.available_width(), 2.0 * theme::ROW), |ui| {
            ui.set_min_height(1.5 * theme::ROW);
            match (trouble, reading, self.lesson.len()) {
                (Some(trouble), ..) => drop(ui.colored_label(theme::WARNING, trouble)),
                (_, _, step @ 1..) => {
                    drop(ui.colored_label(theme::accent(ui), MOVEMENTS[step - 1]))
                }
                (_, Some(reading), _) => {
                    drop(ui.label(format!("Receiving {}.", reading.protocol.name())))
                }
                _ => {
                    note(ui, "It takes OSC as for IEM, SPARTA, ambix or ADM, and opentrack's UDP.")
                }
            }
        });
        if tracker.is_some() {
            ui.request_repaint();
        }
    }

    fn learn(&mut self, reading: Reading, calibration: &mut Calibration) {
        let Some((&front, moved)) = self.lesson.split_first() else { return };
        match Calibration::learnt(front, &[moved, &[reading]].concat()) {
            Some(learnt) if self.lesson.len() == MOVEMENTS.len() => {
                (*calibration, self.lesson) = (learnt, Vec::new())
            }
            Some(_) => self.lesson.push(reading),
            None => {}
        }
    }

    fn show_eq<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        decoder: Part<R, Decoder>,
    ) {
        title(ui, "Headphone EQ");
        match &decoder.of(&session.settings()).headphone_eq {
            Some(eq) if loaded(ui, &eq.name, "Play without it.") => {
                session.edit(|settings| decoder.of_mut(settings).headphone_eq = None)
            }
            Some(_) => {}
            None => note(
                ui,
                "AutoEq's text file, an impulse response, or a SOFA measurement of your headphones.",
            ),
        }
        let apply = move |settings: &mut R, eq| decoder.of_mut(settings).headphone_eq = Some(eq);
        self.eq.open(
            ui,
            session,
            FileKind::HEADPHONE_EQ,
            |path| Ok(headphone_eq::read(path)?),
            apply,
        );
    }
}

fn show_connection(ui: &mut Ui, tracking: &mut Tracking) {
    let help =
        "Listens for a head tracker, and holds the scene still as you move. A bounce ignores it.";
    ui.add(Toggle::new(&mut tracking.on, "Follow a head tracker").help(help));
    let (mut port, usual) = (f64::from(tracking.port), f64::from(Tracking::default().port));
    let number = Number::new(&mut port, linear(1024.0..=65_535.0, usual, "", 0));
    if row(ui, "UDP port", |ui| {
        ui.add(number.help("The one that the tracker sends to. Instances can share it."))
    })
    .changed()
    {
        tracking.port = port.round() as u16;
    }
    let help = "Lets a phone or another computer reach the port, and so anyone on your network. It is off whenever a project is opened.";
    ui.add(Toggle::new(&mut tracking.from_network, "From other devices").help(help));
}

/// For each axis: the head, the knob that adds to it, and the switch that reverses the tracker.
fn show_pose<R: Recipe>(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session<R>,
    parameters: RotationParameters,
    tracker: Option<&Tracker>,
    tracking: &mut Tracking,
) {
    let tracked = tracker.map(Tracker::pose).unwrap_or_default();
    let angles = tracked.then(parameters.rotation(session.controls())).degrees();
    let width = rect.width() / 3.0;
    for (axis, (view, parameter)) in
        HeadView::ALL.into_iter().zip(parameters.parameters()).enumerate()
    {
        let corner = rect.min + egui::vec2(axis as f32 * width, 0.0);
        let mut column = Rect::from_min_size(corner, egui::vec2(width, rect.height()));
        view.show(ui, column.cut_top(width.min(150.0) + theme::ROW), angles[axis]);
        let centred =
            |rect: Rect, width: f32| rect.shrink2(egui::vec2((rect.width() - width) / 2.0, 0.0));
        let switch = &mut vertical(
            ui,
            centred(column.cut_top(theme::ROW), 88.0),
            &format!("reverse {axis}"),
        );
        let reverse = Toggle::new(&mut tracking.calibration.reversed[axis], "Reverse");
        switch.add_enabled(
            tracking.on,
            reverse.help("For a tracker that moves this head the wrong way."),
        );
        session
            .knob(&mut vertical(ui, centred(column, Knob::SIZE.x), parameter.label()), parameter);
    }
}
