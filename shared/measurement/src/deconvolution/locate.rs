//! When a sound arrives in a take.

use periphon_dsp::{Signal, fft, level, statistics::median, to_frames};

use super::divider::Deconvolver;

const BLOCK_SECONDS: f64 = 0.005;
/// A response peaks this many times higher than what comes shortly before it: 20 dB.
const CLEAR: f64 = 10.0;
/// Another loudspeaker may be this share of the loudest: 30 dB down.
const FAINTEST: f64 = 0.03;

/// A take deconvolved by one sound, for every frame at which that could begin.
pub struct Arrivals {
    /// From `early` frames before the take.
    response: Vec<f64>,
    early: usize,
    block: usize,
    /// The peak of each block of the response.
    peaks: Vec<f64>,
    /// The blocks by which the second and the third harmonic come early.
    harmonics: Vec<usize>,
}

impl Arrivals {
    /// From the loudest channel that holds the `sound`, if any does.
    pub fn find(sound: &[f64], take: &Signal) -> Option<Self> {
        let (rate, early) = (take.rate(), sound.len());
        let deconvolver = Deconvolver::new(sound, fft::fast_size(take.frames() + 2 * early), rate);
        let block = to_frames(BLOCK_SECONDS, rate).max(1);
        let ahead = |order: f64| {
            deconvolver.growth.map(|growth| to_frames(growth * order.ln(), rate) / block)
        };
        let mut channels = Vec::from_iter(take.iter().map(|it| (level::energy(it), it)));
        channels.sort_by(|a, b| b.0.total_cmp(&a.0));
        channels.into_iter().take(4).find_map(|(_, samples)| {
            let mut work = deconvolver.workspace();
            work.samples[..samples.len()].copy_from_slice(samples);
            deconvolver.divide(&mut work);
            let mut response = work.samples;
            response.rotate_right(early);
            response.truncate(early + samples.len());
            let peaks = response.chunks(block).map(level::peak).collect();
            let harmonics = [2.0, 3.0].into_iter().filter_map(ahead).collect();
            Some(Self { response, early, block, peaks, harmonics })
                .filter(|it| it.is_onset(level::peak_index(&it.peaks)))
        })
    }

    /// Whether the response at `block` stands out of the half second before it.
    fn is_onset(&self, block: usize) -> bool {
        let before = &self.peaks[block.saturating_sub(120)..block.saturating_sub(20)];
        !before.is_empty() && self.peaks[block] > CLEAR * median(before.iter().copied())
    }

    /// The highest block within two of `block`, if that is in the take.
    fn highest_near(&self, block: usize) -> Option<usize> {
        let first = block.saturating_sub(2);
        let near =
            self.peaks.get(first..self.peaks.len().min(block + 3)).filter(|it| !it.is_empty())?;
        Some(first + level::peak_index(near))
    }

    /// For each time that the sound was played at all these `offsets` in turn, the frame of the
    /// take at which it first peaks. They are at least `length` frames apart, and in order of time.
    pub fn all(&self, offsets: &[usize], length: usize) -> Vec<isize> {
        let least = |block: usize| {
            // A recorder may have lost a tenth of a second.
            let near = |offset: &usize| {
                let (at, reach) = (block + offset / self.block, if *offset > 0 { 20 } else { 0 });
                level::peak(
                    self.peaks
                        .get(at.saturating_sub(reach)..self.peaks.len().min(at + reach + 1))
                        .unwrap_or_default(),
                )
            };
            offsets.iter().map(near).map(f64::sqrt).sum::<f64>().powi(2)
        };
        let mut scores: Vec<f64> = (0..self.peaks.len()).map(least).collect();
        let (top, reach, mut found) = (level::peak(&scores), length / self.block, Vec::new());
        while level::peak(&scores) > FAINTEST * top {
            let highest = level::peak_index(&scores);
            let block = self.past_harmonics(highest);
            if self.is_onset(block) && self.is_compact(block) || found.is_empty() {
                found.push(block);
            }
            let end = scores.len().min(block + reach + 1);
            scores[highest.saturating_sub(reach)..end].fill(0.0);
        }
        found.sort_unstable();
        found.into_iter().map(|block| self.frame(block)).collect()
    }

    /// Whether the peak has the sharpness of a direct sound, which talk and noise never get.
    fn is_compact(&self, block: usize) -> bool {
        let just_before = &self.peaks[block.saturating_sub(40)..block.saturating_sub(16)];
        self.peaks[block] > 3.0 * CLEAR * level::peak(just_before)
    }

    /// A loudspeaker driven hard can have a harmonic that peaks higher than its response.
    fn past_harmonics(&self, block: usize) -> usize {
        let later = self
            .harmonics
            .iter()
            .filter(|&&ahead| ahead > 30)
            .filter_map(|ahead| self.highest_near(block + ahead));
        let is_linear = |&at: &usize| {
            let before = level::peak(&self.peaks[at - 8..at - 3]);
            self.peaks[at] > 0.1 * self.peaks[block] && self.peaks[at] > 4.0 * before
        };
        later.rev().find(is_linear).unwrap_or(block)
    }

    fn frame(&self, block: usize) -> isize {
        let samples = self.response.chunks(self.block).nth(block).unwrap_or_default();
        (block * self.block + level::peak_index(samples)) as isize - self.early as isize
    }

    /// The frame at which the sound first comes within 6 dB of its peak, among those `within`.
    pub fn first_in(&self, within: std::ops::Range<isize>) -> Option<isize> {
        let [start, end] = [within.start, within.end]
            .map(|frame| self.early.saturating_add_signed(frame).min(self.response.len()));
        let (samples, peak) = (&self.response[start..end], level::peak(&self.response[start..end]));
        let first = start + samples.iter().position(|sample| sample.abs() > 0.5 * peak)?;
        let is_clear = self.is_onset(first / self.block)
            || self.is_onset((start + level::peak_index(samples)) / self.block);
        is_clear.then_some(first as isize - self.early as isize)
    }
}
