//! Gains, delays and other filters of a few taps, played straight from the history.

use pulp::Arch;

use crate::filter::Filter;
use crate::history::{History, Time};
use crate::kernels;

/// Up to this length, a filter costs less in the time domain than its share of a transform.
pub(crate) const MAX_TAPS: usize = 8;

#[derive(Clone, Copy)]
struct Tap {
    input: usize,
    delay: Time,
    gain: f32,
}

pub(crate) struct Direct {
    arch: Arch,
    by_output: Box<[Vec<Tap>]>,
}

impl Direct {
    pub fn new(arch: Arch, outputs: usize, filters: &[Filter]) -> Self {
        let mut by_output = vec![Vec::new(); outputs];
        for &Filter { input, output, delay, taps } in filters {
            let taps = (delay as Time..).zip(taps).map(|(delay, &gain)| Tap { input, delay, gain });
            by_output[output].extend(taps.filter(|tap| tap.gain.abs() >= kernels::FLOOR));
        }
        Self { arch, by_output: by_output.into() }
    }

    /// Adds an output's samples from `time` on to `mix`.
    #[inline]
    pub fn mix_in(&self, history: &History, output: usize, time: Time, mix: &mut [f32]) {
        for &Tap { input, delay, gain } in &self.by_output[output] {
            let mut done = 0;
            while done < mix.len() && history.has_sounded_since(input, time - delay) {
                let samples = history.read(input, time - delay + done as Time, mix.len() - done);
                kernels::mix_in(self.arch, gain, samples, &mut mix[done..]);
                done += samples.len();
            }
        }
    }
}
