//! The engine: a history, a first level and some levels, driven by the host's blocks.

use std::fmt;
use std::ops::Range;

use pulp::Arch;

use crate::direct::Direct;
use crate::filter::Filter;
use crate::first_level::FirstLevel;
use crate::history::{History, Time};
use crate::level::Level;
use crate::level_slot::LevelSlot;
use crate::scheduler::Timing;
use crate::simd::Aligned;
use crate::workers::{self, Pool};
use crate::{Block, Builder, Processor, kernels, planner};

/// Catching up aims to take this many frames, about 30 ms at 48 kHz.
const CATCH_UP_FRAMES: f64 = 1536.0;

/// The most that hurrying may add to the cost of a frame: about a quarter of a core at 48 kHz.
const MAX_HURRY: f64 = 5000.0;

/// Smaller partitions come round too often for a worker to be woken for them.
const SMALLEST_SHARED: usize = 1024;

/// Plays a sparse matrix of filters with no latency, in blocks of any length.
///
/// Only building and dropping it allocate or free. Without [`Workers`](crate::Workers), it never
/// locks or waits. How the blocks are cut
/// changes the output by rounding alone, and the same calls always give the same bits on one
/// machine.
///
/// Input samples that are not finite, or whose size is below 10⁻¹⁵ or above 10²⁰, count as zero.
pub struct Convolver {
    arch: Arch,
    outputs: usize,
    tail: usize,
    history: History,
    direct: Direct,
    first_level: FirstLevel,
    levels: Box<[LevelSlot]>,
    /// One output's current block of the first level's size.
    mix: Aligned,
    /// While catching up, the era of the history being followed.
    following: Option<u64>,
}

impl Convolver {
    /// Starts to describe a matrix with no filters.
    pub fn builder<'a>(inputs: usize, outputs: usize) -> Builder<'a> {
        Builder::new(inputs, outputs)
    }

    pub(crate) fn new(
        arch: Arch,
        builder: &Builder,
        short: &[Filter],
        long: &[Filter],
        sizes: &[usize],
    ) -> Self {
        let segments: Vec<_> = planner::segments(sizes).collect();
        let first_level = FirstLevel::new(arch, &segments[0], long);
        let mut bins = first_level.bins();
        let cost = planner::cost_per_frame(long, builder.block_length, sizes);
        let is_shared = builder.workers.are_wanted(cost);
        let mut levels = Vec::new();
        for segment in &segments[1..] {
            let pool = (is_shared && segment.size >= SMALLEST_SHARED).then(Pool::shared);
            // Each part transforms the inputs for itself, so there are no more than threads.
            let parts = if pool.is_some() { workers::threads() + 1 } else { 1 };
            for filters in by_output(long, parts) {
                let timing = Timing::next(builder.block_length);
                let level = Level::new(arch, segment, filters, bins, timing);
                bins += level.bins();
                if level.bins() > 0 {
                    levels.push(LevelSlot::new(arch, level, builder.inputs, pool.as_ref()));
                }
            }
        }
        Self {
            arch,
            outputs: builder.outputs,
            tail: builder.tail(),
            history: History::new(arch, builder.inputs, builder.tail(), sizes),
            direct: Direct::new(arch, builder.outputs, short),
            levels: levels.into(),
            mix: Aligned::zeros(first_level.size()),
            first_level,
            following: None,
        }
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.history.inputs()
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// For how many frames the output can sound after the input has stopped: the length of the
    /// longest filter, with its delay, less one.
    pub fn tail(&self) -> usize {
        self.tail
    }

    /// Whether the input has been silent for the whole [`tail`](Self::tail). Further silence then
    /// costs next to nothing and gives exact zeros.
    pub fn is_idle(&self) -> bool {
        let since = self.history.now() - self.tail.max(1) as Time;
        !(0..self.inputs()).any(|input| self.history.has_sounded_since(input, since))
    }

    /// Does what [`Processor::process`] does, on a slice for each channel.
    ///
    /// # Panics
    ///
    /// If the slices are not all of one length.
    pub fn process_slices(
        &mut self,
        input: &[impl AsRef<[f32]>],
        output: &mut [impl AsMut<[f32]>],
    ) {
        let input_lengths = input.iter().map(|channel| channel.as_ref().len());
        let mut lengths = input_lengths.chain(output.iter_mut().map(|out| out.as_mut().len()));
        let frames = lengths.next().unwrap_or(0);
        assert!(lengths.all(|length| length == frames), "channels must have the same length");

        let channel = |index: usize| input.get(index).map(AsRef::as_ref);
        let written = self.run(frames, &channel, &mut |index, start, samples| {
            if let Some(channel) = output.get_mut(index) {
                channel.as_mut()[start..][..samples.len()].copy_from_slice(samples);
            }
        });
        output.iter_mut().skip(written).for_each(|channel| channel.as_mut().fill(0.0));
    }

    /// Processes a block, and returns how many outputs it has given to `write(output, start,
    /// samples)`. The rest are silent.
    fn run<'a>(
        &mut self,
        frames: usize,
        input: &dyn Fn(usize) -> Option<&'a [f32]>,
        write: &mut dyn FnMut(usize, usize, &[f32]),
    ) -> usize {
        if frames == 0 {
            return 0;
        }
        if self.following.is_some() {
            // A copy that was cut short lacks the oldest input, so it is discarded.
            self.reset();
        }
        let has_sound = |samples| kernels::has_sound(self.arch, samples);
        if self.is_idle() && !(0..self.inputs()).filter_map(input).any(has_sound) {
            self.reset();
            return 0;
        }

        let (size, mut done) = (self.first_level.size(), 0);
        while done < frames {
            let time = self.history.now();
            let offset = (time % size as Time) as usize;
            let length = (size - offset).min(frames - done);
            for index in 0..self.inputs() {
                let samples = input(index).map_or(&[][..], |channel| &channel[done..][..length]);
                self.history.write(index, samples, size - offset);
            }
            self.history.advance(length);
            self.first_level.update(&self.history, offset..offset + length);
            for output in 0..self.outputs {
                write(output, done, self.render(output, time, offset..offset + length));
            }
            for level in &mut self.levels {
                level.work(&self.history, &mut { f64::MAX });
            }
            done += length;
        }
        self.outputs
    }

    /// An output's samples from `time` on, which are `part` of the first level's block.
    fn render(&mut self, output: usize, time: Time, part: Range<usize>) -> &[f32] {
        self.first_level.render(output, &mut self.mix);
        let mix = &mut self.mix[part];
        for samples in self.levels.iter().filter_map(|level| level.playing.samples(output, time)) {
            kernels::mix_in(self.arch, 1.0, &samples[..mix.len()], mix);
        }
        self.direct.mix_in(&self.history, output, time, mix);
        mix
    }

    /// What catching up may spend per frame: enough to gain on the playing convolver, and a share
    /// of the backlog.
    fn catch_up_rate(&self) -> f64 {
        let mut keeping_up = self.history.copy_cost(1)
            + self.first_level.block_cost() / self.first_level.size() as f64;
        let mut backlog = self.history.refill_cost() + self.first_level.refill_cost();
        for level in &self.levels {
            keeping_up += level.period_cost / level.playing.size() as f64;
            backlog += level.refill_cost;
        }
        keeping_up + (backlog / CATCH_UP_FRAMES).min(MAX_HURRY).max(keeping_up / 2.0)
    }
}

/// Cuts `filters`, which are sorted by output, into at most `parts` runs of whole outputs.
fn by_output<'a>(
    filters: &'a [Filter<'a>],
    parts: usize,
) -> impl Iterator<Item = &'a [Filter<'a>]> {
    let outputs = filters.last().map_or(1, |last| last.output + 1);
    let part = move |filter: &Filter| filter.output * parts / outputs;
    filters.chunk_by(move |a, b| part(a) == part(b))
}

impl Processor for Convolver {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let channel = |index: usize| (index < input.channels()).then(|| input.channel(index));
        let written = self.run(input.frames(), &channel, &mut |index, start, samples| {
            if index < output.channels() {
                output.channel_mut(index)[start..][..samples.len()].copy_from_slice(samples);
            }
        });
        output.iter_mut().skip(written).for_each(|channel| channel.fill(0.0));
    }

    /// Takes the same short time whatever the filters' length.
    fn reset(&mut self) {
        self.history.restart(0);
        self.first_level.reset();
        self.levels.iter_mut().for_each(LevelSlot::reset);
        self.following = None;
    }

    /// `playing` may have any shape and filters. If it is idle there is nothing to learn.
    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        let leader = &playing.history;
        if playing.is_idle() {
            self.reset();
            return true;
        }
        if self.following != Some(leader.era()) || !self.history.can_follow(leader) {
            self.reset();
            self.history.start_following(leader);
            self.following = Some(leader.era());
        }

        // The largest levels go first, because their work takes the longest to go stale.
        let budget = &mut (self.catch_up_rate() * frames as f64);
        let ready = self.history.follow(leader, frames, budget)
            && self.levels.iter_mut().rev().all(|level| level.work(&self.history, budget))
            && self.first_level.catch_up(&self.history, budget);
        if ready {
            self.following = None;
        }
        ready
    }
}

impl fmt::Debug for Convolver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sizes = vec![self.first_level.size()];
        sizes.extend(self.levels.iter().map(|level| level.playing.size()));
        sizes.dedup();
        formatter
            .debug_struct("Convolver")
            .field("inputs", &self.inputs())
            .field("outputs", &self.outputs)
            .field("tail", &self.tail)
            .field("partition_sizes", &sizes)
            .finish_non_exhaustive()
    }
}
