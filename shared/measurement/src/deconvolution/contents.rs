//! What a sweep file holds besides its sweeps: timing chirps, line-up tones, a spoken slate.

use std::fmt;
use std::ops::Range;

use periphon_dsp::{Signal, level, to_frames};

/// The share of a file's peak that may be dither.
const DITHER: f64 = 1e-3;
/// Sounds are separate if there is silence for so many seconds between them.
const PAUSE: f64 = 0.05;
/// The slices in which a sound's frequency is followed.
const SLICES: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Sweep,
    Chirp,
    Tone,
    Other,
}

/// A stretch of one channel, with silence on both sides.
#[derive(Debug, Clone)]
pub struct Sound {
    pub channel: usize,
    pub frames: Range<usize>,
    pub kind: Kind,
    /// The octaves that it glides through.
    octaves: f64,
}

/// The sounds of a file that has a sweep, in order of time.
pub struct Contents {
    sounds: Vec<Sound>,
    rate: f64,
    /// That of the sweeps.
    pub channel: usize,
}

impl Contents {
    /// There are none for a file without a sweep, such as a maximum-length sequence.
    pub fn of(file: &Signal) -> Option<Self> {
        let (rate, peak) = (file.rate(), file.peak());
        let mut sounds = Vec::new();
        for (channel, samples) in file.iter().enumerate() {
            let parts = split(samples, DITHER * peak, to_frames(PAUSE, rate).max(1));
            sounds.extend(parts.into_iter().map(|frames| Sound::new(channel, frames, samples)));
        }
        let size = |it: &Sound| it.octaves * it.frames.len() as f64;
        let energy = |it: &Sound| level::energy(&file.channel(it.channel)[it.frames.clone()]);
        let largest = sounds.iter().map(size).fold(0.0, f64::max);
        let candidates = sounds.iter().rev().filter(|it| size(it) > 0.9 * largest);
        let main = candidates.max_by(|a, b| energy(a).total_cmp(&energy(b)))?.clone();
        // Sweeps in a row, or any excitation that is not a sweep, look like something else.
        if sounds.iter().any(|it| it.kind == Kind::Other && it.frames.len() > 3 * main.frames.len())
        {
            return None;
        }
        let is_like = |it: &Sound| size(it) > 0.8 * size(&main);
        // Another channel may play the same sweeps, at once or for another loudspeaker.
        sounds.retain(|it| it.channel == main.channel || !is_like(it));
        for sound in sounds.iter_mut().filter(|it| it.kind == Kind::Sweep && !is_like(it)) {
            sound.kind = Kind::Chirp;
        }
        sounds.sort_by_key(|it| it.frames.start);
        sounds.dedup_by(|a, b| a.kind == b.kind && a.frames == b.frames);
        Some(Self { sounds, rate, channel: main.channel })
    }

    pub fn all(&self, kind: Kind) -> Vec<&Sound> {
        self.sounds.iter().filter(|it| it.kind == kind).collect()
    }

    pub fn has_extras(&self) -> bool {
        self.sounds.iter().any(|it| it.kind != Kind::Sweep)
    }

    /// The frames of silence after `frame`, unless nothing follows.
    pub fn pause_after(&self, frame: usize) -> Option<usize> {
        self.sounds.iter().find_map(|it| it.frames.start.checked_sub(frame))
    }
}

impl Sound {
    fn new(channel: usize, frames: Range<usize>, samples: &[f64]) -> Self {
        let slices = samples[frames.clone()].chunks_exact((frames.len() / SLICES).max(2));
        let crossings = |slice: &[f64]| {
            slice.windows(2).filter(|it| (it[0] < 0.0) != (it[1] < 0.0)).count() as f64
        };
        // Dither adds crossings to the fades, so the outer slices have no say.
        let counts: Vec<f64> = slices.map(crossings).skip(1).take(SLICES - 2).collect();
        let (least, most) = (counts.iter().copied().fold(f64::MAX, f64::min), level::peak(&counts));
        let steps = || counts.windows(2).map(|pair| pair[1] - pair[0]);
        let glides = steps().all(|step| step >= -1.0) || steps().all(|step| step <= 1.0);
        let kind = match counts.len() == SLICES - 2 {
            true if glides && most > 1.5 * least + 8.0 => Kind::Sweep,
            true if most <= 1.02 * least + 2.0 && frames.len() > 1024 => Kind::Tone,
            _ => Kind::Other,
        };
        let octaves =
            if kind == Kind::Sweep { (most / least.max(most / 1024.0)).log2() } else { 0.0 };
        Self { channel, frames, kind, octaves }
    }
}

/// The stretches above `floor`, each with the quiet ends of its fades.
fn split(samples: &[f64], floor: f64, pause: usize) -> Vec<Range<usize>> {
    let mut parts: Vec<Range<usize>> = Vec::new();
    for frame in (0..samples.len()).filter(|&frame| samples[frame].abs() > floor) {
        match parts.last_mut() {
            Some(last) if frame < last.end + pause => last.end = frame + 1,
            _ => parts.push(frame..frame + 1),
        }
    }
    let fade = |part: &Range<usize>| (part.len() / 100).min(pause / 4);
    parts
        .iter()
        .map(|it| it.start.saturating_sub(fade(it))..samples.len().min(it.end + fade(it)))
        .collect()
}

impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let part = |run: &[Sound]| {
            let name = ["sweep", "timing chirp", "tone", "other sound"][run[0].kind as usize];
            let [start, length] =
                [run[0].frames.start, run[0].frames.len()].map(|it| it as f64 / self.rate);
            let channel = match run[0].channel {
                own if own == self.channel => String::new(),
                other => format!(" on channel {}", other + 1),
            };
            match (run[0].kind, run.len()) {
                (Kind::Other, _) => format!("{name}{channel} at {start:.1} s"),
                (_, 1) => format!("a {name} of {length:.1} s{channel} at {start:.1} s"),
                (_, count) => {
                    format!("{count} {name}s of {length:.1} s{channel} from {start:.1} s")
                }
            }
        };
        let parts = Vec::from_iter(self.sounds.chunk_by(|a, b| a.kind == b.kind).map(part));
        write!(f, "The sweep file holds {}.", parts.join(", then "))
    }
}
