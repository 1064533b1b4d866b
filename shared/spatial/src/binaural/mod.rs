//! Filters from a scene to the two ears.

mod diffuse;
mod fit;
mod sources;
#[cfg(test)]
mod tests;
mod tone;

use std::f64::consts::TAU;

use fit::Fit;
use periphon_dsp::{
    FilterMatrix,
    fft::{self, Complex},
    resample::Resampler,
    window,
};

use crate::hrtf::{Ear, HrirSet};
use crate::{SPEED_OF_SOUND, harmonics};

pub use sources::sources;
pub use tone::equalise;

/// When the direct sound leaves the filters. The nearer ear hears it up to 0.5 ms sooner.
const LATENCY_SECONDS: f64 = 64.0 / 48_000.0;
const LENGTH_SECONDS: f64 = 384.0 / 48_000.0;
/// In metres. Harmonics of order N describe the sound on a head up to kr = N.
const HEAD_RADIUS: f64 = 0.0875;
/// Hearing follows interaural phase up to about 1.5 kHz, so even high orders let go of it here.
const HIGHEST_PHASE_HZ: f64 = 3000.0;
/// Of refinement at each frequency. More gain less than 0.1 dB.
const PASSES: usize = 3;

/// One bin at the left and the right ear.
type Ears = [Complex; 2];

/// A decoder for headphones.
#[derive(Debug, Clone, PartialEq)]
pub struct Filters {
    /// From ambiX to the left and right ears.
    pub matrix: FilterMatrix,
    /// The delay of the direct sound, in samples. It depends on the rate alone.
    pub latency: usize,
}

/// Fits the head's responses in the bass, and only their magnitudes where `order` is too low to
/// follow their phase (Schörkhuber, Zaunschirm and Höldrich 2018). A diffuse field reaches the ears
/// as it would reach the head's, so the head's level and tone are kept.
pub fn magnitude_least_squares(hrtf: &HrirSet, order: usize, rate: f64) -> Filters {
    let size = fft::fast_size((LENGTH_SECONDS * hrtf.rate()).ceil() as usize);
    let fit = Fit::new(hrtf, order);
    let bins = fit_bins(&fit, hrtf, order, size);

    // Resampling rings on, for longer than matters.
    let frames = (size as f64 * rate / hrtf.rate()) as usize + latency(rate);
    let resampler = Resampler::new(hrtf.rate(), rate);
    let mut matrix = FilterMatrix::new(rate, harmonics::channels(order), 2);
    for acn in 0..matrix.inputs() {
        for ear in 0..2 {
            let spectrum: Vec<_> = bins.iter().map(|gains| gains[acn][ear]).collect();
            let mut taps = fft::inverse(&spectrum, size);
            taps.rotate_right(latency(hrtf.rate()));
            window::fade_in(&mut taps[..latency(hrtf.rate()) / 4]);
            window::fade_out(&mut taps[size - size / 16..]);
            let mut taps = resampler.response(&taps);
            if rate != hrtf.rate() {
                taps.resize(frames, 0.0);
                window::fade_out(&mut taps[frames - latency(rate)..]);
            }
            matrix.add(acn, ear, 0, &taps);
        }
    }
    Filters { matrix, latency: latency(rate) }
}

/// The [`latency`](Filters::latency) of any decoder.
pub fn latency(rate: f64) -> usize {
    (LATENCY_SECONDS * rate).round() as usize
}

/// For each bin, the gains from each harmonic to the ears, with the direct sound at time zero.
fn fit_bins(fit: &Fit, hrtf: &HrirSet, order: usize, size: usize) -> Vec<Vec<Ears>> {
    let spectra = aligned_spectra(fit, hrtf, size);
    let limit_hz =
        (order.max(1) as f64 * SPEED_OF_SOUND / (TAU * HEAD_RADIUS)).min(HIGHEST_PHASE_HZ);
    let mut heard = vec![Ears::default(); spectra.len()];
    let fit_bin = |bin: usize| {
        let measured: Vec<Ears> =
            spectra.iter().map(|[left, right]| [left[bin], right[bin]]).collect();
        let hz = fft::bin_frequency(bin, size, hrtf.rate());
        let (freedom, wanted) = (past(limit_hz, hz), fit.covariance(&measured));
        let typical = (wanted.trace().re / 2.0).sqrt();
        let mut gains = Vec::new();
        // Starting from the phases of the bin below keeps the filters short.
        for pass in 0..if freedom > 0.0 { PASSES } else { 1 } {
            let target = measured.iter().zip(&heard).map(|(measured, heard)| {
                [0, 1].map(|ear| {
                    let free =
                        magnitude_step(heard[ear], measured[ear], (pass > 0).then_some(typical));
                    measured[ear] * (1.0 - freedom) + free * freedom
                })
            });
            gains = fit.solve(target);
            heard = fit.evaluate(&gains);
        }
        let coherence = 1.0 - past(HIGHEST_PHASE_HZ, hz);
        diffuse::constrain(&mut gains, fit.covariance(&heard), wanted, coherence);
        gains
    };
    (0..=size / 2).map(fit_bin).collect()
}

/// The left and right spectra at each point of the fit, without the delay that all share.
fn aligned_spectra(fit: &Fit, hrtf: &HrirSet, size: usize) -> Vec<[Vec<Complex>; 2]> {
    let arrival = hrtf.arrival(fit.sources());
    let start = arrival.saturating_sub(latency(hrtf.rate()));
    let kept = size - latency(hrtf.rate()) + (arrival - start);
    let spectrum = |index, ear| {
        let mut response = hrtf.response(index, ear).split_off(start);
        if response.len() > kept {
            response.truncate(kept);
            window::fade_out(&mut response[kept - size / 16..]);
        }
        response.resize(size, 0.0);
        response.rotate_left(arrival - start);
        fft::spectrum(&response, size)
    };
    fit.sources().map(|index| Ear::BOTH.map(|ear| spectrum(index, ear))).collect()
}

/// Rises from 0 to 1 around `limit_hz`.
fn past(limit_hz: f64, hz: f64) -> f64 {
    window::rise(2.0 * hz / limit_hz - 1.5)
}

/// `heard`, moved to the magnitude of `measured`. Given a `typical` magnitude, quieter bins move
/// further and louder ones less, since errors are heard in decibels. Past 2 the passes would
/// diverge.
fn magnitude_step(heard: Complex, measured: Complex, typical: Option<f64>) -> Complex {
    let (from, to) = (heard.norm_sqr().sqrt(), measured.norm_sqr().sqrt());
    let step = typical.map_or(1.0, |typical| (2.0 * typical / (from + to)).min(2.0));
    let scale = 1.0 + step * (to / from - 1.0);
    if scale.is_finite() { heard * scale } else { measured }
}
