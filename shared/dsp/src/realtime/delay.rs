//! A delay of whole samples that can change while it plays.

use super::{Motion, glide_frames};
use crate::Block;

/// Delays several channels alike. A new delay fades in, so the pitch never bends.
#[derive(Debug, Clone)]
pub struct Delay {
    /// One ring of past input per channel.
    rings: Block,
    longest: usize,
    /// Where the next frame goes in each ring.
    head: usize,
    /// How many past frames each ring holds. Counting them makes a reset free of clearing.
    held: Vec<usize>,
    delay: usize,
    target: usize,
    /// The delay that is fading out, and for how many frames it has been.
    fading: Option<(usize, usize)>,
    fade_frames: usize,
}

impl Delay {
    /// Allocates for delays of up to `longest` frames and blocks of up to `max_frames`.
    pub fn new(rate: f64, channels: usize, longest: usize, max_frames: usize) -> Self {
        Self {
            rings: Block::new(channels, longest + max_frames),
            longest,
            head: 0,
            held: vec![0; channels],
            delay: 0,
            target: 0,
            fading: None,
            fade_frames: glide_frames(rate),
        }
    }

    /// Sets the delay in frames, up to the longest that was allocated.
    pub fn set(&mut self, frames: usize, motion: Motion) {
        self.target = frames.min(self.longest);
        if motion == Motion::Jump {
            (self.delay, self.fading) = (self.target, None);
        }
    }

    /// The longest delay that is sounding or about to.
    #[inline]
    pub fn frames(&self) -> usize {
        self.delay.max(self.target).max(self.fading.map_or(0, |(old, _)| old))
    }

    /// Forgets all earlier input.
    pub fn reset(&mut self) {
        self.held.fill(0);
        self.set(self.target, Motion::Jump);
    }

    /// Takes over the past input of the channels that both have, if `other` is as long.
    pub fn copy_history(&mut self, other: &Self) {
        if self.rings.frames() == other.rings.frames() {
            for (ring, past) in self.rings.iter_mut().zip(other.rings.iter()) {
                ring.copy_from_slice(past);
            }
            self.held.iter_mut().zip(&other.held).for_each(|(held, past)| *held = *past);
            self.head = other.head;
        }
    }

    /// Writes the delayed `input` to `output`, which takes the shape of the channels delayed.
    pub fn process(&mut self, input: &Block, output: &mut Block) {
        let frames = input.frames();
        output.reshape(input.channels().min(self.rings.channels()), frames);
        self.record(input);
        let mut done = 0;
        while done < frames {
            if self.fading.is_none() && self.delay != self.target {
                self.fading = Some((std::mem::replace(&mut self.delay, self.target), 0));
            }
            let left = frames - done;
            let run = self.fading.map_or(left, |(_, age)| left.min(self.fade_frames - age));
            for (channel, samples) in output.iter_mut().enumerate() {
                let samples = &mut samples[done..done + run];
                self.read(channel, left + self.delay, samples);
                if let Some((old, age)) = self.fading {
                    for (frame, sample) in samples.iter_mut().enumerate() {
                        let mut past = [0.0];
                        self.read(channel, left + old - frame, &mut past);
                        let share = (age + frame + 1) as f32 / self.fade_frames as f32;
                        *sample = share * *sample + (1.0 - share) * past[0];
                    }
                }
            }
            let aged = self.fading.map(|(old, age)| (old, age + run));
            self.fading = aged.filter(|&(_, age)| age < self.fade_frames);
            done += run;
        }
    }

    fn record(&mut self, input: &Block) {
        let (size, frames) = (self.rings.frames(), input.frames());
        let before_wrap = frames.min(size - self.head);
        for ((ring, held), samples) in self.rings.iter_mut().zip(&mut self.held).zip(input.iter()) {
            ring[self.head..][..before_wrap].copy_from_slice(&samples[..before_wrap]);
            if before_wrap < frames {
                ring[..frames - before_wrap].copy_from_slice(&samples[before_wrap..]);
            }
            *held = (*held + frames).min(size);
        }
        self.held.iter_mut().skip(input.channels()).for_each(|held| *held = 0);
        self.head = (self.head + frames) % size;
    }

    /// Fills `samples` from the frame that was recorded `age` frames before the head.
    fn read(&self, channel: usize, age: usize, samples: &mut [f32]) {
        let unknown = age.saturating_sub(self.held[channel]).min(samples.len());
        let (silent, samples) = samples.split_at_mut(unknown);
        silent.fill(0.0);
        let ring = self.rings.channel(channel);
        let start = (self.head + ring.len() + unknown - age) % ring.len();
        let (first, wrapped) = samples.split_at_mut(samples.len().min(ring.len() - start));
        first.copy_from_slice(&ring[start..][..first.len()]);
        wrapped.copy_from_slice(&ring[..wrapped.len()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays the samples 1, 2, 3, … from `start`, in blocks of `block` frames.
    fn count(delay: &mut Delay, start: usize, frames: usize, block: usize) -> Vec<f32> {
        let (mut input, mut output) = (Block::new(1, block), Block::new(1, block));
        let counting: Vec<f32> = (start..start + frames).map(|n| (n + 1) as f32).collect();
        let play = |samples: &[f32]| {
            input.reshape(1, samples.len());
            input.channel_mut(0).copy_from_slice(samples);
            delay.process(&input, &mut output);
            output.channel(0).to_vec()
        };
        counting.chunks(block).flat_map(play).collect()
    }

    #[test]
    fn a_change_of_delay_fades_linearly_however_blocks_are_cut() {
        for block in [1, 3, 7, 16] {
            let mut delay = Delay::new(200.0, 1, 9, 16);
            delay.set(2, Motion::Jump);
            assert_eq!(count(&mut delay, 0, 40, block)[..4], [0.0, 0.0, 1.0, 2.0]);
            delay.set(6, Motion::Glide);
            // Over four frames the delay grows by four, so the count stands still.
            assert_eq!(count(&mut delay, 40, 6, block), [38.0, 38.0, 38.0, 38.0, 39.0, 40.0]);
            delay.reset();
            assert_eq!(count(&mut delay, 0, 7, block), [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]);
        }
    }
}
