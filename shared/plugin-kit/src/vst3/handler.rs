//! Every call to a VST3 host's `IComponentHandler`, which must be made on its main thread.
//!
//! The framework is given this in place of the host's own. What it calls from another thread waits
//! here, in order.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use nice_plug::wrapper::vst3::vst3::Steinberg::{Vst::*, *};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr};

use crate::link::{self, Link};

#[derive(Clone, Copy)]
enum Edit {
    Begin(ParamID),
    Perform(ParamID, ParamValue),
    End(ParamID),
}

pub(super) struct Handler {
    link: Arc<Link>,
    /// The host's handler, and the thread on which it gave that.
    host: Mutex<Option<(ComPtr<IComponentHandler>, ThreadId)>>,
    edits: Mutex<VecDeque<Edit>>,
    is_loading: AtomicBool,
    /// Whether the host is Ardour or made from it. It is locked during a call from another thread.
    pub is_ardour: Mutex<bool>,
    /// The latency that the host has read, or been asked to.
    pub known_latency: AtomicUsize,
    #[cfg(target_os = "linux")]
    pub run_loop: super::run_loop::RunLoop,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Handler {
    pub fn new(link: Arc<Link>) -> Self {
        Self {
            link,
            host: Mutex::default(),
            edits: Mutex::default(),
            is_loading: AtomicBool::new(false),
            is_ardour: Mutex::default(),
            known_latency: AtomicUsize::new(0),
            #[cfg(target_os = "linux")]
            run_loop: Default::default(),
        }
    }

    pub fn set_host(&self, host: Option<ComPtr<IComponentHandler>>) {
        let _no_call_is_under_way = lock(&self.is_ardour);
        *lock(&self.host) = host.map(|host| (host, thread::current().id()));
    }

    /// Keeps all news back until the host has returned from `load`. Ardour holds a lock during it,
    /// which its `restartComponent` would wait for.
    pub fn during_load<T>(self: &Arc<Self>, load: impl FnOnce() -> T) -> T {
        self.is_loading.store(true, SeqCst);
        let outcome = load();
        self.is_loading.store(false, SeqCst);
        // From the main thread the framework would run the request at once, and not queue it.
        thread::scope(|scope| {
            _ = thread::Builder::new().spawn_scoped(scope, || self.link.announce())
        });
        let has_changed = self.known_latency.load(SeqCst) != self.link.latency.load(SeqCst);
        if cfg!(target_os = "linux") && has_changed && !self.link.through_editor.call() {
            let handler = self.clone();
            _ = thread::Builder::new().spawn(move || handler.tell_ardour_of_latency());
        }
        outcome
    }

    /// The one call that is made off the main thread. Ardour 7 gives no way to that thread until an
    /// editor is open, so it would reopen a project with the latency of a new instance. It takes this
    /// news on any thread, under the lock that it holds for the load.
    fn tell_ardour_of_latency(&self) {
        let is_ardour = lock(&self.is_ardour);
        let host = lock(&self.host).clone().filter(|_| *is_ardour);
        host.iter().for_each(|(host, _)| self.tell_latency(host));
    }

    fn tell_latency(&self, host: &ComPtr<IComponentHandler>) {
        let latency = self.link.latency.load(SeqCst);
        if self.known_latency.swap(latency, SeqCst) != latency {
            // SAFETY: the handler is alive.
            unsafe { host.restartComponent(RestartFlags_::kLatencyChanged) };
        }
    }

    /// Tells the host at once if this is its main thread, and otherwise soon.
    fn inform(&self) {
        let is_main =
            lock(&self.host).as_ref().is_some_and(|(_, main)| *main == thread::current().id());
        if is_main { self.link.tell() } else { self.link.announce() }
    }

    fn send(&self, edit: Edit) -> tresult {
        lock(&self.edits).push_back(edit);
        self.inform();
        kResultOk
    }
}

impl link::Host for Handler {
    fn request_main_thread(&self) {
        if !self.link.through_framework.call() && !self.link.through_editor.call() {
            #[cfg(target_os = "linux")]
            self.run_loop.wake();
        }
    }

    fn tell(&self, link: &Link) {
        let Some((host, _)) = lock(&self.host).clone().filter(|_| !self.is_loading.load(SeqCst))
        else {
            return;
        };
        // No lock is held during a call, since the host may call back.
        let next = || lock(&self.edits).pop_front();
        // SAFETY: the handler is alive, and this is the thread for it.
        unsafe {
            while let Some(edit) = next() {
                match edit {
                    Edit::Begin(id) => host.beginEdit(id),
                    Edit::Perform(id, value) => host.performEdit(id, value),
                    Edit::End(id) => host.endEdit(id),
                };
            }
            self.tell_latency(&host);
            if link.take_dirty() {
                host.cast::<IComponentHandler2>().inspect(|host| _ = host.setDirty(1));
            }
        }
    }
}

/// What the framework calls.
pub(super) struct Proxy(pub Arc<Handler>);

impl Class for Proxy {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for Proxy {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.0.send(Edit::Begin(id))
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.0.send(Edit::Perform(id, value))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.0.send(Edit::End(id))
    }

    /// The framework is told of no latency, and so has nothing to restart for.
    unsafe fn restartComponent(&self, _: int32) -> tresult {
        kResultOk
    }
}
