//! Windows and fades, in time and in frequency.

use std::f64::consts::PI;
use std::ops::Range;

/// The share of the band below half the sample rate that a short filter can delay by a fraction of
/// a sample: 20 kHz at 44.1 kHz.
pub const PASS_BAND: f64 = 0.91;

/// The half cosine that rises from 0 to 1 as `position` does, and is flat outside.
/// It and its mirror image sum to 1.
pub fn rise(position: f64) -> f64 {
    0.5 - 0.5 * (PI * position.clamp(0.0, 1.0)).cos()
}

/// 1 within `band`, in Hz, falling to 0 over the `octaves` beyond each end.
pub fn in_band(band: &Range<f64>, octaves: f64, hz: f64) -> f64 {
    rise(1.0 - (band.start / hz).max(hz / band.end).log2() / octaves)
}

/// 1 within the [`PASS_BAND`], falling to 0 at half the rate.
pub fn in_pass_band(hz: f64, rate: f64) -> f64 {
    rise((1.0 - 2.0 * hz / rate) / (1.0 - PASS_BAND))
}

/// Fades in over the whole of `samples` with a half cosine, the complement of [`fade_out`].
pub fn fade_in(samples: &mut [f64]) {
    let length = samples.len() as f64;
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample *= rise((index as f64 + 0.5) / length);
    }
}

/// Fades out over the whole of `samples` with a half cosine, the complement of [`fade_in`].
pub fn fade_out(samples: &mut [f64]) {
    let length = samples.len() as f64;
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample *= 1.0 - rise((index as f64 + 0.5) / length);
    }
}

/// The symmetric Hann window, whose ends are zero.
pub fn hann(length: usize) -> Vec<f64> {
    let centre = (length as f64 - 1.0) / 2.0;
    (0..length).map(|index| rise(1.0 - (index as f64 - centre).abs() / centre.max(0.5))).collect()
}

/// The Kaiser window at a `position` from −1 to 1, and zero outside (Kaiser 1974). A sinc under it
/// rejects about `8.7 + beta / 0.1102` dB.
pub fn kaiser_at(position: f64, beta: f64) -> f64 {
    if position.abs() > 1.0 {
        return 0.0;
    }
    bessel_i0(beta * (1.0 - position * position).sqrt()) / bessel_i0(beta)
}

/// sin(πx) / πx, which is exactly zero at every whole number but 0.
pub fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else if x.fract() == 0.0 {
        0.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// The modified Bessel function I₀, from its power series.
fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut k) = (1.0, 1.0, 1.0);
    while term > 1e-17 * sum {
        term *= (x / (2.0 * k)).powi(2);
        sum += term;
        k += 1.0;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kaiser_window_ends_at_the_reciprocal_of_the_tabulated_bessel_function() {
        assert!((kaiser_at(-1.0, 5.0) * 27.239_871_82 - 1.0).abs() < 1e-8);
        assert_eq!(kaiser_at(0.0, 5.0), 1.0);
    }

    #[test]
    fn the_two_fades_sum_to_one() {
        let (mut rising, mut falling) = ([1.0; 7], [1.0; 7]);
        fade_in(&mut rising);
        fade_out(&mut falling);
        assert!(rising.iter().zip(falling).all(|(a, b)| (a + b - 1.0).abs() < 1e-15));
    }

    #[test]
    fn a_hann_window_is_a_squared_sine() {
        let expected = [0.0, 0.5, 1.0, 0.5, 0.0];
        assert!(hann(5).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-15));
    }
}
