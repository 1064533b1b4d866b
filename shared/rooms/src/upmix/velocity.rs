//! Bringing X, Y and Z to the level of W. Unrelated plane waves give them W's energy between them, but real
//! microphones have up to 8 dB more in the treble, which makes the two ears alike.

use periphon_dsp::realtime::Stft;
use periphon_dsp::{PowerSpectrum, Signal, fft, to_frames};

use super::{analyse, synthesise};

const HOP_SECONDS: f64 = 128.0 / 48_000.0;
/// The seconds of a response that are compared, which keeps its noise out.
const SECONDS: f64 = 0.3;
/// Below this frequency, in Hz, a room's few modes may truly be louder in velocity than in pressure.
const LOWEST_HZ: f64 = 500.0;
/// An excess of energy up to this, 1 dB, is put down to chance.
const CHANCE: f64 = 1.26;

/// Turns the velocity of a `first_order` response down from the frame `start` on, where it is too loud.
pub(super) fn level(first_order: &mut Signal, start: usize) {
    let rate = first_order.rate();
    let part = start..first_order.frames().min(start + to_frames(SECONDS, rate));
    let power = |channels: std::ops::Range<usize>| {
        let mut power = PowerSpectrum::new(&[], rate, fft::fast_size(part.len().max(4096)));
        channels.for_each(|acn| power.add(&first_order.channel(acn)[part.clone()], 1.0));
        power
    };
    let (pressure, velocity) = (power(0..1), power(1..4));
    let mut stft = Stft::new(fft::fast_size(to_frames(HOP_SECONDS, rate)));
    let gain = |bin: usize| {
        let hz = fft::bin_frequency(bin, 2 * stft.hop(), rate).max(LOWEST_HZ).min(0.35 * rate);
        // An excess of twice CHANCE, in dB, is taken out whole.
        let excess = velocity.around(hz, 1.0) / pressure.around(hz, 1.0);
        if excess > CHANCE {
            (excess / CHANCE).powi(2).min(excess).sqrt().recip() as f32
        } else {
            1.0
        }
    };
    let gains = Vec::from_iter((0..stft.bins()).map(gain));
    if gains.iter().all(|&gain| gain == 1.0) {
        return;
    }
    let frames = first_order.frames() / stft.hop() + 2;
    for channel in first_order.iter_mut().skip(1) {
        let spectra = analyse(&mut stft, channel, frames);
        let levelled = synthesise(&mut stft, frames, |frame, spectrum| {
            for ((bin, own), gain) in spectrum.iter_mut().zip(spectra.channel(frame)).zip(&gains) {
                *bin = own * gain;
            }
        });
        channel.iter_mut().zip(levelled).skip(start).for_each(|(sample, new)| *sample = new);
    }
}
