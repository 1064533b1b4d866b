//! One band's decay curve, and the indices that follow from it.

use periphon_dsp::bandpass::BandPass;
use periphon_dsp::bands::Band;
use periphon_dsp::level::{self, energy_to_db};

use super::ending::Ending;
use super::excerpt::Excerpt;
use super::line::Line;
use super::{Curve, Reason};

/// The curve's resolution in seconds.
const SLOT: f64 = 0.0005;
/// The most points of a curve for plotting.
const PLOTTED: usize = 400;

/// Schroeder's integral with the noise subtracted, truncated, and completed by the late slope:
/// method E of Guski and Vorländer (2014).
pub(super) struct Decay<'a> {
    excerpt: &'a Excerpt<'a>,
    filter: &'a BandPass,
    /// Each pressure channel, in the band.
    filtered: Vec<Vec<f64>>,
    /// Samples per slot.
    hop: usize,
    ending: Ending,
    /// The energy to come from each slot on, up to the ending.
    remaining: Vec<f64>,
    /// The same in dB under the whole.
    levels: Vec<f64>,
}

/// The energy to either side of a time limit.
pub(super) struct Split {
    early: f64,
    late: f64,
}

impl Split {
    /// ISO 3382-1:2009, A.10.
    pub fn clarity(self) -> Result<f64, Reason> {
        let is_heard = self.late > 1e-8 * self.early;
        is_heard.then(|| energy_to_db(self.early / self.late)).ok_or(Reason::NoLateSound)
    }

    /// ISO 3382-1:2009, A.11.
    pub fn definition(self) -> f64 {
        self.early / (self.early + self.late)
    }
}

impl<'a> Decay<'a> {
    pub fn new(excerpt: &'a Excerpt<'a>, band: Band, filter: &'a BandPass) -> Option<Self> {
        let hop = excerpt.samples(SLOT).max(1);
        let filtered: Vec<_> = excerpt.pressures.iter().map(|ear| filter.apply(ear)).collect();
        // The filter's ringing after a cut is no part of the decay, unless the response is
        // complete, or so short that there is little else.
        let is_complete = excerpt.dies_out();
        let last = if is_complete { excerpt.frames() } else { excerpt.lead };
        let frames = excerpt.frames().max(last + 2 * filter.ringing());
        let energy = |slot: usize| -> f64 {
            filtered.iter().map(|ear| level::energy(&ear[slot * hop..][..hop])).sum()
        };
        let energies: Vec<f64> = (0..frames / hop).map(energy).collect();
        if energies.len() < 2 {
            return None;
        }
        let steady = excerpt.samples(12.0 / band.width()) / hop;
        let ending = Ending::find(&energies, steady, is_complete)?;

        let mut sum = ending.late.energy_from(ending.slot);
        let mut remaining = vec![sum; ending.slot + 1];
        for slot in (0..ending.slot).rev() {
            sum += energies[slot] - ending.noise.unwrap_or(0.0);
            remaining[slot] = sum.max(remaining[slot + 1]);
        }
        let levels = remaining.iter().map(|energy| energy_to_db(energy / remaining[0])).collect();
        let decay = Self { excerpt, filter, filtered, hop, ending, remaining, levels };
        decay.remaining[0].is_normal().then_some(decay)
    }

    /// The mean energy of the pressure channels, without the noise.
    pub fn energy(&self) -> f64 {
        self.remaining[0] / self.filtered.len() as f64
    }

    /// The decibels that the curve falls before the ending.
    fn range(&self) -> f64 {
        -self.levels[self.ending.slot]
    }

    /// Checks that the curve can be trusted down to `depth` dB. Noise must lie a further 10 dB
    /// down (ISO 3382-1:2009, 5.3.3); a clean cut is made up for more surely.
    pub fn supports(&self, depth: u8) -> Result<(), Reason> {
        let found = self.range() as u8;
        match self.ending.noise {
            Some(_) if found < depth + 10 => Err(Reason::Noise { found, needed: depth + 10 }),
            None if found < depth + 5 => Err(Reason::CutShort { found, needed: depth + 5 }),
            _ => Ok(()),
        }
    }

    /// The time to fall by 60 dB at the curve's slope between two depths in dB.
    pub fn reverberation_time(&self, from: u8, to: u8) -> Result<f64, Reason> {
        self.supports(to)?;
        // The curve is level until the sound has passed the filter.
        let below = |depth: u8| self.levels.partition_point(|&db| db > -0.1 - f64::from(depth));
        let line = Line::falling(0, &self.levels[below(from)..below(to)]).ok_or(Reason::TooFast)?;
        let samples = -60.0 / line.slope * self.hop as f64;
        let is_the_rooms = samples > 1.2 * self.filter.ringing() as f64;
        is_the_rooms.then_some(samples / self.excerpt.rate).ok_or(Reason::TooFast)
    }

    /// Splits the response `seconds` after the onset and filters the parts, so that the filter's
    /// delay moves nothing across the limit (ISO 3382-1:2009, A.3.4).
    pub fn split(&self, seconds: f64) -> Result<Split, Reason> {
        self.supports(10)?;
        let limit = self.excerpt.frame_at(seconds);
        let end = (self.ending.slot * self.hop).max(limit);
        let noise = self.ending.noise.unwrap_or(0.0) / self.hop as f64;
        let mut split = Split { early: 0.0, late: self.ending.late.energy_from(end / self.hop) };
        for (pressure, whole) in self.excerpt.pressures.iter().zip(&self.filtered) {
            let early = self.filter.apply(&pressure[..limit.min(pressure.len())]);
            let late = |frame: usize| whole[frame] - early.get(frame).unwrap_or(&0.0);
            split.early += level::energy(&early);
            split.late += (limit..end).map(|frame| late(frame).powi(2)).sum::<f64>();
        }
        split.late = (split.late - noise * (end - limit) as f64).max(0.0);
        Ok(split)
    }

    /// ISO 3382-1:2009, A.13, less the filter's own centre time.
    pub fn centre_time(&self) -> Result<f64, Reason> {
        self.supports(10)?;
        let beyond = self.remaining[self.ending.slot]
            / (level::energy_from_db(-self.ending.late.slope) - 1.0);
        let slots = (self.remaining.iter().sum::<f64>() + beyond) / self.remaining[0] - 0.5;
        let own = self.filter.apply(&[1.0]);
        let moment: f64 = own.iter().enumerate().map(|(n, tap)| n as f64 * tap * tap).sum();
        let delay = self.excerpt.lead as f64 + moment / level::energy(&own);
        Ok((slots * self.hop as f64 - delay).max(0.0) / self.excerpt.rate)
    }

    pub fn curve(&self) -> Curve {
        let from_onset = self.levels.get(self.excerpt.lead / self.hop..).unwrap_or_default();
        let stride = from_onset.len().div_ceil(PLOTTED).max(1);
        Curve {
            step: (stride * self.hop) as f64 / self.excerpt.rate,
            levels: from_onset.iter().step_by(stride).copied().collect(),
            noise_floor: self.ending.noise.map(|_| -self.range()),
        }
    }
}
