//! The higher orders of diffuse sound. In SN3D, unrelated plane waves give each order the energy of W.
//!
//! Steering a tail tile by tile would make it grainy. Noise under a smooth envelope is as Gaussian as the hall.

use std::ops::RangeInclusive;

use periphon_dsp::realtime::{Bin, Spectra, Stft};
use periphon_dsp::{fft, statistics::running_mean, to_frames, window};
use periphon_spatial::harmonics;

use super::{analyse, synthesise};
use crate::random::Random;

const HOP_SECONDS: f64 = 256.0 / 48_000.0;
/// The envelope is averaged over this share of a bin's frequency to either side, and at least one bin.
const REACH: f64 = 0.15;
/// It is averaged in time over this share of the time since the direct sound, and at most so many frames.
const SPREAD: f64 = 0.1;
const MOST_FRAMES: usize = 3;
/// The seconds over which the noise begins.
const FADE_SECONDS: f64 = 0.001;

/// Adds noise to the `channels` of these `orders`, from the frame `start` on, until each order has the
/// energy of `pressure`.
pub(super) fn fill(
    channels: &mut [Vec<f64>],
    pressure: &[f64],
    rate: f64,
    start: usize,
    orders: RangeInclusive<usize>,
    seed: u64,
) {
    let mut stft = Stft::new(fft::fast_size(to_frames(HOP_SECONDS, rate)));
    let (hop, bins) = (stft.hop(), stft.bins());
    let (frames, first) = (pressure.len() / hop + 2, start / hop);
    let wanted = envelope(&[analyse(&mut stft, pressure, frames)], first);
    let lowest = harmonics::of_order(*orders.start()).start;
    for acns in orders.map(harmonics::of_order) {
        let own = &mut channels[acns.start - lowest..acns.end - lowest];
        let early = frames.min(own[0].len() / hop + 2 + MOST_FRAMES);
        let had =
            envelope(&Vec::from_iter(own.iter().map(|it| analyse(&mut stft, it, early))), first);
        // Each part of a bin is ±1, and frames that are unrelated lose half their energy where they overlap.
        let gain = |(tile, wanted): (usize, &f64)| {
            ((wanted - had.get(tile).unwrap_or(&0.0)).max(0.0) / acns.len() as f64).sqrt() as f32
        };
        let gains = Vec::from_iter(wanted.iter().enumerate().map(gain));
        for (acn, channel) in acns.clone().zip(own) {
            let mut random = Random::stream(seed, acn as u64);
            let mut noise = synthesise(&mut stft, frames, |frame, spectrum| {
                for (bin, gain) in spectrum.iter_mut().zip(&gains[frame * bins..]) {
                    *bin = Bin::new(random.sign() as f32, random.sign() as f32) * gain;
                }
            });
            let fade = start..noise.len().min(start + to_frames(FADE_SECONDS, rate));
            noise[..start].fill(0.0);
            window::fade_in(&mut noise[fade]);
            noise.iter_mut().zip(&*channel).for_each(|(sum, early)| *sum += early);
            *channel = noise;
        }
    }
}

/// The smoothed energy of some channels together, a row of bins for each frame. The direct sound is in frame `first`.
fn envelope(channels: &[Spectra], first: usize) -> Vec<f64> {
    let (frames, bins) = (channels[0].iter().len(), channels[0].channel(0).len());
    let row = |frame: usize| {
        let energy = |bin: usize| {
            channels.iter().map(|it| f64::from(it.channel(frame)[bin].norm_sqr())).sum()
        };
        running_mean(&Vec::from_iter((0..bins).map(energy)), |bin| {
            let reach = ((REACH * bin as f64) as usize).max(1);
            bin.saturating_sub(reach)..bins.min(bin + reach + 1)
        })
    };
    let rows = Vec::from_iter((0..frames).map(row));
    let mut smooth = Vec::with_capacity(frames * bins);
    for frame in 0..frames {
        let reach = ((SPREAD * frame.saturating_sub(first) as f64) as usize).min(MOST_FRAMES);
        let around = &rows[frame - reach..frames.min(frame + reach + 1)];
        smooth.extend(
            (0..bins)
                .map(|bin| around.iter().map(|row| row[bin]).sum::<f64>() / around.len() as f64),
        );
    }
    smooth
}
