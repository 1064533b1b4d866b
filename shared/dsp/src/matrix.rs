//! The matrix of filters that nearly every design ends in.

use std::collections::BTreeMap;

use crate::Signal;

/// A sparse matrix of FIR filters from inputs to outputs, both counted from 0, at one sample rate.
///
/// Taps come and go as `f64` but are kept as the `f32` in which they will be played, without their
/// leading and trailing zeros, since a matrix of halls runs to hundreds of megabytes.
#[derive(Debug, Clone, PartialEq)]
pub struct FilterMatrix {
    rate: f64,
    inputs: usize,
    outputs: usize,
    filters: BTreeMap<(usize, usize), Filter>,
}

/// One cell of a [`FilterMatrix`].
#[derive(Debug, Clone, PartialEq)]
pub struct Filter {
    /// The number of zeros before the first tap.
    pub delay: usize,
    /// The taps, of which the first and the last are not zero.
    pub taps: Vec<f32>,
}

impl Filter {
    /// The length, counting the delay.
    pub fn end(&self) -> usize {
        self.delay + self.taps.len()
    }
}

impl FilterMatrix {
    /// A matrix that passes nothing.
    pub fn new(rate: f64, inputs: usize, outputs: usize) -> Self {
        Self { rate, inputs, outputs, filters: BTreeMap::new() }
    }

    /// The sample rate in Hz.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The length of the longest filter, counting its delay.
    pub fn frames(&self) -> usize {
        self.filters.values().map(Filter::end).max().unwrap_or(0)
    }

    /// Adds `taps`, starting `delay` samples late, to what the cell already holds.
    ///
    /// # Panics
    ///
    /// If the cell is outside the matrix.
    pub fn add(&mut self, input: usize, output: usize, delay: usize, taps: &[f64]) {
        assert!(input < self.inputs && output < self.outputs, "no cell {input} → {output}");
        let (mut start, mut sum) = (delay, taps.to_vec());
        if let Some(old) = self.filters.remove(&(input, output)) {
            start = delay.min(old.delay);
            sum = vec![0.0; old.end().max(delay + taps.len()) - start];
            sum[delay - start..][..taps.len()].copy_from_slice(taps);
            for (sum, &tap) in sum[old.delay - start..].iter_mut().zip(&old.taps) {
                *sum += f64::from(tap);
            }
        }
        let sounds = |&tap: &f64| tap as f32 != 0.0;
        if let Some((first, last)) = sum.iter().position(sounds).zip(sum.iter().rposition(sounds)) {
            let taps = sum[first..=last].iter().map(|&tap| tap as f32).collect();
            self.filters.insert((input, output), Filter { delay: start + first, taps });
        }
    }

    /// Adds a `filter` of another matrix, times `gain`, as [`add`](Self::add) does.
    pub fn add_filter(&mut self, input: usize, output: usize, filter: &Filter, gain: f64) {
        let taps: Vec<f64> = filter.taps.iter().map(|&tap| gain * f64::from(tap)).collect();
        self.add(input, output, filter.delay, &taps);
    }

    /// Adds a channel of `responses` to each output of `input`, as [`add`](Self::add) does.
    pub fn add_row(&mut self, input: usize, delay: usize, responses: &Signal) {
        responses
            .iter()
            .enumerate()
            .for_each(|(output, taps)| self.add(input, output, delay, taps));
    }

    /// The impulse response of every output to one input.
    pub fn row(&self, input: usize) -> Signal {
        Signal::new(self.rate, (0..self.outputs).map(|to| self.response(input, to)).collect())
    }

    /// The impulse response of a cell from time zero, which is empty if the cell is.
    pub fn response(&self, input: usize, output: usize) -> Vec<f64> {
        self.filters.get(&(input, output)).map_or_else(Vec::new, |filter| {
            let taps = filter.taps.iter().map(|&tap| f64::from(tap));
            std::iter::repeat_n(0.0, filter.delay).chain(taps).collect()
        })
    }

    /// The input, output and filter of each cell that holds one.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, &Filter)> {
        self.filters.iter().map(|(&(input, output), filter)| (input, output, filter))
    }

    /// Replaces each filter by what `edit` makes of its input and its response, one at a time.
    pub fn rewrite(&mut self, mut edit: impl FnMut(usize, Vec<f64>) -> Vec<f64>) {
        for (input, output) in self.filters.keys().copied().collect::<Vec<_>>() {
            let taps = edit(input, self.response(input, output));
            self.filters.remove(&(input, output));
            self.add(input, output, 0, &taps);
        }
    }

    /// Multiplies every filter by `gain`.
    pub fn scale(&mut self, gain: f64) {
        for tap in self.filters.values_mut().flat_map(|filter| &mut filter.taps) {
            *tap = (f64::from(*tap) * gain) as f32;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filters_on_one_cell_add_up_and_lose_their_outer_zeros() {
        let mut matrix = FilterMatrix::new(48_000.0, 1, 2);
        matrix.add(0, 1, 3, &[0.0, 1.0, 2.0, 0.0]);
        matrix.add(0, 1, 2, &[0.5, 0.0, 0.0, -2.0]);
        assert_eq!(matrix.response(0, 1), [0.0, 0.0, 0.5, 0.0, 1.0]);
        assert_eq!(matrix.iter().next().unwrap().2.delay, 2);
        assert!(matrix.response(0, 0).is_empty());
    }
}
