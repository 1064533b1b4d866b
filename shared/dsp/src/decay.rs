//! Where an impulse response starts, and how its energy dies away.

use crate::{level, statistics};

/// The energy that remains from each sample on (Schroeder 1965).
pub fn schroeder(response: &[f64]) -> Vec<f64> {
    let mut remaining = vec![0.0; response.len()];
    let mut sum = 0.0;
    for (remaining, sample) in remaining.iter_mut().zip(response).rev() {
        sum += sample * sample;
        *remaining = sum;
    }
    remaining
}

/// The first sample that comes within 20 dB of the peak (ISO 3382-1:2009, A.3.4) and stands clear
/// of the noise before it. Silence has none.
pub fn onset(response: &[f64]) -> Option<usize> {
    /// Gaussian noise passes this many deviations once in 500 million samples.
    const CLEAR_OF_NOISE: f64 = 6.0;
    /// The median magnitude of Gaussian noise, in deviations.
    const MEDIAN_MAGNITUDE: f64 = 0.6745;

    let peak = level::peak(response);
    if peak == 0.0 {
        return None;
    }
    let first_reaching = |level: f64| response.iter().position(|sample| sample.abs() >= level);
    // The earlier half of what precedes the rise is taken for noise; the median ignores a weak
    // direct sound that may lie in it.
    let before = &response[..first_reaching(peak / 2.0)? / 2];
    let noise = match before.len() {
        0..16 => 0.0,
        _ => statistics::median(before.iter().map(|sample| sample.abs())) / MEDIAN_MAGNITUDE,
    };
    first_reaching((CLEAR_OF_NOISE * noise).max(peak / 10.0).min(peak / 2.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_schroeder_curve_is_the_energy_still_to_come() {
        assert_eq!(schroeder(&[3.0, -2.0, 1.0]), [14.0, 5.0, 1.0]);
    }

    #[test]
    fn the_onset_is_a_weak_direct_sound_rather_than_a_strong_reflection() {
        assert_eq!(onset(&[0.0, 0.05, -0.2, 0.0, 1.0]), Some(2));
        assert_eq!(onset(&[0.0; 4]), None);
    }

    #[test]
    fn noise_that_comes_within_20_db_of_the_peak_is_not_the_onset() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut response: Vec<f64> = (0..2000).map(|_| 0.24 * (random.f64() - 0.5)).collect();
        response[1500] = 1.0;
        assert_eq!(onset(&response), Some(1500));
    }
}
