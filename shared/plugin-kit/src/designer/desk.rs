//! The settings of an instance, and the work of turning the newest into a player.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use periphon_recipes::{Design, Error, Job, Outcome, Outline, Recipe, Result, Setup, state};

use super::{Delivery, Mailbox};

/// What the editor can know of the design that plays.
pub struct View<R: Recipe> {
    /// The recipe's own pictures and figures.
    pub report: R::Report,
    /// Its ports and warnings.
    pub outline: Outline,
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
pub(super) struct Desk<R: Recipe> {
    papers: Mutex<Papers<R>>,
    /// Held while working, so that designs are delivered in the order in which they were asked for.
    pen: Mutex<()>,
    pub mailbox: Arc<Mailbox<R::Player>>,
}

/// Never locked for longer than it takes to swap a few pointers.
pub(super) struct Papers<R: Recipe> {
    /// The newest settings, which may yet be refused.
    pub settings: Arc<R>,
    origin: Origin,
    /// The last settings that were designed without fault.
    accepted: Arc<R>,
    /// What a project gets back in place of the settings, until an edit succeeds.
    pub kept: Option<Saved>,
    /// `None` until the host or the editor needs a design.
    pub setup: Option<Setup>,
    /// Whether the settings or the set-up have changed since the last design began.
    pub stale: bool,
    /// Whether a job or a design is under way.
    working: bool,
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

/// Settings as a project holds them.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Saved {
    pub text: Arc<str>,
    /// The version that wrote them, if it is newer than this one.
    pub newer_release: Option<String>,
}

impl Saved {
    pub fn of<R: Recipe>(settings: &R) -> Self {
        Self { text: state::encode(settings).into(), newer_release: None }
    }
}

impl<R: Recipe> Papers<R> {
    pub fn has_work(&self) -> bool {
        !self.closing && (!self.jobs.is_empty() || self.stale && self.setup.is_some())
    }

    /// Queues the work on whatever the player has recorded.
    pub fn gather(&mut self) {
        self.jobs.extend(self.view.as_ref().and_then(|view| R::findings(&view.report)));
    }

    pub fn is_busy(&self) -> bool {
        self.working || self.has_work()
    }

    pub fn propose(&mut self, settings: R) {
        (self.settings, self.origin) = (Arc::new(settings), Origin::Edit);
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
            (self.settings, self.origin, self.stale) = (Arc::new(settings), Origin::Project, true);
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
        let had_worked = Arc::ptr_eq(&self.settings, &self.accepted);
        if had_worked || self.origin == Origin::Project {
            self.kept.get_or_insert_with(|| Saved::of(&*self.settings));
        }
        match (had_worked, self.origin) {
            (true, Origin::Default) => return,
            (true, _) => (self.accepted, self.origin) = (Arc::default(), Origin::Default),
            (false, _) => self.origin = Origin::Earlier,
        }
        self.settings = self.accepted.clone();
        self.stale |= had_worked || self.view.as_ref().is_none_or(|view| view.setup != setup);
    }
}

impl<R: Recipe> Desk<R> {
    pub fn new() -> Self {
        let settings = Arc::<R>::default();
        let papers = Papers {
            accepted: settings.clone(),
            settings,
            origin: Origin::Default,
            kept: None,
            setup: None,
            stale: true,
            working: false,
            jobs: VecDeque::new(),
            view: None,
            message: None,
            closing: false,
        };
        Self { papers: Mutex::new(papers), pen: Mutex::new(()), mailbox: Arc::new(Mailbox::new()) }
    }

    pub fn papers(&self) -> MutexGuard<'_, Papers<R>> {
        self.papers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does all outstanding work on the calling thread, or waits for the thread that is doing it.
    pub fn settle(&self) {
        let _pen = self.pen.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            let mut papers = self.papers();
            papers.gather();
            papers.working = papers.has_work();
            if !papers.working {
                return;
            }
            if let Some(job) = papers.jobs.pop_front() {
                drop(papers);
                guarded(|| self.carry_out(job))
                    .unwrap_or_else(|error| self.papers().report(&error));
            } else if let Some(setup) = papers.setup {
                papers.stale = false;
                let (settings, origin) = (papers.settings.clone(), papers.origin);
                drop(papers);
                self.design(settings, origin, setup);
            }
        }
    }

    fn carry_out(&self, job: Job<R>) -> Result<()> {
        match job()? {
            Outcome::Note(text) => {
                self.papers().message = Some(Message { severity: Severity::Note, text });
            }
            Outcome::Edit(edit) => {
                let mut settings = R::clone(&self.papers().settings);
                edit(&mut settings);
                state::check_size(&settings)?;
                self.papers().propose(settings);
            }
        }
        Ok(())
    }

    fn design(&self, settings: Arc<R>, origin: Origin, setup: Setup) {
        match guarded(|| settings.design(setup)) {
            Ok(Design { player, report, outline }) => {
                let (inputs, outputs) = (outline.input.width(), outline.output.width());
                self.mailbox.deliver(Delivery { player: Box::new(player), inputs, outputs });
                let mut papers = self.papers();
                papers.view = Some(Arc::new(View { report, outline, setup }));
                papers.accepted = settings;
                if origin == Origin::Edit && papers.origin == Origin::Edit {
                    papers.kept = None;
                }
            }
            Err(error) => {
                let mut papers = self.papers();
                // A failure that newer settings have overtaken is of no interest.
                if Arc::ptr_eq(&papers.settings, &settings) {
                    papers.report(&error);
                    papers.fall_back(setup);
                }
            }
        }
    }
}

/// Turns a panic into a message, since it must not reach the host.
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause given");
        Err(Error::Settings(format!(
            "Periphon met a fault of its own ({cause}); please report it."
        )))
    })
}
