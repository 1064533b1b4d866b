//! The gains that keep a canceller from clipping, and its bypass as loud as it is.

use periphon_dsp::fft::Complex;
use periphon_dsp::{FilterMatrix, level};

use super::spectra::{Bin, Spectra};

/// Filters turn limited music into something like Gaussian noise, which stays within this many
/// times its RMS value.
const CREST: f64 = 5.0;

/// The gain, at most 1, after which no full-scale sine clips, in any phase between the channels,
/// and nor does noise with an RMS value of full scale.
pub(super) fn headroom(matrix: &FilterMatrix, spectra: &Spectra) -> f64 {
    let [left, right] = [0, 1].map(|loudspeaker| {
        let sum = |c: &Bin| c[0][loudspeaker].norm() + c[1][loudspeaker].norm();
        let sine = spectra.bins.iter().map(sum).fold(0.0, f64::max);
        let taps = [0, 1].map(|input| matrix.response(input, loudspeaker)).concat();
        let any_signal: f64 = taps.iter().map(|tap| tap.abs()).sum();
        sine.max(CREST * level::energy(&taps).sqrt()).min(any_signal)
    });
    left.max(right).max(1.0).recip()
}

/// The gain with which plain stereo brings as much power to the ears as the `filters` do, for pink
/// noise from 100 Hz to 10 kHz whose channels have a correlation of a half, as in much music.
pub(super) fn bypass_gain(plant: &Spectra, filters: &Spectra) -> f64 {
    let at_ears = |bin: &Bin| {
        let ear = |a: Complex, b: Complex| a.norm_sqr() + b.norm_sqr() + (a * b.conj()).re;
        ear(bin[0][0], bin[1][0]) + ear(bin[0][1], bin[1][1])
    };
    let power = |spectra: &Spectra| {
        let bands = spectra.third_octaves(100.0, 10_000.0).into_iter();
        bands.map(|band| spectra.mean(band.edges(), at_ears)).sum::<f64>()
    };
    (power(&filters.then(plant)) / power(plant)).sqrt()
}
