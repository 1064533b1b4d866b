//! One segment of the filter matrix, cut into partitions, with the delay line that they need.

use pulp::Arch;

use crate::filter::Filter;
use crate::kernels::FLOOR;
use crate::partitions::{Partitions, Place};
use crate::planner::Segment;
use crate::simd::Aligned;
use crate::spectra::{self, InputSpectra, rows_in};
use crate::transform::Transform;

/// Partitions up to this size come round so often that they stay in the core's own cache, if they
/// have no more than this many bins in all.
const WARM_SIZE: usize = 256;
const CACHED_BINS: usize = 1 << 16;

/// What the first level and the levels have in common.
pub(crate) struct Bank {
    pub transform: Transform,
    pub inputs: InputSpectra,
    pub outputs: Rows,
    /// The partitions at the segment's start, which need the newest block of input.
    pub first: Partitions,
    /// The others, whose share of an output block is known a block earlier.
    pub later: Partitions,
}

/// The channels that a segment uses, as a bit for each. They have a row each, in their order.
#[derive(Clone, Copy)]
pub(crate) struct Rows(u64);

impl Rows {
    #[inline]
    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline]
    fn of(self, channel: usize) -> usize {
        Self(self.0 & ((1 << channel) - 1)).count()
    }

    /// The row of `channel`, if it has one whose bit is set in `rows`.
    #[inline]
    pub fn among(self, channel: usize, rows: u64) -> Option<usize> {
        (self.0 >> channel & 1 == 1).then(|| self.of(channel)).filter(|row| rows >> row & 1 == 1)
    }
}

impl Bank {
    /// Transforms a segment of `filters`, which are sorted by output and then by input.
    pub fn new(arch: Arch, segment: &Segment, filters: &[Filter]) -> Self {
        let transform = Transform::new(arch, segment.size);
        let sources = sources(segment, filters);
        let rows = |channel: fn(&Filter) -> usize| {
            Rows(sources.iter().fold(0, |bits, source| bits | 1 << channel(&source.cell[0])))
        };
        let (inputs, outputs) = (rows(|filter| filter.input), rows(|filter| filter.output));
        let age = |source: &Source| source.index - segment.partitions.start;
        let depth = sources.iter().map(age).max().unwrap_or(0) + 1;

        let place = |source: &Source| Place {
            output_row: outputs.of(source.cell[0].output) as u8,
            input_row: inputs.of(source.cell[0].input) as u8,
            age: age(source) as u32,
        };
        let (first, later): (Vec<_>, Vec<_>) = sources.into_iter().partition(|each| age(each) == 0);
        let is_cold =
            segment.size > WARM_SIZE || (first.len() + later.len()) * segment.size > CACHED_BINS;
        let [first, later] = [first, later].map(|sources| {
            let places = sources.iter().map(place).collect();
            Partitions::new(arch, &transform, is_cold, places, |index, taps| {
                sources[index].gather(taps)
            })
        });
        let inputs = InputSpectra::new(rows_in(inputs.0).collect(), segment.size, depth);
        Self { transform, inputs, outputs, first, later }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.transform.size()
    }

    /// The number of bins in the filters' spectra.
    pub fn bins(&self) -> usize {
        (self.first.count() + self.later.count()) * self.size()
    }

    /// Room for a spectrum of each output row.
    pub fn output_spectra(&self) -> Aligned {
        Aligned::zeros(self.outputs.count() * spectra::stride(self.size()))
    }
}

/// A partition before it is transformed.
struct Source<'a> {
    /// The filters of one cell.
    cell: &'a [Filter<'a>],
    index: usize,
}

impl Source<'_> {
    /// Writes the taps, divided by the gain of the inverse transform.
    fn gather(&self, taps: &mut [f32]) {
        let (size, scale) = (taps.len(), (taps.len() as f32).recip());
        taps.fill(0.0);
        for filter in self.cell {
            let part = filter.within(self.index * size..(self.index + 1) * size);
            for (sum, &tap) in taps[part.delay - self.index * size..].iter_mut().zip(part.taps) {
                *sum += scale * if tap.abs() < FLOOR { 0.0 } else { tap };
            }
        }
    }
}

/// The segment's partitions that are not silent, in the order of the filters.
fn sources<'a>(segment: &Segment, filters: &'a [Filter<'a>]) -> Vec<Source<'a>> {
    let mut sources = Vec::new();
    for cell in filters.chunk_by(|a, b| (a.input, a.output) == (b.input, b.output)) {
        let mut indices = Vec::new();
        for filter in cell {
            indices.extend(segment.partitions_of(filter).filter(|index| {
                let part = filter.within(index * segment.size..(index + 1) * segment.size);
                part.taps.iter().any(|tap| tap.abs() >= FLOOR)
            }));
        }
        indices.sort_unstable();
        indices.dedup();
        sources.extend(indices.into_iter().map(|index| Source { cell, index }));
    }
    sources
}
