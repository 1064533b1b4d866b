//! A level on which the calling thread and the workers take turns.
//!
//! A period's steps are done in the same order by whoever holds the level, so the result does not
//! depend on who does which. The workers run ahead. The caller keeps to the same schedule as when
//! it is alone, and so finds nothing to do unless they fall behind.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicI64};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::thread;
use std::time::Duration;

use crate::history::{History, Time};
use crate::level::{Level, Playing};
use crate::workers::Pool;

/// The modelled nanoseconds for which a worker holds a level, and so the usual longest wait for it.
const SLICE: f64 = 30_000.0;

/// The input is copied for the workers in pieces of about this many frames, not all in one block.
const SUPPLY_FRAMES: Time = 512;

/// How often the caller looks for the level before it sleeps between looks. A worker of lower
/// priority may need the very core on which the caller spins.
const SPINS: usize = 5_000;

/// The part that all threads see.
pub(crate) struct SharedWork {
    /// Nobody ever blocks on it, so releasing it is no system call.
    state: Mutex<LevelState>,
    /// The time up to which the schedule is met, and the caller's clock.
    done_until: AtomicI64,
    now: AtomicI64,
    /// Whether a worker could take the level and find something to do.
    is_open: AtomicBool,
    /// Whether the caller is waiting for it.
    is_wanted: AtomicBool,
}

struct LevelState {
    level: Level,
    /// A copy of the input that this period transforms, since the caller's own history moves on.
    input: History,
    /// Whether `input` belongs to the level's period.
    is_supplied: bool,
}

impl SharedWork {
    /// By how many frames the level is ahead of its schedule, if there is any work to take.
    pub fn lead(&self) -> Option<Time> {
        let is_free = self.is_open.load(Acquire) && !self.is_wanted.load(Relaxed);
        is_free.then(|| self.done_until.load(Relaxed) - self.now.load(Relaxed))
    }

    /// Does a slice of work on a worker, unless another thread holds the level.
    pub fn help(&self) {
        let Some(mut turn) = self.try_turn() else { return };
        let LevelState { level, input, is_supplied } = &mut *turn.state;
        if *is_supplied {
            level.work_ahead(input, &mut { SLICE });
        }
    }

    fn try_turn(&self) -> Option<LevelGuard<'_>> {
        let state = match self.state.try_lock() {
            Ok(state) => state,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return None,
        };
        self.is_open.store(false, Relaxed);
        Some(LevelGuard { shared_work: self, state })
    }

    fn wait_for_turn(&self) -> LevelGuard<'_> {
        self.is_wanted.store(true, Relaxed);
        let mut looks = 0;
        loop {
            if let Some(turn) = self.try_turn() {
                self.is_wanted.store(false, Relaxed);
                return turn;
            }
            looks += 1;
            match looks < SPINS {
                true => std::hint::spin_loop(),
                false => thread::sleep(Duration::from_micros(50)),
            }
        }
    }
}

/// The hold of one thread on a level. Letting go publishes how far the work has come.
struct LevelGuard<'a> {
    shared_work: &'a SharedWork,
    state: MutexGuard<'a, LevelState>,
}

impl Drop for LevelGuard<'_> {
    fn drop(&mut self) {
        let LevelState { level, is_supplied, .. } = &*self.state;
        self.shared_work.done_until.store(level.done_until(), Relaxed);
        self.shared_work.is_open.store(*is_supplied && !level.is_done(), Release);
    }
}

/// The caller's end of a [`SharedWork`].
pub(crate) struct SharedLevel {
    shared_work: Arc<SharedWork>,
    pool: Arc<Pool>,
    /// Whether the level is yet to be reset, which is put off so that resetting never waits.
    is_stale: bool,
    /// How far the workers' copy of the input reaches.
    supplied_until: Time,
}

impl SharedLevel {
    /// `input` comes from [`History::for_level`].
    pub fn new(level: Level, input: History, pool: Arc<Pool>) -> Self {
        let shared_work = Arc::new(SharedWork {
            state: Mutex::new(LevelState { level, input, is_supplied: false }),
            done_until: AtomicI64::new(0),
            now: AtomicI64::new(0),
            is_open: AtomicBool::new(false),
            is_wanted: AtomicBool::new(false),
        });
        pool.enlist(&shared_work);
        Self { shared_work, pool, is_stale: true, supplied_until: 0 }
    }

    pub fn reset(&mut self) {
        self.is_stale = true;
    }

    /// Does what [`Level::work`] does.
    pub fn work(&mut self, history: &History, playing: &mut Playing, budget: &mut f64) -> bool {
        let now = history.now();
        self.shared_work.now.store(now, Relaxed);
        let behind = now - self.shared_work.done_until.load(Relaxed);
        // A worker that holds the level is at work on it. Only if it has dropped far behind must it
        // be relieved before the period ends, or all that is left would fall on one block.
        let must = self.is_stale || now >= playing.end() || behind > playing.size() as Time / 4;
        let may = behind > 0 || now - self.supplied_until >= SUPPLY_FRAMES;
        let turn = match must {
            true => Some(self.shared_work.wait_for_turn()),
            false => may.then(|| self.shared_work.try_turn()).flatten(),
        };
        let Some(mut turn) = turn else { return true };

        let (LevelState { level, input, is_supplied }, period_end) =
            (&mut *turn.state, playing.end());
        let was_stale = std::mem::take(&mut self.is_stale);
        if was_stale {
            level.reset();
            input.start_following(history);
        }
        let is_up_to_date = level.work(history, playing, budget);
        *is_supplied &= !was_stale && playing.end() == period_end;
        if is_up_to_date {
            if !input.can_follow(history) {
                input.start_following(history);
            }
            input.follow(history, 0, &mut { f64::MAX });
            (*is_supplied, self.supplied_until) = (true, now);
        }
        let has_more = !level.is_done();
        drop(turn);
        if has_more {
            self.pool.wake();
        }
        is_up_to_date
    }
}
