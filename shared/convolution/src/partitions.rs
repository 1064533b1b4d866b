//! Partitions of the filters as spectra, and their products with the input spectra.

use std::ops::Range;

use pulp::Arch;

use crate::multiply::{self, MultiplyAdd, Product, Selection, Sum};
use crate::simd::Aligned;
use crate::spectra::{self, InputSpectra};
use crate::transform::Transform;

/// Where a partition belongs. Only the channels that a segment uses have a row in it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place {
    pub output_row: u8,
    pub input_row: u8,
    /// Its distance from the segment's start, and so the age of the input that it multiplies.
    pub age: u32,
}

/// The spectra of some partitions of one size.
pub(crate) struct Partitions {
    arch: Arch,
    size: usize,
    tile_floats: usize,
    /// See [`MultiplyAdd::is_cold`].
    is_cold: bool,
    places: Box<[Place]>,
    /// The partitions of each output row that has any.
    rows: Box<[Row]>,
    spectra: Aligned,
}

struct Row {
    partitions: Range<usize>,
    /// Whether its partitions lie where the next row's do, as in a full matrix.
    has_twin: bool,
}

impl Partitions {
    /// `places` are sorted by output row, and `gather(index, taps)` writes the taps for one.
    pub fn new(
        arch: Arch,
        transform: &Transform,
        is_cold: bool,
        places: Box<[Place]>,
        gather: impl Fn(usize, &mut [f32]),
    ) -> Self {
        let source = |place: &Place| (place.input_row, place.age);
        let mut runs = places.chunk_by(|a, b| a.output_row == b.output_row).peekable();
        let (mut rows, mut start) = (Vec::new(), 0);
        while let Some(run) = runs.next() {
            let is_twin = |next: &&[Place]| run.iter().map(source).eq(next.iter().map(source));
            let has_twin = runs.peek().is_some_and(is_twin);
            rows.push(Row { partitions: start..start + run.len(), has_twin });
            start += run.len();
        }
        let tile_floats = multiply::tile_floats(arch);
        let spectra = transform_all(transform, places.len(), gather, tile_floats);
        let (size, rows) = (transform.size(), rows.into());
        Self { arch, size, tile_floats, is_cold, places, rows, spectra }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// The number of tiles in a spectrum.
    #[inline]
    pub fn tiles(&self) -> usize {
        2 * self.size / self.tile_floats
    }

    /// An empty selection with room for everything, so that selecting never allocates.
    pub fn selection(&self) -> Selection {
        Selection {
            sums: Vec::with_capacity(self.rows.len()),
            products: vec![Product::default(); self.count()].into(),
            rows: 0,
        }
    }

    /// Selects the partitions whose input is not silent, for the output block that comes `ahead`
    /// blocks after the newest input's own. The rows in `adding` will be added to, not replaced.
    pub fn select(
        &self,
        inputs: &InputSpectra,
        ahead: usize,
        adding: u64,
        selection: &mut Selection,
    ) {
        let stride = spectra::stride(self.size) / self.tile_floats;
        selection.clear();
        for Row { partitions, has_twin } in &self.rows {
            let start = selection.count();
            let mut end = start;
            for (index, place) in partitions.clone().zip(&self.places[partitions.clone()]) {
                if let Some(slot) = inputs.find(place.input_row.into(), place.age as usize - ahead)
                {
                    let input = (slot * stride) as u32;
                    selection.products[end] = Product { input, partition: index as u32 };
                    end += 1;
                }
            }
            let products = start..end;
            if !products.is_empty() {
                let row = usize::from(self.places[partitions.start].output_row);
                let adds = adding >> row & 1 == 1;
                selection.sums.push(Sum {
                    output: row * stride,
                    products,
                    adds,
                    has_twin: *has_twin,
                });
                selection.rows |= 1 << row;
            }
        }
    }

    /// Computes some tiles of each selection, into its own spectra.
    #[inline]
    pub fn multiply<const BLOCKS: usize>(
        &self,
        inputs: &InputSpectra,
        tiles: Range<usize>,
        selections: [&Selection; BLOCKS],
        outputs: [&mut [f32]; BLOCKS],
    ) {
        let multiply_add = MultiplyAdd {
            inputs: inputs.all(),
            partitions: &self.spectra,
            partition_count: self.count(),
            is_cold: self.is_cold,
        };
        multiply_add.run(self.arch, tiles, selections, outputs);
    }
}

/// The spectra of `count` partitions, in the order in which [`MultiplyAdd`] reads them.
fn transform_all(
    transform: &Transform,
    count: usize,
    gather: impl Fn(usize, &mut [f32]),
    tile_floats: usize,
) -> Aligned {
    let size = transform.size();
    let mut spectra = Aligned::zeros(count * 2 * size);
    let (mut taps, silence) = (Aligned::zeros(size), Aligned::zeros(size));
    let mut spectrum = Aligned::zeros(2 * size);
    for index in 0..count {
        gather(index, &mut taps);
        for step in 0..transform.steps() {
            let samples = |start, length| [&taps[start..start + length], &silence[..length]];
            transform.forward(step, samples, &mut spectrum);
        }
        let places = spectra.chunks_exact_mut(tile_floats).skip(index).step_by(count);
        for (place, tile) in places.zip(spectrum.chunks_exact(tile_floats)) {
            place.copy_from_slice(tile);
        }
    }
    spectra
}
