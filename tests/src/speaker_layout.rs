//! A simulated layout of unlike, misplaced loudspeakers in a room.

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use fastrand::Rng;
use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, fir, level, window};
use periphon_spatial::{Direction, harmonics};

const SECONDS: f64 = 0.15;

/// One loudspeaker, and the truth about it.
pub struct Simulated {
    /// Where it is.
    pub direction: Direction,
    /// Whether it is wired backwards.
    pub reversed: bool,
    /// The pressure of its direct sound at the centre.
    pub direct: Vec<f64>,
    /// What an ambiX microphone measures: that, an echo, and noise 70 dB down.
    pub response: Signal,
}

/// Eight loudspeakers near the corners of a cube, of which one is wired backwards.
pub fn simulate(seed: u64, rate: f64) -> Vec<Simulated> {
    let random = &mut Rng::with_seed(seed);
    let backwards = random.usize(..8);
    let simulate = |index: usize| {
        let azimuth = 45.0 + 90.0 * index as f64 + among(random, -12.0..12.0);
        let elevation = if index < 4 { 35.0 } else { -35.0 } + among(random, -8.0..8.0);
        let direction = Direction::from_degrees(azimuth, elevation);
        let sign = if index == backwards { -1.0 } else { 1.0 };
        let gain = sign * level::from_db(among(random, -16.0..-6.0));
        let (taps, delay) = (loudspeaker(random, rate), among(random, 0.009..0.014));
        let direct = delayed(&taps, rate, delay, gain);
        let echo = delayed(
            &taps,
            rate,
            delay + among(random, 0.003..0.015),
            gain * among(random, 0.2..0.6),
        );
        let wall = Direction::from_degrees(among(random, 0.0..360.0), among(random, -70.0..70.0));
        let [from, via] = [direction, wall].map(|each| harmonics::evaluate(each, 1));
        let noise = level::from_db(-70.0) * gain * 12f64.sqrt();
        let channel = |acn: usize| {
            let sample = |(d, e)| from[acn] * d + via[acn] * e + noise * (random.f64() - 0.5);
            direct.iter().zip(&echo).map(sample).collect()
        };
        let response = Signal::new(rate, (0..4).map(channel).collect());
        Simulated { direction, reversed: index == backwards, direct, response }
    };
    (0..8).map(simulate).collect()
}

fn among(random: &mut Rng, range: Range<f64>) -> f64 {
    range.start + random.f64() * (range.end - range.start)
}

/// A closed or vented box with a treble limit, three peaks or dips, and perhaps a crossover.
fn loudspeaker(random: &mut Rng, rate: f64) -> Vec<f64> {
    let (foot, top) = (among(random, 45.0..160.0), among(random, 14e3..22e3));
    let sections = random.i32(1..=2);
    let crossover = random.bool().then(|| among(random, 1500.0..4000.0));
    let bumps = [400.0..1200.0, 1200.0..3500.0, 3500.0..9000.0].map(|band| {
        (among(random, band), among(random, 1.0..3.0), level::from_db(among(random, -3.0..3.0)))
    });
    fir::analogue(rate, SECONDS, |s| {
        let poles = |hz: f64, damping: f64| (s / TAU / hz).powi(2) + damping * s / TAU / hz + 1.0;
        let high_pass = ((s / TAU / foot).powi(2) / poles(foot, SQRT_2)).powi(sections);
        let all_pass = crossover.map_or(Complex::ONE, |hz| poles(hz, -SQRT_2) / poles(hz, SQRT_2));
        let bumps = bumps.iter().map(|&(hz, q, a)| poles(hz, a / q) / poles(hz, 1.0 / (a * q)));
        high_pass * all_pass * bumps.product::<Complex>() / poles(top, SQRT_2)
    })
}

fn delayed(taps: &[f64], rate: f64, seconds: f64, gain: f64) -> Vec<f64> {
    let frames = (SECONDS * rate) as usize;
    let size = fft::fast_size(2 * frames);
    let bins = fft::spectrum(taps, size).into_iter().enumerate().map(|(bin, value)| {
        let hz = fft::bin_frequency(bin, size, rate);
        let converter = window::rise((0.5 - hz / rate) / 0.03);
        value * Complex::from_polar(gain * converter, -TAU * hz * seconds)
    });
    fft::inverse(&bins.collect::<Vec<_>>(), size)[..frames].to_vec()
}
