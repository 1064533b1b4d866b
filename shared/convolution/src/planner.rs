//! Choosing the sizes of the partitions.
//!
//! The first level starts at tap 0. Each later level starts at twice its partition size, which
//! leaves one period to gather a block of input and another to work on it. A plan is thus just a
//! rising list of powers of two, and there are few enough to price them all.

use std::ops::Range;

use crate::cost::{self, ProductCost};
use crate::filter::Filter;
use crate::transform::MIN_SIZE;

/// Sizes run from 64 to 262,144.
const SIZES: usize = 13;

/// A spectrum takes two floats per tap, so this keeps spectra within 2.5 times the filters' size.
const MAX_PADDING: f64 = 1.25;

/// Where short filters make that impossible, plans may still be this much larger than the least,
/// or a long filter among them would be cut into thousands of the smallest partitions.
const MIN_LEEWAY: f64 = 1.05;

/// How many partitions into the filters a level after the first level starts.
pub(crate) const LEAD: usize = 2;

/// A stretch of every filter, cut into partitions of one size.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Segment {
    pub size: usize,
    /// Partition `n` holds the taps from `n * size` on.
    pub partitions: Range<usize>,
}

impl Segment {
    fn new(size: usize, is_head: bool, next_size: Option<usize>) -> Self {
        let start = if is_head { 0 } else { LEAD };
        Self { size, partitions: start..next_size.map_or(usize::MAX, |next| LEAD * next / size) }
    }

    /// The partitions that `filter` reaches into.
    pub fn partitions_of(&self, filter: &Filter) -> Range<usize> {
        let start = self.partitions.start.max(filter.delay / self.size);
        start..self.partitions.end.min(filter.end().div_ceil(self.size))
    }
}

/// The first level's segment, then those of the later levels.
pub(crate) fn segments(sizes: &[usize]) -> impl Iterator<Item = Segment> {
    (0..sizes.len()).map(|n| Segment::new(sizes[n], n == 0, sizes.get(n + 1).copied()))
}

/// What a segment holds.
#[derive(Debug, Clone, Copy, Default)]
struct Load {
    partitions: usize,
    /// Those at the segment's start.
    first_partitions: usize,
    inputs: usize,
    outputs: usize,
}

impl Load {
    fn new(segment: &Segment, filters: &[Filter]) -> Self {
        let (mut load, mut inputs, mut outputs) = (Self::default(), 0u64, 0u64);
        for filter in filters {
            let partitions = segment.partitions_of(filter);
            if !partitions.is_empty() {
                load.partitions += partitions.len();
                load.first_partitions += usize::from(partitions.start == segment.partitions.start);
                inputs |= 1 << filter.input;
                outputs |= 1 << filter.output;
            }
        }
        Self {
            inputs: inputs.count_ones() as usize,
            outputs: outputs.count_ones() as usize,
            ..load
        }
    }
}

/// Prices plans for one matrix and block length.
struct Planner<'a> {
    filters: &'a [Filter<'a>],
    block_length: usize,
    /// Segments recur from plan to plan. See [`Planner::load`] for the order.
    loads: Vec<Option<Load>>,
}

#[derive(Debug, Clone, Copy, Default)]
struct Price {
    cost_per_frame: f64,
    bins: usize,
}

impl<'a> Planner<'a> {
    fn new(filters: &'a [Filter<'a>], block_length: usize) -> Self {
        Self { filters, block_length, loads: vec![None; 2 * SIZES * (SIZES + 2)] }
    }

    fn load(&mut self, segment: &Segment) -> Load {
        let size = (segment.size / MIN_SIZE).ilog2() as usize;
        let end = (segment.partitions.end.ilog2() as usize).min(SIZES + 1);
        let index = 2 * (size * (SIZES + 2) + end) + segment.partitions.start.min(1);
        *self.loads[index].get_or_insert_with(|| Load::new(segment, self.filters))
    }

    fn price(&mut self, sizes: &[usize]) -> Price {
        // A run of frames ends wherever a host's block or a first level's block does.
        let (block, first_level) = (self.block_length as f64, sizes[0] as f64);
        let common = sizes[0].min(1 << self.block_length.trailing_zeros()) as f64;
        let runs_per_frame = 1.0 / block + 1.0 / first_level - common / (block * first_level);

        let mut price = Price::default();
        for segment in segments(sizes) {
            let (load, size) = (self.load(&segment), segment.size);
            price.bins += load.partitions * size;
            let products = ProductCost::new(size, price.bins);
            let (first, later) = (load.first_partitions, load.partitions - load.first_partitions);
            let transforms = (load.inputs + load.outputs) as f64 * cost::transform(size);
            let visits = (load.outputs + 2) as f64 * cost::VISIT;
            let (per_period, per_run) = match segment.partitions.start {
                0 => (products.of(later, 0), visits + transforms + products.of(first, 0)),
                _ => (transforms + products.of(first, later), visits),
            };
            price.cost_per_frame += per_period / size as f64 + per_run * runs_per_frame;
        }
        price
    }
}

/// The first level is transformed on every call, however short, and hosts often send far less than
/// the largest block that they announce. So it only grows past 256 for blocks of offline length.
fn largest_head(block_length: usize) -> usize {
    const OFFLINE: usize = 1 << 15;
    if block_length >= OFFLINE {
        OFFLINE
    } else {
        block_length.next_power_of_two().clamp(MIN_SIZE, 256)
    }
}

/// What a plan costs by the model.
pub(crate) fn cost_per_frame(filters: &[Filter], block_length: usize, sizes: &[usize]) -> f64 {
    Planner::new(filters, block_length).price(sizes).cost_per_frame
}

/// The cheapest partition sizes among those that waste little memory, the first level's first.
pub(crate) fn plan(filters: &[Filter], block_length: usize) -> Vec<usize> {
    let length = filters.iter().map(Filter::end).max().unwrap_or(0);
    let taps: usize = filters.iter().map(|filter| filter.taps.len()).sum();
    let largest_head = largest_head(block_length);
    let all_sizes = (0..SIZES).map(|n| MIN_SIZE << n);
    let usable = all_sizes.filter(|&size| size <= largest_head || LEAD * size < length).count();

    let mut planner = Planner::new(filters, block_length);
    let sizes = |choice: usize| -> Vec<usize> {
        (0..usable).filter(|n| choice >> n & 1 == 1).map(|n| MIN_SIZE << n).collect()
    };
    let plans = (1..1 << usable).map(sizes).filter(|sizes| sizes[0] <= largest_head);

    let least_bins = planner.price(&[MIN_SIZE]).bins;
    let most_bins = (MAX_PADDING * taps as f64).max(MIN_LEEWAY * least_bins as f64);
    let priced = plans.map(|sizes| (planner.price(&sizes), sizes));
    let compact = priced.filter(|(price, _)| price.bins as f64 <= most_bins);
    let best = compact.min_by(|(a, _), (b, _)| a.cost_per_frame.total_cmp(&b.cost_per_frame));
    best.map_or_else(|| vec![MIN_SIZE], |(_, sizes)| sizes)
}
