//! The peaks of the smoothed intensity, and the frames that belong to each. Times are in seconds.

use std::ops::Range;

use periphon_dsp::{level, statistics};
use periphon_spatial::direct_sound::DirectSound;

use super::frames;

/// Peaks closer than this are one arrival.
const RESOLUTION: f64 = 0.000_4;
/// How deep the dip before a higher level must be, or the peak is a ripple on its flank.
const PROMINENCE_DB: f64 = 3.0;
/// The most that an arrival takes before its peak, and a reflection after it.
const LEAD: f64 = 0.001;
const TAIL: f64 = 0.002;
/// A clear direct sound has this many times the median intensity of the time that follows it.
const CLEAR: f64 = 8.0;
const FOLLOWING: f64 = 0.02;

/// The frame at which the direct sound peaks, unless no energy flows there.
pub fn direct(envelope: &[f64], direct: &DirectSound, rate: f64) -> Option<usize> {
    let rise = direct.onset..envelope.len().min(direct.peak + frames(RESOLUTION, rate));
    rise.max_by(|&a, &b| envelope[a].total_cmp(&envelope[b])).filter(|&peak| envelope[peak] > 0.0)
}

/// Whether the direct sound, which peaks at frame `peak`, stands clear of what follows it.
pub fn is_clear(envelope: &[f64], direct: &DirectSound, peak: usize, rate: f64) -> bool {
    let top = level::peak(&envelope[direct.onset..envelope.len().min(direct.end.max(peak + 1))]);
    top > CLEAR * median(envelope, peak..peak + frames(FOLLOWING, rate))
}

/// The median over some frames. Those after the end of the envelope are silent.
pub fn median(envelope: &[f64], within: Range<usize>) -> f64 {
    statistics::median(within.map(|at| envelope.get(at).copied().unwrap_or(0.0)))
}

/// The direct sound, at the start of `early`, and the peaks in the rest of it.
pub fn above(threshold_db: f64, levels: &[f64], early: Range<usize>, rate: f64) -> Vec<usize> {
    let gap = frames(RESOLUTION, rate);
    let is_peak = |&frame: &usize| {
        let (level, before, after) = (levels[frame], &levels[..frame], &levels[frame + 1..]);
        level > threshold_db && dips(level, before.iter().rev()) && dips(level, after.iter())
    };
    let mut peaks = vec![early.start];
    for peak in (early.start + gap..early.end.min(levels.len())).filter(is_peak) {
        match peaks.last_mut().filter(|last| peak - **last < gap) {
            Some(last) if levels[peak] > levels[*last] => *last = peak,
            Some(_) => {}
            None => peaks.push(peak),
        }
    }
    peaks
}

/// Whether the levels on one side of a peak fall clearly before they pass it.
fn dips<'a>(peak: f64, mut side: impl Iterator<Item = &'a f64>) -> bool {
    side.find(|&&level| level > peak || level < peak - PROMINENCE_DB).is_none_or(|&end| end < peak)
}

/// The frames of each peak. Neighbours part at the quietest moment between them.
pub fn spans(
    peaks: &[usize],
    levels: &[f64],
    direct: &DirectSound,
    rate: f64,
) -> Vec<Range<usize>> {
    let margin = frames(RESOLUTION, rate) / 2;
    let valley = |before: usize, after: usize| {
        let between = before + margin.max(1)..=after - margin;
        between.min_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap_or(after)
    };
    let mut spans: Vec<Range<usize>> = Vec::new();
    for (index, &peak) in peaks.iter().enumerate() {
        let (rise, end) = (peak, peak + frames(TAIL, rate));
        let (rise, end) =
            if index == 0 { (direct.onset, end.max(direct.end)) } else { (rise, end) };
        let earliest = spans.last().map_or(0, |previous| previous.end);
        let latest = peaks.get(index + 1).map_or(levels.len(), |&next| {
            // In silence the quietest moment is the first, which would cut the arrival short.
            valley(peak, next).max(next.saturating_sub(frames(LEAD, rate)))
        });
        spans.push(rise.saturating_sub(frames(LEAD, rate)).max(earliest)..end.min(latest));
    }
    spans
}
