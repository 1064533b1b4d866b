//! What is in an editor's window, and the size that the project keeps of it.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use egui::{Ui, Vec2};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::{baseview::PlatformHandle, resizable_window::ResizableWindow};
use periphon_recipes::Error;

use super::{Editor, Session, frame::Frame};
use crate::parameters::Parameters;

/// The size of a new window, in points.
pub(super) const SIZE: Vec2 = Vec2::new(1120.0, 720.0);
/// The least size at which everything fits.
pub(super) const MIN_SIZE: Vec2 = Vec2::new(1080.0, 660.0);

/// No screen is larger, so a saved size beyond it is damaged.
const LARGEST_SIZE: Vec2 = Vec2::splat(8192.0);

/// The size that the user has given the window, which the framework does not save.
#[derive(Default)]
pub(crate) struct WindowSize(Mutex<Option<Vec2>>);

impl WindowSize {
    fn chosen(&self) -> MutexGuard<'_, Option<Vec2>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self) -> Vec2 {
        self.chosen().unwrap_or(SIZE).clamp(MIN_SIZE, LARGEST_SIZE)
    }

    /// Returns whether it is a change, by more than a scale rounds.
    pub(super) fn set(&self, size: Vec2) -> bool {
        let size = size.clamp(MIN_SIZE, LARGEST_SIZE);
        let is_change = (size - self.get()).abs().max_elem() >= 1.0;
        if is_change {
            *self.chosen() = Some(size);
        }
        is_change
    }

    pub fn save(&self) -> Option<String> {
        self.chosen().map(|size| format!("{:.0}x{:.0}", size.x, size.y))
    }

    pub fn restore(&self, text: &str) {
        let side = |text: &str| text.parse::<u16>().ok().map(f32::from);
        *self.chosen() =
            text.split_once('x').and_then(|(x, y)| Some(Vec2::new(side(x)?, side(y)?)));
    }
}

/// A plugin's editor in the common frame.
pub(super) struct Window<E: Editor> {
    parameters: Arc<Parameters<E::Recipe>>,
    editor: E,
    frame: Frame,
    /// Present from the first time that the window opens.
    session: Option<Session<E::Recipe>>,
}

impl<E: Editor> Window<E> {
    pub fn new(title: &str, parameters: Arc<Parameters<E::Recipe>>) -> Self {
        Self { parameters, editor: E::default(), frame: Frame::new(title), session: None }
    }

    pub fn open(&mut self, context: &egui::Context, host: GuiContext, window: PlatformHandle) {
        periphon_widgets::theme::apply(context, E::ACCENT);
        self.session = Some(Session::new(self.parameters.clone(), Some((host, window))));
    }

    /// Draws a frame, and returns whether the next would differ even if nothing happened.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let Self { parameters, editor, frame, session: Some(session) } = self else { return false };
        let draw = AssertUnwindSafe(|| {
            session.refresh();
            ResizableWindow::new("window").min_size(MIN_SIZE).show(ui, |ui| {
                frame.show(ui, session, editor);
            });
            session.is_moving() || editor.activity(session).is_some()
        });
        // A fault in drawing must not take the host down, and the sound does not depend on it.
        catch_unwind(draw).unwrap_or_else(|_| {
            *editor = E::default();
            let text = "The editor met a fault of its own and started afresh; please report it.";
            parameters.designer.report(&Error::Settings(text.into()));
            false
        })
    }
}
