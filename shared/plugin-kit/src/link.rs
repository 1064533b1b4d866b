//! What an instance has to tell its host, and has learnt from it, in either format.
//!
//! Any thread may have news. Hosts want to hear it on their main thread, so it waits here until a
//! format's [`Host`] has been given that thread.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, PoisonError, RwLock, Weak};

use periphon_recipe::Setup;

/// The host, as one format reaches it.
pub(crate) trait Host: Send + Sync {
    /// Has [`tell`](Self::tell) called soon. Any thread but the audio thread may ask.
    fn request_main_thread(&self);

    /// Passes on the news in `link`, on the main thread.
    fn tell(&self, link: &Link);
}

/// An instance, as a format's work-arounds see it past the framework.
pub(crate) trait Instance: Send + Sync {
    fn link(&self) -> &Arc<Link>;

    /// The frames for which the output outlasts the input, or `None` for ever. It takes no lock.
    fn tail(&self) -> Option<u32>;

    /// Designs ahead of an activation, so that the tail and the latency are known.
    fn foresee(&self, rate: f64, block: usize, offline: bool);
}

/// A way to have the main thread call [`Link::tell`], while there is one.
#[derive(Default)]
pub(crate) struct Caller(RwLock<Option<Box<dyn Fn() + Send + Sync>>>);

impl Caller {
    pub fn set(&self, call: Option<Box<dyn Fn() + Send + Sync>>) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = call;
    }

    /// Returns whether there is a way.
    pub fn call(&self) -> bool {
        self.0.read().unwrap_or_else(PoisonError::into_inner).as_ref().map(|call| call()).is_some()
    }
}

#[derive(Default)]
pub(crate) struct Link {
    host: RwLock<Option<Weak<dyn Host>>>,
    /// The framework's way to the main thread while there is an editor, and on Windows and macOS at
    /// any time.
    pub through_editor: Caller,
    pub through_framework: Caller,
    is_dirty: AtomicBool,
    /// Whether the host is Ardour, or made from it, and speaks VST3.
    pub is_ardour: AtomicBool,
    /// Of the newest design, in frames.
    pub latency: AtomicUsize,
    /// Of the design that was last activated, which is what a CLAP host is told.
    pub active_latency: AtomicUsize,
    /// Whether a state has been loaded that needed no design, but must still end a measurement.
    pub is_interrupted: AtomicBool,
    /// Of the newest design before any pre-delay, and of what the audio thread has.
    pub designed_tail: AtomicUsize,
    pub playing_tail: AtomicUsize,
    /// The sample rate of the newest design, to the nearest hertz.
    pub rate: AtomicUsize,
    /// The channels that designs may use.
    pub channels: AtomicUsize,
    /// The inputs and outputs that the track has, or 0 if the host has not said.
    pub track: [AtomicUsize; 2],
}

impl Link {
    pub fn connect(&self, host: Weak<dyn Host>) {
        *self.host.write().unwrap_or_else(PoisonError::into_inner) = Some(host);
    }

    /// Waits for any call to the host that is under way, and allows no more.
    pub fn disconnect(&self) {
        self.host.write().unwrap_or_else(PoisonError::into_inner).take();
    }

    fn with_host(&self, call: impl FnOnce(&dyn Host)) {
        let host = self.host.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(host) = host.as_ref().and_then(Weak::upgrade) {
            call(&*host);
        }
    }

    /// Notes that a project saved from now on would differ from one saved before.
    pub fn mark_dirty(&self) {
        self.is_dirty.store(true, SeqCst);
        self.announce();
    }

    /// Whether the host has yet to hear of that.
    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, SeqCst)
    }

    /// Sees to it that the host is told of whatever is new.
    pub fn announce(&self) {
        self.with_host(|host| host.request_main_thread());
    }

    /// Tells the host. This must be on its main thread.
    pub fn tell(&self) {
        self.with_host(|host| host.tell(self));
    }

    /// The conditions for a design. Longer host blocks are played in pieces, which bounds every
    /// buffer.
    pub fn setup(&self, rate: f64, block: usize, offline: bool) -> Setup {
        const LONGEST_BLOCK: usize = 4096;
        let (channels, block) = (self.channels.load(SeqCst), block.clamp(1, LONGEST_BLOCK));
        Setup { rate, channels, block, offline }
    }
}

thread_local! {
    /// It has no destructor, which could outlive the bundle.
    static NEWEST: Cell<Option<ManuallyDrop<Weak<dyn Instance>>>> = const { Cell::new(None) };
}

/// Called by an instance as it is made, for [`find`].
pub(crate) fn introduce(instance: Weak<dyn Instance>) {
    NEWEST.replace(Some(ManuallyDrop::new(instance))).map(ManuallyDrop::into_inner);
}

/// The instance that the framework has just made on this thread, and gives no access to.
pub(crate) fn find() -> Arc<dyn Instance> {
    let newest = NEWEST.take().map(ManuallyDrop::into_inner);
    newest.and_then(|it| it.upgrade()).expect("the framework makes its plugin at once")
}
