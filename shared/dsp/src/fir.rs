//! FIR filters from a frequency response.

use std::f64::consts::{PI, TAU};

use crate::fft::{self, Complex};
use crate::{level, window};

/// Rounds of pulling a windowed filter back to the wanted values.
const REFINEMENTS: usize = 30;

/// A causal response is cut where it has fallen below this share of its peak for good.
const NEGLIGIBLE: f64 = 1e-8;

/// The linear-phase filter with a delay of `half` samples whose amplitude follows `gain(hz)`.
///
/// Windowing smooths the curve over about `rate / half` Hz. At those of the rising frequencies
/// `exact` that lie about that far above the one before, the smoothing is made up for.
pub fn linear_phase(rate: f64, half: usize, gain: impl Fn(f64) -> f64, exact: &[f64]) -> Vec<f64> {
    let size = (8 * half).next_power_of_two();
    let spectrum: Vec<Complex> =
        (0..=size / 2).map(|bin| gain(bin as f64 * rate / size as f64).into()).collect();
    let taper: Vec<f64> =
        (0..=half).map(|n| 0.5 + 0.5 * (PI * n as f64 / (half + 1) as f64).cos()).collect();
    // The taps from the centre on.
    let mut side: Vec<f64> = fft::inverse(&spectrum, size)
        .iter()
        .zip(&taper)
        .map(|(tap, weight)| tap * weight)
        .collect();

    let gaps = exact.windows(2).filter(|pair| pair[1] - pair[0] >= rate / half as f64 * 0.75);
    let probe = |hz: f64| {
        let cosine = |n: usize| if n == 0 { 1.0 } else { 2.0 * (TAU * hz / rate * n as f64).cos() };
        let cosines: Vec<f64> = (0..=half).map(cosine).collect();
        // A windowed cosine is the narrowest bump that the filter can add at this frequency.
        let mut bump: Vec<f64> = cosines.iter().zip(&taper).map(|(c, weight)| c * weight).collect();
        bump[0] *= 2.0;
        let height = level::dot(&bump, &cosines);
        bump.iter_mut().for_each(|tap| *tap /= height);
        (gain(hz), cosines, bump)
    };
    let probes: Vec<_> =
        gaps.map(|pair| pair[1]).filter(|&hz| hz < 0.48 * rate).map(probe).collect();
    for (wanted, cosines, bump) in probes.iter().cycle().take(REFINEMENTS * probes.len()) {
        let error = wanted - level::dot(&side, cosines);
        side.iter_mut().zip(bump).for_each(|(tap, bump)| *tap += error * bump);
    }
    side.iter().rev().chain(&side[1..]).copied().collect()
}

/// The minimum-phase filter of so many `taps` that has the given positive `gains`, which are those
/// of the bins of a much longer transform. Its later half fades out.
pub fn minimum_phase(gains: &[f64], taps: usize) -> Vec<f64> {
    let mut filter = fft::inverse(&fft::minimum_phase(gains), 2 * (gains.len() - 1));
    filter.truncate(taps);
    window::fade_out(&mut filter[taps / 2..]);
    filter
}

/// The response of the same length and magnitude that has the least delay.
pub fn to_minimum_phase(response: &[f64]) -> Vec<f64> {
    let size = fft::oversampled_size(response.len());
    let mut gains: Vec<f64> = fft::spectrum(response, size).iter().map(|bin| bin.norm()).collect();
    let floor = 1e-6 * level::peak(&gains);
    gains.iter_mut().for_each(|gain| *gain = gain.max(floor));
    let mut taps = fft::inverse(&fft::minimum_phase(&gains), size);
    taps.truncate(response.len());
    taps
}

/// The impulse response of a stable analogue filter `transfer(s)`, by the bilinear transform. It
/// must have died away within `seconds`.
pub fn analogue(rate: f64, seconds: f64, transfer: impl Fn(Complex) -> Complex) -> Vec<f64> {
    let size = ((rate * seconds) as usize).next_power_of_two();
    let bin = |bin: usize| {
        // Just off zero, where a high-pass may divide by s.
        let angle = (PI * bin as f64 / size as f64).max(1e-12);
        transfer(Complex::new(0.0, 2.0 * rate * angle.tan()))
    };
    let mut taps = fft::inverse(&(0..=size / 2).map(bin).collect::<Vec<_>>(), size);
    let floor = NEGLIGIBLE * level::peak(&taps);
    taps.truncate(taps.iter().rposition(|tap| tap.abs() > floor).map_or(0, |last| last + 1));
    taps
}

/// The low-pass and the high-pass of a fourth-order Linkwitz-Riley crossover, which are in phase
/// and sum to an all-pass.
pub fn crossover(rate: f64, hz: f64) -> [Vec<f64>; 2] {
    let corner = 2.0 * rate * (PI * hz / rate).tan();
    [0, 4].map(|zeros| {
        analogue(rate, 12.0 / hz, |s| {
            let s = s / corner;
            s.powi(zeros) / (s * s + 2f64.sqrt() * s + 1.0).powi(2)
        })
    })
}

/// The frequency response of `taps` at one frequency.
pub fn response_at(taps: &[f64], rate: f64, hz: f64) -> Complex {
    let delay = Complex::from_polar(1.0, -TAU * hz / rate);
    taps.iter().rev().fold(Complex::ZERO, |sum, tap| sum * delay + tap)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_linear_phase_filter_is_a_delay() {
        let taps = linear_phase(48_000.0, 64, |_| 0.5, &[1000.0, 4000.0]);
        assert_eq!(taps.len(), 129);
        assert!((taps[64] - 0.5).abs() < 1e-12 && (level::energy(&taps) - 0.25).abs() < 1e-12);
    }

    #[test]
    fn a_crossover_is_6_db_down_at_its_frequency_and_sums_flat() {
        let [low, high] = crossover(44_100.0, 80.0);
        assert!((response_at(&low, 44_100.0, 80.0).norm() - 0.5).abs() < 1e-4);
        for hz in [10.0, 60.0, 80.0, 200.0, 15_000.0] {
            let sum = response_at(&low, 44_100.0, hz) + response_at(&high, 44_100.0, hz);
            assert!((sum.norm() - 1.0).abs() < 1e-4, "{hz} Hz");
        }
    }
}
