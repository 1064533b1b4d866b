//! A look-ahead limiter, with one gain for all channels.

use crate::{Block, to_frames};

/// The greatest sample that leaves it: −0.1 dB.
const CEILING: f32 = 0.9886;
/// For how many seconds a reduction is held, which is a whole period at 50 Hz.
const HOLD_SECONDS: f64 = 0.02;
/// The seconds in which the gain would return from nothing.
const RELEASE_SECONDS: f64 = 0.4;
/// Gains are whole numbers, so that their running sum returns to unity exactly.
const UNITY: u32 = 1 << 24;

/// Keeps sound under full scale. Until it must act, it is a plain delay.
#[derive(Debug, Clone)]
pub struct Limiter {
    /// The delayed samples, a frame after a frame.
    waiting: Box<[f32]>,
    /// The gain that was held at each of those frames. Their mean is what plays.
    gains: Box<[u32]>,
    sum: u64,
    position: usize,
    held: u32,
    /// The frames until the held gain may rise.
    holding: usize,
    hold: usize,
    release: u32,
}

impl Limiter {
    /// It delays the sound by `look_ahead` frames, over which the gain falls before a peak.
    pub fn new(rate: f64, channels: usize, look_ahead: usize) -> Self {
        let frames = look_ahead + 1;
        Self {
            waiting: vec![0.0; channels * frames].into(),
            gains: vec![UNITY; frames].into(),
            sum: frames as u64 * u64::from(UNITY),
            position: 0,
            held: UNITY,
            holding: 0,
            hold: to_frames(HOLD_SECONDS, rate).max(frames),
            release: (f64::from(UNITY) / (RELEASE_SECONDS * rate)).ceil() as u32,
        }
    }

    /// The delay in frames.
    pub fn look_ahead(&self) -> usize {
        self.gains.len() - 1
    }

    /// Limits the first channels of `block` in place, and returns the least gain that it used.
    pub fn process(&mut self, block: &mut Block) -> f32 {
        let channels = self.waiting.len() / self.gains.len();
        let mut least = 1.0;
        for frame in 0..block.frames() {
            let mut peak = 0.0;
            for (slot, samples) in
                self.waiting[self.position * channels..][..channels].iter_mut().zip(block.iter())
            {
                (*slot, peak) = (samples[frame], samples[frame].abs().max(peak));
            }
            let gain = self.step(peak);
            let oldest = &self.waiting[self.position * channels..][..channels];
            for (samples, sample) in block.iter_mut().zip(oldest) {
                samples[frame] = gain * sample;
            }
            least = gain.min(least);
        }
        least
    }

    /// Takes in the peak of the newest frame, and returns the gain for the oldest.
    fn step(&mut self, peak: f32) -> f32 {
        let frames = self.gains.len();
        let needed = if peak > CEILING { (CEILING / peak * UNITY as f32) as u32 } else { UNITY };
        if needed < UNITY && needed <= self.held {
            (self.held, self.holding) = (needed, self.hold);
        } else if needed < UNITY && (needed - self.held) / self.release <= frames as u32 {
            // The release would pass what this frame needs before the frame has left.
            self.holding = self.holding.max(frames);
        } else if self.holding == 0 {
            self.held = (self.held + self.release).min(UNITY);
        }
        self.holding = self.holding.saturating_sub(1);
        let dropped = std::mem::replace(&mut self.gains[self.position], self.held);
        self.sum = self.sum + u64::from(self.held) - u64::from(dropped);
        self.position = if self.position + 1 == frames { 0 } else { self.position + 1 };
        (self.sum as f64 / (frames as f64 * f64::from(UNITY))) as f32
    }

    /// Stands for processing `frames` of silence, once no sound is waiting.
    pub fn rest(&mut self, frames: usize) {
        let idle = self.gains.len() as u64 * u64::from(UNITY);
        for _ in 0..frames {
            if self.sum == idle {
                return;
            }
            self.step(0.0);
        }
    }

    /// Goes on from where another has got to, if that has the same channels and look-ahead.
    pub fn copy_history(&mut self, other: &Self) {
        if (self.waiting.len(), self.gains.len()) == (other.waiting.len(), other.gains.len()) {
            self.waiting.copy_from_slice(&other.waiting);
            self.gains.copy_from_slice(&other.gains);
            (self.sum, self.position) = (other.sum, other.position);
            (self.held, self.holding) = (other.held, other.holding);
        }
    }

    /// Forgets all earlier input.
    pub fn reset(&mut self) {
        self.waiting.fill(0.0);
        self.gains.fill(UNITY);
        (self.sum, self.held, self.holding) =
            (self.gains.len() as u64 * u64::from(UNITY), UNITY, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f64 = 48_000.0;

    fn block(frames: usize, mut sample: impl FnMut(usize, usize) -> f32) -> Block {
        let mut block = Block::new(2, frames);
        for (channel, samples) in block.iter_mut().enumerate() {
            samples.iter_mut().enumerate().for_each(|(frame, to)| *to = sample(channel, frame));
        }
        block
    }

    #[test]
    fn no_burst_passes_full_scale_and_both_channels_get_one_gain() {
        let mut random = fastrand::Rng::with_seed(1);
        for look_ahead in [0, 2, 72] {
            let left: Vec<f32> = (0..48_000).map(|_| 40.0 * random.f32().powi(300)).collect();
            let mut sound = block(48_000, |channel, frame| left[frame] / [1.0, -4.0][channel]);
            Limiter::new(RATE, 2, look_ahead).process(&mut sound);
            let peak = sound.channel(0).iter().copied().fold(0.0, f32::max);
            assert!((0.98..1.0).contains(&peak), "{look_ahead}: {peak}");
            let mut frames = sound.channel(0).iter().zip(sound.channel(1));
            assert!(frames.all(|(left, right)| (left + 4.0 * right).abs() < 1e-20));
        }
    }

    #[test]
    fn sound_under_the_ceiling_is_only_delayed_once_a_peak_is_past() {
        let mut limiter = Limiter::new(RATE, 2, 72);
        let least = limiter.process(&mut block(100, |_, frame| if frame == 0 { 2.0 } else { 0.0 }));
        assert!((least - CEILING / 2.0).abs() < 1e-6);
        limiter.rest(24_000);
        let sine = |_, frame: usize| 0.98 * (frame as f32).sin();
        let mut sound = block(1000, sine);
        assert_eq!(limiter.process(&mut sound), 1.0);
        assert_eq!(sound.channel(1)[72..], block(928, sine).channel(1)[..]);
    }

    #[test]
    fn a_steady_bass_note_is_turned_down_without_distortion() {
        let note = |frame: usize| (std::f32::consts::TAU * (frame % 960) as f32 / 960.0).sin();
        let mut sound = block(9600, |_, frame| 2.0 * note(frame));
        Limiter::new(RATE, 2, 72).process(&mut sound);
        for frame in 1000..9600 {
            assert!((sound.channel(0)[frame] - CEILING * note(frame - 72)).abs() < 1e-5);
        }
    }
}
