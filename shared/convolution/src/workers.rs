//! The threads that help with heavy matrices.
//!
//! One pool serves every convolver that shares this copy of the library. It starts with the first that needs it, and its
//! threads are joined when the last of those is dropped.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::{self, JoinHandle};

use crate::shared_work::SharedWork;

/// More threads than this would only wait for the memory.
const MAX_THREADS: usize = 7;

/// When a [`Convolver`](crate::Convolver) lets worker threads help with its long partitions.
///
/// The output is the same either way. The calling thread does whatever the workers have not done in
/// time, and waits only if one of them is held up in the middle of work that is due.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Workers {
    /// Everything is done on the calling thread, which never waits.
    #[default]
    Never,
    /// For playing live: only if the matrix would take more than about a third of a core.
    WhenHeavy {
        /// The sample rate in Hz.
        rate: f64,
    },
    /// For rendering: whenever there is enough work to share.
    Always,
}

impl Workers {
    /// Whether to share a matrix that costs this many nanoseconds per frame.
    pub(crate) fn are_wanted(self, cost_per_frame: f64) -> bool {
        let least = match self {
            Self::Never => f64::INFINITY,
            Self::WhenHeavy { rate } => 1e9 / 3.0 / rate,
            // Below this, handing the input over costs about as much as it saves.
            Self::Always => 10.0,
        };
        cost_per_frame > least && threads() > 0
    }
}

/// The number of workers: one for each core but the caller's.
pub(crate) fn threads() -> usize {
    (thread::available_parallelism().map_or(1, NonZero::get) - 1).min(MAX_THREADS)
}

/// A share in the pool.
pub(crate) struct Pool {
    queue: Arc<WorkQueue>,
    threads: Vec<JoinHandle<()>>,
}

/// What the workers look at. The audio thread never touches it.
#[derive(Default)]
struct WorkQueue {
    shared_works: Mutex<Vec<Weak<SharedWork>>>,
    closing: AtomicBool,
}

impl Pool {
    /// The running pool, or a new one.
    pub fn shared() -> Arc<Self> {
        static RUNNING: Mutex<Weak<Pool>> = Mutex::new(Weak::new());
        let mut running = lock(&RUNNING);
        running.upgrade().unwrap_or_else(|| {
            let queue = Arc::<WorkQueue>::default();
            // A thread that cannot be started only leaves more to the callers.
            let spawn = |_| {
                let queue = queue.clone();
                let thread = thread::Builder::new().name("periphon-worker".into());
                thread.spawn(move || queue.serve()).ok()
            };
            let threads = (0..threads()).filter_map(spawn).collect();
            let pool = Arc::new(Self { queue, threads });
            *running = Arc::downgrade(&pool);
            pool
        })
    }

    pub fn enlist(&self, shared_work: &Arc<SharedWork>) {
        let mut shared_works = lock(&self.queue.shared_works);
        shared_works.retain(|shared_work| shared_work.strong_count() > 0);
        shared_works.push(Arc::downgrade(shared_work));
    }

    /// Tells the workers that there is something to do. It neither locks nor waits.
    pub fn wake(&self) {
        self.threads.iter().for_each(|thread| thread.thread().unpark());
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.queue.closing.store(true, Ordering::Release);
        self.wake();
        for thread in self.threads.drain(..) {
            // A worker that has panicked has said so already.
            thread.join().ok();
        }
    }
}

impl WorkQueue {
    /// Works a slice at a time on whichever level is least ahead of its schedule.
    fn serve(&self) {
        while !self.closing.load(Ordering::Acquire) {
            let shared_works = lock(&self.shared_works);
            let open = shared_works.iter().filter_map(Weak::upgrade);
            let leads = open.filter_map(|shared_work| Some((shared_work.lead()?, shared_work)));
            let most_urgent = leads.min_by_key(|&(lead, _)| lead);
            drop(shared_works);
            match most_urgent {
                Some((_, shared_work)) => shared_work.help(),
                None => thread::park(),
            }
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
