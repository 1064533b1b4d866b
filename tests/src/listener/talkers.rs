//! What a decoder that follows the sound does to several talkers.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, bands, level, window};

/// The spectra of frames of `size` samples that overlap by half, over the first `length`.
fn spectra(samples: &[f64], length: usize, size: usize) -> Vec<Vec<Complex>> {
    let (hann, frames) = (window::hann(size), samples[..length].windows(size).step_by(size / 2));
    frames
        .map(|frame| {
            fft::spectrum(&Vec::from_iter(frame.iter().zip(&hann).map(|(x, w)| x * w)), size)
        })
        .collect()
}

/// The share of the energy at the `ears` that no fixed filters of the dry `talkers` explain, in dB. The two
/// must be in step.
pub fn artefacts_db(talkers: &Signal, ears: &Signal) -> f64 {
    const SIZE: usize = 8192;
    let all = |signal: &Signal| {
        Vec::from_iter(signal.iter().map(|it| spectra(it, talkers.frames(), SIZE)))
    };
    let (talkers, ears, mut whole, mut left) = (all(talkers), all(ears), 0.0, 0.0);
    let product =
        |a: &[Complex], b: &[Complex]| a.iter().zip(b).map(|(a, b)| a.conj() * b).sum::<Complex>();
    for bin in 1..SIZE / 2 {
        // Gram-Schmidt, over the frames.
        let mut basis: Vec<Vec<Complex>> = Vec::new();
        for (index, frames) in talkers.iter().chain(&ears).enumerate() {
            let mut rest = Vec::from_iter(frames.iter().map(|frame| frame[bin]));
            let energy = product(&rest, &rest).re;
            for known in &basis {
                let share = product(known, &rest) / product(known, known).re.max(f64::MIN_POSITIVE);
                rest.iter_mut().zip(known).for_each(|(it, known)| *it -= share * known);
            }
            match index < talkers.len() {
                true => basis.push(rest),
                false => (whole, left) = (whole + energy, left + product(&rest, &rest).re),
            }
        }
    }
    level::energy_to_db(left / whole)
}

/// The mean error of the level difference between the ears, in tiles of 21 ms and a third of an octave
/// from 500 Hz to 8 kHz. Each tile counts by its true energy to the power of `weighting`: a third is its
/// loudness, and 1 leaves little but the direct sound.
pub fn ild_error_db(truth: &Signal, heard: &Signal, weighting: f64) -> f64 {
    const SIZE: usize = 1024;
    let (length, thirds) =
        (truth.frames().min(heard.frames()), bands::third_octaves(500.0, 8000.0));
    let tiles = |ear: &[f64]| {
        let bin = |hz| fft::nearest_bin(hz, SIZE, truth.rate());
        let energy = |frame: &[Complex], band: &bands::Band| {
            frame[bin(band.lower())..bin(band.upper())].iter().map(Complex::norm_sqr).sum::<f64>()
                + 1e-20
        };
        Vec::from_iter(
            spectra(ear, length, SIZE)
                .iter()
                .flat_map(|frame| thirds.iter().map(|band| energy(frame, band))),
        )
    };
    let [[left, right], [heard_left, heard_right]] =
        [truth, heard].map(|it| [0, 1].map(|ear| tiles(it.channel(ear))));
    let weights =
        Vec::from_iter(left.iter().zip(&right).map(|(left, right)| (left + right).powf(weighting)));
    let error = |at: usize| {
        level::energy_to_db(heard_left[at] / heard_right[at] * right[at] / left[at]).abs()
    };
    level::dot(&weights, &Vec::from_iter((0..weights.len()).map(error)))
        / weights.iter().sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{noise, sum};

    #[test]
    fn noise_20_db_down_is_the_artefact_and_a_louder_ear_is_the_error() {
        let talkers = noise(48e3, 2, 480_000, 1);
        let ears = sum([talkers.clone(), noise(48e3, 2, 480_000, 2).scaled(0.1)]);
        assert!((artefacts_db(&talkers, &ears) + 20.0).abs() < 0.2);
        let mut lopsided = talkers.clone();
        lopsided.channel_mut(0).iter_mut().for_each(|it| *it *= level::from_db(3.0));
        assert!((ild_error_db(&talkers, &lopsided, 1.0) - 3.0).abs() < 1e-6);
    }
}
