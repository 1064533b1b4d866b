//! The recent input, from which all other state can be rebuilt.

use pulp::Arch;

use crate::cost;
use crate::kernels;
use crate::simd::{Aligned, MAX_LANES};
use crate::transform::MAX_PIECE;

/// Frames since the convolver last woke. Earlier times are silent.
pub(crate) type Time = i64;

/// A level reads two blocks, at any time during a third.
const BLOCKS_READ: usize = 3;

const LONG_AGO: Time = Time::MIN / 2;

/// For the sake of a longer successor, one or two inputs keep this many frames whatever the
/// filters' length. More inputs keep steeply fewer, since their rings would push the spectra out of
/// the cache.
const SPARE_FRAMES: usize = 1 << 18;

/// A ring of samples for each input. Forgetting moves a bound and clears nothing.
pub(crate) struct History {
    arch: Arch,
    samples: Aligned,
    silence: Aligned,
    capacity: usize,
    /// Samples are kept and forgotten in pages, which no block of the first level or piece of a
    /// transform straddles. Short pages let many short rings stay in the cache.
    page: Time,
    /// For each input, the time just after its last sound.
    silent_since: Box<[Time]>,
    /// The page boundary at which recording began.
    start: Time,
    now: Time,
    /// Where `now` falls in each ring.
    position: usize,
    /// Counts restarts, so that a follower notices when its times have lost their meaning.
    era: u64,
}

impl History {
    /// A history for filters with this tail, in partitions of these rising sizes.
    pub fn new(arch: Arch, inputs: usize, tail: usize, sizes: &[usize]) -> Self {
        let (head, largest) = (sizes[0], sizes[sizes.len() - 1]);
        let spare = 4 * SPARE_FRAMES / inputs.max(2).pow(2);
        let page = largest.min(MAX_PIECE).max(head);
        Self::keeping(arch, inputs, tail.max(spare).max(BLOCKS_READ * largest), page)
    }

    /// A history with only what a level of this size reads.
    pub fn for_level(arch: Arch, inputs: usize, size: usize) -> Self {
        Self::keeping(arch, inputs, BLOCKS_READ * size, size.min(MAX_PIECE))
    }

    fn keeping(arch: Arch, inputs: usize, frames: usize, page: usize) -> Self {
        let capacity = frames.next_multiple_of(page) + 2 * page;
        Self {
            arch,
            samples: Aligned::zeros(inputs * (capacity + MAX_LANES)),
            silence: Aligned::zeros(page),
            capacity,
            page: page as Time,
            silent_since: vec![LONG_AGO; inputs].into(),
            start: 0,
            now: 0,
            position: 0,
            era: 0,
        }
    }

    #[inline]
    pub fn inputs(&self) -> usize {
        self.silent_since.len()
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.now
    }

    #[inline]
    pub fn era(&self) -> u64 {
        self.era
    }

    /// Whether `input` has sounded at `time` or after it.
    #[inline]
    pub fn has_sounded_since(&self, input: usize, time: Time) -> bool {
        self.silent_since[input] > time
    }

    /// Forgets everything, and sets the clock to a page boundary.
    pub fn restart(&mut self, time: Time) {
        self.silent_since.fill(LONG_AGO);
        (self.start, self.now, self.position) = (time, time, 0);
        self.era += 1;
    }

    /// The frames from `time` to the end of its page.
    #[inline]
    fn rest_of_page(&self, time: Time) -> Time {
        self.page - (time & (self.page - 1))
    }

    /// The earliest time that is still kept when the clock shows `now`.
    #[inline]
    fn horizon(&self, now: Time) -> Time {
        now + self.rest_of_page(now) - self.capacity as Time
    }

    #[inline]
    fn oldest(&self) -> Time {
        self.start.max(self.horizon(self.now))
    }

    /// Rings are a cache line more than a whole number of pages apart, to share no cache set.
    #[inline]
    fn ring_start(&self, input: usize) -> usize {
        input * (self.capacity + MAX_LANES)
    }

    /// Up to `length` samples from `time` on, as far as the end of their page.
    #[inline]
    pub fn read(&self, input: usize, time: Time, length: usize) -> &[f32] {
        let length = length.min(self.rest_of_page(time) as usize);
        if time < self.oldest() {
            return &self.silence[..length];
        }
        let position = self.position as Time - (self.now - time);
        let wrapped = if position < 0 { position + self.capacity as Time } else { position };
        &self.samples[self.ring_start(input) + wrapped as usize..][..length]
    }

    /// Records an input's next samples, and zeros after them up to `padded_length`, which must
    /// stay within the page.
    pub fn write(&mut self, input: usize, samples: &[f32], padded_length: usize) {
        let start = self.ring_start(input) + self.position;
        let (copy, padding) = self.samples[start..][..padded_length].split_at_mut(samples.len());
        if !padding.is_empty() {
            padding.fill(0.0);
        }
        // With many inputs, there are more streams than the processor follows by itself.
        kernels::prefetch(copy, size_of_val(copy));
        if kernels::copy_sound(self.arch, samples, copy) {
            let zeros = copy.iter().rev().take_while(|&&sample| sample == 0.0).count();
            self.silent_since[input] = self.now + (copy.len() - zeros) as Time;
        }
    }

    /// Moves the clock on, once every input is written.
    #[inline]
    pub fn advance(&mut self, frames: usize) {
        self.now += frames as Time;
        self.position += frames;
        if self.position == self.capacity {
            self.position = 0;
        }
    }

    /// Restarts at the earliest time that both this history and `leader` can hold.
    pub fn start_following(&mut self, leader: &Self) {
        let earliest = leader.oldest().max(self.horizon(leader.now));
        // The leader's pages may be shorter, and then the first of ours begins in silence.
        let unknown = self.page - self.rest_of_page(earliest);
        self.restart(earliest - unknown);
        (0..self.inputs()).for_each(|input| self.write(input, &[], unknown as usize));
        self.advance(unknown as usize);
    }

    /// Whether `leader` still holds what comes next.
    pub fn can_follow(&self, leader: &Self) -> bool {
        (leader.oldest()..=leader.now).contains(&self.now)
    }

    /// Copies from `leader` while the budget lasts, and in any case what its next `frames` will
    /// overwrite. Tells whether both now show the same time.
    pub fn follow(&mut self, leader: &Self, frames: usize, budget: &mut f64) -> bool {
        let endangered = leader.horizon(leader.now + frames as Time);
        while self.now < leader.now && (*budget > 0.0 || self.now < endangered) {
            let in_page = self.rest_of_page(self.now).min(leader.rest_of_page(self.now));
            let length = (leader.now - self.now).min(in_page) as usize;
            for input in 0..self.inputs() {
                let known = input < leader.inputs();
                let samples = if known { leader.read(input, self.now, length) } else { &[] };
                self.write(input, samples, length);
            }
            self.advance(length);
            *budget -= self.copy_cost(length);
        }
        self.now == leader.now
    }

    /// The cost of following a leader for `frames`.
    pub fn copy_cost(&self, frames: usize) -> f64 {
        cost::COPY * (self.inputs().max(1) * frames) as f64
    }

    /// The cost of following a leader over all that can be kept.
    pub fn refill_cost(&self) -> f64 {
        self.copy_cost(self.capacity)
    }
}
