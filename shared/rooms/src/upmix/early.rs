//! The higher orders of the early sound, from its intensity (after Merimaa and Pulkki 2005).

use std::ops::Range;

use nalgebra::Vector3;
use periphon_dsp::realtime::{Bin, Stft};
use periphon_dsp::{Signal, fft, to_frames, window};
use periphon_spatial::{Direction, harmonics};

use super::{analyse, synthesise};

const HOP_SECONDS: f64 = 32.0 / 48_000.0;
/// The bins to either side over which the intensity is averaged.
const REACH: usize = 2;
/// The β² that a diffuse field reaches by chance in so small a tile.
const CHANCE: f64 = 0.3;

/// The `channels` of what flows in a `first_order` response, until it has faded over these frames.
pub(super) fn steer(
    first_order: &Signal,
    fade: Range<usize>,
    channels: Range<usize>,
) -> Vec<Vec<f64>> {
    let mut stft = Stft::new(fft::fast_size(to_frames(HOP_SECONDS, first_order.rate())));
    let (hop, bins) = (stft.hop(), stft.bins());
    let frames = fade.end.min(first_order.frames()) / hop + 2;
    let spectra = [0, 3, 1, 2].map(|acn| analyse(&mut stft, first_order.channel(acn), frames));

    // A row of channels for each tile.
    let (mut tiles, mut wave) =
        (Vec::with_capacity(frames * bins * channels.len()), vec![0.0; channels.end]);
    for frame in 0..frames {
        let [w, x, y, z] = spectra.each_ref().map(|it| it.channel(frame));
        let left = 1.0
            - window::rise(((frame * hop) as f64 - fade.start as f64) / fade.len().max(1) as f64);
        for bin in 0..bins {
            let (mut intensity, mut pressure, mut velocity) = (Vector3::zeros(), 0.0, 0.0);
            for near in bin.saturating_sub(REACH)..bins.min(bin + REACH + 1) {
                let axes = [x[near], y[near], z[near]];
                intensity += Vector3::from(axes.map(|it| f64::from((w[near].conj() * it).re)));
                pressure += f64::from(w[near].norm_sqr());
                velocity += axes.iter().map(|it| f64::from(it.norm_sqr())).sum::<f64>();
            }
            // Against the two levels' product, a microphone's error in either has no effect.
            let flow = intensity.norm_squared() / (pressure * velocity).max(f64::MIN_POSITIVE);
            let gain = left * ((flow - CHANCE) / (1.0 - CHANCE)).clamp(0.0, 1.0).sqrt();
            harmonics::evaluate_into(
                Direction::from_vector(intensity.into()).unwrap_or_default(),
                &mut wave,
            );
            tiles.extend(wave[channels.clone()].iter().map(|it| w[bin] * (gain * it) as f32));
        }
    }
    let width = channels.len();
    let channel = |index: usize| {
        synthesise(&mut stft, frames, |frame, spectrum: &mut [Bin]| {
            let own = tiles[frame * bins * width + index..].iter().step_by(width);
            spectrum.iter_mut().zip(own).for_each(|(bin, tile)| *bin = *tile);
        })
    };
    (0..width).map(channel).collect()
}
