//! What is in an editor's window, and the size that the project keeps of it.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use egui::{CentralPanel, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug_egui::{baseview::PlatformHandle, resizable_window::ResizableWindow};
use periphon_recipe::Error;
use periphon_widgets::theme;

use super::{Editor, Session, frame::Frame, size::MIN_SIZE};
use crate::parameters::Parameters;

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
        theme::apply(context, E::ACCENT);
        context.options_mut(|options| options.zoom_with_keyboard = false);
        let mut session = Session::new(self.parameters.clone(), Some((host, window)));
        if let Some(last) = self.session.take() {
            session.history = last.history;
        }
        self.session = Some(session);
    }

    /// Draws a frame, and returns whether the next would differ even if nothing happened.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        let Self { parameters, editor, frame, session: Some(session) } = self else { return false };
        let draw = AssertUnwindSafe(|| {
            session.refresh();
            if E::HAS_COMPACT_VIEW && parameters.window.get().is_compact {
                CentralPanel::default()
                    .frame(egui::Frame::NONE.fill(theme::BACKGROUND))
                    .show(ui, |ui| frame.show_compact(ui, session, editor));
            } else {
                let window = ResizableWindow::new("window").min_size(MIN_SIZE);
                window.show(ui, |ui| frame.show(ui, session, editor));
            }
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
