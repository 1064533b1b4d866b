//! Following the order of a scene as it plays.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use periphon_dsp::{Block, to_frames};

use crate::harmonics::{self, MAX_ORDER};

/// A sample counts from −120 dBFS. Only from −80 dBFS does it show that the orders above are missing.
const SOUNDING: f32 = 1e-6;
const CLEAR: f32 = 1e-4;
/// For how long they must be missing, in seconds.
const HOLD_SECONDS: f64 = 2.0;
/// After so long a silence, any order is taken at once.
const PAUSE_SECONDS: f64 = 0.05;
const FADE_SECONDS: f64 = 0.01;

/// Deals a scene out among processors for each order from 1, so that the one for the highest order
/// that sounds has all of it. The fade is before their filters, so nothing that rings is cut.
pub struct OrderFollower {
    state: State,
    /// For each order from 0, its largest magnitude in each frame.
    peaks: Block,
    /// For each order, its share of each frame.
    shares: Block,
    faded: Block,
    published: Arc<AtomicUsize>,
}

#[derive(Clone, Copy)]
struct State {
    hold: usize,
    pause: usize,
    step: f32,
    order: usize,
    shares: [f32; MAX_ORDER + 1],
    silent_for: usize,
    /// Whether nothing has been [`CLEAR`] since the last pause.
    is_fresh: bool,
    /// For how long the `order` has been missing, and the highest that has sounded meanwhile.
    missing_for: usize,
    highest: usize,
}

impl State {
    fn hear(&mut self, heard: Option<usize>, is_clear: bool) {
        let Some(heard) = heard else {
            self.silent_for = self.silent_for.saturating_add(1);
            return;
        };
        if std::mem::take(&mut self.silent_for) >= self.pause {
            (self.is_fresh, self.order) = (true, heard);
        }
        self.missing_for += usize::from(is_clear);
        self.highest = self.highest.max(heard);
        if heard >= self.order || self.missing_for > self.hold {
            let order = if heard >= self.order { heard } else { self.highest };
            (self.order, self.missing_for, self.highest) = (order, 0, 1);
        }
    }

    fn fade(&mut self, is_clear: bool) {
        if self.shares[self.order] < 1.0 {
            let step = if self.is_fresh { 1.0 } else { self.step };
            self.shares[self.order] = 0.0;
            self.shares.iter_mut().for_each(|share| *share = (*share - step).max(0.0));
            self.shares[self.order] = 1.0 - self.shares.iter().sum::<f32>();
        }
        self.is_fresh &= !is_clear;
    }
}

impl OrderFollower {
    /// For processors up to `order`, and a scene of so many `channels` in blocks of up to `block` frames.
    pub fn new(order: usize, channels: usize, rate: f64, block: usize) -> Self {
        let mut shares = [0.0; MAX_ORDER + 1];
        shares[order] = 1.0;
        let state = State {
            hold: to_frames(HOLD_SECONDS, rate),
            pause: to_frames(PAUSE_SECONDS, rate),
            step: (FADE_SECONDS * rate).recip() as f32,
            order,
            shares,
            silent_for: usize::MAX,
            is_fresh: true,
            missing_for: 0,
            highest: 1,
        };
        let (peaks, faded) = (Block::new(order + 1, block), Block::new(channels, block));
        Self { state, shares: peaks.clone(), peaks, faded, published: Arc::new(order.into()) }
    }

    /// The order that it is on, for another thread to read.
    pub fn published(&self) -> Arc<AtomicUsize> {
        self.published.clone()
    }

    /// Starts as after a silence.
    pub fn reset(&mut self) {
        self.state.silent_for = usize::MAX;
    }

    /// Takes in a block, in any convention. Orders above its own count as that.
    pub fn listen(&mut self, scene: &Block) {
        let Self { state, peaks, shares, .. } = self;
        let (orders, frames) = (peaks.channels(), scene.frames());
        peaks.reshape(orders, frames);
        peaks.silence();
        shares.reshape(orders, frames);
        for (channel, samples) in scene.iter().enumerate() {
            let peaks = peaks.channel_mut(harmonics::order_of(channel).min(orders - 1));
            peaks.iter_mut().zip(samples).for_each(|(peak, sample)| *peak = peak.max(sample.abs()));
        }
        for frame in 0..frames {
            let heard = (0..orders).rfind(|&order| peaks.channel(order)[frame] > SOUNDING);
            let is_clear = peaks.channel(0)[frame] > CLEAR;
            state.hear(heard.map(|order| order.max(1)), is_clear);
            state.fade(is_clear);
            (1..orders).for_each(|order| shares.channel_mut(order)[frame] = state.shares[order]);
        }
        self.published.store(state.order, Relaxed);
    }

    /// What the processor for `order` gets of the last block, if anything.
    pub fn share<'a>(&'a mut self, order: usize, scene: &'a Block) -> Option<&'a Block> {
        let shares = self.shares.channel(order);
        let is_all = |value: f32| shares.iter().all(|&share| share == value);
        if is_all(0.0) || is_all(1.0) {
            return (shares.first() == Some(&1.0)).then_some(scene);
        }
        self.faded.reshape(self.faded.channels(), scene.frames());
        self.faded.silence();
        for (faded, samples) in self.faded.iter_mut().zip(scene.iter()) {
            faded
                .iter_mut()
                .zip(samples)
                .zip(shares)
                .for_each(|((to, from), share)| *to = from * share);
        }
        Some(&self.faded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What orders 1 to 3 get of a steady W, while the scene has `order_at(frame)`.
    fn shares(
        block: usize,
        frames: usize,
        order_at: impl Fn(usize) -> Option<usize>,
    ) -> [Vec<f32>; 3] {
        let (mut follower, mut scene) =
            (OrderFollower::new(3, 16, 1000.0, block), Block::new(16, block));
        let mut got: [Vec<f32>; 3] = Default::default();
        for start in (0..frames).step_by(block) {
            for (acn, samples) in scene.iter_mut().enumerate() {
                let sounds = |frame| order_at(start + frame) >= Some(harmonics::order_of(acn));
                samples.iter_mut().enumerate().for_each(|(frame, it)| *it = sounds(frame).into());
            }
            follower.listen(&scene);
            for (order, got) in (1..).zip(&mut got) {
                got.extend(
                    follower.share(order, &scene).map_or(&vec![0.0; block][..], |it| it.channel(0)),
                );
            }
        }
        got
    }

    #[test]
    fn it_rises_in_10_ms_falls_after_2_s_and_starts_afresh_after_a_pause_however_blocks_are_cut() {
        let order_at = |frame| match frame {
            0..100 => Some(1),
            100..200 => Some(3),
            200..3000 => Some(2),
            3000..3100 => None,
            _ => Some(1),
        };
        let got = shares(1, 3200, order_at);
        let at = |frame: usize| got.each_ref().map(|it| (100.0 * it[frame]).round());
        assert_eq!(
            [0, 104, 110, 2190, 2215, 3100].map(at),
            [
                [100.0, 0.0, 0.0],
                [50.0, 0.0, 50.0],
                [0.0, 0.0, 100.0],
                [0.0, 0.0, 100.0],
                [0.0, 100.0, 0.0],
                [100.0, 0.0, 0.0],
            ]
        );
        assert!(
            (0..3000).all(|frame| (got.iter().map(|it| it[frame]).sum::<f32>() - 1.0).abs() < 1e-6)
        );
        assert_eq!(shares(64, 3200, order_at), got);
    }
}
