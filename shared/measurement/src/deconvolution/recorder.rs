//! What a recorder can do to a channel: an offset, too few bits, and automatic gain.

use std::ops::Range;

use periphon_dsp::{PowerSpectrum, level, statistics::mean, to_frames, window};

/// The offset of a channel that has one all through, and large enough to matter.
pub(crate) fn offset(samples: &[f64], least: f64) -> Option<f64> {
    let (whole, end) = (mean(samples), mean(&samples[samples.len() - samples.len() / 10..]));
    (whole.abs() > least && (end - whole).abs() < 0.2 * whole.abs()).then_some(whole)
}

/// The steps of its converter that a channel's peak spans, if it was stored as integers. Its full
/// scale is 1.
pub(crate) fn steps(samples: &[f64]) -> Option<f64> {
    let peak = level::peak(samples);
    let step =
        samples.iter().map(|sample| sample.abs()).filter(|&it| it > 0.0).fold(peak, f64::min);
    let is_on_grid = |sample: &f64| (sample / step - (sample / step).round()).abs() < 1e-3;
    let is_integer = step < 0.01 && (step.log2() - step.log2().round()).abs() < 1e-3;
    (is_integer && samples.iter().all(is_on_grid)).then(|| peak / step)
}

/// By how many dB the noise falls while a rising sweep plays in these `frames`, if by much. It is
/// heard from 9 to 15 kHz, which the first half of a sweep and its harmonics do not reach.
pub(super) fn gain_reduction_db(take: &[f64], frames: Range<usize>, rate: f64) -> Option<f64> {
    const BLOCK: usize = 1024;
    let hann = window::hann(BLOCK);
    // The lowest fifth passes over talk and clicks.
    let noise = |samples: &[f64]| {
        let power = |block: &[f64]| {
            let windowed =
                Vec::from_iter(block.iter().zip(&hann).map(|(sample, weight)| sample * weight));
            PowerSpectrum::new(&windowed, rate, BLOCK).mean(9e3..15e3)
        };
        let mut powers = Vec::from_iter(samples.chunks_exact(BLOCK).map(power));
        powers.sort_by(f64::total_cmp);
        powers.get(powers.len() / 5).copied().filter(|_| powers.len() >= 8)
    };
    let during = noise(
        take.get(frames.start + frames.len() / 5..frames.start + frames.len() / 2)
            .filter(|_| rate > 32e3)?,
    )?;
    let short = to_frames(0.3, rate);
    let after = take.get(frames.end..).filter(|it| it.len() > 5 * short).and_then(|after| {
        let [earlier, last] =
            [2, 1].map(|back| noise(&after[after.len() - back * short..][..short]));
        // What still falls is the room.
        last.filter(|&last| earlier.is_some_and(|earlier| last > 0.9 * earlier))
    });
    let quiet = [noise(&take[..frames.start]), after].into_iter().flatten().reduce(f64::min)?;
    Some(level::energy_to_db(quiet / during))
        .filter(|&db| db > 5.0 && db.is_finite() && quiet > 1e-12)
}
