//! What was played, and when.

use std::ops::Range;

use periphon_dsp::{Signal, fft, level, to_frames};

use super::Error;
use crate::excitation::{Excitation, Kind};

/// The share of a file's peak that may be dither.
const DITHER: f64 = 1e-3;
/// The fewest frames that can be an excitation.
const SHORTEST: usize = 256;

/// An excitation as its repeats.
pub struct Schedule {
    /// The first repeat, with the silence before it and without the gap after it.
    pub sound: Vec<f64>,
    /// The frames of silence in `sound`.
    pub start: usize,
    /// The frames from one repeat to the next.
    pub period: usize,
    /// How many periods were played.
    pub periods: usize,
    /// There are no gaps: the first period only fills the room, and the others are circular.
    pub steady: bool,
    /// It is a sweep, which has one frequency at a time.
    pub tonal: bool,
}

impl Schedule {
    pub fn of(excitation: &Excitation, rate: f64) -> Self {
        Self {
            sound: excitation.sound(rate),
            start: 0,
            period: excitation.period_frames(rate),
            periods: excitation.periods(),
            steady: excitation.kind == Kind::Mls,
            tonal: excitation.kind == Kind::Sweep,
        }
    }

    /// Finds the silences and the repeats in any program's file.
    pub fn read(file: &[f64], rate: f64) -> Result<Self, Error> {
        let peak = level::peak(file);
        let sounds = |sample: &f64| sample.abs() > DITHER * peak;
        let start = file.iter().position(sounds).ok_or(Error::NoSweep)?;
        let sounding = &file[start..=file.iter().rposition(sounds).unwrap_or(start)];
        if sounding.len() < SHORTEST {
            return Err(Error::NoSweep);
        }
        let loud = &sounding[sounding.iter().position(|x| x.abs() > 0.5 * peak).unwrap_or(0)..];
        let found = shortest_period(loud, DITHER * peak);
        let period = found.unwrap_or(sounding.len());
        let periods = sounding.len().div_ceil(period);
        let length = sounding.len() - (periods - 1) * period;
        let steady = periods > 1 && period - length < to_frames(0.02, rate);
        // The last of a fade-out is below the dither, but is part of the sweep.
        let fade = file[start + length..].iter().take((length / 100).min((period - length) / 2));
        let end = match periods {
            1 => file.iter().rposition(|x| x.abs() > 0.1 * DITHER * peak).unwrap_or(0) + 1,
            _ if steady => (start + period).min(file.len()),
            _ => start + length + fade.count(),
        };
        let tonal = !sounding.iter().all(|sample| sample.abs() > 0.99 * peak);
        Ok(Self { sound: file[..end].to_vec(), start, period, periods, steady, tonal })
    }

    /// The frames from the start of the file to the end of the last sound.
    pub fn frames(&self) -> usize {
        self.sound.len() + (self.periods - 1) * self.period
    }

    /// The longest response that does not run into the next repeat.
    pub fn longest_response(&self) -> usize {
        match (self.steady, self.tonal) {
            // The harmonics wrap around into the second half.
            (true, true) => self.period / 2,
            (true, false) => self.period,
            (false, _) => self.period + self.start - self.sound.len(),
        }
    }

    /// Where the sound of each repeat is well under way, in a take that is `delay` frames late.
    pub fn spans(&self, delay: usize) -> impl Iterator<Item = Range<usize>> {
        let length = self.sound.len() - self.start;
        let starts = (0..self.periods).map(move |index| delay + self.start + index * self.period);
        starts.map(move |start| start + length / 10..start + length - length / 50)
    }

    /// One repeat of `take` from the start of the sound on, if it comes so many frames `late`.
    pub fn repeat(&self, take: &[f64], repeat: usize, late: f64) -> Vec<f64> {
        let length =
            if self.periods == 1 { take.len().saturating_sub(self.start) } else { self.period };
        let first = (self.start + repeat * self.period) as isize + late.round() as isize;
        let sample = |frame: isize| {
            usize::try_from(frame).ok().and_then(|it| take.get(it)).copied().unwrap_or(0.0)
        };
        let mut samples = Signal::mono(1.0, (first..).take(length).map(sample).collect());
        fft::fractional_delay(&mut samples, late.round() - late);
        samples.into_channels().remove(0)
    }

    /// Roughly how late `take` is: the lag at which all the repeats line up with it.
    pub fn delay(&self, take: &[f64]) -> usize {
        // The slope of a sweep has enough treble for a sharp peak.
        let reversed: Vec<f64> = self.sound.windows(2).rev().map(|two| two[1] - two[0]).collect();
        let correlation = fft::convolve(take, &reversed);
        let single = correlation.get(reversed.len() - 1..).unwrap_or_default();
        let all = |lag: usize| single[lag..].iter().step_by(self.period).take(self.periods).sum();
        // Drift or lost samples can keep the peaks from coinciding, so they are first found roughly.
        let block = (self.period / 64).max(1);
        let near = |lag: usize| {
            level::peak(&single[lag.saturating_sub(block)..single.len().min(lag + 2 * block)])
        };
        let roughly = |lag: usize| {
            (lag..single.len()).step_by(self.period).take(self.periods).map(near).sum()
        };
        let rough = block
            * level::peak_index(
                &(0..single.len()).step_by(block).map(roughly).collect::<Vec<f64>>(),
            );
        let lags = rough.saturating_sub(2 * block)..single.len().min(rough + 3 * block);
        lags.start + level::peak_index(&lags.map(all).collect::<Vec<f64>>())
    }
}

/// The least lag after which `samples` repeat themselves to within `tolerance`.
fn shortest_period(samples: &[f64], tolerance: f64) -> Option<usize> {
    // The sample that ruled out one lag is tried first on the next. Otherwise each period of a
    // long tone would be followed all the way to its fade.
    let mut witness = 0;
    (SHORTEST..samples.len().saturating_sub(SHORTEST)).find(|&lag| {
        let differs = |&at: &usize| (samples[at] - samples[at - lag]).abs() > tolerance;
        let unlike = std::iter::once(witness.max(lag)).chain(lag..samples.len()).find(differs);
        witness = unlike.map_or(witness, |at| at.max(witness));
        unlike.is_none()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minute_of_a_tone_has_a_period_unless_it_has_a_flaw_at_its_end() {
        let mut tone = [1.0, 0.0, -1.0, 0.0].repeat(720_000);
        assert_eq!(shortest_period(&tone, 1e-3), Some(SHORTEST));
        tone[2_879_900] = 0.5;
        assert_eq!(shortest_period(&tone, 1e-3), None);
    }
}
