//! The speech transmission index by the indirect method of IEC 60268-16:2020.

use std::array::from_fn;
use std::f64::consts::TAU;

use periphon_dsp::fft::Complex;
use periphon_dsp::{level::energy_from_db, level::energy_to_db, statistics::mean};
use serde::{Deserialize, Serialize};

/// The octaves from 125 Hz to 8 kHz.
pub const STI_BANDS: usize = 7;

const MODULATIONS_HZ: [f64; 14] =
    [0.63, 0.8, 1.0, 1.25, 1.6, 2.0, 2.5, 3.15, 4.0, 5.0, 6.3, 8.0, 10.0, 12.5];
/// The weight α of each octave, and the redundancy β of each with the next.
const WEIGHTS: [f64; STI_BANDS] = [0.085, 0.127, 0.230, 0.233, 0.309, 0.224, 0.173];
const REDUNDANCIES: [f64; STI_BANDS - 1] = [0.085, 0.078, 0.065, 0.011, 0.047, 0.095];
/// The reception threshold, in dB SPL.
const THRESHOLDS_DB: [f64; STI_BANDS] = [46.0, 27.0, 12.0, 6.5, 7.5, 8.0, 12.0];
/// Speech against its level at 500 Hz, and the A-weighting, in dB.
const SPEECH_DB: [f64; STI_BANDS] = [-2.5, 0.5, 0.0, -6.0, -12.0, -18.0, -24.0];
const A_WEIGHTS_DB: [f64; STI_BANDS] = [-16.1, -8.6, -3.2, 0.0, 1.2, 1.0, -1.1];

/// The speech and the noise at the listener, in dB SPL for each octave.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SpeechLevels {
    /// Of the talker.
    pub speech_db: [f64; STI_BANDS],
    /// Of all else.
    pub noise_db: [f64; STI_BANDS],
}

impl SpeechLevels {
    /// The standard's spectrum of speech, at an A-weighted level.
    pub fn speech(dba: f64) -> [f64; STI_BANDS] {
        Self::at_dba(SPEECH_DB, dba)
    }

    /// Noise that falls by 5 dB an octave, as ventilation does, at an A-weighted level.
    pub fn noise(dba: f64) -> [f64; STI_BANDS] {
        Self::at_dba(from_fn(|octave| -5.0 * octave as f64), dba)
    }

    /// The A-weighted level of a spectrum.
    pub fn dba(spectrum: [f64; STI_BANDS]) -> f64 {
        energy_to_db(
            spectrum.iter().zip(A_WEIGHTS_DB).map(|(db, weight)| energy_from_db(db + weight)).sum(),
        )
    }

    fn at_dba(spectrum: [f64; STI_BANDS], dba: f64) -> [f64; STI_BANDS] {
        spectrum.map(|db| db + dba - Self::dba(spectrum))
    }

    /// Is / (Is + In + Im + It): speech over speech, noise, masking by the octave below, and threshold.
    pub fn modulation_left(&self, band: usize) -> f64 {
        let total = |band: usize| {
            energy_from_db(self.speech_db[band]) + energy_from_db(self.noise_db[band])
        };
        let masking = band.checked_sub(1).map_or(0.0, |below| {
            let slope_db = match energy_to_db(total(below)) {
                db if db < 63.0 => 0.5 * db - 65.0,
                db if db < 67.0 => 1.8 * db - 146.9,
                db if db < 100.0 => 0.5 * db - 59.8,
                _ => -10.0,
            };
            total(below) * energy_from_db(slope_db)
        });
        energy_from_db(self.speech_db[band])
            / (total(band) + masking + energy_from_db(THRESHOLDS_DB[band]))
    }
}

/// The modulation transfer function m: for each octave, at the standard's 14 frequencies.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ModulationTransfer(pub [[f64; 14]; STI_BANDS]);

impl ModulationTransfer {
    /// m(F) = |Σ h²(t)·exp(−2πiFt)| / Σ h²(t) (Schroeder 1981), for h² in slots of `step` seconds.
    pub(super) fn of_band(energies: &[f64], step: f64) -> [f64; 14] {
        MODULATIONS_HZ.map(|hz| {
            let turned = energies
                .iter()
                .enumerate()
                .map(|(slot, energy)| energy * Complex::cis(-TAU * hz * step * slot as f64));
            turned.sum::<Complex>().norm() / energies.iter().sum::<f64>()
        })
    }

    /// STI = Σ α·MTI − Σ β·√(MTI · next MTI), from 0 to 1. Without `levels` only the room counts.
    pub fn sti(&self, levels: Option<&SpeechLevels>) -> f64 {
        let indices: [f64; STI_BANDS] = from_fn(|band| {
            let left = levels.map_or(1.0, |levels| levels.modulation_left(band));
            let transmission =
                |m: f64| (energy_to_db(m / (1.0 - m)).clamp(-15.0, 15.0) + 15.0) / 30.0;
            mean(&self.0[band].map(|m| transmission((m * left).min(1.0 - 1e-9))))
        });
        let weighted: f64 = indices.iter().zip(WEIGHTS).map(|(index, weight)| weight * index).sum();
        let shared = indices
            .windows(2)
            .zip(REDUNDANCIES)
            .map(|(pair, beta)| beta * (pair[0] * pair[1]).sqrt());
        (weighted - shared.sum::<f64>()).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_perfect_neighbouring_bands_give_the_standards_table() {
        for (band, expected) in [0.127, 0.279, 0.398, 0.531, 0.486, 0.302].into_iter().enumerate() {
            let transfer =
                ModulationTransfer(from_fn(|it| [f64::from(it == band || it == band + 1); 14]));
            assert!((transfer.sti(None) - expected).abs() < 1e-3, "{band}");
        }
    }

    #[test]
    fn even_modulations_and_ideal_decays_give_their_known_indices() {
        for (m, expected) in [(0.5, 0.5), (0.79924, 0.7)] {
            assert!((ModulationTransfer([[m; 14]; 7]).sti(None) - expected).abs() < 1e-3);
        }
        for (time, expected) in [(0.5, 0.7361), (1.0, 0.5882), (2.0, 0.4371), (4.0, 0.3033)] {
            let energies =
                Vec::from_iter((0..12_000).map(|ms| 1e-6_f64.powf(f64::from(ms) / 1e3 / time)));
            let sti =
                ModulationTransfer([ModulationTransfer::of_band(&energies, 1e-3); 7]).sti(None);
            assert!((sti - expected).abs() < 1e-3, "{time} s: {sti}");
        }
    }
}
