//! Describing and checking a filter matrix.

use pulp::Arch;

use crate::{Convolver, Error, Workers, direct, planner};
use crate::{MAX_CHANNELS, filter::Filter};

/// The longest filter, with its delay, and the longest history over all inputs. They keep a
/// mistyped delay from exhausting the memory.
const MAX_LENGTH: usize = 1 << 25;
const MAX_HISTORY: usize = 1 << 28;

/// Collects the filters of a [`Convolver`]. The taps are borrowed until it is built.
#[derive(Debug, Clone)]
pub struct Builder<'a> {
    pub(crate) inputs: usize,
    pub(crate) outputs: usize,
    pub(crate) filters: Vec<Filter<'a>>,
    pub(crate) block_length: usize,
    pub(crate) workers: Workers,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(inputs: usize, outputs: usize) -> Self {
        Self { inputs, outputs, filters: Vec::new(), block_length: 256, workers: Workers::Never }
    }

    /// Adds a filter from `input` to `output`, both counted from 0, whose first tap sounds after
    /// `delay` frames. Filters between the same pair of channels add up.
    pub fn filter(
        &mut self,
        input: usize,
        output: usize,
        delay: usize,
        taps: &'a [f32],
    ) -> &mut Self {
        self.filters.push(Filter { input, output, delay, taps });
        self
    }

    /// Plans for blocks of this many frames, in place of 256.
    ///
    /// Give the host's largest block. This only affects speed: blocks of any length can be processed.
    pub fn block_length(&mut self, frames: usize) -> &mut Self {
        self.block_length = frames.max(1);
        self
    }

    /// Lets worker threads help, which by default they never do.
    pub fn workers(&mut self, workers: Workers) -> &mut Self {
        self.workers = workers;
        self
    }

    /// Plans the partitions, transforms the filters and allocates all that processing needs.
    /// Call it away from the audio thread.
    ///
    /// # Errors
    ///
    /// If the matrix is too large, or a filter lies outside it, is too long or is not finite.
    pub fn build(&self) -> Result<Convolver, Error> {
        let Self { inputs, outputs, .. } = *self;
        if inputs.max(outputs) > MAX_CHANNELS {
            return Err(Error::TooManyChannels { inputs, outputs });
        }
        self.filters.iter().try_for_each(|filter| self.check(filter))?;
        Ok(self.assemble(Arch::new(), |filters| planner::plan(filters, self.block_length)))
    }

    /// Builds checked filters for an instruction set, with the partition sizes that `plan` gives.
    pub(crate) fn assemble(&self, arch: Arch, plan: impl Fn(&[Filter]) -> Vec<usize>) -> Convolver {
        let mut filters: Vec<_> = self.filters.iter().filter_map(Filter::trimmed).collect();
        filters.sort_by_key(|filter| (filter.output, filter.input));
        let (short, long): (Vec<_>, Vec<_>) =
            filters.into_iter().partition(|filter| filter.taps.len() <= direct::MAX_TAPS);
        Convolver::new(arch, self, &short, &long, &plan(&long))
    }

    fn check(&self, &Filter { input, output, delay, taps }: &Filter) -> Result<(), Error> {
        if input >= self.inputs || output >= self.outputs {
            return Err(Error::OutsideMatrix { input, output });
        }
        let limit = MAX_LENGTH.min(MAX_HISTORY / self.inputs);
        if delay.saturating_add(taps.len()) > limit {
            return Err(Error::TooLong { input, output, limit });
        }
        // A pass with no early exit is vectorised, which a search is not.
        if taps.iter().fold(true, |all, tap| all & tap.is_finite()) {
            return Ok(());
        }
        let tap = taps.iter().take_while(|tap| tap.is_finite()).count();
        Err(Error::NonFiniteTap { input, output, tap })
    }

    /// The length of the longest filter, with its delay, less one.
    pub(crate) fn tail(&self) -> usize {
        let filters = self.filters.iter().filter(|filter| !filter.taps.is_empty());
        filters.map(|filter| filter.end() - 1).max().unwrap_or(0)
    }
}
