//! Where a decay stops being the room's: at the noise, or at a cut or a fade.
//!
//! Lundeby, Vigran, Bietz and Vorländer (1995) take the last tenth of a response for noise. That
//! fails on a faded, padded or noise-free one, so here the floor is the level at which the envelope
//! dwells, if there is one. Their iteration then finds where the late slope meets it.

use std::ops::Range;

use periphon_dsp::level::{energy_from_db, energy_to_db};
use periphon_dsp::statistics::mean;

use super::line::Line;

/// The envelope has about this many points.
const POINTS: usize = 400;
/// Decibels under the peak at which a noise-free decay has been followed far enough.
const DEPTH: f64 = 120.0;
/// Decibels by which the envelope of steady noise strays to either side.
const RIPPLE: f64 = 2.0;

/// The end of the usable decay, in the slots of the energies that it was found from.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ending {
    /// The first slot that is not used.
    pub slot: usize,
    /// The energy of the noise in each slot, if the decay sinks into noise.
    pub noise: Option<f64>,
    /// The late decay, which stands in for what follows.
    pub late: Line,
}

impl Ending {
    /// `steady` is the number of slots over which noise in this band averages out. A response
    /// that `is_complete` is not searched for a cut.
    pub fn find(energies: &[f64], steady: usize, is_complete: bool) -> Option<Self> {
        let mut length = energies.len();
        let mut envelope = Envelope::new(energies, steady);
        // Smoothing makes a ledge of each lone reflection.
        let clearance = if is_complete { 25.0 } else { 0.0 };
        // A decay that takes a small part of the file is looked at again, more closely.
        let mut floor = envelope.floor(clearance);
        loop {
            let needed = match floor {
                Some(floor) => 4 * envelope.falls_to(floor + RIPPLE),
                None => envelope.last_above(envelope.top() - DEPTH) + 1,
            };
            let needed = (needed * envelope.stride).max(16);
            if 10 * needed > 9 * length {
                break;
            }
            let closer = Envelope::new(&energies[..needed], steady);
            if floor.is_some() && closer.floor(clearance).is_none() {
                break;
            }
            (length, floor, envelope) = (needed, closer.floor(clearance), closer);
        }
        if is_complete && floor.is_none() {
            let late = Line { start: envelope.top() - DEPTH, slope: -1.0 / length as f64 };
            return Some(Self { slot: length, noise: None, late });
        }
        let found = floor.map_or_else(|| envelope.cut(), |floor| envelope.crossing(floor))?;
        let stride = envelope.stride as f64;
        let late = Line {
            start: found.late.at(0.5 / stride - 0.5) - envelope.smoothing_gain(found.late),
            slope: found.late.slope / stride,
        };
        Some(Self { slot: (found.slot * envelope.stride).clamp(1, length), late, ..found })
    }
}

/// The level per slot in dB, smoothed, at every `stride`th slot.
struct Envelope {
    levels: Vec<f64>,
    stride: usize,
    /// The points to either side that each is averaged with.
    reach: usize,
    peak: usize,
}

impl Envelope {
    fn new(energies: &[f64], steady: usize) -> Self {
        let stride = energies.len().div_ceil(POINTS);
        let blocks: Vec<f64> = energies.chunks(stride).map(mean).collect();
        let reach = (steady / stride / 2).max(2).min(blocks.len() / 24);
        let level = |point: usize| {
            // Narrower at the start, lest the direct sound be spread over the decay.
            let reach = reach.min(point / 2);
            let around = &blocks[point - reach..blocks.len().min(point + reach + 1)];
            energy_to_db(mean(around).max(f64::MIN_POSITIVE))
        };
        let levels: Vec<f64> = (0..blocks.len()).map(level).collect();
        let peak = (0..levels.len()).max_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap_or(0);
        Self { levels, stride, reach, peak }
    }

    fn top(&self) -> f64 {
        self.levels[self.peak]
    }

    /// The decibels by which averaging lifts a falling line.
    fn smoothing_gain(&self, line: Line) -> f64 {
        let nepers = energy_from_db(-line.slope * (self.reach as f64 + 0.5)).ln();
        energy_to_db(nepers.sinh() / nepers)
    }

    /// Where the decay comes down to `level`. Counting the points above it passes over the gaps
    /// between early reflections, and over clicks in the noise.
    fn falls_to(&self, level: f64) -> usize {
        self.peak + self.levels[self.peak..].iter().filter(|&&point| point > level).count()
    }

    fn last_above(&self, level: f64) -> usize {
        self.levels.iter().rposition(|&point| point > level).unwrap_or(0)
    }

    fn fit(&self, points: Range<usize>) -> Option<Line> {
        Line::falling(points.start, self.levels.get(points)?)
    }

    /// The level at which the envelope spends much longer than it does above and below. A second
    /// slope does not pass for one, since it goes on falling at the same pace. It lies at least
    /// `clearance` dB under the peak.
    fn floor(&self, clearance: f64) -> Option<f64> {
        let dwell =
            |lowest: f64, highest: f64| (self.falls_to(lowest) - self.falls_to(highest)) as f64;
        let at = |level: f64| dwell(level - RIPPLE, level + RIPPLE);
        let stands_out = |level: f64, times: f64| {
            let beside = dwell(level + 5.0, level + 15.0).max(dwell(level - 17.0, level - 7.0));
            at(level) / (2.0 * RIPPLE) > times * beside / 10.0
        };
        let length = self.levels.len() as f64;
        let is_floor = |&level: &f64| {
            let arrival = self.falls_to(level + RIPPLE) as f64;
            let is_long = at(level) > 0.5 * arrival && stands_out(level, 3.0);
            let is_late = arrival + at(level) > 0.6 * length && stands_out(level, 2.0);
            // Only a fade may follow. After a ledge between beating modes, the decay goes on.
            let is_last = dwell(level - 30.0, level - 10.0) < at(level);
            at(level) > 0.08 * length && is_last && (is_long || is_late)
        };
        // The highest, for the dither after a fade is a floor too.
        let levels = (0..2 * DEPTH as usize).map(|step| self.top() - clearance - 0.5 * step as f64);
        let mut floors = levels.filter(is_floor).peekable();
        let highest = *floors.peek()?;
        floors.take_while(|&level| level > highest - 6.0).max_by(|&a, &b| at(a).total_cmp(&at(b)))
    }

    /// Steps 5 to 9 of Lundeby et al., in points, with the noise taken from before any fade.
    fn crossing(&self, mut floor: f64) -> Option<Ending> {
        let end = self.falls_to(floor - 1.5 * RIPPLE);
        let mut found = None;
        for _ in 0..4 {
            let last = self.falls_to(floor + 5.0);
            let first = self.falls_to(floor + 25.0).min(last.saturating_sub(3));
            let clean = |&level: &f64| {
                energy_to_db(
                    (energy_from_db(level) - energy_from_db(floor)).max(energy_from_db(floor)),
                )
            };
            let levels: Vec<f64> = self.levels[first..last].iter().map(clean).collect();
            let Some(late) = Line::falling(first, &levels) else { break };
            let quiet = late.reaches(floor - 10.0).min(end - end.div_ceil(10));
            let powers: Vec<f64> =
                self.levels[quiet..end].iter().copied().map(energy_from_db).collect();
            floor = energy_to_db(mean(&powers));
            found = Some(Ending {
                slot: late.reaches(floor).min(end),
                noise: Some(energy_from_db(floor)),
                late,
            });
        }
        found
    }

    /// The end, in points, of a decay without noise: before it bends down into a fade.
    fn cut(&self) -> Option<Ending> {
        let length = self.levels.len() - self.reach;
        let ending = |end: usize| {
            let late = self.fit((end / 2).max(self.peak)..end)?;
            Some(Ending { slot: end, noise: None, late })
        };
        let is_unbent = |&end: &usize| {
            let (first, last) = ((end / 3).max(self.peak), end - end.div_ceil(8));
            self.fit(first..end - end / 4).is_some_and(|line| {
                mean(&self.levels[last..end]) > line.at((last + end - 1) as f64 / 2.0) - 1.0
            })
        };
        let unbent = (length / 2..=length).rev().filter(is_unbent).find_map(ending);
        unbent.or_else(|| ending(length)).or_else(|| {
            Some(Ending { slot: length, noise: None, late: self.fit(self.peak..length)? })
        })
    }
}
