//! An editor as the framework opens it.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, PoisonError, atomic::Ordering::Relaxed},
    time::Duration,
};

use egui::{Ui, Vec2, ViewportCommand};
use nice_plug::{context::gui::GuiContext, editor::dpi::LogicalSize, prelude::ResizeHint};
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Key, KeyCapture, NiceEguiApp, RepaintNotifier,
    baseview::HandlerError, resizable_window::ResizableWindow,
};
use periphon_recipes::Error;
use periphon_widgets::keyboard;

use super::{Editor, Session, frame::Frame};
use crate::parameters::Parameters;

/// Often enough for meters to look alive.
const REPAINT_INTERVAL: Duration = Duration::from_millis(33);

/// How often the framework looks for reasons of its own to repaint, which a window that repaints
/// steadily can do without. On X11, one that is found before the host shows the window asks for a
/// frame whose answer is lost, and the window then waits for it, blank, for good.
const NEVER: Duration = Duration::from_hours(24);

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
    fn get(&self) -> Option<Vec2> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, size: Option<Vec2>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = size;
    }

    pub fn save(&self) -> Option<String> {
        self.get().map(|size| format!("{:.0}x{:.0}", size.x, size.y))
    }

    pub fn restore(&self, text: &str) {
        let side = |text: &str| text.parse::<u16>().ok().map(f32::from);
        let size = text.split_once('x').and_then(|(x, y)| Some(Vec2::new(side(x)?, side(y)?)));
        self.set(size);
    }
}

/// A plugin's editor in the common frame.
pub struct Window<E: Editor> {
    parameters: Arc<Parameters<E::Recipe>>,
    editor: E,
    frame: Frame,
    /// Present from the first time that the window opens.
    session: Option<Session<E::Recipe>>,
    /// The size at the last frame. It is `None` before the first frame of each opening.
    size: Option<Vec2>,
}

impl<E: Editor> Window<E> {
    pub(crate) fn open(
        title: &str,
        parameters: Arc<Parameters<E::Recipe>>,
    ) -> Option<EguiEditor<Self>> {
        let logical = |size: Vec2| LogicalSize::new(size.x, size.y);
        let hint = ResizeHint::resizable().with_min_logical_size(logical(MIN_SIZE));
        let settings = EguiNiceSettings::new()
            .with_tile(title)
            .with_resize_hint(hint)
            .with_repaint_poll_interval(NEVER);
        let state = EguiEditorState::from_size(logical(SIZE), 1.0);
        let window = Self {
            parameters,
            editor: E::default(),
            frame: Frame::new(title),
            session: None,
            size: None,
        };
        nice_plug_egui::create_egui_editor(state, RepaintNotifier::new(), settings, window)
    }

    fn keep_size(&mut self, ui: &Ui) {
        let size = ui.clip_rect().size();
        match (self.size.replace(size), self.parameters.window.get()) {
            (None, Some(saved)) => {
                let saved = saved.clamp(MIN_SIZE, LARGEST_SIZE);
                ui.send_viewport_cmd(ViewportCommand::InnerSize(saved));
            }
            (Some(before), _) if before != size => self.parameters.window.set(Some(size)),
            _ => {}
        }
    }
}

impl<E: Editor> NiceEguiApp for Window<E> {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        _: &mut nice_plug_egui::Frame,
    ) -> Result<(), HandlerError> {
        self.parameters.window_thread.adopt();
        periphon_widgets::theme::apply(&context, E::ACCENT);
        self.session = Some(Session::new(self.parameters.clone(), Some(host)));
        self.size = None;
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, surroundings: &mut nice_plug_egui::Frame) {
        self.keep_size(ui);
        let Self { parameters, editor, frame, session: Some(session), .. } = self else { return };
        parameters.meters.watched.store(true, Relaxed);
        let draw = AssertUnwindSafe(|| {
            session.refresh();
            ResizableWindow::new("window").min_size(MIN_SIZE).show(ui, |ui| {
                frame.show(ui, session, editor);
            });
        });
        // A fault in drawing must not take the host down, and the sound does not depend on it.
        if catch_unwind(draw).is_err() {
            *editor = E::default();
            let text = "The editor met a fault of its own and started afresh; please report it.";
            parameters.designer.report(&Error::Settings(text.into()));
        }
        surroundings.set_key_capture(key_capture(ui.ctx().text_edit_focused()));
        ui.request_repaint_after(REPAINT_INTERVAL);
    }
}

/// The keys that are kept from the host while a control has the keyboard.
fn key_capture(is_typing: bool) -> KeyCapture {
    if is_typing {
        return KeyCapture::CaptureAll;
    }
    let named = keyboard::NAMED_KEYS.iter().filter_map(|name| name.parse().ok());
    let typed = keyboard::NUMBER_STARTS.chars().map(|letter| Key::Character(letter.into()));
    KeyCapture::CaptureKeys(named.chain(typed).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn space_and_letters_are_left_to_the_host_except_while_typing() {
        assert_eq!(key_capture(true), KeyCapture::CaptureAll);
        let KeyCapture::CaptureKeys(keys) = key_capture(false) else { panic!("all keys are kept") };
        let is_kept = |name: &str| keys.contains(&name.parse().unwrap());
        assert!(keyboard::NAMED_KEYS.into_iter().chain(["7", "-"]).all(is_kept));
        assert!(![" ", "r", "F5", "End"].into_iter().any(is_kept));
    }
}
