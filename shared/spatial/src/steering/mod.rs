//! The intensity-steered decoder (Farina and Ugolotti 1999, §3.2).
//!
//! In each band and frame the first order is split into a plane wave, which is panned, and a
//! remainder, which is decorrelated and spread over all loudspeakers. The paper feeds both from W.
//! Here the wave comes from a cardioid that faces it and the remainder from a virtual microphone
//! for each loudspeaker, so less of each leaks into the other and short decorrelators suffice.

mod bands;
mod coherence;
mod field;
mod frame;
mod panning;
mod plan;
#[cfg(test)]
mod tests;

use std::f64::consts::FRAC_PI_2;

use periphon_dsp::{
    Block, Processor, fft,
    realtime::{Decorrelator, Hops, Stft},
};
use serde::{Deserialize, Serialize};

use self::frame::Frame;
use crate::{SpeakerLayout, decoder::Linear};

/// The least time from one frame to the next, in seconds. A frame is two hops long.
const HOP_SECONDS: f64 = 0.0106;
/// The shortest hop in samples, which leaves room for a few bands at any sample rate.
const SHORTEST_HOP: usize = 16;
/// The most that the strength moves in one hop.
const STRENGTH_STEP: f64 = 0.25;

/// The paper's two refinements.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// Hold the energy vector at the layout's shortest, so that sources do not cling to
    /// loudspeakers.
    pub constant_beta: bool,
    /// Share the energy that does not propagate by its polarisation, and not evenly.
    pub directional: bool,
}

/// Decodes an ambiX scene to a feed for each loudspeaker of a speaker layout, in blocks of any
/// length.
pub struct Steering {
    stft: Stft,
    frame: Frame,
    decorrelators: Box<[Decorrelator]>,
    hops: Hops,
    /// What goes through the decorrelators: the hop that is being played, and the unfinished one after it.
    diffuse: Block,
    /// The silent hops that are still needed for all sound to die away.
    hops_to_silence: usize,
    ringing_hops: usize,
    strength: f64,
    wanted_strength: f64,
    /// Whether any time has passed since the last reset.
    has_run: bool,
}

impl Steering {
    /// A decoder at full strength. `gamma` gives Γ at a frequency in Hz, and is followed to a
    /// resolution of about 100 Hz.
    pub fn new(
        rate: f64,
        layout: &SpeakerLayout,
        linear: &Linear,
        options: Options,
        gamma: &dyn Fn(f64) -> f64,
    ) -> Self {
        let hop = fft::fast_size(((HOP_SECONDS * rate) as usize).max(SHORTEST_HOP));
        let frame = Frame::new(rate, hop, layout, linear, options, gamma);
        let loudspeakers = layout.loudspeakers.len();
        let hops = Hops::new(frame.scene.iter().len(), loudspeakers, hop);
        Self {
            stft: Stft::new(hop),
            frame,
            decorrelators: (0..loudspeakers).map(|index| Decorrelator::new(rate, index)).collect(),
            hops,
            diffuse: Block::new(loudspeakers, 2 * hop),
            hops_to_silence: 0,
            // A sound is in one more frame, whose second half is played a hop later still.
            ringing_hops: 3 + Decorrelator::tail(rate).div_ceil(hop),
            strength: 1.0,
            wanted_strength: 1.0,
            has_run: false,
        }
    }

    /// Glides between the linear decoder, at 0, and full steering, at 1. After a reset it jumps.
    pub fn set_strength(&mut self, strength: f64) {
        self.wanted_strength = if strength.is_nan() { 0.0 } else { strength.clamp(0.0, 1.0) };
        if !self.has_run {
            self.strength = self.wanted_strength;
        }
    }

    /// The delay in frames.
    pub fn latency(&self) -> usize {
        2 * self.stft.hop()
    }

    /// For how many frames the output outlasts the input, latency included.
    pub fn tail(&self) -> usize {
        (self.ringing_hops + 1) * self.stft.hop()
    }

    /// Stands for processing `frames` of silence once the [`tail`](Self::tail) has ended.
    pub fn rest(&mut self, frames: usize) {
        self.has_run |= frames > 0;
        let hops = self.hops.rest(frames);
        self.glide(hops);
    }

    fn glide(&mut self, hops: usize) {
        let reach = STRENGTH_STEP * hops as f64;
        self.strength = self.wanted_strength.clamp(self.strength - reach, self.strength + reach);
    }

    /// Takes in the hop that has been filled, and prepares the next to be played.
    fn advance(&mut self) {
        let hop = self.stft.hop();
        self.glide(1);
        if !self.hops.is_silent() {
            self.hops_to_silence = self.ringing_hops + 1;
        }
        match self.hops_to_silence {
            0 => return,
            // Forgetting the averages too makes it immaterial how long a silence lasts.
            1 => return self.forget(),
            _ => self.hops_to_silence -= 1,
        }

        for (samples, spectrum) in self.hops.input.iter_mut().zip(self.frame.scene.iter_mut()) {
            self.stft.analyse(samples, spectrum);
            samples.copy_within(hop.., 0);
        }
        self.frame.decode((FRAC_PI_2 * self.strength).sin().powi(2));
        for (index, decorrelator) in self.decorrelators.iter_mut().enumerate() {
            let (feed, diffuse) =
                (self.hops.output.channel_mut(index), self.diffuse.channel_mut(index));
            self.stft.synthesise(self.frame.dry.channel_mut(index), feed);
            self.stft.synthesise(self.frame.wet.channel_mut(index), diffuse);
            decorrelator.process(&mut diffuse[..hop]);
            feed.iter_mut().zip(&diffuse[..hop]).for_each(|(feed, diffuse)| *feed += diffuse);
        }
    }

    fn forget(&mut self) {
        self.frame.reset();
        self.decorrelators.iter_mut().for_each(Decorrelator::reset);
        self.hops.silence();
        self.diffuse.silence();
        self.hops_to_silence = 0;
    }
}

impl Processor for Steering {
    fn process(&mut self, input: &Block, output: &mut Block) {
        self.has_run |= input.frames() > 0;
        let mut done = 0;
        while self.hops.exchange(input, output, &mut done) {
            self.advance();
        }
    }

    fn reset(&mut self) {
        self.forget();
        self.hops.rewind();
        (self.strength, self.has_run) = (self.wanted_strength, false);
    }

    fn warm_up(&self) -> usize {
        // The latency, and as long again for the averages and decorrelators to fill.
        2 * self.latency()
    }
}
