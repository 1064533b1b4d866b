//! Partitions of one size after the first level, whose work is spread over time.
//!
//! During period `p`, a level transforms input block `p − 1` and computes output block `p + 1`,
//! while output block `p` plays. It reads nothing but the history, so it can also run late, which
//! is how a new convolver catches up.
//!
//! Reading the filters from memory costs far more than multiplying by them. So the later partitions
//! take half of the bins in one period and the other half in the next, each time for two output
//! blocks at once.

use std::ops::Range;

use pulp::Arch;

use crate::bank::{Bank, Rows};
use crate::cost::{self, ProductCost};
use crate::filter::Filter;
use crate::history::{History, Time};
use crate::multiply::Selection;
use crate::planner::Segment;
use crate::scheduler::{Pass, Schedule, Timing, Work};
use crate::simd::{Aligned, MAX_LANES};
use crate::spectra::{self, rows_in};

pub(crate) struct Level {
    bank: Bank,
    first: Selection,
    /// The later partitions' products and the output spectra, for even and for odd periods.
    later: [Selection; 2],
    outputs: [Aligned; 2],
    next: OutputBlock,
    /// The period being worked on, the input rows that it transforms, and its progress.
    period: Time,
    input_rows: u64,
    schedule: Schedule,
    timing: Timing,
    product_cost: ProductCost,
}

#[derive(Clone)]
struct OutputBlock {
    samples: Aligned,
    /// A bit for each row that is not silent.
    rows: u64,
}

/// The output block of a level that sounds during the present period. It is apart from the level,
/// so that it can be read while a worker holds that.
pub(crate) struct Playing {
    block: OutputBlock,
    rows: Rows,
    size: usize,
    start: Time,
}

impl Playing {
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// When its period ends.
    #[inline]
    pub fn end(&self) -> Time {
        self.start + self.size as Time
    }

    pub fn reset(&mut self) {
        (self.block.rows, self.start) = (0, 0);
    }

    /// An output's samples from `time` to the end of the period, unless they are silent.
    #[inline]
    pub fn samples(&self, output: usize, time: Time) -> Option<&[f32]> {
        let row = self.rows.among(output, self.block.rows)?;
        let offset = (time - self.start) as usize;
        Some(&self.block.samples[row * (self.size + MAX_LANES)..][offset..self.size])
    }
}

impl Level {
    /// `earlier_bins` is the size of the spectra in the smaller levels, which share the cache.
    pub fn new(
        arch: Arch,
        segment: &Segment,
        filters: &[Filter],
        earlier_bins: usize,
        timing: Timing,
    ) -> Self {
        let bank = Bank::new(arch, segment, filters);
        let samples = Aligned::zeros(bank.outputs.count() * (segment.size + MAX_LANES));
        Self {
            first: bank.first.selection(),
            later: [(); 2].map(|()| bank.later.selection()),
            outputs: [(); 2].map(|()| bank.output_spectra()),
            timing,
            product_cost: ProductCost::new(segment.size, earlier_bins + bank.bins()),
            bank,
            next: OutputBlock { samples, rows: 0 },
            period: 0,
            input_rows: 0,
            schedule: Schedule::default(),
        }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.bank.size()
    }

    /// The number of bins in the filters' spectra.
    pub fn bins(&self) -> usize {
        self.bank.bins()
    }

    pub fn reset(&mut self) {
        self.bank.inputs.reset();
        self.later.iter_mut().for_each(Selection::clear);
        (self.next.rows, self.period) = (0, 0);
        self.schedule = Schedule::default();
    }

    /// What plays before the level has done anything.
    pub fn silence(&self) -> Playing {
        let block = OutputBlock { rows: 0, ..self.next.clone() };
        Playing { block, rows: self.bank.outputs, size: self.size(), start: 0 }
    }

    /// Whether all of this period's work is done.
    pub fn is_done(&self) -> bool {
        self.schedule.is_done()
    }

    /// The time at which more work falls due.
    pub fn done_until(&self) -> Time {
        self.period * self.size() as Time + (self.schedule.progress() * self.size() as f64) as Time
    }

    /// Does this period's work, due or not, while the budget lasts.
    pub fn work_ahead(&mut self, history: &History, budget: &mut f64) {
        while let Some((pass, steps)) = self.schedule.take(1.0, budget) {
            self.run(history, pass, steps);
        }
    }

    /// Does the work that is due by now while the budget lasts, and tells whether all of it is
    /// done.
    pub fn work(&mut self, history: &History, playing: &mut Playing, budget: &mut f64) -> bool {
        loop {
            let size = self.size() as Time;
            let share = (history.now() - self.period * size) as f64 / size as f64;
            while let Some((pass, steps)) = self.schedule.take(share, budget) {
                self.run(history, pass, steps);
            }
            if self.schedule.overdue(share) > 0.0 {
                return false;
            }
            if share < 1.0 {
                return true;
            }
            self.begin_period(history, playing);
        }
    }

    fn begin_period(&mut self, history: &History, playing: &mut Playing) {
        // A level that is late skips the input that no partition reaches any more.
        let (size, Bank { transform, inputs, first, later, .. }) = (self.size(), &mut self.bank);
        let current = history.now() / size as Time;
        self.period = (self.period + 1).max(current - inputs.depth() as Time);
        std::mem::swap(&mut playing.block, &mut self.next);
        playing.start = self.period * size as Time;

        inputs.push(self.period - 1);
        self.input_rows = inputs.find_sound(history);
        let [now, next] = in_turn(self.period, &mut self.later);
        later.select(inputs, 1, 0, next);
        first.select(inputs, 0, now.rows, &mut self.first);

        // It also skips output whose time has passed, unless that shares work with one to come.
        let (is_heard, is_needed) = (self.period + 1 >= current, self.period + 2 >= current);
        self.next.rows = if is_heard { self.first.rows | now.rows } else { 0 };
        let pairs = (now.count() + next.count()).div_ceil(2);
        let cost = if is_needed { self.product_cost.of(self.first.count(), pairs) } else { 0.0 };
        let multiply = Work { steps: if cost > 0.0 { first.tiles() / 2 } else { 0 }, cost };
        let transforms = |rows: u64| Work {
            steps: rows.count_ones() as usize * transform.steps(),
            cost: f64::from(rows.count_ones()) * cost::transform(size),
        };
        let work = [transforms(self.input_rows), multiply, transforms(self.next.rows)];
        self.schedule = Schedule::new(work, self.timing);
    }

    fn run(&mut self, history: &History, pass: Pass, steps: Range<usize>) {
        let Bank { transform, inputs, first, later, .. } = &mut self.bank;
        let (size, per_row) = (transform.size(), transform.steps());
        let [spectra, next_spectra] = in_turn(self.period, &mut self.outputs);
        match pass {
            Pass::Forward => for_each_step(self.input_rows, per_row, steps, |row, step| {
                inputs.transform(transform, history, row, step);
            }),
            Pass::Multiply => {
                let half = first.tiles() / 2;
                let mut halves = [steps.clone(), steps.start + half..steps.end + half];
                let [shared, _] = in_turn(self.period, &mut halves);
                let [now, next] = in_turn(self.period, &mut self.later);
                later.multiply(inputs, shared.clone(), [now, next], [spectra, next_spectra]);
                for tiles in halves {
                    first.multiply(inputs, tiles, [&self.first], [spectra]);
                }
            }
            Pass::Inverse => for_each_step(self.next.rows, per_row, steps, |row, step| {
                let spectrum = &mut spectra[row * spectra::stride(size)..][..2 * size];
                let samples = &mut self.next.samples[row * (size + MAX_LANES)..][..size];
                transform.inverse(step, spectrum, samples);
            }),
        }
    }

    /// The cost of a period in which every input sounds.
    pub fn period_cost(&self) -> f64 {
        let Bank { inputs, outputs, first, later, .. } = &self.bank;
        (inputs.rows() + outputs.count()) as f64 * cost::transform(self.size())
            + self.product_cost.of(first.count(), later.count())
    }

    /// The most that catching up from nothing can cost.
    pub fn refill_cost(&self) -> f64 {
        let transforms = (self.bank.inputs.rows() * (self.bank.inputs.depth() - 1)) as f64;
        transforms * cost::transform(self.size()) + 3.0 * self.period_cost()
    }
}

/// Of a pair for even and odd periods, the one for `period` and then the other.
#[inline]
fn in_turn<T>(period: Time, [even, odd]: &mut [T; 2]) -> [&mut T; 2] {
    if period % 2 == 0 { [even, odd] } else { [odd, even] }
}

/// Visits some of the steps of transforming `rows` one after another, as a row and a step in it.
#[inline]
fn for_each_step(
    rows: u64,
    per_row: usize,
    steps: Range<usize>,
    mut visit: impl FnMut(usize, usize),
) {
    for (first, row) in (0..steps.end).step_by(per_row).zip(rows_in(rows)) {
        for step in steps.start.max(first)..steps.end.min(first + per_row) {
            visit(row, step - first);
        }
    }
}
