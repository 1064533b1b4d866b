//! Two-by-two matrices, frequency by frequency.

use std::ops::Range;

use periphon_dsp::bands::{self, Band};
use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{FilterMatrix, statistics};

/// One frequency, as `[input][output]`. So `h[0][1]` is the papers' `h_lr`.
pub(super) type Bin = [[Complex; 2]; 2];

/// A matrix at each bin from 0 Hz to half the rate.
pub(super) struct Spectra {
    pub rate: f64,
    pub bins: Vec<Bin>,
}

impl Spectra {
    /// The first two inputs and outputs of `matrix`, in a transform of an even `size`.
    pub fn of(matrix: &FilterMatrix, size: usize) -> Self {
        let cells = [0, 1]
            .map(|input| [0, 1].map(|output| fft::spectrum(&matrix.response(input, output), size)));
        let bin = |bin: usize| cells.each_ref().map(|[left, right]| [left[bin], right[bin]]);
        Self { rate: matrix.rate(), bins: (0..=size / 2).map(bin).collect() }
    }

    /// The filters with these spectra, after `shape` has cut each to its length.
    pub fn filters(&self, shape: impl Fn(&mut Vec<f64>)) -> FilterMatrix {
        let mut matrix = FilterMatrix::new(self.rate, 2, 2);
        for (input, output) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let bins: Vec<Complex> = self.bins.iter().map(|bin| bin[input][output]).collect();
            let mut taps = fft::inverse(&bins, self.size());
            shape(&mut taps);
            matrix.add(input, output, 0, &taps);
        }
        matrix
    }

    pub fn size(&self) -> usize {
        2 * (self.bins.len() - 1)
    }

    pub fn hz(&self, bin: usize) -> f64 {
        fft::bin_frequency(bin, self.size(), self.rate)
    }

    /// The bin that is nearest to `hz`.
    pub fn bin(&self, hz: f64) -> usize {
        fft::nearest_bin(hz, self.size(), self.rate)
    }

    /// The bins of a range of frequencies, of which there is at least one.
    pub fn within(&self, hz: Range<f64>) -> &[Bin] {
        let first = self.bin(hz.start);
        &self.bins[first..self.bin(hz.end).max(first + 1)]
    }

    /// The mean of `quantity` over a range of frequencies.
    pub fn mean(&self, hz: Range<f64>, quantity: impl Fn(&Bin) -> f64) -> f64 {
        let bins = self.within(hz);
        bins.iter().map(quantity).sum::<f64>() / bins.len() as f64
    }

    /// The third octaves from `lowest` to `highest` Hz that lie below half the rate.
    pub fn third_octaves(&self, lowest: f64, highest: f64) -> Vec<Band> {
        let mut bands = bands::third_octaves(lowest, highest);
        bands.retain(|band| band.upper() < self.rate / 2.0);
        bands
    }

    /// The amplitude from an input to the output on its side, as the median of the third octaves
    /// from 200 Hz to 12.5 kHz. The greater side counts.
    pub fn median_level(&self) -> f64 {
        let [left, right] = [0, 1].map(|side| {
            let power = |band: &Band| self.mean(band.edges(), |bin| bin[side][side].norm_sqr());
            statistics::median(self.third_octaves(200.0, 12_500.0).iter().map(power)).sqrt()
        });
        left.max(right)
    }

    /// The greatest gain of any cell at any frequency.
    pub fn peak(&self) -> f64 {
        self.bins.iter().flatten().flatten().map(Complex::norm_sqr).fold(0.0, f64::max).sqrt()
    }

    /// These filters, followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        let bins = self
            .bins
            .iter()
            .zip(&next.bins)
            .map(|(first, next)| first.map(|feeds| through(feeds, next)));
        Self { rate: self.rate, bins: bins.collect() }
    }

    pub fn scale(&mut self, gain: f64) {
        self.bins.iter_mut().flatten().flatten().for_each(|cell| *cell *= gain);
    }
}

/// The outputs of `matrix` for the given inputs.
pub(super) fn through([left, right]: [Complex; 2], matrix: &Bin) -> [Complex; 2] {
    [0, 1].map(|output| left * matrix[0][output] + right * matrix[1][output])
}

/// Farina et al. 2001, eq. 2.
pub(super) fn determinant([[ll, lr], [rl, rr]]: &Bin) -> Complex {
    ll * rr - lr * rl
}

/// The inverse times the determinant (Farina et al. 2001, eq. 1).
pub(super) fn adjugate(&[[ll, lr], [rl, rr]]: &Bin) -> Bin {
    [[rr, -lr], [-rl, ll]]
}

/// `a / b`, or nothing if `b` is nothing.
pub(super) fn quotient(a: Complex, b: Complex) -> Complex {
    a * b.conj() / (b.norm_sqr() + 1e-60)
}

/// `value` with its phase, and a magnitude of at most `limit`.
pub(super) fn shortened(value: Complex, limit: f64) -> Complex {
    let length = value.norm_sqr().sqrt();
    if length > limit { value * (limit / length) } else { value }
}
