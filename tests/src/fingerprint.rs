//! A sound in a line of text, by which a later release can tell whether it still makes it.

use std::fmt;
use std::str::FromStr;

use periphon_dsp::bands::{self, Band};
use periphon_dsp::{Signal, level};

/// With this many projections, an error's level is known to about 2 dB.
const PROJECTIONS: u64 = 12;

/// The octave levels of a signal, and its projections on fixed sequences of random signs.
///
/// Such projections keep distances (Achlioptas 2003), so two fingerprints give the depth to which
/// their signals would cancel, without the signals.
#[derive(Debug, Clone, PartialEq)]
pub struct Fingerprint {
    /// Up to the last one that sounds.
    pub channels: usize,
    /// The energy of all channels in each of the [`octaves`](Self::octaves), in dB.
    pub levels_db: Vec<f64>,
    projections: Vec<f64>,
}

impl Fingerprint {
    /// Trailing silence and silent channels after the last make no difference to it.
    pub fn of(signal: &Signal) -> Self {
        let mut energies = vec![0.0; Self::octaves().len()];
        let mut projections = vec![0.0; PROJECTIONS as usize];
        let mut channels = 0;
        for (index, channel) in signal.iter().enumerate().filter(|(_, it)| level::peak(it) > 0.0) {
            channels = index + 1;
            let own = bands::band_energies(channel, signal.rate(), &Self::octaves());
            energies.iter_mut().zip(own).for_each(|(sum, energy)| *sum += energy);
            for (frame, sample) in channel.iter().enumerate() {
                let signs = hash(((index as u64) << 32) | frame as u64);
                for (bit, sum) in projections.iter_mut().enumerate() {
                    *sum += if (signs >> bit) & 1 == 1 { *sample } else { -sample };
                }
            }
        }
        let levels_db = energies.into_iter().map(|it| level::energy_to_db(it).max(-200.0));
        Self { channels, levels_db: levels_db.collect(), projections }
    }

    /// From 63 Hz to 8 kHz.
    pub fn octaves() -> Vec<Band> {
        bands::octaves(63.0, 8000.0)
    }

    /// The energy of the difference between the two signals, over that of `expected`, in dB.
    pub fn null_db(&self, expected: &Self) -> f64 {
        let pairs = self.projections.iter().zip(&expected.projections);
        let error: f64 = pairs.map(|(a, b)| (a - b).powi(2)).sum();
        level::energy_to_db(error / level::energy(&expected.projections))
    }
}

/// The finaliser of SplitMix64, which must stay as it is for as long as fingerprints are kept.
fn hash(place: u64) -> u64 {
    let mixed = place.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    mixed ^ (mixed >> 31)
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let levels: Vec<_> = self.levels_db.iter().map(|db| format!("{db:.2}")).collect();
        let projections: Vec<_> = self.projections.iter().map(|it| format!("{it:.6e}")).collect();
        write!(formatter, "{}\t{}\t{}", self.channels, levels.join(" "), projections.join(" "))
    }
}

impl FromStr for Fingerprint {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> anyhow::Result<Self> {
        let numbers = |cell: &str| cell.split(' ').map(str::parse).collect::<Result<_, _>>();
        let [channels, levels, projections] = text.split('\t').collect::<Vec<_>>()[..] else {
            anyhow::bail!("a fingerprint has three cells");
        };
        let (levels_db, projections) = (numbers(levels)?, numbers(projections)?);
        Ok(Self { channels: channels.parse()?, levels_db, projections })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{noise, resized, scaled, sum};

    #[test]
    fn a_printed_fingerprint_tells_the_level_of_an_error_and_a_swap_of_channels() {
        let signal = noise(48_000.0, 2, 10_000, 1);
        let pinned: Fingerprint = Fingerprint::of(&signal).to_string().parse().unwrap();
        assert!(Fingerprint::of(&resized(&signal, 12_000)).null_db(&pinned) < -120.0);
        let spoilt = sum([signal.clone(), scaled(&noise(48_000.0, 2, 10_000, 2), 1e-3)]);
        assert!((Fingerprint::of(&spoilt).null_db(&pinned) + 60.0).abs() < 5.0);
        let swapped = Signal::new(48_000.0, signal.into_channels().into_iter().rev().collect());
        assert!(Fingerprint::of(&swapped).null_db(&pinned) > -3.0);
    }
}
