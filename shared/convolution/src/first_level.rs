//! The first partitions, which answer within the call.
//!
//! An output sample depends on no later input, so a block that is only partly known can be
//! transformed with zeros for the rest. When the host's blocks line up with the first level's, this
//! costs one transform per block and channel, and nothing is convolved in the time domain.

use std::ops::Range;

use pulp::Arch;

use crate::bank::Bank;
use crate::cost;
use crate::filter::Filter;
use crate::history::{History, Time};
use crate::multiply::Selection;
use crate::planner::Segment;
use crate::simd::Aligned;
use crate::spectra::{self, rows_in};

pub(crate) struct FirstLevel {
    bank: Bank,
    /// The first block that has no slot among the input spectra yet.
    next_block: Time,
    first: Selection,
    later: Selection,
    /// The later partitions' share of the output spectra, kept while a block arrives in parts.
    earlier: Aligned,
    outputs: Aligned,
}

impl FirstLevel {
    pub fn new(arch: Arch, segment: &Segment, filters: &[Filter]) -> Self {
        let bank = Bank::new(arch, segment, filters);
        Self {
            next_block: 0,
            first: bank.first.selection(),
            later: bank.later.selection(),
            earlier: bank.output_spectra(),
            outputs: bank.output_spectra(),
            bank,
        }
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.bank.size()
    }

    pub fn reset(&mut self) {
        self.bank.inputs.reset();
        self.next_block = 0;
    }

    /// Computes the output spectra for the frames just recorded, which are `part` of a block.
    pub fn update(&mut self, history: &History, part: Range<usize>) {
        let is_new = history.now() > self.next_block * self.size() as Time;
        let is_whole = part.len() == self.size();
        if is_new {
            self.open_block();
        }
        self.transform_block(history);

        let Bank { inputs, first, later, .. } = &self.bank;
        if is_new {
            later.select(inputs, 0, 0, &mut self.later);
            let spectra = if is_whole { &mut self.outputs } else { &mut self.earlier };
            later.multiply(inputs, 0..later.tiles(), [&self.later], [spectra]);
        }
        if !is_whole {
            self.outputs.copy_from_slice(&self.earlier);
        }
        first.select(inputs, 0, self.later.rows, &mut self.first);
        first.multiply(inputs, 0..first.tiles(), [&self.first], [&mut self.outputs]);
    }

    /// Overwrites `block` with an output's current block, which is right as far as the input is
    /// known. This uses up its spectrum.
    pub fn render(&mut self, output: usize, block: &mut [f32]) {
        let Some(row) = self.bank.outputs.among(output, self.first.rows | self.later.rows) else {
            return block.fill(0.0);
        };
        let size = self.size();
        let spectrum = &mut self.outputs[row * spectra::stride(size)..][..2 * size];
        for step in 0..self.bank.transform.steps() {
            self.bank.transform.inverse(step, spectrum, block);
        }
    }

    /// Transforms the complete blocks that it has missed while the budget lasts, and tells whether
    /// none is left.
    pub fn catch_up(&mut self, history: &History, budget: &mut f64) -> bool {
        let current = history.now() / self.size() as Time;
        self.next_block = self.next_block.max(current - self.bank.inputs.depth() as Time);
        while self.next_block < current && *budget > 0.0 {
            self.open_block();
            self.transform_block(history);
            *budget -= self.block_cost();
        }
        self.next_block == current
    }

    /// The cost of catching up with one block.
    pub fn block_cost(&self) -> f64 {
        self.bank.inputs.rows() as f64 * cost::transform(self.size())
    }

    /// The cost of catching up from nothing.
    pub fn refill_cost(&self) -> f64 {
        self.bank.inputs.depth() as f64 * self.block_cost()
    }

    /// The number of bins in the filters' spectra.
    pub fn bins(&self) -> usize {
        self.bank.bins()
    }

    fn open_block(&mut self) {
        self.bank.inputs.push(self.next_block);
        self.next_block += 1;
    }

    fn transform_block(&mut self, history: &History) {
        for row in rows_in(self.bank.inputs.find_sound(history)) {
            for step in 0..self.bank.transform.steps() {
                self.bank.inputs.transform(&self.bank.transform, history, row, step);
            }
        }
    }
}
