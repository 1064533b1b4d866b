//! Taking out of filters for headphones the tone that a few virtual loudspeakers give them.

use periphon_dsp::{FilterMatrix, PowerSpectrum, fft, fir, level};

use crate::harmonics;

/// Outside this band, in Hz, measured heads are unreliable, and the equaliser stays level.
const BAND: [f64; 2] = [100.0, 16_000.0];

/// The length of the equaliser, in seconds.
const SECONDS: f64 = 0.02;

/// How far to each side the power is averaged, as a ratio of frequencies.
const SEMITONE: f64 = 1.06;

/// The most by which any frequency is raised more than the loudest is, as a ratio of powers.
const GREATEST_BOOST: f64 = 1000.0;

/// Equalises filters from an ambiX scene to two ears, so that a diffuse field reaches the ears
/// with its own spectrum and level. Both ears get the same minimum-phase filter, which leaves the
/// differences between them, and the latency, as they were.
pub fn equalise(filters: &mut FilterMatrix) {
    let equaliser = equaliser(filters);
    filters.rewrite(|_, taps| fft::convolve(&taps, &equaliser));
}

fn equaliser(filters: &FilterMatrix) -> Vec<f64> {
    let rate = filters.rate();
    let taps = (SECONDS * rate) as usize;
    let size = (4 * taps.max(filters.frames())).next_power_of_two();
    let mut power = PowerSpectrum::new(&[], rate, size);
    for (acn, ear, _) in filters.iter() {
        // In a diffuse field the channels are uncorrelated, with 1 / (2n + 1) of the power of W.
        let share = 0.5 / (2 * harmonics::order_of(acn) + 1) as f64;
        power.add(&filters.response(acn, ear), share);
    }
    let floor = level::peak(power.bins()).max(f64::MIN_POSITIVE) / GREATEST_BOOST;
    let inverse = |bin: usize| {
        let hz = fft::bin_frequency(bin, size, rate).clamp(BAND[0], BAND[1].min(0.4 * rate));
        power.mean(hz / SEMITONE..hz * SEMITONE).max(floor).powf(-0.5)
    };
    let magnitudes: Vec<f64> = (0..=size / 2).map(inverse).collect();
    fir::minimum_phase(&magnitudes, taps)
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::{binaural::magnitude_least_squares, hrtf::HrirSet, sphere};

    #[test]
    fn sound_from_all_around_reaches_an_equalised_ear_unchanged() {
        let mut filters = magnitude_least_squares(&HrirSet::kemar(), 1, 48_000.0).matrix;
        equalise(&mut filters);
        for hz in [125.0, 400.0, 1000.0, 2500.0, 6000.0, 12_000.0] {
            let gains =
                [0, 1, 2, 3].map(|acn| fir::response_at(&filters.response(acn, 0), 48_000.0, hz));
            let power = |from| {
                let terms = gains.iter().zip(harmonics::evaluate(from, 1));
                terms.map(|(gain, wave)| gain * wave).sum::<fft::Complex>().norm_sqr()
            };
            let mean = sphere::grid(200).into_iter().map(power).sum::<f64>() / 200.0;
            assert!(level::energy_to_db(mean).abs() < 1.0, "{hz} Hz: {mean}");
        }
    }
}
