//! The highest point of a waveform, between its samples.

use crate::fft::{self, Complex};

/// Where a waveform is highest.
#[derive(Debug, Clone, Copy)]
pub struct InterpolatedPeak {
    /// In samples. The later half of the transform counts as negative time.
    pub time: f64,
    /// The waveform's value there.
    pub height: f64,
}

impl InterpolatedPeak {
    /// That of the `size` samples that have the given spectrum.
    pub fn of(spectrum: &[Complex], size: usize) -> Self {
        const OVERSAMPLING: usize = 4;
        let length = OVERSAMPLING * size.max(1);
        let fine = fft::inverse(spectrum, length);
        let top = (0..length).max_by(|&a, &b| fine[a].total_cmp(&fine[b])).unwrap_or(0);
        let [before, at, after] = [length - 1, 0, 1].map(|step| fine[(top + step) % length]);
        let curvature = 2.0 * at - before - after;
        let offset = if curvature > 0.0 { 0.5 * (after - before) / curvature } else { 0.0 };
        let index = top as f64 - if top > length / 2 { length as f64 } else { 0.0 };
        Self {
            time: (index + offset) / OVERSAMPLING as f64,
            height: (at + 0.25 * (after - before) * offset) * OVERSAMPLING as f64,
        }
    }
}
