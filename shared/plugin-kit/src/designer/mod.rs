//! Turns edits and saved states into players, away from the audio thread.
//!
//! Activation and state loads design on the calling thread, so the filters are ready when they
//! return. Edits go to a thread of the instance's own, where the newest wins. Settings that cannot
//! be designed are refused with a message, and those before them play on.

mod mailbox;
mod queue;
mod stored;
#[cfg(test)]
pub(crate) mod tests;

use std::{
    sync::{Arc, OnceLock},
    thread::{self, JoinHandle},
    time::Duration,
};

use periphon_recipe::{Error, Job, Recipe, Setup, state};

use self::queue::DesignQueue;
pub use self::queue::{Message, Severity, View};
pub(crate) use self::{
    mailbox::{Delivery, Mailbox},
    queue::guarded,
    stored::Saved,
};
use crate::link::Link;

/// How often the thread looks for retired players and findings. The audio thread cannot wake it
/// without a lock.
const SWEEP_INTERVAL: Duration = Duration::from_millis(100);

pub(crate) struct Designer<R: Recipe> {
    queue: Arc<DesignQueue<R>>,
    /// Started when first needed and joined on drop. The framework's own background tasks can
    /// abort the host when an instance is destroyed with one queued.
    thread: OnceLock<Option<JoinHandle<()>>>,
    link: Arc<Link>,
}

/// The state of a [`Designer`] at one moment.
pub(crate) struct Snapshot<R: Recipe> {
    pub settings: Arc<R>,
    pub view: Option<Arc<View<R>>>,
    pub message: Option<Message>,
    pub busy: bool,
}

impl<R: Recipe> PartialEq for Snapshot<R> {
    fn eq(&self, other: &Self) -> bool {
        let places = |it: &Self| (Arc::as_ptr(&it.settings), it.view.as_ref().map(Arc::as_ptr));
        places(self) == places(other) && (&self.message, self.busy) == (&other.message, other.busy)
    }
}

impl<R: Recipe> Designer<R> {
    pub fn new(link: Arc<Link>) -> Self {
        Self { queue: Arc::new(DesignQueue::new(link.clone())), thread: OnceLock::new(), link }
    }

    pub fn mailbox(&self) -> Arc<Mailbox<R::Player>> {
        self.queue.mailbox.clone()
    }

    /// Returns when every edit so far has been designed or refused.
    pub fn settle(&self) {
        self.queue.settle();
    }

    /// Waits until the threads that design have nothing left to do, for an offline render. Unlike
    /// [`settle`](Self::settle) it does none of their work, and so never allocates.
    pub fn wait(&self) {
        while self.queue.state().is_busy() {
            thread::sleep(Duration::from_millis(1));
        }
    }

    /// Designs for `setup`, and returns the player if there is one that has not been collected.
    /// With `afresh`, there is one even if nothing has changed.
    pub fn prepare(&self, setup: Setup, afresh: bool) -> Option<Box<Delivery<R::Player>>> {
        self.foresee(setup, afresh && !self.queue.mailbox.has_delivery());
        if R::MEASURES {
            self.wake();
        }
        let fits = self.queue.state().view.as_ref().is_some_and(|view| view.setup == setup);
        self.queue.mailbox.collect().filter(|_| fits)
    }

    /// Designs for `setup`, if that is new or `afresh` asks for it.
    pub fn foresee(&self, setup: Setup, afresh: bool) {
        let mut state = self.queue.state();
        state.gather();
        let displaced = state.displaced().filter(|_| state.setup != Some(setup));
        if afresh || state.setup != Some(setup) {
            (state.setup, state.stale, state.view) = (Some(setup), true, None);
        }
        drop(state);
        // What could not be played at the last sample rate may suit this one.
        displaced.into_iter().for_each(|saved| self.open(saved));
        self.settle();
        self.queue.mailbox.free_retired();
    }

    /// The last settings that were accepted, for a project. Only a take that has been recorded is
    /// waited for, since it cannot be made again.
    pub fn save(&self) -> Saved {
        let mut state = self.queue.state();
        state.gather();
        if state.awaits_take {
            drop(state);
            self.settle();
            state = self.queue.state();
        }
        let (stored, kept) = (state.for_project(), state.kept.clone());
        drop(state);
        kept.unwrap_or_else(|| stored.saved())
    }

    /// Takes the settings from a project.
    pub fn restore(&self, saved: Saved) {
        // A file that is still being read must not land on top of them.
        self.queue.state().jobs.clear();
        self.settle();
        let is_current = self.queue.state().is_current();
        if is_current && self.save() == saved {
            return self
                .link
                .is_interrupted
                .store(R::MEASURES, std::sync::atomic::Ordering::SeqCst);
        }
        self.open(saved);
        let is_playing = self.queue.state().view.is_some();
        self.settle();
        if is_playing {
            self.wake();
        }
    }

    fn open(&self, saved: Saved) {
        let decoded = guarded(|| state::decode(&saved.text));
        self.queue.state().restore(saved, decoded);
    }

    /// What the editor should show now. It gets a design even if the host has not activated yet.
    pub fn snapshot(&self) -> Snapshot<R> {
        let mut state = self.queue.state();
        let unprepared = state.setup.is_none();
        state.setup.get_or_insert(self.link.setup(48_000.0, 512, false));
        let snapshot = Snapshot {
            settings: state.newest.settings.clone(),
            view: state.view.clone(),
            message: state.message.clone(),
            busy: state.is_busy(),
        };
        drop(state);
        if unprepared {
            self.wake();
        }
        snapshot
    }

    /// The newest settings. Unlike a [`snapshot`](Self::snapshot), it starts nothing.
    pub fn settings(&self) -> Arc<R> {
        self.queue.state().newest.settings.clone()
    }

    /// Changes the settings, and returns them as they now are.
    pub fn edit(&self, edit: impl FnOnce(&mut R)) -> Arc<R> {
        let mut state = self.queue.state();
        state.edit(edit);
        let settings = state.newest.settings.clone();
        drop(state);
        self.wake();
        settings
    }

    /// Queues slow work.
    pub fn submit(&self, job: Job<R>) {
        self.queue.state().jobs.push_back(job);
        self.wake();
    }

    /// Shows an error that did not come from a design or a job.
    pub fn report(&self, error: &Error) {
        self.queue.state().report(error);
    }

    fn wake(&self) {
        let thread = self.thread.get_or_init(|| {
            let queue = self.queue.clone();
            let work = move || {
                while !queue.state().closing {
                    queue.settle();
                    queue.mailbox.free_retired();
                    // So that saving need not.
                    let stored = queue.state().for_project();
                    guarded(|| stored.check()).ok();
                    thread::park_timeout(SWEEP_INTERVAL);
                }
            };
            thread::Builder::new().name("periphon-design".into()).spawn(work).ok()
        });
        match thread {
            Some(thread) => thread.thread().unpark(),
            // Better a slow editor than a deaf one.
            None => self.settle(),
        }
    }
}

impl<R: Recipe> Drop for Designer<R> {
    fn drop(&mut self) {
        self.queue.state().closing = true;
        if let Some(thread) = self.thread.take().flatten() {
            thread.thread().unpark();
            // Its work is guarded, so there is no panic to pass on.
            thread.join().ok();
        }
    }
}
