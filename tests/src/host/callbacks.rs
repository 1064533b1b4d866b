//! What a plugin can ask of the host, and on which thread CLAP lets it.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};
use std::thread::{self, ThreadId};

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::*;
use clack_extensions::state::{HostState, HostStateImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_extensions::track_info::{HostTrackInfo, HostTrackInfoImpl, TrackInfo, TrackInfoWriter};
use clack_host::prelude::*;

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

/// Makes this the audio thread for the length of `work`.
pub fn on_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = work();
    IS_AUDIO_THREAD.set(false);
    result
}

pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Requests;
    type MainThread<'a> = Calls<'a>;
    type AudioProcessor<'a> = Calls<'a>;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Requests) {
        extensions.register::<HostGui>().register::<HostLatency>().register::<HostParams>();
        extensions.register::<HostState>().register::<HostTail>();
        extensions.register::<HostThreadCheck>().register::<HostTrackInfo>();
    }
}

/// Requests from any thread, kept until the host looks at them.
pub struct Requests {
    main_thread: ThreadId,
    /// The first call that came on a wrong thread.
    misplaced: Mutex<Option<&'static str>>,
    pub restarts: AtomicUsize,
    pub dirty_marks: AtomicUsize,
    pub tail_changes: AtomicUsize,
    pub callback: AtomicBool,
    pub size: Mutex<Option<GuiSize>>,
    pub track_channels: AtomicU32,
}

impl Requests {
    pub fn new() -> Self {
        Self {
            main_thread: thread::current().id(),
            misplaced: Mutex::default(),
            restarts: 0.into(),
            dirty_marks: 0.into(),
            tail_changes: 0.into(),
            callback: false.into(),
            size: Mutex::default(),
            track_channels: 0.into(),
        }
    }

    /// A panic could not pass through the plugin, so the fault is kept for later.
    fn expect(&self, is_right_thread: bool, call: &'static str) {
        if !is_right_thread {
            self.misplaced.lock().unwrap().get_or_insert(call);
        }
    }

    pub fn assert_threads(&self) {
        let misplaced = self.misplaced.lock().unwrap().take();
        assert_eq!(misplaced, None, "the plugin called its host on a wrong thread");
    }
}

impl SharedHandler<'_> for Requests {
    fn request_restart(&self) {
        self.restarts.fetch_add(1, Ordering::Relaxed);
    }

    fn request_process(&self) {}

    fn request_callback(&self) {
        self.callback.store(true, Ordering::Release);
    }
}

impl HostThreadCheckImpl for Requests {
    fn is_main_thread(&self) -> bool {
        !self.is_audio_thread() && thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        IS_AUDIO_THREAD.get()
    }
}

impl HostParamsImplShared for Requests {
    fn request_flush(&self) {
        self.expect(!self.is_audio_thread(), "params.request_flush");
    }
}

impl HostGuiImpl for Requests {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.size.lock().unwrap() = Some(size);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _was_destroyed: bool) {}
}

/// The calls that belong to the main thread or to the audio thread.
pub struct Calls<'a>(pub &'a Requests);

impl Calls<'_> {
    fn on_main_thread(&self, call: &'static str) {
        self.0.expect(self.0.is_main_thread(), call);
    }
}

impl<'a> MainThreadHandler<'a> for Calls<'a> {}

impl<'a> AudioProcessorHandler<'a> for Calls<'a> {}

impl HostLatencyImpl for Calls<'_> {
    fn changed(&self) {
        self.on_main_thread("latency.changed");
    }
}

impl HostParamsImplMainThread for Calls<'_> {
    fn rescan(&self, _: ParamRescanFlags) {
        self.on_main_thread("params.rescan");
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {
        self.on_main_thread("params.clear");
    }
}

impl HostStateImpl for Calls<'_> {
    fn mark_dirty(&self) {
        self.on_main_thread("state.mark_dirty");
        self.0.dirty_marks.fetch_add(1, Ordering::Relaxed);
    }
}

impl HostTailImpl for Calls<'_> {
    fn changed(&mut self) {
        self.0.expect(self.0.is_audio_thread(), "tail.changed");
        self.0.tail_changes.fetch_add(1, Ordering::Relaxed);
    }
}

impl HostTrackInfoImpl for Calls<'_> {
    fn get<'a>(&'a self, writer: &mut TrackInfoWriter<'_, 'a>) {
        self.on_main_thread("track_info.get");
        let channels = self.0.track_channels.load(Ordering::Relaxed);
        if channels > 0 {
            writer.set(&TrackInfo::new().with_audio_channels(None, channels));
        }
    }
}
