//! The spectrum of a response at any frequency.

use std::f64::consts::TAU;

use crate::fft::{self, Complex};
use crate::{FilterMatrix, fir, level};

/// An oversampled transform, read between its bins.
pub(super) struct Spectrum {
    bins: Vec<Complex>,
}

impl Spectrum {
    pub fn new(response: &[f64]) -> Self {
        Self { bins: fft::spectrum(response, fft::oversampled_size(response.len())) }
    }

    /// The value at `angle` radians per sample, from 0 to π, by cubic Lagrange interpolation.
    pub fn at(&self, angle: f64) -> Complex {
        let last = self.bins.len() - 1;
        let position = angle / TAU * (2 * last) as f64;
        let bin = (position as usize).min(last - 1);
        let t = position - bin as f64;
        let before = if bin == 0 { self.bins[1].conj() } else { self.bins[bin - 1] };
        let after = if bin + 1 == last { self.bins[bin].conj() } else { self.bins[bin + 2] };
        (after * (t + 1.0) - before * (t - 2.0)) * (t * (t - 1.0) / 6.0)
            + (self.bins[bin] * (t - 1.0) - self.bins[bin + 1] * t) * ((t + 1.0) * (t - 2.0) / 2.0)
    }
}

/// Passes every cell through the one all-pass that leaves the first with minimum phase, starting
/// where it peaked.
///
/// The cells of an inverse share the factor 1 / det, which is what rings before their peak. Their
/// ratios, on which cancellation rests, stay as they are.
pub(super) fn remove_common_excess_phase(filters: &mut FilterMatrix) {
    let (first, frames) = (filters.response(0, 0), filters.frames());
    let size = fft::oversampled_size(frames);
    let peak = level::peak_index(&first);
    let sign = first.get(peak).map_or(1.0, |tap| tap.signum());
    let mut wanted = vec![0.0; peak];
    wanted.extend(fir::to_minimum_phase(&first).iter().map(|tap| sign * tap));
    let all_pass: Vec<Complex> = (fft::spectrum(&wanted, size).iter())
        .zip(fft::spectrum(&first, size))
        .map(|(wanted, given)| Complex::cis((wanted * given.conj()).arg()))
        .collect();
    filters.rewrite(|_, response| {
        let mut bins = fft::spectrum(&response, size);
        fft::multiply(&mut bins, &all_pass);
        fft::inverse(&bins, size)[..peak + frames].to_vec()
    });
}
