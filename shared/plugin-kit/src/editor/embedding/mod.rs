//! An editor in its host's window, and every work-around for the framework's window library.
//!
//! | The library | So here | Tested by |
//! |---|---|---|
//! | Draws while hidden, never draws unasked on macOS, and loses a frame asked for too early on X11 | [`redraw`] asks for frames | `conformance::ardour` |
//! | Gives a size before it knows the scale, and forgets the user's | [`Embedding::size`] and [`Handle`] put both right | `conformance::ardour`, `cargo xtask cross` |
//! | Tells the host of a size only once its own window has it, which Ardour does not allow | [`Handle`] asks the host first | `conformance::ardour` |
//! | Has one least size, whatever the zoom | [`Handle`] adjusts what the host asks for | `conformance::ardour` |
//! | Swallows every key on Windows | `windows` hands those on that no control wants | `cargo xtask cross` |
//! | Calls a method that macOS has only from version 14 | `macos` declines the window before that | Read only |
//! | Reports a window closed while its thread runs | [`thread`] outlives that | Its own test |

#[cfg(target_os = "macos")]
mod macos;
mod redraw;
mod screen;
mod thread;
#[cfg(windows)]
mod windows;

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use egui::Ui;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{
    EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, ResizeHint,
    SpawnedEditor,
};
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, NiceEguiApp, RepaintNotifier,
};
use periphon_widgets::keyboard::Claim;

use self::redraw::{Redraw, WindowState};
pub(crate) use self::thread::WindowThread;
use super::Editor;
use super::size::{self, COMPACT_SIZE, MIN_SIZE, ZOOMS};
use super::window::Window;
use crate::link::Link;
use crate::parameters::Parameters;

/// How often the library looks for reasons of its own to draw. [`Redraw`] does that instead.
const NEVER: Duration = Duration::from_hours(24);

/// Long enough for a window manager to have learnt of a new least size.
const SETTLING: Duration = Duration::from_millis(150);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A plugin's editor, whether its window is open or not.
pub struct Embedding<E: Editor> {
    title: &'static str,
    parameters: Arc<Parameters<E::Recipe>>,
    window: Arc<Mutex<Window<E>>>,
    geometry: Arc<Mutex<Geometry>>,
}

#[derive(Default)]
struct Geometry {
    /// That of the last window, in pixels to the point.
    scale: Option<f64>,
    is_open: bool,
    /// The size that the host last heard of.
    told: Option<NativeSize<u32>>,
    /// What the corner or the zoom has asked for, in points at a zoom of 100%.
    dragged: Option<egui::Vec2>,
    /// Ardour takes its window's least size only from a fixed view, and resizes it only for a resizable
    /// one. So it is asked as the first, and at this time again as the second.
    repeat: Option<(egui::Vec2, Instant)>,
}

impl Geometry {
    /// The size to ask the host for, if it is time to.
    fn next_request(&mut self, is_ardour: bool) -> Option<egui::Vec2> {
        let Some(points) = self.dragged.take() else {
            return self
                .repeat
                .take_if(|(_, due)| *due <= Instant::now())
                .map(|(points, _)| points);
        };
        self.repeat = is_ardour.then(|| (points, Instant::now() + SETTLING));
        Some(points)
    }
}

impl<E: Editor> Embedding<E> {
    /// There is none where no window can be opened, and the host then shows its own controls.
    pub(crate) fn new(title: &'static str, parameters: Arc<Parameters<E::Recipe>>) -> Option<Self> {
        #[cfg(target_os = "macos")]
        macos::can_open_windows().then_some(())?;
        let window = Arc::new(Mutex::new(Window::new(title, parameters.clone())));
        Some(Self { title, parameters, window, geometry: Arc::default() })
    }

    /// The size for a window that is not open yet, on a screen whose scale may have to be guessed.
    fn prepare_size(&self) -> (size::Size, f64) {
        #[cfg(windows)]
        lock(&self.geometry).scale.get_or_insert_with(windows::system_scale);
        let geometry = lock(&self.geometry);
        let scale = geometry.scale.unwrap_or(1.0);
        if !geometry.is_open {
            fit_on_screen::<E>(&self.parameters.window, scale);
        }
        (self.parameters.window.get(), scale)
    }
}

fn fit_on_screen<E: Editor>(window: &size::WindowSize, scale: f64) {
    window.open_on(screen::size(scale), super::frame::usual_size());
    // Only a damaged state asks for a view that the editor lacks.
    if window.get().is_compact && !E::HAS_COMPACT_VIEW {
        window.choose(size::Size { is_compact: false, ..window.get() });
    }
}

fn logical(points: egui::Vec2) -> LogicalSize<f32> {
    LogicalSize::new(points.x, points.y)
}

impl<E: Editor> nice_plug::editor::Editor for Embedding<E> {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let HostMethods { callbacks, main_thread_caller } = host.ok_or("an editor needs a host")?;
        let link = self.parameters.link.clone();
        let is_ardour = cfg!(target_os = "linux") && link.is_ardour.load(Relaxed);
        let callbacks = Callbacks {
            host: Rc::new(callbacks.into()),
            is_ardour,
            geometry: self.geometry.clone(),
        };
        let caller = Caller(Arc::new(main_thread_caller.into()));
        let host = HostMethods {
            callbacks: Box::new(callbacks.clone()),
            main_thread_caller: Box::new(caller.clone()),
        };

        let window_state = Arc::new(WindowState::default());
        let app = App {
            window: self.window.clone(),
            parameters: self.parameters.clone(),
            geometry: self.geometry.clone(),
            window_state: window_state.clone(),
            #[cfg(windows)]
            hook: None,
        };
        let settings = EguiNiceSettings::new()
            .with_tile(self.title)
            .with_resize_hint(resizable::<E>())
            .with_repaint_poll_interval(NEVER);
        let (size, _) = self.prepare_size();
        self.parameters.window.take_pending();
        let state = EguiEditorState::from_size(logical(size.points()), size.factor());
        let editor =
            nice_plug_egui::create_egui_editor(state, RepaintNotifier::new(), settings, app);
        let SpawnedEditor { handle, window } = editor.ok_or("there is no editor")?.spawn(
            parent,
            wait_for_parent,
            fallback_scale,
            context,
            Some(host),
        )?;

        link.through_editor.set(Some(Box::new(move || caller.clone().call_main_thread())));
        let redraw = Redraw::start(self.parameters.clone(), window_state, window.waker());
        lock(&self.geometry).is_open = true;
        let (size, geometry) = (self.parameters.window.clone(), self.geometry.clone());
        Ok(SpawnedEditor {
            handle: Handle { library: handle, link, size, geometry },
            window: Opened { _redraw: redraw, window, callbacks, is_fitted: Cell::new(false) },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let (size, scale) = self.prepare_size();
        let native = NativeSize::from_size(logical(size.points() * size.factor()).into(), scale);
        *lock(&self.geometry).told.insert(native)
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint { can_resize: lock(&self.geometry).repeat.is_none(), ..resizable::<E>() }
    }
}

fn resizable<E: Editor>() -> ResizeHint {
    let least = if E::HAS_COMPACT_VIEW { COMPACT_SIZE } else { MIN_SIZE };
    ResizeHint::resizable().with_min_logical_size(logical(least * f32::from(ZOOMS[0]) / 100.0))
}

/// What the library draws, for one opening.
struct App<E: Editor> {
    window: Arc<Mutex<Window<E>>>,
    parameters: Arc<Parameters<E::Recipe>>,
    geometry: Arc<Mutex<Geometry>>,
    window_state: Arc<WindowState>,
    #[cfg(windows)]
    hook: Option<windows::Hook>,
}

impl<E: Editor> NiceEguiApp for App<E> {
    fn build(
        &mut self,
        context: egui::Context,
        host: GuiContext,
        frame: &mut nice_plug_egui::Frame,
    ) -> Result<(), HandlerError> {
        self.parameters.window_thread.adopt();
        let window = frame.baseview_window();
        lock(&self.geometry).scale = Some(window.scale_factor());
        fit_on_screen::<E>(&self.parameters.window, window.scale_factor());
        self.window_state.window.set(window.platform_handle()).ok();
        #[cfg(windows)]
        {
            self.hook = windows::Hook::new(window, &self.window_state);
        }
        lock(&self.window).open(&context, host, window.platform_handle());
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut nice_plug_egui::Frame) {
        let is_moving = lock(&self.window).show(ui);
        // A new zoom counts from the next frame, which then asks for the size that goes with it.
        let size = self.parameters.window.get();
        if ui.ctx().zoom_factor() != size.factor() {
            ui.ctx().set_zoom_factor(size.factor());
        } else if self.parameters.window.take_pending() {
            ui.send_viewport_cmd(egui::ViewportCommand::InnerSize(size.points()));
        }
        let awaits_host = lock(&self.geometry).repeat.is_some();
        if awaits_host {
            self.parameters.link.through_editor.call();
            ui.request_repaint();
        }
        self.window_state
            .another_frame
            .store(is_moving || ui.ctx().has_requested_repaint(), Relaxed);
        if let Some(points) = dragged_size(ui.ctx()) {
            lock(&self.geometry).dragged = Some(points * size.factor());
            self.parameters.link.through_editor.call();
        }
        let claim = Claim::of(ui.ctx());
        frame.set_key_capture(key_capture(claim));
        *lock(&self.window_state.keys) = claim;
        self.window_state.has_drawn.store(true, Relaxed);
    }

    fn resized(&mut self, size: WindowSize) {
        let points = egui::vec2(size.logical.width as f32, size.logical.height as f32);
        if self.parameters.window.follow(points) {
            self.parameters.link.mark_dirty();
        }
    }
}

fn dragged_size(context: &egui::Context) -> Option<egui::Vec2> {
    let size = |command: &_| match command {
        egui::ViewportCommand::InnerSize(size) => Some(*size),
        _ => None,
    };
    context.viewport(|viewport| viewport.commands.iter().rev().find_map(size))
}

fn key_capture(claim: Claim) -> nice_plug_egui::KeyCapture {
    use nice_plug_egui::{Key, KeyCapture};
    use periphon_widgets::keyboard::{NAMED_KEYS, NUMBER_STARTS};
    if claim == Claim::Text {
        return KeyCapture::CaptureAll;
    }
    let named = NAMED_KEYS.iter().filter_map(|name| name.parse().ok());
    let typed = NUMBER_STARTS.chars().map(|letter| Key::Character(letter.into()));
    KeyCapture::CaptureKeys(named.chain(typed).collect())
}

/// The host's callbacks, shared with the library.
#[derive(Clone)]
struct Callbacks {
    host: Rc<RefCell<Box<dyn HostCallbacks>>>,
    is_ardour: bool,
    geometry: Arc<Mutex<Geometry>>,
}

impl Callbacks {
    fn ask_host(&self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        lock(&self.geometry).told = Some(NativeSize::from_size(size, scale));
        // A host may resize the window from within this call, which it need not be told of.
        self.host.try_borrow_mut().map_or(Ok(()), |mut host| host.request_resize(size, scale))
    }
}

impl HostCallbacks for Callbacks {
    /// Ardour holds the window at its old size until its own has followed, and the library would ask
    /// for that size back.
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        if self.is_ardour { Ok(()) } else { self.ask_host(size, scale) }
    }

    fn destroyed(&mut self) {
        self.host.try_borrow_mut().iter_mut().for_each(|host| host.destroyed());
    }
}

#[derive(Clone)]
struct Caller(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl HostMainThreadCaller for Caller {
    fn call_main_thread(&mut self) {
        lock(&self.0).call_main_thread();
    }
}

/// An open window, on the main thread.
pub struct Opened {
    /// First, so that it stops before the window closes.
    _redraw: Redraw,
    window: baseview::Window,
    callbacks: Callbacks,
    /// Whether the host has been given the size at the window's true scale.
    is_fitted: Cell<bool>,
}

/// What the host does to an open window.
pub struct Handle {
    library: EguiEditorHandle,
    link: Arc<Link>,
    size: Arc<size::WindowSize>,
    geometry: Arc<Mutex<Geometry>>,
}

impl EditorHandle for Handle {
    type Window = Opened;
    type Error = baseview::Error;

    fn run_until_closed(opened: Opened) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(opened.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, opened: &Opened) -> Result<(), Self::Error> {
        self.library.set_parent(parent, &opened.window)
    }

    fn show(&self, opened: &Opened) -> Result<(), Self::Error> {
        self.library.show(&opened.window)
    }

    fn hide(&self, opened: &Opened) -> Result<(), Self::Error> {
        self.library.hide(&opened.window)
    }

    fn set_size(&self, size: NativeSize<u32>, opened: &Opened) -> Result<(), Self::Error> {
        lock(&opened.callbacks.geometry).told = Some(size);
        self.library.set_size(size, &opened.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, opened: &Opened) -> Option<NativeSize<u32>> {
        let (view, scale) = (self.size.get(), opened.window.size().scale_factor);
        let [least, most] = view.limits().map(|points| {
            NativeSize::<u32>::from_size(logical(points * view.factor()).into(), scale)
        });
        Some(NativeSize::new(
            size.width.clamp(least.width, most.width),
            size.height.clamp(least.height, most.height),
        ))
    }

    fn set_fallback_scale_factor(&self, scale: f64, opened: &Opened) -> Result<(), Self::Error> {
        self.library.set_fallback_scale_factor(scale, &opened.window)
    }

    fn host_main_thread_callback(&self, opened: &Opened) {
        self.library.host_main_thread_callback(&opened.window);
        let (size, told) = (opened.window.size(), lock(&opened.callbacks.geometry).told);
        let native = NativeSize::from_size(size.physical.into(), size.scale_factor);
        if told.is_some_and(|told| told != native) && !opened.is_fitted.replace(true) {
            opened.callbacks.ask_host(size.physical.into(), size.scale_factor).ok();
        }
        let wanted = lock(&self.geometry).next_request(opened.callbacks.is_ardour);
        if let Some(points) = wanted {
            opened.is_fitted.set(true);
            opened.callbacks.ask_host(logical(points).into(), size.scale_factor).ok();
        }
        lock(&self.geometry).scale = Some(size.scale_factor);
        self.link.tell();
    }

    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}

impl Drop for Handle {
    fn drop(&mut self) {
        let scale = lock(&self.geometry).scale;
        *lock(&self.geometry) = Geometry { scale, ..Geometry::default() };
        self.link.through_editor.set(None);
        // News that was on its way through the editor must find another way.
        self.link.announce();
    }
}

#[cfg(test)]
mod tests {
    use nice_plug_egui::KeyCapture;
    use periphon_widgets::keyboard::NAMED_KEYS;

    use super::*;

    #[test]
    fn space_and_letters_are_left_to_the_host_except_while_typing() {
        assert_eq!(key_capture(Claim::Text), KeyCapture::CaptureAll);
        let KeyCapture::CaptureKeys(keys) = key_capture(Claim::Control) else {
            panic!("all keys are kept")
        };
        let is_kept = |name: &str| keys.contains(&name.parse().unwrap());
        assert!(NAMED_KEYS.into_iter().chain(["7", "-"]).all(is_kept));
        assert!(![" ", "r", "F5", "End"].into_iter().any(is_kept));
    }
}
