//! Test noise.

use std::f64::consts::TAU;

use crate::{fft, level};

/// Pink noise from 20 Hz to 20 kHz at an RMS level of 1, which loops without a seam.
pub fn pink(rate: f64, frames: usize) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(0);
    let bin = |bin: usize| {
        let hz = fft::bin_frequency(bin, frames, rate);
        let is_audible = (20.0..20_000.0).contains(&hz) && 2 * bin < frames;
        fft::Complex::from_polar(if is_audible { hz.powf(-0.5) } else { 0.0 }, TAU * random.f64())
    };
    let mut samples = fft::inverse(&(0..=frames / 2).map(bin).collect::<Vec<_>>(), frames);
    let rms = level::power(&samples).sqrt();
    samples.iter_mut().for_each(|sample| *sample /= rms);
    samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bands;

    #[test]
    fn pink_noise_has_equal_energy_in_each_octave() {
        let energies = bands::band_energies(
            &pink(48_000.0, 1 << 16),
            48_000.0,
            &bands::octaves(125.0, 8000.0),
        );
        assert!(
            energies.iter().all(|energy| level::energy_to_db(energy / energies[0]).abs() < 0.3)
        );
    }
}
