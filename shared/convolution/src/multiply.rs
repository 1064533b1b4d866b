//! The vector kernel that multiplies spectra and sums the products.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use pulp::{Arch, Simd};

use crate::kernels::prefetch;
use crate::simd::{self, Complex, dispatch};

/// The least number of bytes by which prefetching runs ahead.
const MIN_PREFETCH: usize = 4096;

/// The vectors whose sums stay in registers. Their eight registers fit every instruction set.
const TILE_VECTORS: usize = 4;

type Tile<S> = [Complex<S>; TILE_VECTORS];

/// The number of floats in a tile, the unit in which spectra are multiplied and addressed.
pub(crate) fn tile_floats(arch: Arch) -> usize {
    2 * TILE_VECTORS * simd::lanes(arch)
}

/// An input spectrum times a partition's.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Product {
    /// The first tile of the input spectrum.
    pub input: u32,
    /// The partition's place among all the partitions.
    pub partition: u32,
}

/// The products that go to one output.
#[derive(Debug, Clone)]
pub(crate) struct Sum {
    /// The first tile of the output spectrum.
    pub output: usize,
    pub products: Range<usize>,
    /// Whether to add to the output spectrum, rather than replace it.
    pub adds: bool,
    /// Whether the next sum multiplies the same input spectra, in the same order.
    pub has_twin: bool,
}

/// The sums that make up one block of output.
#[derive(Debug)]
pub(crate) struct Selection {
    pub sums: Vec<Sum>,
    pub products: Box<[Product]>,
    /// A bit for each output row that has a sum.
    pub rows: u64,
}

impl Selection {
    /// The number of products in use.
    #[inline]
    pub fn count(&self) -> usize {
        self.sums.last().map_or(0, |sum| sum.products.end)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.sums.clear();
        self.rows = 0;
    }
}

/// Sums of products of spectra.
pub(crate) struct MultiplyAdd<'a> {
    pub inputs: &'a [f32],
    /// The first tile of every partition, then the second, and so on: the order of reading.
    pub partitions: &'a [f32],
    pub partition_count: usize,
    /// Whether the partitions are worth prefetching. If they are near the core, that only takes
    /// load slots.
    pub is_cold: bool,
}

impl MultiplyAdd<'_> {
    /// Computes the given tiles of each selection, into its own spectra.
    #[inline]
    pub fn run<const BLOCKS: usize>(
        &self,
        arch: Arch,
        tiles: Range<usize>,
        selections: [&Selection; BLOCKS],
        outputs: [&mut [f32]; BLOCKS],
    ) {
        if selections.iter().any(|selection| selection.rows != 0) {
            dispatch!(arch, |simd| self.run_on(simd, tiles, selections, outputs));
        }
    }

    /// All blocks and outputs take their turn at a tile while it is still in the cache.
    #[inline(always)]
    fn run_on<S: Simd, const BLOCKS: usize>(
        &self,
        simd: S,
        tiles: Range<usize>,
        selections: [&Selection; BLOCKS],
        outputs: [&mut [f32]; BLOCKS],
    ) {
        let inputs: &[Tile<S>] = cast_slice(self.inputs);
        let partitions: &[Tile<S>] = cast_slice(self.partitions);
        let outputs = outputs.map(cast_slice_mut::<_, Tile<S>>);
        // Each block's turn prefetches its share of a later tile, so that the memory is never idle.
        let tile_bytes = size_of::<Tile<S>>();
        let stride = if BLOCKS > 1 { self.partition_count * tile_bytes } else { 0 };
        for tile in tiles {
            for block in 0..BLOCKS {
                let distance = stride.max(MIN_PREFETCH) + block * tile_bytes / BLOCKS;
                let product = BlockProduct::<S, BLOCKS> {
                    products: &selections[block].products,
                    inputs: &inputs[tile..],
                    partitions: &partitions[tile * self.partition_count..],
                    prefetch: self.is_cold.then_some(distance),
                };
                product.run(simd, &selections[block].sums, &mut outputs[block][tile..]);
            }
        }
    }
}

/// The work of one of several blocks on one tile.
struct BlockProduct<'a, S: Simd, const BLOCKS: usize> {
    products: &'a [Product],
    inputs: &'a [Tile<S>],
    partitions: &'a [Tile<S>],
    /// How far ahead, in bytes. The processor's own prefetcher stops at the ends of pages.
    prefetch: Option<usize>,
}

impl<S: Simd, const BLOCKS: usize> BlockProduct<'_, S, BLOCKS> {
    #[inline(always)]
    fn run(&self, simd: S, sums: &[Sum], outputs: &mut [Tile<S>]) {
        let mut sums = sums.iter();
        while let Some(sum) = sums.next() {
            // Two tiles of sums take sixteen registers.
            if S::REGISTER_COUNT >= 32
                && sum.has_twin
                && let Some(twin) = sums.next()
            {
                self.accumulate(simd, [sum, twin], outputs);
            } else {
                self.accumulate(simd, [sum], outputs);
            }
        }
    }

    /// Computes sums that have the same inputs, loading each input once.
    #[inline(always)]
    fn accumulate<const SUMS: usize>(&self, simd: S, sums: [&Sum; SUMS], outputs: &mut [Tile<S>]) {
        let mut totals = [Tile::<S>::zeroed(); SUMS];
        for s in 0..SUMS {
            if sums[s].adds {
                totals[s] = outputs[sums[s].output];
            }
        }
        for (index, product) in self.products[sums[0].products.clone()].iter().enumerate() {
            let x = &self.inputs[product.input as usize];
            for s in 0..SUMS {
                let partition = self.products[sums[s].products.start + index].partition;
                let h = &self.partitions[partition as usize];
                if let Some(distance) = self.prefetch {
                    prefetch(&h[..TILE_VECTORS / BLOCKS], distance);
                }
                for n in 0..TILE_VECTORS {
                    totals[s][n] = totals[s][n].plus_product(simd, x[n], h[n]);
                }
            }
        }
        for s in 0..SUMS {
            outputs[sums[s].output] = totals[s];
        }
    }
}
