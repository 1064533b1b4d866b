//! Band-limited interpolation with a polyphase windowed sinc (Smith and Gossett 1984).

use std::ops::Range;

use crate::window::{kaiser_at, sinc};

/// Zero crossings on each side. With [`BETA`], the stop band is 90 dB down.
const CROSSINGS: f64 = 32.0;
const BETA: f64 = 9.0;
/// Phases to a zero crossing, at which linear interpolation errs by less than the stop band.
const FINE_PHASES: f64 = 512.0;
/// Independent sums in a dot product, so that the compiler can use vectors.
const LANES: usize = 8;

/// A low-pass filter at half the lower rate, tabulated at fractions of an input sample.
#[derive(Debug, Clone)]
pub struct Kernel {
    /// `phases + 1` rows of `taps`.
    table: Vec<f64>,
    taps: usize,
    phases: usize,
    /// Phases from one output sample to the next.
    step: f64,
}

impl Kernel {
    pub fn new(from: f64, to: f64, gain: f64) -> Self {
        assert!([from, to].iter().all(|rate| rate.is_finite() && *rate > 0.0), "impossible rate");
        let cutoff = (to / from).min(1.0);
        let taps = (2 * (CROSSINGS / cutoff).ceil() as usize).next_multiple_of(LANES);
        // The usual rates only ever land on a few phases, and then none needs interpolating.
        let most = (FINE_PHASES * cutoff).ceil() as usize;
        let exact = (1..=2 * most).find(|&phases| (phases as f64 * from / to).fract() == 0.0);
        let phases = exact.unwrap_or(most);
        let tap = |phase: usize, tap: usize| {
            let distance = (taps / 2 - 1) as f64 - tap as f64 + phase as f64 / phases as f64;
            let crossings = distance * cutoff;
            gain * cutoff * sinc(crossings) * kaiser_at(crossings / CROSSINGS, BETA)
        };
        let table = (0..(phases + 1) * taps).map(|index| tap(index / taps, index % taps)).collect();
        Self { table, taps, phases, step: phases as f64 * from / to }
    }

    /// How many output samples an impulse rings for on either side.
    pub fn ringing(&self) -> usize {
        ((self.taps / 2 * self.phases) as f64 / self.step).ceil() as usize
    }

    /// The given output `frames`, where frame 0 coincides with the first of `samples`.
    pub fn interpolate(&self, samples: &[f64], frames: Range<isize>) -> Vec<f64> {
        let phases = self.phases as isize;
        let output = |frame: isize| {
            let position = frame as f64 * self.step;
            let whole = position as isize - isize::from(position < 0.0);
            let first = whole.div_euclid(phases) - (self.taps / 2 - 1) as isize;
            let phase = whole.rem_euclid(phases) as usize;
            let value = self.filter(samples, first, phase);
            match position - whole as f64 {
                0.0 => value,
                fraction => value + fraction * (self.filter(samples, first, phase + 1) - value),
            }
        };
        frames.map(output).collect()
    }

    /// One row of the table against the samples from `first` on, which are silent beyond their ends.
    fn filter(&self, samples: &[f64], first: isize, phase: usize) -> f64 {
        let row = &self.table[phase * self.taps..][..self.taps];
        let row = row.get((-first).max(0) as usize..).unwrap_or_default();
        let samples = samples.get(first.max(0) as usize..).unwrap_or_default();
        if row.len() < self.taps || samples.len() < self.taps {
            return crate::level::dot(row, samples);
        }
        let mut sums = [0.0; LANES];
        for (taps, samples) in row.as_chunks::<LANES>().0.iter().zip(samples.as_chunks::<LANES>().0)
        {
            sums = std::array::from_fn(|lane| sums[lane] + taps[lane] * samples[lane]);
        }
        sums.iter().sum()
    }
}
