//! An HRTF as a gain for each wave and band.
//!
//! A source between the waves of the grid is shared among them, so their phases must not differ much. Each
//! keeps only the phase between the ears, and that only as far up as it is heard.

use std::array;

use periphon_dsp::fft::{self, Complex};

use super::waves::{self, PerWave};
use crate::{binaural, hrtf::HrirSet};

/// In Hz. Above, the phase between the ears stays as it is here.
const HIGHEST_PHASE_HZ: f64 = 1500.0;

pub(super) type Ears = [Ear; 2];

pub(super) struct Ear {
    pub re: PerWave,
    pub im: PerWave,
    pub power: PerWave,
}

pub(super) fn by_band(hrtf: &HrirSet, rate: f64) -> Vec<Ears> {
    let (size, responses) =
        (super::latency(rate), binaural::sources(hrtf, &waves::directions(), rate));
    let spectra = |wave| [0, 1].map(|ear| fft::spectrum(&responses.response(wave, ear), size));
    let spectra = Vec::from_iter((0..waves::WAVES).map(spectra));
    let mut phases = [0.0; waves::WAVES];
    let band = |(bins, hz): (std::ops::Range<usize>, f64)| {
        if bins.start > 0 && hz <= HIGHEST_PHASE_HZ {
            for (phase, [left, right]) in phases.iter_mut().zip(&spectra) {
                *phase +=
                    (left[bins.start] * right[bins.start].conj() * Complex::cis(-*phase)).arg();
            }
        }
        [(0, 0.5), (1, -0.5)].map(|(ear, share)| {
            let power = |wave: usize| {
                spectra[wave][ear][bins.clone()].iter().map(Complex::norm_sqr).sum::<f64>()
                    / bins.len() as f64
            };
            let gain = |wave: usize| Complex::from_polar(power(wave).sqrt(), share * phases[wave]);
            Ear {
                re: array::from_fn(|wave| gain(wave).re as f32),
                im: array::from_fn(|wave| gain(wave).im as f32),
                power: array::from_fn(|wave| power(wave) as f32),
            }
        })
    };
    super::bands(rate).map(band).collect()
}
