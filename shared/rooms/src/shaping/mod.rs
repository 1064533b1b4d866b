//! Changing a hall's decay, balance and tone, as convolution reverbs do.
//!
//! Every step is found from the pressure and then done to all channels alike, so directions stay.

mod curve;
mod decay;
#[cfg(test)]
mod tests;

use std::f64::consts::{SQRT_2, TAU};
use std::ops::RangeInclusive;

use periphon_dsp::{Signal, fft, fir, level, window, within};
use periphon_measurement::acoustics::Extent;
use serde::{Deserialize, Serialize};

/// Where the early sound ends, in seconds after the direct sound (ISO 3382-1), and how long the change takes.
const EARLY_SECONDS: f64 = 0.08;
const CHANGE_SECONDS: f64 = 0.02;

/// The cuts ring for less than this many periods of their frequency.
const RINGING: f64 = 4.0;

/// What is done to a hall. The default does nothing.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shaping {
    /// The decay times up to 125 Hz, from 500 Hz to 1 kHz and from 4 kHz, in per cent of the hall's own.
    pub decay: [f64; 3],
    /// The late sound against the early, in dB. The one or the other is turned down.
    pub late_db: f64,
    /// In Hz. At the bottom of its range it is off.
    pub low_cut: f64,
    /// In Hz. At the top of its range it is off.
    pub high_cut: f64,
    /// Whether the decay is continued in place of the noise floor. A longer decay always is.
    pub denoise: bool,
}

impl Default for Shaping {
    fn default() -> Self {
        let (low_cut, high_cut) = (*Self::LOW_CUTS.start(), *Self::HIGH_CUTS.end());
        Self { decay: [100.0; 3], late_db: 0.0, low_cut, high_cut, denoise: false }
    }
}

/// The pressure of a hall, for showing what has been done to its decay.
#[derive(Debug, Clone)]
pub struct Pressures {
    /// As it came.
    pub before: Signal,
    /// As it plays, if that differs.
    pub after: Option<Signal>,
}

impl Shaping {
    /// The range of each [`decay`](Self::decay).
    pub const DECAYS: RangeInclusive<f64> = 50.0..=150.0;
    /// The range of [`late_db`](Self::late_db).
    pub const LATE_DB: RangeInclusive<f64> = -24.0..=24.0;
    /// The range of [`low_cut`](Self::low_cut).
    pub const LOW_CUTS: RangeInclusive<f64> = 10.0..=1000.0;
    /// The range of [`high_cut`](Self::high_cut).
    pub const HIGH_CUTS: RangeInclusive<f64> = 1000.0..=20_000.0;

    /// Whether it leaves a hall as it is.
    pub fn is_neutral(&self) -> bool {
        *self == Self::default()
    }

    /// The decay time at `hz`, as a multiple of the hall's own.
    pub fn decay_at(&self, hz: f64) -> f64 {
        let [low, mid, high] = self.decay.map(|it| (within(Self::DECAYS, it) / 100.0).ln());
        let past = |from: f64| ((hz / from).log2() / 2.0).clamp(0.0, 1.0);
        (low + (mid - low) * past(125.0) + (high - mid) * past(1000.0)).exp()
    }

    /// Shapes the hall of this `name`. If it has no decay to change, `warnings` says so.
    pub fn apply(&self, name: &str, mut hall: Signal, warnings: &mut Vec<String>) -> Signal {
        let (rate, pressure) = (hall.rate(), pressure(&hall));
        if self.denoise || self.decay != Self::default().decay {
            match decay::Reshaper::new(self, &pressure) {
                Some(reshaper) => hall = reshaper.apply(&hall),
                None => warnings.push(format!("{name} has no decay that could be changed.")),
            }
        }
        if self.late_db != 0.0
            && let Some(onset) = Extent::of(pressure.channel(0), rate).onset
        {
            self.balance(&mut hall, onset);
        }
        match self.cuts(rate) {
            Some(taps) => {
                Signal::new(rate, hall.iter().map(|it| fft::convolve(it, &taps)).collect())
            }
            None => hall,
        }
    }

    fn balance(&self, hall: &mut Signal, onset: usize) {
        let db = within(Self::LATE_DB, self.late_db);
        let (early, late) = (level::from_db(-db.max(0.0)), level::from_db(db.min(0.0)));
        let gain = |frame: usize| {
            let time = (frame as f64 - onset as f64) / hall.rate() - EARLY_SECONDS;
            early + (late - early) * window::rise(0.5 + time / CHANGE_SECONDS)
        };
        let gains = Vec::from_iter((0..hall.frames()).map(gain));
        for channel in hall.iter_mut() {
            channel.iter_mut().zip(&gains).for_each(|(sample, gain)| *sample *= gain);
        }
    }

    /// Butterworth filters of second order, unless both are off.
    fn cuts(&self, rate: f64) -> Option<Vec<f64>> {
        let on = |hz: f64, off: f64| Some(hz).filter(|&hz| hz != off && hz < 0.45 * rate);
        let low = on(within(Self::LOW_CUTS, self.low_cut), Self::default().low_cut);
        let high = on(within(Self::HIGH_CUTS, self.high_cut), Self::default().high_cut);
        // The bilinear transform would move the corner.
        let corner = |hz: f64| 2.0 * rate * (TAU * hz / rate / 2.0).tan();
        let low_pass = |s: fft::Complex| (s * s + s * SQRT_2 + 1.0).inv();
        Some(fir::analogue(rate, (RINGING / low.or(high)?).max(0.005), |s| {
            let high_pass = low.map(|hz| (s / corner(hz)).powi(2) * low_pass(s / corner(hz)));
            high_pass.into_iter().chain(high.map(|hz| low_pass(s / corner(hz)))).product()
        }))
    }
}

/// W, or the first of some plain channels that sounds.
pub fn pressure(hall: &Signal) -> Signal {
    let sounding = hall.iter().find(|channel| level::peak(channel) > 0.0);
    Signal::mono(hall.rate(), sounding.unwrap_or_default().to_vec())
}
