//! Loudness, tone, clarity and smoothness.

use std::ops::Range;

use ebur128::{EbuR128, Mode};
use periphon_dsp::bands::{self, Band};
use periphon_dsp::{PowerSpectrum, Signal, bandpass::BandPass, fft, level, statistics, window};
use periphon_measurement::acoustics::{self, Channels, Index};

/// The integrated loudness of the first two channels in LUFS, by ITU-R BS.1770 as the `ebur128`
/// crate has it.
pub fn loudness(ears: &Signal) -> f64 {
    let mut meter = EbuR128::new(2, ears.rate() as u32, Mode::I).unwrap();
    meter.add_frames_planar_f64(&[ears.channel(0), ears.channel(1)]).unwrap();
    meter.loudness_global().unwrap()
}

/// The mean power of the `responses` in each band, against that of a unit impulse, in dB.
pub fn band_levels_db(responses: &Signal, bands: &[Band]) -> Vec<f64> {
    let energies = |samples: &[f64]| bands::band_energies(samples, responses.rate(), bands);
    let (all, flat): (Vec<_>, _) = (responses.iter().map(energies).collect(), energies(&[1.0]));
    let mean = |band: usize| all.iter().map(|each| each[band]).sum::<f64>() / all.len() as f64;
    (0..bands.len()).map(|band| level::energy_to_db(mean(band) / flat[band])).collect()
}

/// The greatest value less the least.
pub fn span(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max)
        - values.iter().copied().fold(f64::MAX, f64::min)
}

/// The greatest difference in G, C80 or Ts between two binaural responses in any octave from 500 Hz
/// to 4 kHz, in the just-noticeable differences of ISO 3382-1.
pub fn worst_jnd(truth: &Signal, heard: &Signal) -> f64 {
    let options = acoustics::Options { channels: Channels::Ears, ..Default::default() };
    let [truth, heard] = [truth, heard].map(|ears| acoustics::analyse(ears, &options).unwrap());
    let octaves = acoustics::compare(&truth, &heard).bands.into_iter();
    let octaves = octaves.filter(|octave| (500.0..=4000.0).contains(&octave.hz));
    let jnds = octaves.flat_map(|it| [Index::G, Index::C80, Index::Ts].map(|index| it.get(index)));
    jnds.map(|jnd| jnd.unwrap().abs()).fold(0.0, f64::max)
}

/// The greatest step from one sixth of an octave to the next, from 250 Hz to 16 kHz, in the spectrum
/// of a tail between 0.3 and 0.6 of its reverberation time after its start.
pub fn steepest_step_db(tail: &[f64], rate: f64, reverberation_time: f64) -> f64 {
    let frame = |share: f64| ((share * reverberation_time * rate) as usize).min(tail.len());
    let part = &tail[frame(0.3)..frame(0.6)];
    let windowed: Vec<_> = part.iter().zip(window::hann(part.len())).map(|(x, w)| x * w).collect();
    let power = PowerSpectrum::new(&windowed, rate, 4 * part.len());
    let level =
        |step| level::energy_to_db(power.around(250.0 * (f64::from(step) / 6.0).exp2(), 1.0 / 6.0));
    let levels: Vec<_> = (0..=36).map(level).collect();
    levels.windows(2).map(span).fold(0.0, f64::max)
}

/// The greatest correlation of the two ears within 1 ms, in the octave at `hz` (ISO 3382-1, B.2).
pub fn iacc(ears: &Signal, hz: f64, frames: Range<usize>) -> f64 {
    let filter = BandPass::new(bands::octaves(hz, hz)[0], ears.rate()).unwrap();
    let [left, right] = [0, 1]
        .map(|ear| filter.apply(&ears.channel(ear)[frames.start..frames.end.min(ears.frames())]));
    let lags = (0..=(1e-3 * ears.rate()) as usize).flat_map(|lag| {
        [
            level::dot(&left[lag..], &right[..right.len() - lag]),
            level::dot(&right[lag..], &left[..left.len() - lag]),
        ]
    });
    level::peak(&Vec::from_iter(lags)) / (level::energy(&left) * level::energy(&right)).sqrt()
}

/// Of a tail above 1 kHz, as a mean over stretches of 20 ms. Gaussian noise has 3, and grains more.
pub fn kurtosis(tail: &[f64], rate: f64) -> f64 {
    let mut tail = tail.to_vec();
    let size = fft::fast_size(2 * tail.len());
    fft::filter(&mut tail, rate, size, |hz| window::rise((hz / 1000.0).log2()).into());
    let of = |part: &[f64]| {
        part.iter().map(|it| it.powi(4)).sum::<f64>()
            / part.len() as f64
            / level::power(part).powi(2)
    };
    statistics::mean(&Vec::from_iter(tail.chunks_exact((0.02 * rate) as usize).map(of)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{decaying_noise, noise};

    #[test]
    fn a_full_scale_tone_in_one_ear_reads_as_the_standard_says() {
        let tone = (0..48_000).map(|n| (std::f64::consts::TAU * 997.0 * f64::from(n) / 48e3).sin());
        assert!(
            (loudness(&Signal::mono(48e3, tone.collect()).with_channels(2)) + 3.01).abs() < 0.05
        );
    }

    #[test]
    fn two_decibels_of_gain_are_two_jnds() {
        let ears = decaying_noise(48e3, 2, 48_000, 1);
        assert!((worst_jnd(&ears, &ears.clone().scaled(level::from_db(2.0))) - 2.0).abs() < 0.01);
    }

    #[test]
    fn a_cliff_in_the_spectrum_is_a_step_of_its_height() {
        let mut sound = noise(48e3, 1, 480_000, 1).into_channels().remove(0);
        assert!(steepest_step_db(&sound, 48e3, 10.0) < 2.0);
        let edge = 4000.0 * (1.0_f64 / 12.0).exp2();
        let gain = |hz| if hz > edge - 1.0 { 0.1 } else { 1.0 }.into();
        periphon_dsp::fft::filter(&mut sound, 48e3, 480_000, gain);
        assert!((steepest_step_db(&sound, 48e3, 10.0) - 20.0).abs() < 1.0);
    }
}
