//! Asking for a frame when there is something new to see, and someone to see it.

use std::iter;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use nice_plug_egui::baseview::{PlatformHandle, WindowWaker};
use periphon_recipe::{Controls, Recipe};
use periphon_widgets::keyboard::Claim;

use crate::designer::Snapshot;
use crate::parameters::Parameters;

/// Often enough for meters to look alive.
const INTERVAL: Duration = Duration::from_millis(33);

/// The foot of the meters: −60 dB.
const QUIETEST: f32 = 1e-3;

/// What the window's own thread tells the others.
#[derive(Default)]
pub(super) struct WindowState {
    pub window: OnceLock<PlatformHandle>,
    pub has_drawn: AtomicBool,
    /// Whether something in the last frame was still moving.
    pub another_frame: AtomicBool,
    pub keys: Mutex<Claim>,
}

/// A thread that watches the instance for as long as its window is open.
pub(super) struct Redraw(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl Redraw {
    pub fn start<R: Recipe>(
        parameters: Arc<Parameters<R>>,
        window_state: Arc<WindowState>,
        waker: WindowWaker,
    ) -> Self {
        let (stop, stopped) = mpsc::channel();
        let watch = move || {
            let (mut shown, screen) = (Shown::new(&parameters), Screen::default());
            parameters.meters.watched.store(true, Relaxed);
            let mut ticks = iter::from_fn(|| {
                (stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout)).then_some(())
            });
            // The first frame comes when the window is shown, as does one after any hiding.
            if ticks.any(|()| window_state.has_drawn.load(Relaxed)) {
                // The window now has its true scale, and the host may need to hear of it.
                parameters.link.through_editor.call();
            }
            for () in ticks {
                if (shown.update(&parameters) | window_state.another_frame.load(Relaxed))
                    && window_state.window.get().is_some_and(|window| screen.shows(window))
                {
                    waker.request_redraw();
                }
            }
            parameters.meters.watched.store(false, Relaxed);
        };
        let thread = thread::Builder::new().name("periphon-redraw".into()).spawn(watch);
        Self(thread.ok().map(|thread| (stop, thread)))
    }
}

impl Drop for Redraw {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            thread.join().ok();
        }
    }
}

/// What an editor shows of its instance.
struct Shown<R: Recipe> {
    snapshot: Snapshot<R>,
    controls: Controls,
    /// The late blocks, the whole per cent of load, and the track's inputs and outputs.
    counts: [usize; 4],
}

impl<R: Recipe> Shown<R> {
    fn new(parameters: &Parameters<R>) -> Self {
        Self {
            snapshot: parameters.designer.snapshot(),
            controls: Controls::of::<R>(),
            counts: [0; 4],
        }
    }

    /// Returns whether anything has changed.
    fn update(&mut self, parameters: &Parameters<R>) -> bool {
        let (meters, snapshot) = (&parameters.meters, parameters.designer.snapshot());
        let [inputs, outputs] = parameters.link.track.each_ref().map(|side| side.load(Relaxed));
        let (late, load) = (meters.late_blocks.load(Relaxed), 100.0 * meters.load.load(Relaxed));
        let counts = [late as usize, load as usize, inputs, outputs];
        let has_changed = parameters.read(&mut self.controls)
            || snapshot != self.snapshot
            || counts != self.counts;
        (self.snapshot, self.counts) = (snapshot, counts);
        has_changed
            || !meters.fault.is_empty()
            || meters.input.loudest().max(meters.output.loudest()) > QUIETEST
    }
}

/// Windows and macOS draw no window that is hidden. X11 must be asked.
#[derive(Default)]
struct Screen {
    #[cfg(target_os = "linux")]
    display: std::cell::OnceCell<Option<x11rb::rust_connection::RustConnection>>,
}

impl Screen {
    #[cfg(target_os = "linux")]
    fn shows(&self, window: &PlatformHandle) -> bool {
        use raw_window_handle::{HasWindowHandle, RawWindowHandle};
        use x11rb::protocol::xproto::{ConnectionExt, MapState};
        let display =
            self.display.get_or_init(|| x11rb::connect(None).ok().map(|(display, _)| display));
        let state = || {
            let id = match window.window_handle().ok()?.as_raw() {
                RawWindowHandle::Xlib(handle) => handle.window as u32,
                RawWindowHandle::Xcb(handle) => handle.window.get(),
                _ => return None,
            };
            Some(display.as_ref()?.get_window_attributes(id).ok()?.reply().ok()?.map_state)
        };
        state().is_none_or(|state| state == MapState::VIEWABLE)
    }

    #[cfg(not(target_os = "linux"))]
    fn shows(&self, _: &PlatformHandle) -> bool {
        true
    }
}
