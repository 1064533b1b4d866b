//! Spreading the work of one period evenly over it.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Work falls due in bursts of at most this modelled cost. In smaller portions, each step would
/// find that the other levels have pushed its data out of the cache.
const LONGEST_BURST: f64 = 5_000.0;

/// Short blocks get shorter bursts, since those of several levels can meet in one.
const BURST_PER_FRAME: f64 = 40.0;

/// How a level's work falls due.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Timing {
    /// The most that a burst may cost.
    pub burst: f64,
    /// By what share of their spacing the bursts come early.
    pub phase: f64,
}

impl Timing {
    /// For a new level. Successive phases are spread by the golden ratio, so that the levels of all
    /// the convolvers in a program take turns.
    pub fn next(block_length: usize) -> Self {
        static TURNS: AtomicU32 = AtomicU32::new(0);
        Self {
            burst: LONGEST_BURST.min(BURST_PER_FRAME * block_length as f64),
            phase: f64::from(TURNS.fetch_add(0x9E37_79B9, Relaxed)) / 2f64.powi(32),
        }
    }
}

/// The passes of a period's work, in order. Within a pass, the channels or tiles are independent.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    Forward,
    Multiply,
    Inverse,
}

/// A stage's work, as steps of equal cost.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Work {
    pub steps: usize,
    pub cost: f64,
}

/// Hands out the steps of a period by their modelled cost.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    work: [Work; 3],
    done: [usize; 3],
    spent: f64,
    bursts: f64,
    burst_cost: f64,
    phase: f64,
}

impl Schedule {
    /// Takes the work of each [`Pass`].
    pub fn new(work: [Work; 3], Timing { burst, phase }: Timing) -> Self {
        let cost: f64 = work.iter().map(|work| work.cost).sum();
        let bursts = f64::from((cost / burst) as u32 + 1);
        Self { work, bursts, burst_cost: cost / bursts, phase, ..Self::default() }
    }

    #[inline]
    pub fn is_done(&self) -> bool {
        self.done == self.work.map(|work| work.steps)
    }

    /// The cost that is overdue when `share` of the period has passed. At its end, that is all.
    #[inline]
    pub fn overdue(&self, share: f64) -> f64 {
        if self.is_done() {
            0.0
        } else if share >= 1.0 {
            f64::INFINITY
        } else {
            f64::from((share * self.bursts + self.phase) as u32) * self.burst_cost - self.spent
        }
    }

    /// The share of the period at which more work falls due.
    pub fn progress(&self) -> f64 {
        let next_burst = (self.spent / self.burst_cost).floor() + 1.0;
        if self.is_done() { 1.0 } else { ((next_burst - self.phase) / self.bursts).min(1.0) }
    }

    /// The next steps of those due at `share` of the period, which are paid for from `budget`.
    /// Both limits are overshot by less than one step.
    #[inline]
    pub fn take(&mut self, share: f64, budget: &mut f64) -> Option<(Pass, Range<usize>)> {
        let allowance = self.overdue(share).min(*budget);
        if allowance <= 0.0 {
            return None;
        }
        let pass = (0..3).find(|&pass| self.done[pass] < self.work[pass].steps)?;
        let (work, start) = (self.work[pass], self.done[pass]);
        let step_cost = work.cost / work.steps as f64;
        let count = ((allowance / step_cost) as usize).clamp(1, work.steps - start);
        self.done[pass] += count;
        self.spent += count as f64 * step_cost;
        *budget -= count as f64 * step_cost;
        Some(([Pass::Forward, Pass::Multiply, Pass::Inverse][pass], start..start + count))
    }
}
