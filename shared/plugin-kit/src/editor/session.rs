//! An editor's way to the instance behind it.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError, atomic::Ordering::Relaxed},
    time::{Duration, Instant},
};

use egui::{Response, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::baseview::PlatformHandle;
use periphon_recipe::{
    BYPASS, Controls, Error, IoLayout, Kind, Outcome, Parameter, Preset, Recipe, Result,
};
use periphon_widgets::{Knob, Toggle, keyboard::is_reset};

use super::dialog::{Answer, Dialog, Request};
use super::history::{History, Travel};
use crate::{
    designer::{Message, Severity, Snapshot, View},
    meters::Meters,
    parameters::{HostParameter, Parameters, scale},
};

type WhenChosen<R> = Box<dyn FnOnce(&mut Session<R>, Vec<PathBuf>) + Send>;

/// Long enough for new filters to have taken over from the old.
const CROSSFADE: Duration = Duration::from_millis(500);

/// The last file that a dialog gave, in any instance.
static LAST_CHOSEN: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The peak meters of the status line, which an editor may read too.
#[derive(Default)]
pub struct Levels {
    /// A meter for each input in use.
    pub input: periphon_widgets::Meters,
    /// A meter for each output in use.
    pub output: periphon_widgets::Meters,
}

/// Reads and changes an instance's settings and parameters. Nothing in it waits for a design.
pub struct Session<R: Recipe> {
    pub(super) parameters: Arc<Parameters<R>>,
    /// A UI test has none.
    host: Option<GuiContext>,
    window: Option<PlatformHandle>,
    snapshot: Snapshot<R>,
    controls: Controls,
    pub(super) levels: Levels,
    dialog: Option<(Dialog, WhenChosen<R>)>,
    /// The parameters that a drag is holding.
    held: Vec<Parameter>,
    pub(super) history: History<R>,
    /// The gains that a step of the history raises, which wait for its filters, and since when.
    rising: (Vec<(Parameter, f64)>, Instant),
}

impl<R: Recipe> Session<R> {
    pub(super) fn new(
        parameters: Arc<Parameters<R>>,
        opened: Option<(GuiContext, PlatformHandle)>,
    ) -> Self {
        let (host, window) = opened.unzip();
        let snapshot = parameters.designer.snapshot();
        let controls = Controls::of::<R>();
        Self {
            parameters,
            host,
            window,
            history: History::new(snapshot.settings.clone()),
            rising: (Vec::new(), Instant::now()),
            snapshot,
            controls,
            levels: Levels::default(),
            dialog: None,
            held: Vec::new(),
        }
    }

    /// Catches up with the instance, at the start of a frame.
    pub(super) fn refresh(&mut self) {
        if let Some(fault) = self.parameters.meters.fault.take() {
            self.refuse(format!("{fault} It is silent until you change a setting."));
        }
        self.snapshot = self.parameters.designer.snapshot();
        self.parameters.read(&mut self.controls);
        self.raise_gains(Instant::now());
        if let Some((mut dialog, then)) = self.dialog.take() {
            match dialog.poll() {
                Answer::Waiting => self.dialog = Some((dialog, then)),
                Answer::Chosen(paths) if paths.is_empty() => {}
                Answer::Chosen(paths) => {
                    *LAST_CHOSEN.lock().unwrap_or_else(PoisonError::into_inner) =
                        paths.first().cloned();
                    then(self, paths);
                }
                Answer::Unavailable => self.refuse(
                    "This desktop has no file dialog (xdg-desktop-portal or zenity); type the \
                     path instead.",
                ),
            }
        }
    }

    /// Whether meters are falling, or work or a dialog is to be waited for.
    pub(super) fn is_moving(&self) -> bool {
        let Levels { input, output } = &self.levels;
        self.is_busy()
            || self.dialog.is_some()
            || !self.rising.0.is_empty()
            || !input.is_silent()
            || !output.is_silent()
    }

    /// The inputs and the outputs that the track has, if the host has said.
    pub(super) fn track(&self) -> [Option<usize>; 2] {
        self.parameters
            .link
            .track
            .each_ref()
            .map(|side| Some(side.load(Relaxed)).filter(|&it| it > 0))
    }

    /// How many channels can be played on: the track's, or else the plugin's.
    pub fn outputs(&self) -> usize {
        let own = self.parameters.link.channels.load(Relaxed);
        self.track()[1].map_or(own, |track| track.min(own))
    }

    /// The newest settings, which may be ahead of the [`view`](Self::view).
    pub fn settings(&self) -> Arc<R> {
        self.snapshot.settings.clone()
    }

    /// The design that plays, once there is one.
    pub fn view(&self) -> Option<Arc<View<R>>> {
        self.snapshot.view.clone()
    }

    /// The parameters' values.
    pub fn controls(&self) -> &Controls {
        &self.controls
    }

    /// How the last edit or job went, if there is anything to say.
    pub fn message(&self) -> Option<&Message> {
        self.snapshot.message.as_ref()
    }

    /// Whether a file is being read or filters are being designed.
    pub fn is_busy(&self) -> bool {
        self.snapshot.busy
    }

    /// Whether the last edit or job was refused.
    pub fn has_failed(&self) -> bool {
        self.message().is_some_and(|message| message.severity == Severity::Error)
    }

    /// How loud each channel is just now.
    pub fn levels(&self) -> &Levels {
        &self.levels
    }

    /// Says in the status line why something is not done.
    pub(super) fn refuse(&self, reason: impl Into<String>) {
        self.parameters.designer.report(&Error::Settings(reason.into()));
    }

    /// Moves the levels on by the `seconds` since the last frame.
    pub(super) fn listen(&mut self, io: &IoLayout, seconds: f32) {
        let peaks = &self.parameters.meters;
        self.levels.input.update(&peaks.input.take(io.input.width()), seconds);
        self.levels.output.update(&peaks.output.take(io.output.width()), seconds);
    }

    pub(super) fn meters(&self) -> &Meters {
        &self.parameters.meters
    }

    /// Changes the settings. If they cannot be designed, they change back, with a message.
    pub fn edit(&mut self, edit: impl FnOnce(&mut R)) {
        self.change(|settings, _| edit(settings));
    }

    /// Runs `read` in the background, then lets `apply` put what it found into the settings.
    pub fn load<T: Send + 'static>(
        &mut self,
        read: impl FnOnce() -> Result<T> + Send + 'static,
        apply: impl FnOnce(&mut R, T) + Send + 'static,
    ) {
        let (view, mut controls) = (self.view(), self.controls.clone());
        self.parameters.designer.submit(Box::new(move || {
            let found = read()?;
            Ok(Outcome::Edit(Box::new(move |settings| {
                complete(view, settings, &mut controls, |settings, _| apply(settings, found));
            })))
        }));
    }

    /// Runs `work` in the background, and shows what it has to say.
    pub fn run(&mut self, work: impl FnOnce() -> Result<String> + Send + 'static) {
        self.parameters.designer.submit(Box::new(|| work().map(Outcome::Note)));
    }

    /// Opens a dialog beside `near` or the last file, and calls `then` unless the user cancels.
    pub(super) fn choose(
        &mut self,
        request: Request,
        near: Option<&Path>,
        then: impl FnOnce(&mut Self, Vec<PathBuf>) + Send + 'static,
    ) {
        let last = LAST_CHOSEN.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let near = near.or(last.as_deref());
        self.dialog.get_or_insert_with(|| {
            (Dialog::open(request, near, self.window.as_ref()), Box::new(then))
        });
    }

    /// Ends a step of the history, once it is known whether its settings are accepted.
    pub(super) fn end_step(&mut self) {
        if !self.is_busy() {
            self.history.end_step(&self.snapshot.settings);
        }
    }

    pub(super) fn can(&self, travel: Travel) -> bool {
        self.history.can(travel, &self.snapshot.settings)
    }

    /// Undoes or redoes a step.
    pub(super) fn travel(&mut self, travel: Travel) {
        let value = |parameter| {
            let awaited = self.rising.0.iter().find(|(other, _)| *other == parameter);
            awaited.map_or(self.controls.get(parameter), |&(_, value)| value)
        };
        let Some(step) = self.history.travel(travel, &self.snapshot.settings, value) else {
            return;
        };
        for (parameter, value) in step.values {
            self.rising.0.retain(|(other, _)| *other != parameter);
            let is_louder = matches!(parameter.kind, Kind::Number { unit: "dB", .. })
                && value > self.controls.get(parameter);
            match is_louder && step.settings.is_some() {
                true => self.rising.0.push((parameter, value)),
                false => self.send(parameter, value),
            }
        }
        if let Some(settings) = step.settings {
            self.snapshot.settings = self.parameters.designer.edit(|it| *it = R::clone(&settings));
            (self.snapshot.busy, self.rising.1) = (true, Instant::now());
            self.history.arrive(self.settings());
        }
    }

    fn raise_gains(&mut self, now: Instant) {
        if self.is_busy() {
            self.rising.1 = now;
        } else if now - self.rising.1 > CROSSFADE {
            std::mem::take(&mut self.rising.0)
                .into_iter()
                .for_each(|(it, value)| self.send(it, value));
        }
    }

    /// Applies a factory preset.
    pub(super) fn apply(&mut self, preset: &Preset<R>) {
        let before = (self.settings(), self.controls.clone());
        self.change(preset.apply);
        let after = (self.settings(), self.controls.clone());
        self.parameters.preset_name.note(preset.name, before, after);
    }

    /// Changes the settings and the parameters together.
    pub fn change(&mut self, change: impl FnOnce(&mut R, &mut Controls)) {
        let mut controls = self.controls.clone();
        let (designer, view) = (&self.parameters.designer, self.view());
        self.snapshot.settings = designer.edit(|it| complete(view, it, &mut controls, change));
        self.snapshot.busy = true;
        for parameter in R::parameters() {
            if controls.get(parameter) != self.controls.get(parameter) {
                self.set(parameter, controls.get(parameter));
            }
        }
    }

    /// Shows a knob for a parameter.
    pub fn knob(&mut self, ui: &mut Ui, parameter: Parameter) -> Response {
        let (mut value, name) = (self.controls.get(parameter), parameter.label());
        let knob = Knob::new(&mut value, scale(parameter), name).help(parameter.help);
        let response = ui.add(knob.compass(matches!(name, "Azimuth" | "Yaw")));
        self.follow(parameter, &response, value);
        response
    }

    /// Shows a row of knobs.
    pub fn knobs(&mut self, ui: &mut Ui, parameters: impl IntoIterator<Item = Parameter>) {
        Knob::row(ui, |ui| {
            for parameter in parameters {
                self.knob(ui, parameter);
            }
        });
    }

    /// Shows a switch for a parameter.
    pub fn toggle(&mut self, ui: &mut Ui, parameter: Parameter) -> Response {
        let (mut on, name) = (self.controls.is_on(parameter), parameter.name());
        let response = ui.add(Toggle::new(&mut on, &name).help(parameter.help));
        self.follow(parameter, &response, f64::from(u8::from(on)));
        response
    }

    /// Lets a marker on a picture drive a parameter, which a reset puts back to its default.
    pub fn follow_marker(&mut self, parameter: Parameter, response: &Response, value: f64) {
        self.follow(parameter, response, value);
        if is_reset(response) {
            self.set(parameter, parameter.default);
        }
    }

    /// The host sees a drag as one gesture.
    fn follow(&mut self, parameter: Parameter, response: &Response, value: f64) {
        if response.drag_started() && !self.held.contains(&parameter) {
            self.held.push(parameter);
            self.gesture(parameter, true);
        }
        if response.changed() {
            self.set(parameter, value);
        }
        if response.drag_stopped() && self.held.contains(&parameter) {
            self.held.retain(|&held| held != parameter);
            self.gesture(parameter, false);
        }
    }

    /// Sets a parameter, through the host.
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        // No undo may arm a measurement.
        if parameter != BYPASS && !(R::MEASURES && parameter.kind == Kind::Switch) {
            self.history.note(parameter, self.controls.get(parameter));
        }
        self.rising.0.retain(|(other, _)| *other != parameter);
        self.send(parameter, value);
    }

    fn send(&mut self, parameter: Parameter, value: f64) {
        self.controls.set(parameter, value);
        let Some(host) = &self.host else { return };
        let is_held = self.held.contains(&parameter);
        if !is_held {
            self.gesture(parameter, true);
        }
        let setter = host.param_setter();
        match self.parameters.host(parameter) {
            HostParameter::Number(number) => {
                setter.set_parameter(number, self.controls.get(parameter) as f32);
            }
            HostParameter::Switch(switch) => setter.set_parameter(switch, value >= 0.5),
        }
        if !is_held {
            self.gesture(parameter, false);
        }
    }

    fn gesture(&self, parameter: Parameter, begin: bool) {
        let Some(setter) = self.host.as_ref().map(GuiContext::param_setter) else { return };
        match (self.parameters.host(parameter), begin) {
            (HostParameter::Number(number), true) => setter.begin_set_parameter(number),
            (HostParameter::Number(number), false) => setter.end_set_parameter(number),
            (HostParameter::Switch(switch), true) => setter.begin_set_parameter(switch),
            (HostParameter::Switch(switch), false) => setter.end_set_parameter(switch),
        }
    }
}

/// Makes a change, and lets the recipe complete it by what has been playing.
fn complete<R: Recipe>(
    playing: Option<Arc<View<R>>>,
    settings: &mut R,
    controls: &mut Controls,
    change: impl FnOnce(&mut R, &mut Controls),
) {
    let before = settings.clone();
    change(settings, controls);
    if let Some(playing) = playing {
        settings.complete_edit(&before, &playing.report, controls);
    }
}

#[cfg(test)]
mod tests {
    use periphon_recipe::Parameter;

    use super::*;
    use crate::designer::tests::Number;

    fn session() -> Session<Number> {
        Session::new(Arc::new(Parameters::new(2)), None)
    }

    fn settle(session: &mut Session<Number>) -> usize {
        session.parameters.designer.settle();
        session.snapshot = session.parameters.designer.snapshot();
        session.end_step();
        session.settings().0
    }

    #[test]
    fn a_drag_is_one_step_a_refused_edit_none_and_a_file_one() {
        let session = &mut session();
        (1..=5).for_each(|number| session.edit(|it| it.0 = number));
        assert_eq!(settle(session), 5);
        session.edit(|it| it.0 = 13);
        assert_eq!(settle(session), 5);
        session.load(|| Ok(7), |it, read| it.0 = read);
        assert_eq!(settle(session), 7);
        let journey = [Travel::Undo, Travel::Undo, Travel::Undo, Travel::Redo].map(|travel| {
            session.travel(travel);
            settle(session)
        });
        assert_eq!(journey, [5, 0, 0, 5]);
        session.edit(|it| it.0 = 2);
        settle(session);
        assert!(session.can(Travel::Undo) && !session.can(Travel::Redo));
    }

    #[test]
    fn a_gain_falls_at_once_but_rises_only_when_the_new_filters_play() {
        let (session, gain) = (&mut session(), Parameter::gain(0));
        session.edit(|it| it.0 = 30);
        session.set(gain, -30.0);
        settle(session);
        session.travel(Travel::Undo);
        assert_eq!((settle(session), session.controls.get(gain)), (0, -30.0));
        session.raise_gains(Instant::now() + 2 * CROSSFADE);
        assert_eq!(session.controls.get(gain), 0.0);
        session.travel(Travel::Redo);
        assert_eq!(session.controls.get(gain), -30.0);
    }
}
