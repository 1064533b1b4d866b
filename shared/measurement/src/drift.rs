//! The difference between the clock that played and the clock that recorded.
//!
//! Drift is in parts per million, and positive when the recorder runs fast, so that the recording
//! has more samples than were played.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, level, resample, window};

use crate::channels::loudest;
use crate::excitation::Excitation;

/// The largest drift that is looked for or corrected. Crystals are within a tenth of it.
pub const MOST_PPM: f64 = 1_000.0;
/// A slip over the whole recording, in samples, that is not worth resampling for.
const NEGLIGIBLE_SLIP: f64 = 0.05;
/// How far the correlation must stand above its RMS to be trusted.
const CLEAR: f64 = 8.0;

/// The drift in a `recording` of one loudspeaker, or of several in turn, that played `excitation`.
/// It is unknown without repeats, or if they cannot be made out.
pub fn estimate(excitation: &Excitation, recording: &Signal) -> Option<f64> {
    if excitation.periods() < 2 || excitation.check(recording.rate()).is_err() {
        return None;
    }
    from_period(recording.channel(loudest(recording)?), excitation.period_frames(recording.rate()))
}

/// Whether a drift can be corrected, and moves the last of `frames` by enough to count.
pub(crate) fn matters(ppm: f64, frames: usize) -> bool {
    ppm.abs() <= MOST_PPM && 1e-6 * ppm.abs() * frames as f64 > NEGLIGIBLE_SLIP
}

/// Resamples a recording to the clock that played. Its first sample and its length stay.
pub(crate) fn corrected(samples: &[f64], ppm: f64) -> Vec<f64> {
    // Only the ratio of the rates counts.
    let recorded = Signal::mono(1e6 + ppm, samples.to_vec());
    let mut corrected = resample::signal(&recorded, 1e6).into_channels().swap_remove(0);
    corrected.resize(samples.len(), 0.0);
    corrected
}

/// The drift of something that was played every `period` frames: the recording's autocorrelation
/// peaks a little off that lag. Where the repeats lie, and in what room, does not matter.
pub(crate) fn from_period(samples: &[f64], period: usize) -> Option<f64> {
    let later = samples.get(period..)?;
    let reach = (1e-6 * MOST_PPM * period as f64) as usize + 2;
    let size = (16 * reach).next_power_of_two().max(1 << 14);
    let hann = window::hann(size);
    let spectrum = |samples: &[f64]| {
        let windowed: Vec<f64> = samples.iter().zip(&hann).map(|(x, w)| x * w).collect();
        fft::spectrum(&windowed, size)
    };
    let mut cross = vec![Complex::ZERO; size / 2 + 1];
    for start in (0..later.len()).step_by(size / 2) {
        let bins = spectrum(&samples[start..]).into_iter().zip(spectrum(&later[start..]));
        cross.iter_mut().zip(bins).for_each(|(sum, (first, next))| *sum += next * first.conj());
    }
    // Half-way to the phase transform (Knapp and Carter 1976): the peak is sharp, hum counts for
    // little, and so do bands that hold only noise.
    cross.iter_mut().for_each(|bin| *bin /= bin.norm().sqrt().max(f64::MIN_POSITIVE));
    let mut correlation = fft::inverse(&cross, size);
    correlation.rotate_right(reach);
    let peak = level::peak_index(&correlation[..=2 * reach]);
    let rms = level::power(&correlation).sqrt();
    let lag = peak as f64 - reach as f64;
    (correlation[peak] > CLEAR * rms).then(|| 1e6 * peak_near(&cross, lag) / period as f64)
}

/// The maximum near `lag` of the band-limited correlation, by Newton's method.
pub(crate) fn peak_near(cross: &[Complex], lag: f64) -> f64 {
    let step = |lag: f64, _| {
        let (mut slope, mut curvature) = (0.0, 0.0);
        for (bin, value) in cross.iter().enumerate() {
            let omega = std::f64::consts::PI * bin as f64 / (cross.len() - 1) as f64;
            let turned = value * Complex::cis(omega * lag);
            slope -= omega * turned.im;
            curvature -= omega * omega * turned.re;
        }
        if curvature < 0.0 { lag - (slope / curvature).clamp(-0.25, 0.25) } else { lag }
    };
    (0..6).fold(lag, step)
}
