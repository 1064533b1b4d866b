//! Dry music to try a room with.

use std::f64::consts::{PI, TAU};

use periphon_dsp::fft::Complex;
use periphon_dsp::{Signal, level, window};

use crate::random::Random;

const SECONDS: f64 = 8.0;
/// The length of a quaver in seconds.
const QUAVER: f64 = 0.25;
/// MIDI notes for three bars of arpeggios: A minor, F and G, each with added notes.
const BARS: [[u8; 8]; 3] = [
    [45, 52, 60, 64, 71, 72, 64, 60],
    [41, 48, 57, 64, 69, 67, 64, 57],
    [43, 50, 59, 62, 69, 71, 74, 67],
];
const LAST_CHORD: [u8; 6] = [48, 55, 60, 64, 67, 76];

/// Eight seconds of plucked strings, shaker and wood block, in mono, peaking at −6 dB.
///
/// The last chord is damped and a lone knock follows, so that a room is heard by itself.
pub fn dry(rate: f64) -> Signal {
    let mut mix = Mix { rate, samples: vec![0.0; (SECONDS * rate) as usize] };
    let mut random = Random::new(1);
    for (quaver, &note) in BARS.as_flattened().iter().enumerate() {
        let time = quaver as f64 * QUAVER;
        let (gain, seconds) = if quaver % 8 == 0 { (1.0, 2.0) } else { (0.55, 0.9) };
        mix.pluck(time + 0.008 * random.share(), note, gain + 0.15 * random.share(), seconds);
        mix.shake(time, if quaver % 2 == 1 { 0.1 } else { 0.05 }, &mut random);
        if quaver % 4 == 2 {
            mix.knock(time, 0.5);
        }
    }
    for (string, &note) in LAST_CHORD.iter().enumerate() {
        let strum = 0.018 * string as f64;
        mix.pluck(24.0 * QUAVER + strum, note, 0.6, 1.0 - strum);
    }
    mix.knock(30.0 * QUAVER, 1.2);

    let gain = level::from_db(-6.0) / level::peak(&mix.samples);
    Signal::mono(rate, mix.samples.iter().map(|sample| gain * sample).collect())
}

struct Mix {
    rate: f64,
    samples: Vec<f64>,
}

/// A decaying sine.
struct Mode {
    hz: f64,
    gain: f64,
    /// Per second, in nepers.
    damping: f64,
}

impl Mix {
    /// A string plucked near one end, whose upper partials die first, damped after `seconds`.
    fn pluck(&mut self, time: f64, note: u8, gain: f64, seconds: f64) {
        const PLUCKED_AT: f64 = 0.17;
        const STIFFNESS: f64 = 4e-5;
        let fundamental = 440.0 * ((f64::from(note) - 69.0) / 12.0).exp2();
        let modes = (1..=24).map(f64::from).map(|n| {
            let hz = n * fundamental * (1.0 + STIFFNESS * n * n).sqrt();
            Mode {
                hz,
                gain: gain * (PI * n * PLUCKED_AT).sin() / n.powf(1.4),
                damping: 1.6 + hz / 350.0,
            }
        });
        self.ring(time, seconds, modes);
    }

    fn knock(&mut self, time: f64, gain: f64) {
        let modes = [(880.0, 0.6), (1390.0, 0.4), (2310.0, 0.3), (3720.0, 0.15)];
        let modes = modes.map(|(hz, share)| Mode { hz, gain: gain * share, damping: hz / 14.0 });
        self.ring(time, 0.2, modes);
    }

    fn shake(&mut self, time: f64, gain: f64, random: &mut Random) {
        let bead = |_| Mode {
            hz: 4500.0 + 7000.0 * random.share(),
            gain: 0.2 * gain * random.sign(),
            damping: 55.0,
        };
        self.ring(time, 0.15, (0..48).map(bead));
    }

    fn ring(&mut self, time: f64, seconds: f64, modes: impl IntoIterator<Item = Mode>) {
        let mut sound = vec![0.0; (seconds * self.rate) as usize];
        for mode in modes.into_iter().filter(|mode| mode.hz < 0.45 * self.rate) {
            let turn = (Complex::new(-mode.damping, TAU * mode.hz) / self.rate).exp();
            let mut phasor = Complex::from(mode.gain);
            for sample in &mut sound {
                *sample += phasor.im;
                phasor *= turn;
            }
        }
        let release = sound.len() * 7 / 8;
        window::fade_out(&mut sound[release..]);
        let mix = self.samples.iter_mut().skip((time * self.rate) as usize);
        mix.zip(sound).for_each(|(mix, sample)| *mix += sample);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_music_lasts_eight_seconds_has_headroom_and_ends_in_silence() {
        for rate in [8000.0, 48_000.0] {
            let music = dry(rate);
            assert_eq!(music.seconds(), 8.0);
            assert!((level::to_db(music.peak()) + 6.0).abs() < 1e-9);
            assert_eq!(level::peak(&music.channel(0)[(7.75 * rate) as usize..]), 0.0);
        }
    }
}
