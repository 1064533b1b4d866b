//! The settings of an instance, and the work of turning the newest into a player.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, PoisonError, atomic::Ordering::SeqCst},
};

use periphon_recipe::{Design, Error, IoLayout, Job, Outcome, Player, Recipe, Result, Setup};

use super::{Delivery, Mailbox, Saved, stored::Stored};
use crate::link::Link;

/// What the editor can know of the design that plays.
pub struct View<R: Recipe> {
    /// The recipe's own pictures and figures.
    pub report: R::Report,
    /// Its ports and warnings.
    pub io: IoLayout,
    /// What it was made for.
    pub setup: Setup,
}

/// A line for the status bar.
#[derive(Debug, Clone, PartialEq)]
pub struct Message {
    /// How much it matters.
    pub severity: Severity,
    /// What it says.
    pub text: String,
}

/// How much a [`Message`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    /// Something was done.
    Note,
    /// Something was refused, and what played before plays on.
    Error,
}

/// Shared by all threads but the audio thread.
pub(super) struct DesignQueue<R: Recipe> {
    state: Mutex<QueueState<R>>,
    /// Held while working, so that designs are delivered in the order in which they were asked for.
    design_lock: Mutex<()>,
    pub mailbox: Arc<Mailbox<R::Player>>,
    link: Arc<Link>,
}

/// Never locked for longer than it takes to swap a few pointers.
pub(super) struct QueueState<R: Recipe> {
    /// The newest settings, which may yet be refused.
    pub newest: Arc<Stored<R>>,
    origin: Origin,
    /// The last settings that were designed without fault.
    accepted: Arc<Stored<R>>,
    /// What a project gets back in place of the settings, until an edit succeeds.
    pub kept: Option<Saved>,
    /// `None` until the host or the editor needs a design.
    pub setup: Option<Setup>,
    /// Whether the settings or the set-up have changed since the last design began.
    pub stale: bool,
    /// Whether a job or a design is under way.
    working: bool,
    /// Whether the newest settings hold a file or a take, and so may be too large for a project.
    has_grown: bool,
    /// Whether a recorded take is on its way into the accepted settings.
    pub awaits_take: bool,
    pub jobs: VecDeque<Job<R>>,
    pub view: Option<Arc<View<R>>>,
    pub message: Option<Message>,
    pub closing: bool,
}

/// Where the newest settings came from.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// Nowhere: there is nothing further to fall back on.
    Default,
    Project,
    Edit,
    /// They played before others were refused.
    Earlier,
}

impl<R: Recipe> QueueState<R> {
    pub fn has_work(&self) -> bool {
        !self.closing && (!self.jobs.is_empty() || self.stale && self.setup.is_some())
    }

    /// Queues the work on whatever the player has recorded.
    pub fn gather(&mut self) {
        if let Some(job) = self.view.as_ref().and_then(|view| R::collect_recording(&view.report)) {
            self.jobs.push_front(job);
            self.awaits_take = true;
        }
    }

    /// What a project gets, unless something is `kept` for it. An edit counts once it is designed.
    pub fn for_project(&self) -> Arc<Stored<R>> {
        if self.origin == Origin::Edit { self.accepted.clone() } else { self.newest.clone() }
    }

    /// Whether the newest settings are those that a project gets.
    pub fn is_current(&self) -> bool {
        Arc::ptr_eq(&self.newest, &self.for_project())
    }

    pub fn is_busy(&self) -> bool {
        self.working || self.has_work()
    }

    /// Changes the newest settings. They stay locked meanwhile, so that no other edit is lost.
    pub fn edit(&mut self, edit: impl FnOnce(&mut R)) {
        let mut settings = R::clone(&self.newest.settings);
        edit(&mut settings);
        if self.origin == Origin::Project && self.view.is_none() {
            // Nothing has designed them yet, but they are what the project has.
            self.accepted = self.newest.clone();
        }
        (self.newest, self.origin) = (Stored::new(settings), Origin::Edit);
        (self.stale, self.message) = (true, None);
    }

    /// Takes what was `decoded` from `saved`, which is kept unless all of it was understood.
    pub fn restore(&mut self, saved: Saved, decoded: Result<R>) {
        let (severity, doubt) = match (&decoded, &saved.newer_release) {
            (Ok(_), None) => (Severity::Note, None),
            (Ok(_), Some(newer)) => {
                let doubt = format!(
                    "These settings are from Periphon {newer}, and may lack something here."
                );
                (Severity::Note, Some(doubt))
            }
            (Err(_), Some(newer)) => {
                let doubt = format!("These settings need Periphon {newer}; update to play them.");
                (Severity::Error, Some(doubt))
            }
            (Err(error), None) => (Severity::Error, Some(error.to_string())),
        };
        self.origin = Origin::Earlier;
        if let Ok(settings) = decoded {
            (self.newest, self.origin, self.stale) = (Stored::new(settings), Origin::Project, true);
        }
        self.kept = doubt.is_some().then_some(saved);
        self.message = doubt.map(|doubt| Message {
            severity,
            text: format!("{doubt} The project keeps them until you edit."),
        });
    }

    /// The project's settings, if others play in their place.
    pub fn displaced(&self) -> Option<Saved> {
        self.kept.clone().filter(|_| matches!(self.origin, Origin::Earlier | Origin::Default))
    }

    pub fn report(&mut self, error: &Error) {
        self.message = Some(Message { severity: Severity::Error, text: error.to_string() });
    }

    /// Goes back to settings that work, after those in hand failed for `setup`.
    fn fall_back(&mut self, setup: Setup) {
        let had_worked = Arc::ptr_eq(&self.newest, &self.accepted);
        if had_worked || self.origin == Origin::Project {
            self.kept.get_or_insert_with(|| self.newest.saved());
        }
        match (had_worked, self.origin) {
            (true, Origin::Default) => return,
            (true, _) => {
                (self.accepted, self.origin) = (Stored::new(R::default()), Origin::Default)
            }
            (false, _) => self.origin = Origin::Earlier,
        }
        self.newest = self.accepted.clone();
        self.stale |= had_worked || self.view.as_ref().is_none_or(|view| view.setup != setup);
    }
}

impl<R: Recipe> DesignQueue<R> {
    pub fn new(link: Arc<Link>) -> Self {
        let newest = Stored::new(R::default());
        let state = QueueState {
            accepted: newest.clone(),
            newest,
            origin: Origin::Default,
            kept: None,
            setup: None,
            stale: true,
            working: false,
            has_grown: false,
            awaits_take: false,
            jobs: VecDeque::new(),
            view: None,
            message: None,
            closing: false,
        };
        Self {
            state: Mutex::new(state),
            design_lock: Mutex::new(()),
            mailbox: Arc::new(Mailbox::new()),
            link,
        }
    }

    pub fn state(&self) -> MutexGuard<'_, QueueState<R>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does all outstanding work on the calling thread, or waits for the thread that is doing it.
    pub fn settle(&self) {
        let _designing = self.design_lock.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let mut state = self.state();
            state.gather();
            state.working = state.has_work();
            if !state.working {
                state.awaits_take = false;
                return;
            }
            if let Some(job) = state.jobs.pop_front() {
                drop(state);
                guarded(|| self.carry_out(job)).unwrap_or_else(|error| self.state().report(&error));
            } else if let Some(setup) = state.setup {
                state.stale = false;
                let (newest, origin, has_grown) =
                    (state.newest.clone(), state.origin, state.has_grown);
                drop(state);
                let check = || if has_grown { newest.check() } else { Ok(()) };
                match guarded(|| check().and_then(|()| newest.settings.design(setup))) {
                    Ok(design) => self.accept(design, newest, origin, setup),
                    Err(error) => self.refuse(&error, &newest, setup),
                }
            }
        }
    }

    fn carry_out(&self, job: Job<R>) -> Result<()> {
        let outcome = job()?;
        let mut state = self.state();
        match outcome {
            Outcome::Note(text) => state.message = Some(Message { severity: Severity::Note, text }),
            Outcome::Edit(edit) => {
                state.edit(edit);
                state.has_grown = true;
            }
        }
        Ok(())
    }

    fn accept(&self, design: Design<R>, stored: Arc<Stored<R>>, origin: Origin, setup: Setup) {
        let Design { player, report, io } = design;
        self.link.latency.store(player.latency(), SeqCst);
        self.link.designed_tail.store(player.tail(), SeqCst);
        self.link.rate.store(setup.rate.round() as usize, SeqCst);
        let (inputs, outputs) = (io.input.width(), io.output.width());
        self.mailbox.deliver(Delivery { player, inputs, outputs });

        let mut state = self.state();
        state.view = Some(Arc::new(View { report, io, setup }));
        state.has_grown &= !Arc::ptr_eq(&state.newest, &stored);
        let is_edit = origin == Origin::Edit && state.origin == Origin::Edit;
        let is_news = is_edit && !Arc::ptr_eq(&state.accepted, &stored);
        state.kept.take_if(|_| is_edit);
        state.accepted = stored;
        drop(state);
        if is_news {
            self.link.mark_dirty();
        }
    }

    fn refuse(&self, error: &Error, stored: &Arc<Stored<R>>, setup: Setup) {
        let mut state = self.state();
        // A failure that newer settings have overtaken is of no interest.
        if Arc::ptr_eq(&state.newest, stored) {
            state.report(error);
            state.fall_back(setup);
        }
    }
}

/// Turns a panic into a message, since it must not reach the host.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
        Err(Error::Settings(format!(
            "Periphon met a fault of its own ({cause}); please report it."
        )))
    })
}
