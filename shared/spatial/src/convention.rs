//! The ways in which B-format channels are ordered and scaled.

use std::fmt;

use periphon_dsp::Signal;
use serde::{Deserialize, Serialize};

use crate::harmonics::{self, MAX_CHANNELS, order_of};

/// The letter of each ACN up to third order.
const LETTERS: &str = "WYZXVTRSUQOMKLNP";
/// The full FuMa set of third order, whose start is the full set of each lower order.
const FUMA_FULL: &str = "WXYZRSTUVKLMNOPQ";
/// The FuMa sets whose horizontal order is above their vertical one.
const FUMA_MIXED: [&str; 6] = ["WXY", "WXYUV", "WXYZUV", "WXYUVPQ", "WXYZUVPQ", "WXYZRSTUVPQ"];

/// The order of the channels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Ordering {
    /// Ambisonic channel numbers: W Y Z X ….
    #[default]
    Acn,
    /// Furse-Malham: W X Y Z …, up to third order.
    Fuma,
}

/// The levels of the channels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Normalisation {
    /// Each order of a plane wave has the energy of W.
    #[default]
    Sn3d,
    /// Each channel of a diffuse field has the energy of W.
    N3d,
    /// Furse-Malham: every channel peaks at 1 but W, which is 3 dB down. Up to third order.
    Fuma,
}

/// How B-format is laid out. Published files mix every ordering with every normalisation.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Convention {
    /// The order of the channels.
    pub ordering: Ordering,
    /// The levels of the channels.
    pub normalisation: Normalisation,
}

/// What one channel holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Component {
    /// Its place in ambiX.
    pub acn: usize,
    /// The gain that takes it to its level in ambiX.
    pub to_sn3d: f64,
}

/// A number of channels that a convention has no set for. It reads on from the name of a file:
/// "hall.wav has 6 channels, but …".
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error(
    "has {channels} channel{}, but {convention} needs {}; choose Plain to use it as it is",
    if *.channels == 1 { "" } else { "s" },
    .convention.counts()
)]
pub struct ConventionError {
    /// The convention that was asked for.
    pub convention: Convention,
    /// The number of channels that there were.
    pub channels: usize,
}

impl Convention {
    /// ACN and SN3D, in which everything is computed.
    pub const AMBIX: Self = Self { ordering: Ordering::Acn, normalisation: Normalisation::Sn3d };
    /// Furse-Malham order and levels (Malham 2003).
    pub const FUMA: Self = Self { ordering: Ordering::Fuma, normalisation: Normalisation::Fuma };
    /// ACN and N3D.
    pub const N3D: Self = Self { ordering: Ordering::Acn, normalisation: Normalisation::N3d };

    /// The highest order that the convention defines, or that fits a track.
    pub fn max_order(self) -> usize {
        let fuma = self.ordering == Ordering::Fuma || self.normalisation == Normalisation::Fuma;
        if fuma { 3 } else { harmonics::MAX_ORDER }
    }

    /// What each channel of a file with `count` channels holds. A single channel is W.
    pub fn channels(self, count: usize) -> Result<Vec<Component>, ConventionError> {
        let mixed =
            FUMA_MIXED.iter().find(|set| self.ordering == Ordering::Fuma && set.len() == count);
        let components = match (mixed, harmonics::order_for(count)) {
            (Some(set), _) => {
                set.chars().map(|letter| self.scaled(LETTERS.find(letter)?)).collect()
            }
            (None, Some(_)) => (0..count).map(|channel| self.component(channel)).collect(),
            (None, None) => None,
        };
        components.ok_or(ConventionError { convention: self, channels: count })
    }

    /// A `signal` in this convention as a full ambiX set. What a mixed order lacks is silent.
    pub fn to_ambix(self, signal: Signal) -> Result<Signal, ConventionError> {
        let (components, rate) = (self.channels(signal.channels())?, signal.rate());
        let order = components.iter().map(|each| order_of(each.acn)).fold(0, usize::max);
        let mut channels = vec![Vec::new(); harmonics::channels(order)];
        for (component, mut samples) in components.into_iter().zip(signal.into_channels()) {
            samples.iter_mut().for_each(|sample| *sample *= component.to_sn3d);
            channels[component.acn] = samples;
        }
        Ok(Signal::new(rate, channels))
    }

    /// A full `ambix` set in this convention, if that reaches its order.
    pub fn express(self, ambix: &Signal) -> Option<Signal> {
        harmonics::order_for(ambix.channels())?;
        let channel = |index| {
            let Component { acn, to_sn3d } = self.component(index)?;
            Some(ambix.channel(acn).iter().map(|sample| sample / to_sn3d).collect())
        };
        Some(Signal::new(ambix.rate(), (0..ambix.channels()).map(channel).collect::<Option<_>>()?))
    }

    /// What a channel of a full set holds, if the convention reaches that far. Does not allocate.
    pub fn component(self, channel: usize) -> Option<Component> {
        match self.ordering {
            Ordering::Acn => self.scaled(channel),
            Ordering::Fuma => self.scaled(LETTERS.find(FUMA_FULL.chars().nth(channel)?)?),
        }
    }

    /// A label for a channel of a full set: its letter as far as letters are in use, which in ACN
    /// is the first order, and then its number.
    pub fn channel_name(self, channel: usize) -> String {
        let letters = match self.ordering {
            Ordering::Acn => &LETTERS[..4],
            Ordering::Fuma => FUMA_FULL,
        };
        letters.chars().nth(channel).map_or_else(|| format!("ACN {channel}"), String::from)
    }

    fn scaled(self, acn: usize) -> Option<Component> {
        let squared = match self.normalisation {
            Normalisation::Sn3d => 1.0,
            Normalisation::N3d => 1.0 / (2 * order_of(acn) + 1) as f64,
            Normalisation::Fuma => match LETTERS.chars().nth(acn)? {
                'W' => 2.0,
                'S' | 'T' | 'U' | 'V' => 3.0 / 4.0,
                'L' | 'M' => 32.0 / 45.0,
                'N' | 'O' => 5.0 / 9.0,
                'P' | 'Q' => 5.0 / 8.0,
                _ => 1.0,
            },
        };
        (acn < MAX_CHANNELS).then(|| Component { acn, to_sn3d: f64::sqrt(squared) })
    }

    fn counts(self) -> &'static str {
        match (self.ordering, self.normalisation) {
            (Ordering::Fuma, _) => "3 to 9, 11 or 16",
            (Ordering::Acn, Normalisation::Fuma) => "4, 9 or 16",
            (Ordering::Acn, _) => "4, 9, 16, 25, 36, 49 or 64",
        }
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match (self.ordering, self.normalisation) {
            (Ordering::Acn, Normalisation::Sn3d) => "ambiX",
            (Ordering::Acn, Normalisation::N3d) => "N3D",
            (Ordering::Acn, Normalisation::Fuma) => "ACN order, FuMa levels",
            (Ordering::Fuma, Normalisation::Sn3d) => "WXYZ order, SN3D",
            (Ordering::Fuma, Normalisation::N3d) => "WXYZ order, N3D",
            (Ordering::Fuma, Normalisation::Fuma) => "FuMa",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sphere;

    #[test]
    fn every_fuma_channel_peaks_at_one_but_w_which_is_3_db_down() {
        let waves: Vec<_> =
            sphere::grid(20_000).into_iter().map(|d| harmonics::evaluate(d, 3)).collect();
        for Component { acn, to_sn3d } in Convention::FUMA.channels(16).unwrap() {
            let peak = waves.iter().map(|gains| gains[acn] / to_sn3d).fold(0.0, f64::max);
            let expected = if acn == 0 { 0.5f64.sqrt() } else { 1.0 };
            assert!((peak - expected).abs() < 2e-3, "ACN {acn}: {peak}");
        }
    }

    #[test]
    fn the_channel_count_gives_the_fuma_set() {
        let acns = |count| -> Vec<usize> {
            Convention::FUMA.channels(count).unwrap().iter().map(|channel| channel.acn).collect()
        };
        assert_eq!(acns(5), [0, 3, 1, 8, 4]);
        assert_eq!(acns(11), [0, 3, 1, 2, 6, 7, 5, 8, 4, 15, 9]);
        let counts = (0..70).filter(|&count| Convention::FUMA.channels(count).is_ok());
        assert_eq!(counts.collect::<Vec<_>>(), [1, 3, 4, 5, 6, 7, 8, 9, 11, 16]);
    }

    #[test]
    fn a_wrong_count_is_refused_with_the_right_ones() {
        assert_eq!(
            Convention::AMBIX.channels(6).unwrap_err().to_string(),
            "has 6 channels, but ambiX needs 4, 9, 16, 25, 36, 49 or 64; choose Plain to use it as it is"
        );
    }

    #[test]
    fn horizontal_fuma_becomes_a_full_set_and_comes_back_with_silent_height() {
        let wxy = Signal::new(48_000.0, vec![vec![1.0], vec![2.0], vec![3.0]]);
        let ambix = Convention::FUMA.to_ambix(wxy.clone()).unwrap();
        assert_eq!(
            ambix.iter().flatten().copied().collect::<Vec<_>>(),
            [2f64.sqrt(), 3.0, 0.0, 2.0]
        );
        assert_eq!(Convention::FUMA.express(&ambix), Some(wxy.with_channels(4)));
        assert_eq!(Convention::FUMA.express(&ambix.with_channels(25)), None);
    }
}
