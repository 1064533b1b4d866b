//! Filters that undo one response, within a limit on their gain.
//!
//! All three methods take the response at the level that is to count as 0 dB, so scale it by its
//! mean level in the band first: [`Limit`] and the regularisation are relative to that.

use std::f64::consts::TAU;
use std::ops::Range;

use crate::fft::{self, Complex};
use crate::{InterpolatedPeak, level, toeplitz, window};

/// The least ε. What lies 30 dB down or more is mostly noise, whose phase is not worth undoing.
const LEAST_EPSILON: f64 = 1e-3;

/// The octaves beyond the band over which the boost is withdrawn.
const TRANSITION: f64 = 1.0 / 3.0;

/// How far an inverse may boost.
#[derive(Debug, Clone, PartialEq)]
pub struct Limit {
    /// The greatest gain within the band.
    pub boost_db: f64,
    /// In Hz. From a third of an octave outside it, nothing is boosted.
    pub band: Range<f64>,
}

impl Limit {
    /// The greatest amplitude at `hz`.
    pub fn at(&self, hz: f64) -> f64 {
        level::from_db(self.boost_db * window::in_band(&self.band, TRANSITION, hz))
    }
}

/// The inverse that is wanted.
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    /// The sample rate in Hz.
    pub rate: f64,
    /// The length of the filter.
    pub taps: usize,
    /// The sample at which the response is to peak once it is filtered. Undoing phase takes about
    /// half of `taps`; minimum phase needs only a millisecond more than the response's own delay.
    pub delay: usize,
    /// How far it may boost.
    pub limit: Limit,
}

impl Design {
    /// Undoes magnitude and phase by `C = H* / (|H|² + ε)` (Kirkeby et al. 1998), where ε is at
    /// each frequency the least that keeps the limit.
    pub fn kirkeby(&self, response: &[f64]) -> Vec<f64> {
        let size = self.size(response);
        let inverse = self.bins(response, size).map(|(hz, h)| {
            h.conj() / (h.norm_sqr() + self.epsilon(hz, h)) * self.target(hz, self.delay as f64)
        });
        self.cut(&inverse.collect::<Vec<_>>(), size, self.delay / 4)
    }

    /// Undoes the magnitude and the phase that goes with it (Neely and Allen 1979). Excess phase
    /// stays, and so does the polarity: `sign` is that of the peak which is to land on the delay.
    pub fn minimum_phase(&self, response: &[f64], sign: f64) -> Vec<f64> {
        let size = self.size(response);
        let gain = |(hz, h): (f64, Complex)| h.norm().recip().min(self.limit.at(hz));
        let mut inverse =
            fft::minimum_phase(&self.bins(response, size).map(gain).collect::<Vec<_>>());
        let equalised = self.bins(response, size).zip(&inverse);
        let equalised = equalised.map(|((hz, h), c)| sign * h * c * self.target(hz, 0.0));
        let shift =
            self.delay as f64 - InterpolatedPeak::of(&equalised.collect::<Vec<_>>(), size).time;
        for (bin, c) in inverse.iter_mut().enumerate() {
            *c *= self.target(fft::bin_frequency(bin, size, self.rate), shift);
        }
        self.cut(&inverse, size, (shift / 2.0) as usize)
    }

    /// The filter of this length that leaves the least squared error (Mourjopoulos et al. 1982),
    /// with the ε of [`kirkeby`](Self::kirkeby) as a penalty on its effort.
    pub fn least_squares(&self, response: &[f64]) -> Vec<f64> {
        let size = self.size(response);
        let (power, cross): (Vec<Complex>, Vec<Complex>) = (self.bins(response, size))
            .map(|(hz, h)| {
                let power = Complex::from(h.norm_sqr() + self.epsilon(hz, h));
                (power, h.conj() * self.target(hz, self.delay as f64))
            })
            .unzip();
        let [autocorrelation, cross] = [power, cross].map(|bins| fft::inverse(&bins, size));
        self.confine(toeplitz::solve(&autocorrelation[..self.taps], &cross[..self.taps]))
    }

    fn size(&self, response: &[f64]) -> usize {
        fft::fast_size(4 * self.taps.max(response.len()).max(self.delay))
    }

    fn bins(&self, response: &[f64], size: usize) -> impl Iterator<Item = (f64, Complex)> {
        let bins = fft::spectrum(response, size).into_iter().enumerate();
        bins.map(move |(bin, h)| (fft::bin_frequency(bin, size, self.rate), h))
    }

    fn epsilon(&self, hz: f64, h: Complex) -> f64 {
        (h.norm() / self.limit.at(hz) - h.norm_sqr()).max(LEAST_EPSILON)
    }

    /// The spectrum of an impulse at `delay`.
    fn target(&self, hz: f64, delay: f64) -> Complex {
        Complex::from_polar(window::in_pass_band(hz, self.rate), -TAU * hz / self.rate * delay)
    }

    fn cut(&self, spectrum: &[Complex], size: usize, fade_in: usize) -> Vec<f64> {
        let mut taps = fft::inverse(spectrum, size);
        taps.truncate(self.taps);
        window::fade_in(&mut taps[..fade_in.min(self.taps / 2)]);
        window::fade_out(&mut taps[self.taps - self.taps / 8..]);
        self.confine(taps)
    }

    /// A filter of finite length ripples past the limit. This keeps the limit and the length by
    /// turns, which tends to a filter that has both.
    fn confine(&self, mut taps: Vec<f64>) -> Vec<f64> {
        const ROUNDS: usize = 30;
        let size = self.size(&taps);
        let limits: Vec<f64> = self.bins(&taps, size).map(|(hz, _)| self.limit.at(hz)).collect();
        for _ in 0..ROUNDS {
            let mut bins = fft::spectrum(&taps, size);
            let mut worst = 1.0f64;
            for (bin, limit) in bins.iter_mut().zip(&limits) {
                let excess = (bin.norm_sqr().sqrt() / limit).max(1.0);
                (*bin, worst) = (*bin / excess, worst.max(excess));
            }
            if level::to_db(worst) < 0.1 {
                break;
            }
            taps = fft::inverse(&bins, size);
            taps.truncate(self.taps);
        }
        taps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fir::response_at;

    const RATE: f64 = 48_000.0;

    fn design(boost_db: f64, band: Range<f64>) -> Design {
        Design { rate: RATE, taps: 1024, delay: 512, limit: Limit { boost_db, band } }
    }

    #[test]
    fn kirkeby_and_least_squares_undo_a_zero_outside_the_unit_circle() {
        let (response, design) = ([0.0, -0.5, 1.0], design(12.0, 0.0..24e3));
        for inverse in [design.kirkeby(&response), design.least_squares(&response)] {
            let result = fft::convolve(&response, &inverse);
            for hz in [100.0, 1e3, 7e3, 19e3] {
                assert!((response_at(&result, RATE, hz) - design.target(hz, 512.0)).norm() < 0.01);
            }
        }
    }

    #[test]
    fn minimum_phase_undoes_a_zero_inside_the_unit_circle_and_keeps_the_polarity() {
        let (response, design) = ([0.0, -1.0, 0.5], design(12.0, 0.0..24e3));
        let result = fft::convolve(&response, &design.minimum_phase(&response, -1.0));
        for hz in [100.0, 1e3, 7e3, 19e3] {
            assert!((response_at(&result, RATE, hz) + design.target(hz, 512.0)).norm() < 0.01);
        }
    }

    #[test]
    fn every_method_keeps_the_limit_in_the_band_and_boosts_nothing_outside() {
        let (response, design) = ([0.2], design(6.0, 1e3..8e3));
        let minimum = design.minimum_phase(&response, 1.0);
        for inverse in [design.kirkeby(&response), design.least_squares(&response), minimum] {
            for (hz, db) in [(300.0, 0.0), (3e3, 6.0), (14e3, 0.0)] {
                assert!((level::to_db(response_at(&inverse, RATE, hz).norm()) - db).abs() < 0.05);
            }
        }
    }
}
