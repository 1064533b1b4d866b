//! The cost model, in nanoseconds on a desktop processor with wide vectors.
//!
//! It chooses the plan and paces the work. No clock is ever read, so the model's errors cost some
//! speed or evenness but never change a result from one run to the next.

/// Copying one sample between histories.
pub(crate) const COPY: f64 = 0.3;

/// Looking at one level for one output during one run of frames.
pub(crate) const VISIT: f64 = 12.0;

/// One transform in either direction, with its loading or storing. A pass does two bits of the
/// size, so an even power of two takes as many passes as the next larger.
pub(crate) fn transform(size: usize) -> f64 {
    let bits = size.ilog2() | 1;
    // Past 2¹¹ bins a spectrum leaves the first-level cache, and past 2¹⁶ the second.
    let out_of_cache = f64::from(bits.saturating_sub(11) + 4 * size.ilog2().saturating_sub(16));
    25.0 + size as f64 * (0.08 * f64::from(bits) + 0.15 * out_of_cache)
}

/// The multiply-add of one partition.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ProductCost {
    fetched: f64,
    cached: f64,
}

impl ProductCost {
    /// When `bins` bins of filters are read before the partition comes round again, it is fetched
    /// from the core's own cache, the shared cache or memory.
    pub fn new(size: usize, bins: usize) -> Self {
        const CACHED: f64 = 0.09;
        let per_bin = match bins * size_of::<[f32; 2]>() {
            ..500_000 => CACHED,
            500_000..8_000_000 => 0.2,
            _ => 0.45,
        };
        Self { fetched: 2.0 + size as f64 * per_bin, cached: 2.0 + size as f64 * CACHED }
    }

    /// The cost of partitions that are fetched for each block, and of those fetched once for two.
    #[inline]
    pub fn of(self, single: usize, paired: usize) -> f64 {
        single as f64 * self.fetched + paired as f64 * (self.fetched + self.cached) / 2.0
    }
}
