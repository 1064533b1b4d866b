//! `Data.Delay`, which some files keep apart from their responses.

use periphon_dsp::{fft, window};

use super::container::Container;
use super::responses::Responses;
use crate::error::Fault;

/// Half the length of the filter that delays by part of a sample.
const INTERPOLATOR_REACH: usize = 16;

/// In samples, by measurement, receiver and emitter.
pub struct Delays {
    values: Vec<f64>,
    /// An axis of size 1 serves all.
    shape: [usize; 3],
}

impl Delays {
    pub fn read(file: &Container, responses: &Responses) -> Result<Self, Fault> {
        let given = file.optional("Data.Delay")?.map(|variable| variable.values);
        let is_used =
            |values: &Vec<f64>| values.iter().any(|delay| *delay != 0.0 && !delay.is_nan());
        let mut values = given.filter(is_used).unwrap_or(vec![0.0]);
        let &Responses { measurements: m, receivers: r, emitters: e, .. } = responses;
        let stated =
            file.optional("Data.Delay")?.and_then(|it| <[u64; 3]>::try_from(it.shape).ok());
        let stated = stated.map(|shape| shape.map(|size| size as usize));
        let shapes =
            stated.into_iter().chain([[1, 1, 1], [1, r, 1], [m, r, 1], [1, r, e], [m, r, e]]);
        let fits = |shape: &[usize; 3]| {
            shape.iter().product::<usize>() == values.len()
                && shape.iter().zip([m, r, e]).all(|(&size, all)| size == 1 || size == all)
        };
        let shape = { shapes }.find(fits).filter(|_| values.iter().all(|delay| delay.is_finite()));
        let shape = shape
            .ok_or_else(|| Fault::damaged("Data.Delay has no number for each ear or microphone"))?;
        // All are delayed alike if one is negative, or has no room for the interpolator's ringing.
        let fractional = values.iter().any(|delay| delay.fract() != 0.0);
        let room = if fractional { INTERPOLATOR_REACH as f64 } else { 0.0 };
        let lead = values.iter().map(|delay| (room - delay).ceil()).fold(0.0, f64::max);
        values.iter_mut().for_each(|delay| *delay += lead);
        Ok(Self { values, shape })
    }

    /// The most by which a response grows.
    pub fn longest(&self) -> usize {
        let growth = |delay: &f64| {
            if delay.fract() == 0.0 { *delay } else { delay + INTERPOLATOR_REACH as f64 }
        };
        self.values.iter().map(growth).fold(0.0, f64::max) as usize
    }

    pub fn apply(&self, index: [usize; 3], response: &[f64]) -> Vec<f64> {
        let place =
            index.iter().zip(self.shape).fold(0, |place, (it, size)| place * size + it % size);
        let delay = self.values[place];
        if delay.fract() == 0.0 {
            return [&vec![0.0; delay as usize], response].concat();
        }
        let reach = INTERPOLATOR_REACH as f64;
        let tap = |n: usize| {
            let time = n as f64 - reach - delay.fract();
            window::sinc(time) * window::kaiser_at(time / reach, 5.0)
        };
        let interpolator: Vec<_> = (0..=2 * INTERPOLATOR_REACH).map(tap).collect();
        [vec![0.0; (delay - reach) as usize], fft::convolve(response, &interpolator)].concat()
    }
}
