//! How loud music is through a set of impulse responses, worked out without playing any.

use crate::{Signal, fft};

/// The correlation of the two channels of a typical mix.
const CORRELATION: f64 = 0.75;
/// In Hz. Music has nothing above this that counts.
const HIGHEST: f64 = 16_000.0;

/// The loudness of music at two ears, as a ratio of energies against the same music on headphones.
///
/// There is a signal for each input, with its response at each ear. Two inputs are a stereo pair.
/// Any other number play one at a time, each against mono in both ears, and give their mean.
pub fn of_music(inputs: &[Signal]) -> f64 {
    let Some(rate) = inputs.first().map(Signal::rate) else { return 0.0 };
    let frames = inputs.iter().map(Signal::frames).fold((rate / 8.0) as usize, usize::max);
    let size = fft::fast_size(frames);
    let bins = 1..=fft::nearest_bin(HIGHEST, size, rate);
    let weights: Vec<f64> = bins.map(|bin| weight(fft::bin_frequency(bin, size, rate))).collect();
    let heard = |a: &[fft::Complex], b: &[fft::Complex]| {
        let products = a.iter().zip(b).skip(1).map(|(a, b)| (a * b.conj()).re);
        products.zip(&weights).map(|(product, weight)| product * weight).sum::<f64>()
    };
    let spectra = |ear| fft::spectrum(ear, size);
    let energy = match inputs {
        [left, right] => {
            let ears = left.iter().map(spectra).zip(right.iter().map(spectra));
            ears.map(|(a, b)| heard(&a, &a) + heard(&b, &b) + 2.0 * CORRELATION * heard(&a, &b))
                .sum()
        }
        _ => {
            let ears = inputs.iter().flat_map(Signal::iter).map(spectra);
            ears.map(|ear| heard(&ear, &ear)).sum::<f64>() / inputs.len() as f64
        }
    };
    energy / (2.0 * weights.iter().sum::<f64>())
}

/// The power of music in each hertz, times the shelf of ITU-R BS.1770. The music is pink from
/// 150 Hz to 2 kHz, and falls away by 6 dB more in each octave outside.
fn weight(hz: f64) -> f64 {
    let music = hz / (hz * hz + 150.0 * 150.0) / (1.0 + (hz / 2000.0).powi(2));
    let above = (hz / 1682.0).powi(4);
    music * (1.0 + 2.51 * above) / (1.0 + above)
}

/// The band whose mean power normalising brings to unity, in Hz. It is audible at every sample
/// rate, so that the level does not depend on the project's.
const NORMALISED_BAND: std::ops::Range<f64> = 100.0..8000.0;

/// The gain that brings the loudest filter to unity.
pub fn normalising_gain(matrix: &crate::FilterMatrix) -> f64 {
    let power = |(input, output, _)| {
        let taps = matrix.response(input, output);
        let size = taps.len().max(4096).next_power_of_two();
        let bin = |hz: f64| ((hz / matrix.rate() * size as f64) as usize).min(size / 2);
        let band = &crate::fft::spectrum(&taps, size)
            [bin(NORMALISED_BAND.start)..=bin(NORMALISED_BAND.end)];
        band.iter().map(|bin| bin.norm_sqr()).sum::<f64>() / band.len() as f64
    };
    let loudest = matrix.iter().map(power).fold(0.0, f64::max);
    if loudest > 0.0 { loudest.sqrt().recip() } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bypass_has_a_loudness_of_1_and_channels_add_by_their_correlation() {
        for rate in [8_000.0, 48_000.0, 192_000.0] {
            let ears = |left, right| Signal::new(rate, vec![vec![left], vec![right]]);
            for (inputs, expected) in [
                (vec![ears(1.0, 0.0), ears(0.0, 1.0)], 1.0),
                (vec![ears(1.0, 1.0)], 1.0),
                (vec![ears(1.0, 1.0), ears(1.0, 1.0)], 3.5),
                (vec![ears(1.0, 1.0), ears(-1.0, -1.0)], 0.5),
                (vec![ears(2.0, 2.0), ears(0.0, 0.0), ears(2.0, 0.0)], 2.0),
            ] {
                assert!((of_music(&inputs) - expected).abs() < 1e-9, "{rate} Hz: {expected}");
            }
        }
    }
}
