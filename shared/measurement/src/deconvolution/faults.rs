//! What can spoil a take without making it useless.

use std::fmt;
use std::ops::Range;

use periphon_dsp::level::{self, power};
use periphon_dsp::statistics::median;
use serde::{Deserialize, Serialize};

/// Below this peak-to-noise ratio, little of a decay can be used.
const POOR_DB: f64 = 50.0;
/// Noise alone has peaks up to about this far above its RMS.
pub(super) const NOISE_CREST_DB: f64 = 17.0;
/// Stands for no noise at all, so that the ratio is finite.
const MOST_DB: f64 = 200.0;

/// A fault in a take. Channels count from 0, and are shown from 1. Times are from the take's start.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fault {
    /// The input was overloaded.
    Clipping {
        /// Where.
        channel: usize,
        /// When it first happened.
        seconds: f64,
    },
    /// Samples were lost, or something clicked.
    Dropout {
        /// Where.
        channel: usize,
        /// When it first happened.
        seconds: f64,
    },
    /// The response is too near the noise.
    Noisy {
        /// Where.
        channel: usize,
        /// The peak of the response over the RMS of the noise.
        peak_to_noise_db: f64,
    },
    /// A channel holds nothing of the excitation.
    SilentChannel {
        /// Which.
        channel: usize,
    },
    /// The room was still sounding at the end of the response.
    GapTooShort {
        /// The length of the response.
        seconds: f64,
    },
    /// Samples were lost or added between two repeats, which have been aligned.
    Jump {
        /// The later one.
        repeat: usize,
        /// By how many it came late.
        frames: f64,
    },
    /// A repeat has a dropout, and was left out.
    BrokenRepeat {
        /// Which.
        repeat: usize,
        /// When.
        seconds: f64,
    },
    /// A repeat is weaker than the others, and was left out.
    WeakRepeat {
        /// Which.
        repeat: usize,
        /// Its level against theirs.
        db: f64,
    },
    /// A noise in one repeat was left out.
    Disturbance {
        /// Which.
        repeat: usize,
        /// From when, and until when.
        seconds: [f64; 2],
        /// Its band.
        hz: [f64; 2],
    },
    /// The repeats disagree without any noise, so only one was used.
    RoomChanged {
        /// From what frequency.
        hz: f64,
    },
    /// The recorder turned itself down for the sweep.
    AutomaticGain {
        /// Where.
        channel: usize,
        /// By how much.
        db: f64,
    },
    /// The sound spans few steps of the converter.
    FewBits {
        /// Where.
        channel: usize,
        /// How many bits its peak takes.
        bits: f64,
    },
    /// Something else sounds after the room has died away.
    LateSound {
        /// When, in the response.
        at: f64,
    },
}

impl Fault {
    /// Counts its times from so many seconds earlier.
    pub(super) fn delay(&mut self, by: f64) {
        match self {
            Self::Clipping { seconds, .. }
            | Self::Dropout { seconds, .. }
            | Self::BrokenRepeat { seconds, .. } => *seconds += by,
            Self::Disturbance { seconds, .. } => *seconds = seconds.map(|time| time + by),
            _ => {}
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Clipping { channel, seconds } => write!(
                f,
                "Channel {} has clipping, first at {seconds:.2} s; lower the level or the input gain.",
                channel + 1
            ),
            Self::Dropout { channel, seconds } => write!(
                f,
                "Channel {} has a dropout or a click at {seconds:.2} s; measure again, with a \
                 larger audio buffer.",
                channel + 1
            ),
            Self::Noisy { channel, peak_to_noise_db } => write!(
                f,
                "Channel {} has a poor signal-to-noise ratio, with its peak {peak_to_noise_db:.0} dB \
                 above the noise; play louder or longer, or add repeats.",
                channel + 1
            ),
            Self::SilentChannel { channel } => write!(
                f,
                "Channel {} is silent; check its microphone, its cable and its routing.",
                channel + 1
            ),
            Self::Jump { repeat, frames } => write!(
                f,
                "Repeat {} comes {:.0} samples {}, as if a buffer had been {}. It has been aligned; use a \
                 larger audio buffer.",
                repeat + 1,
                frames.abs(),
                if frames < 0.0 { "early" } else { "late" },
                if frames < 0.0 { "lost" } else { "added" }
            ),
            Self::BrokenRepeat { repeat, seconds } => write!(
                f,
                "Repeat {} has a dropout or a click at {seconds:.2} s, and was left out.",
                repeat + 1
            ),
            Self::WeakRepeat { repeat, db } => write!(
                f,
                "Repeat {} is {:.1} dB weaker than the rest, and was left out; keep the level steady.",
                repeat + 1,
                -db
            ),
            Self::Disturbance { repeat, seconds: [from, to], hz: [low, high] } => write!(
                f,
                "Repeat {} has a noise from {from:.1} to {to:.1} s, between {low:.0} and {high:.0} Hz. \
                 It was left out there.",
                repeat + 1
            ),
            Self::RoomChanged { hz } => write!(
                f,
                "The repeats disagree from {hz:.0} Hz, as when the air warms or something moves. Only one \
                 was used; prefer one long sweep here."
            ),
            Self::AutomaticGain { channel, db } => write!(
                f,
                "Channel {} seems to have automatic gain or a limiter: its noise falls by {db:.0} dB while \
                 the sweep plays. The spectrum and the decay are wrong; switch it off and measure again.",
                channel + 1
            ),
            Self::FewBits { channel, bits } => write!(
                f,
                "Channel {} uses only {bits:.0} bits of its converter; raise the input gain, or record \
                 with 24 bits.",
                channel + 1
            ),
            Self::LateSound { at } => write!(
                f,
                "Something else sounds from {at:.1} s of the response, after the room has died away. Fade \
                 out the noise, or trim the response."
            ),
            Self::GapTooShort { seconds } => write!(
                f,
                "The room is still sounding when the response ends, at {seconds:.2} s; leave a \
                 longer gap after the sweep."
            ),
        }
    }
}

/// The first clipped sample. A float recording may pass full scale unharmed, so clipping is either
/// a peak that stops just there, or, in a `tonal` take, a flat top with a corner at any level.
pub(super) fn clipping(take: &[f64], full_scale: f64, tonal: bool) -> Option<usize> {
    let peak = level::peak(take);
    let mut tops = (0..take.len()).filter(|&at| take[at].abs() >= 0.9999 * peak);
    if (peak / full_scale - 1.0).abs() < 1e-3 {
        return tops.next().filter(|_| tops.nth(1).is_some());
    }
    // Rounding to 16 bits flattens the top of a slow wave too, but leaves no corner.
    let corner = (1e-3 * peak).max(2e-4 * full_scale);
    let flat = |&at: &usize| match take.get(at.wrapping_sub(1)..at + 3) {
        Some(&[before, a, b, c]) => a == b && b == c && (a - before).abs() > corner,
        _ => false,
    };
    if tonal { tops.find(flat) } else { None }
}

/// The first run of digital silence that cuts into the sound within `span`.
pub(super) fn hole(take: &[f64], span: Range<usize>) -> Option<usize> {
    const RUN: usize = 16;
    let samples = take.get(span.clone())?;
    let loud = 0.01 * level::peak(samples);
    let cut = |around: &[f64]| {
        let (before, after) = around.split_at(RUN);
        after.iter().all(|sample| *sample == 0.0) && level::peak(before) > loud
    };
    samples.windows(2 * RUN).position(cut).map(|at| span.start + at + RUN)
}

/// The first break in the waveform of a sweep within `span`. Over a few milliseconds a sweep is a
/// sine, for which x[n−1] + x[n+1] = 2 cos ω · x[n]; a break leaves a lone error in that.
pub(super) fn click(take: &[f64], span: Range<usize>) -> Option<usize> {
    const BLOCK: usize = 512;
    let samples = take.get(span.clone())?;
    let audible = 0.01 * level::peak(samples);
    (0..samples.len().saturating_sub(BLOCK + 2)).step_by(BLOCK).find_map(|start| {
        let block = &samples[start..start + BLOCK + 2];
        let middle = &block[1..=BLOCK];
        let twice_cosine =
            (level::dot(middle, block) + level::dot(middle, &block[2..])) / level::energy(middle);
        let errors: [f64; BLOCK] =
            std::array::from_fn(|n| (block[n] + block[n + 2] - twice_cosine * middle[n]).abs());
        let usual = errors.iter().sum::<f64>() / BLOCK as f64;
        let limit = (25.0 * usual).max(audible);
        errors.iter().position(|error| *error > limit).map(|at| span.start + start + at)
    })
}

/// How a response ends.
pub(super) struct Ending {
    pub peak_to_noise_db: f64,
    /// It is still falling, and still loud enough to count.
    pub cut_short: bool,
}

impl Ending {
    /// Judges a response from its peak on. The noise is the median power in the last quarter.
    pub fn of(decay: &[f64]) -> Self {
        let [first, second, third, last] = std::array::from_fn(|quarter| {
            &decay[quarter * decay.len() / 4..(quarter + 1) * decay.len() / 4]
        });
        let noise = median(last.chunks(last.len() / 8 + 1).map(power));
        let ratio = level::peak(decay).powi(2) / noise.max(f64::MIN_POSITIVE);
        let falling = power(second) > 1.25 * power(third) && power(third) > 1.25 * power(last);
        Self {
            peak_to_noise_db: level::energy_to_db(ratio).clamp(0.0, MOST_DB),
            cut_short: falling && level::energy_to_db(power(last) / power(first)) > -35.0,
        }
    }

    pub fn is_silent(&self) -> bool {
        self.peak_to_noise_db < NOISE_CREST_DB && !self.cut_short
    }

    /// What the noise says of `channel`. Under a decay that was cut short, it cannot be seen.
    pub fn fault(&self, channel: usize) -> Option<Fault> {
        let Self { peak_to_noise_db, cut_short } = *self;
        if self.is_silent() {
            return Some(Fault::SilentChannel { channel });
        }
        (peak_to_noise_db < POOR_DB && !cut_short)
            .then_some(Fault::Noisy { channel, peak_to_noise_db })
    }
}
