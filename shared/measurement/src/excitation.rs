//! The signals that a loudspeaker plays in order to be measured.

use std::f64::consts::{PI, TAU};

use periphon_dsp::{RATES, to_frames, window};
use serde::{Deserialize, Serialize};

/// The silence after the last repeat, which allows for latency and for drift.
const CLOSING_SECONDS: f64 = 0.5;
/// The feedback of Galois shift registers of maximum period, from [`LEAST_ORDER`] bits up.
const FEEDBACK: [u32; 15] = [
    0x240, 0x500, 0xE08, 0x1C80, 0x3802, 0x6000, 0xD008, 0x12000, 0x20400, 0x72000, 0x90000,
    0x140000, 0x300000, 0x420000, 0xE10000,
];
const LEAST_ORDER: usize = 10;

/// The kind of test signal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// An exponential sine sweep, which sets distortion apart (Farina 2000).
    #[default]
    Sweep,
    /// A maximum-length sequence (Rife and Vanderkooy 1989). It is white, and has no fades.
    Mls,
}

/// A test signal, at any sample rate.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Excitation {
    /// Sweep or sequence.
    pub kind: Kind,
    /// Where a sweep starts, in Hz.
    pub from: f64,
    /// Where a sweep ends, in Hz.
    pub to: f64,
    /// The length of one sweep. A sequence has the nearest length that outlasts the gap.
    pub seconds: f64,
    /// The fade at the start of a sweep, in seconds.
    pub fade_in: f64,
    /// The fade at the end of a sweep, in seconds.
    pub fade_out: f64,
    /// The seconds left for the room to decay, and so the length of the response.
    pub gap: f64,
    /// How many takes are averaged.
    pub repeats: usize,
}

impl Default for Excitation {
    fn default() -> Self {
        Self {
            kind: Kind::Sweep,
            from: 20.0,
            to: 20_000.0,
            seconds: 6.0,
            fade_in: 0.05,
            fade_out: 0.005,
            gap: 3.0,
            repeats: 1,
        }
    }
}

/// Why an [`Excitation`] cannot be played.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// A setting is out of its range.
    #[error("The {name} must be from {least} to {most}{unit}, not {value}.")]
    Range {
        /// The setting.
        name: &'static str,
        /// What it is.
        value: f64,
        /// The least that it may be.
        least: f64,
        /// The most that it may be.
        most: f64,
        /// Its unit, after a space.
        unit: &'static str,
    },
    /// The sweep does not rise.
    #[error("The sweep must end at a higher frequency than it starts at.")]
    NotRising,
    /// The sweep passes half of this sample rate.
    #[error("At a sample rate of {0} Hz the sweep must end by {half} Hz; lower its end.", half = .0 / 2.0)]
    AboveHalfRate(f64),
    /// The fades overlap.
    #[error("The fades are longer than the sweep; shorten them.")]
    Fades,
}

impl Excitation {
    /// The longest sweep, and the longest gap.
    pub const MOST_SECONDS: f64 = 60.0;
    /// The most repeats.
    pub const MOST_REPEATS: usize = 64;

    /// Whether this can be played at `rate`. The other methods assume that it can.
    pub fn check(&self, rate: f64) -> Result<(), Error> {
        let within = |name, value: f64, least: f64, most: f64, unit| {
            let error = Error::Range { name, value, least, most, unit };
            (least..=most).contains(&value).then_some(()).ok_or(error)
        };
        within("sample rate", rate, *RATES.start(), *RATES.end(), " Hz")?;
        within("length", self.seconds, 0.05, Self::MOST_SECONDS, " s")?;
        within("gap", self.gap, 0.0, Self::MOST_SECONDS, " s")?;
        within("number of repeats", self.repeats as f64, 1.0, Self::MOST_REPEATS as f64, "")?;
        if self.kind == Kind::Mls {
            return Ok(());
        }
        if self.to > rate / 2.0 {
            return Err(Error::AboveHalfRate(rate));
        }
        within("start of the sweep", self.from, 1.0, rate / 2.0, " Hz")?;
        within("end of the sweep", self.to, 1.0, rate / 2.0, " Hz")?;
        within("fade-in", self.fade_in, 0.0, Self::MOST_SECONDS, " s")?;
        within("fade-out", self.fade_out, 0.0, Self::MOST_SECONDS, " s")?;
        if self.to <= self.from {
            return Err(Error::NotRising);
        }
        if self.fade_in + self.fade_out > self.seconds {
            return Err(Error::Fades);
        }
        Ok(())
    }

    /// One repeat, with a peak of 1: a sweep and its gap, or one turn of the sequence.
    pub fn period(&self, rate: f64) -> Vec<f64> {
        let mut period = self.sound(rate);
        period.resize(self.period_frames(rate), 0.0);
        period
    }

    /// All that one loudspeaker plays: the repeats and a closing silence. A sequence has one more
    /// turn at the start, which brings the room to a steady state, and the gap at the end.
    pub fn signal(&self, rate: f64) -> Vec<f64> {
        let mut signal = self.period(rate).repeat(self.periods());
        signal.resize(self.frames(rate), 0.0);
        signal
    }

    /// The length of [`signal`](Self::signal).
    pub fn frames(&self, rate: f64) -> usize {
        let decay = if self.kind == Kind::Mls { self.gap } else { 0.0 };
        let sounding = self.periods().saturating_mul(self.period_frames(rate));
        sounding.saturating_add(to_frames(decay + CLOSING_SECONDS, rate))
    }

    /// The length of [`period`](Self::period).
    pub fn period_frames(&self, rate: f64) -> usize {
        match self.kind {
            Kind::Sweep => to_frames(self.seconds, rate).saturating_add(to_frames(self.gap, rate)),
            Kind::Mls => (1 << self.order(rate)) - 1,
        }
    }

    /// The length of the response that it measures.
    pub fn response_frames(&self, rate: f64) -> usize {
        match to_frames(self.gap, rate) {
            0 => self.period_frames(rate),
            gap => gap.min(self.period_frames(rate)),
        }
    }

    /// How many periods are played.
    pub fn periods(&self) -> usize {
        self.repeats.saturating_add(usize::from(self.kind == Kind::Mls))
    }

    /// The filter that turns one sweep into an impulse of unit gain, at the filter's last sample:
    /// the sweep reversed, and weighted by its frequency (Farina 2000). For other programs.
    pub fn inverse_filter(&self, rate: f64) -> Vec<f64> {
        let sound = self.sound(rate);
        let power = |frame: usize| match self.kind {
            // By stationary phase, |X(f)|² = rate² · L / 4f.
            Kind::Sweep => rate * rate * self.growth() / (4.0 * self.hz_at(frame as f64 / rate)),
            Kind::Mls => (sound.len() + 1) as f64,
        };
        sound.iter().enumerate().rev().map(|(frame, sample)| sample / power(frame)).collect()
    }

    /// One repeat without its gap.
    pub(crate) fn sound(&self, rate: f64) -> Vec<f64> {
        match self.kind {
            Kind::Sweep => self.sweep(rate),
            Kind::Mls => sequence(self.order(rate)),
        }
    }

    /// L, the seconds in which the frequency grows by a factor of e.
    fn growth(&self) -> f64 {
        self.seconds / (self.to / self.from).ln()
    }

    fn hz_at(&self, seconds: f64) -> f64 {
        self.from * (seconds / self.growth()).exp()
    }

    /// The synchronised sweep sin(2π f₁ L e^(t/L)), whose harmonic k is the sweep itself, L ln k
    /// earlier (Novak, Lotton and Simon 2015). They round L so that it starts at zero. Waiting for
    /// the first zero crossing instead keeps both the range and the length as they were asked for.
    fn sweep(&self, rate: f64) -> Vec<f64> {
        let growth = self.growth();
        let phase = |frame: usize| TAU * growth * self.hz_at(frame as f64 / rate);
        let crossing = (phase(0) / PI).ceil() * PI;
        let frames = to_frames(self.seconds, rate);
        let start = (0..frames / 2).find(|&frame| phase(frame) >= crossing).unwrap_or(0);

        let mut sweep = vec![0.0; start];
        sweep.extend((start..frames).map(|frame| phase(frame).sin()));
        window::fade_in(&mut sweep[start..(start + to_frames(self.fade_in, rate)).min(frames)]);
        window::fade_out(&mut sweep[frames.saturating_sub(to_frames(self.fade_out, rate))..]);
        sweep
    }

    /// The number of bits in the sequence's register.
    fn order(&self, rate: f64) -> usize {
        let nearest = (self.seconds * rate).log2().round();
        let outlasting = (self.gap * rate + 1.0).log2().ceil();
        (nearest.max(outlasting) as usize).clamp(LEAST_ORDER, LEAST_ORDER + FEEDBACK.len() - 1)
    }
}

fn sequence(order: usize) -> Vec<f64> {
    let mut register = 1;
    let step = |_| {
        let bit = register & 1;
        register = (register >> 1) ^ (bit * FEEDBACK[order - LEAST_ORDER]);
        1.0 - 2.0 * f64::from(bit)
    };
    (1..1_usize << order).map(step).collect()
}

#[cfg(test)]
mod tests {
    use periphon_dsp::fft;

    use super::*;

    #[test]
    fn every_register_runs_through_all_its_states() {
        for (index, feedback) in FEEDBACK.into_iter().enumerate() {
            let next = |state: &u32| Some((state >> 1) ^ ((state & 1) * feedback));
            let period = std::iter::successors(next(&1), next).position(|state| state == 1);
            assert_eq!(period, Some((1 << (LEAST_ORDER + index)) - 2));
        }
    }

    #[test]
    fn a_sweep_and_its_inverse_make_an_impulse_of_unit_gain() {
        let sweep = Excitation { seconds: 2.0, gap: 0.0, ..Excitation::default() };
        let impulse = fft::convolve(&sweep.period(48e3), &sweep.inverse_filter(48e3));
        let spectrum = fft::spectrum(&impulse, 192_000);
        for hz in [200, 1_000, 10_000] {
            let expected = fft::Complex::cis(-TAU * hz as f64 * 95_999.0 / 48e3);
            assert!((spectrum[4 * hz] - expected).norm() < 0.01, "{hz} Hz");
        }
    }

    #[test]
    fn impossible_settings_are_refused() {
        let usual = Excitation::default;
        assert_eq!(usual().check(32e3), Err(Error::AboveHalfRate(32e3)));
        assert_eq!(Excitation { to: 20.0, ..usual() }.check(48e3), Err(Error::NotRising));
        assert_eq!(Excitation { fade_in: 6.0, ..usual() }.check(48e3), Err(Error::Fades));
        assert!(Excitation { seconds: f64::NAN, ..usual() }.check(48e3).is_err());
    }
}
