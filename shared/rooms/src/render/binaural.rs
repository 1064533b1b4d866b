//! A hall at two ears.

use periphon_dsp::{Signal, fft};
use periphon_spatial::{binaural, hrtf::HrirSet};

use super::{Split, add, split};
use crate::reflections::Reflectogram;

/// A head, with its decoder for one order and rate.
pub struct Binaural {
    /// Whose ears they are.
    pub hrtf: HrirSet,
    /// From ambiX to those ears. Its latency is that of everything else here.
    pub decoder: binaural::Filters,
}

impl Binaural {
    /// Designs the decoder.
    pub fn new(hrtf: HrirSet, order: usize, rate: f64) -> Self {
        Self { decoder: binaural::magnitude_least_squares(&hrtf, order, rate), hrtf }
    }

    /// Each arrival of an ambiX response through the head's own response, and the rest through the
    /// decoder. Without a clear direct sound, all is decoded.
    pub fn reflections(&self, response: &Signal, reflectogram: &Reflectogram) -> Signal {
        if !reflectogram.is_clear {
            return self.decoder.matrix.apply(response);
        }
        let Split { waves, remainder } = split(response, reflectogram);
        let directions: Vec<_> = waves.iter().map(|wave| wave.direction).collect();
        let heard = binaural::sources(&self.hrtf, &directions, response.rate());
        let mut ears = self.decoder.matrix.apply(&remainder);
        ears.resize(ears.frames().max(remainder.frames() + heard.frames()));
        for (index, wave) in waves.iter().enumerate() {
            for (ear, sums) in ears.iter_mut().enumerate() {
                let taps = fft::convolve(&wave.taps, &heard.response(index, ear));
                add(&mut sums[wave.start..], 1.0, &taps);
            }
        }
        ears
    }
}
