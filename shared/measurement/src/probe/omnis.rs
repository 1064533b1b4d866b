//! Figures of eight from pressure differences (Farina and Ugolotti 1998, §2).

use std::f64::consts::{PI, SQRT_2, TAU};
use std::ops::RangeInclusive;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, window};
use periphon_spatial::SPEED_OF_SOUND;

use super::{Error, bessel, check_channels, check_range};

/// The order of the channels: the centre, then front, back, left, right, up and down.
pub const SEVEN_POSITIONS: [&str; 7] = ["C", "X+", "X-", "Y+", "Y-", "Z+", "Z-"];

/// The metres accepted from the centre to each position.
pub const SPACINGS: RangeInclusive<f64> = 0.001..=0.25;

/// Hz. The integral is 3 dB short here and passes no offset. It is causal, so that no rumble comes
/// before the direct sound.
const FLOOR: f64 = 8.0;

/// The pairs that give ambiX's Y, Z and X, counted from the X pair.
const AXES: [usize; 3] = [1, 2, 0];

/// From one microphone at [`SEVEN_POSITIONS`], `spacing` metres from the centre.
pub fn seven_omnis(positions: &Signal, spacing: f64) -> Result<Signal, Error> {
    check_channels(positions, &SEVEN_POSITIONS)?;
    check_range("spacing in metres", spacing, SPACINGS)?;
    let (rate, centre) = (positions.rate(), positions.channel(0));
    let figure_of_eight = |axis: usize| {
        let [plus, minus] = [1, 2].map(|side| positions.channel(2 * axis + side));
        let halves = [difference(plus, centre), difference(centre, minus)];
        cross_over(
            &halves.map(|half| filter(&half, rate, |hz| integral(hz, spacing))),
            rate,
            spacing,
        )
    };
    Ok(Signal::new(rate, [centre.to_vec()].into_iter().chain(AXES.map(figure_of_eight)).collect()))
}

/// From six microphones at X+ X- Y+ Y- Z+ Z-, `spacing` metres from the centre: half the length of
/// the probe's spacer. The treble that the spacing loses on average over directions is restored.
pub fn intensity_probe(positions: &Signal, spacing: f64) -> Result<Signal, Error> {
    check_channels(positions, &SEVEN_POSITIONS[1..])?;
    check_range("spacing in metres", spacing, SPACINGS)?;
    let rate = positions.rate();
    // Past kr = 2 the array aliases, and more boost would restore nothing.
    let passed = |hz: f64| bessel(phase_across(spacing, hz).min(2.0));
    let mean = |frame: usize| positions.iter().map(|channel| channel[frame]).sum::<f64>() / 6.0;
    let mean: Vec<f64> = (0..positions.frames()).map(mean).collect();
    let pressure = filter(&mean, rate, |hz| passed(hz)[0].recip().into());
    let figure_of_eight = |axis: usize| {
        let pair = difference(positions.channel(2 * axis), positions.channel(2 * axis + 1));
        filter(&pair, rate, |hz| integral(hz, 2.0 * spacing) / (3.0 * passed(hz)[1]))
    };
    Ok(Signal::new(rate, [pressure].into_iter().chain(AXES.map(figure_of_eight)).collect()))
}

/// (c / d) ∫ dt, with a floor (eq. 1).
fn integral(hz: f64, distance: f64) -> Complex {
    let (s, floor) = (Complex::new(0.0, TAU * hz), TAU * FLOOR);
    SPEED_OF_SOUND / distance * s / (s * s + SQRT_2 * floor * s + floor * floor)
}

fn phase_across(distance: f64, hz: f64) -> f64 {
    TAU * hz * distance / SPEED_OF_SOUND
}

/// The wide pair in the bass, and the two narrow pairs in the treble.
///
/// The plain mean of the narrow pairs is the wide pair again, since the centre cancels: they hear
/// a wave at different times, and their sum loses the cosine of half that phase. So it is their
/// powers that are averaged, in frames short enough to hold one reflection, under the wide pair's
/// phase. The gain never exceeds what a wave along the axis would need.
fn cross_over(halves: &[Vec<f64>; 2], rate: f64, spacing: f64) -> Vec<f64> {
    const OVERLAP: usize = 4;
    let hop = fft::fast_size((rate / 1500.0) as usize);
    let size = OVERLAP * hop;
    let window: Vec<f64> = (0..size).map(|n| (PI * (n as f64 + 0.5) / size as f64).sin()).collect();
    let frames = halves[0].len();
    let mut output = vec![0.0; frames + 2 * size];
    for start in (0..frames + size).step_by(hop) {
        let [a, b] = halves.each_ref().map(|half| {
            let sample = |n: usize| (start + n).checked_sub(size).and_then(|at| half.get(at));
            let frame: Vec<f64> =
                (0..size).map(|n| window[n] * sample(n).unwrap_or(&0.0)).collect();
            fft::spectrum(&frame, size)
        });
        let merge = |bin: usize| {
            let phase = phase_across(spacing, fft::bin_frequency(bin, size, rate));
            let wide = (a[bin] + b[bin]) / 2.0;
            let narrow = ((a[bin].norm_sqr() + b[bin].norm_sqr()) / 2.0).sqrt();
            let most = (phase / 2.0).min(PI / 3.0).cos().recip();
            let gain = (narrow / wide.norm().max(f64::MIN_POSITIVE)).min(most);
            wide * (1.0 + (gain - 1.0) * window::rise(phase / 0.2 - 1.0))
        };
        let merged = fft::inverse(&(0..=size / 2).map(merge).collect::<Vec<_>>(), size);
        for ((output, sample), weight) in output[start..].iter_mut().zip(merged).zip(&window) {
            *output += sample * weight * 2.0 / OVERLAP as f64;
        }
    }
    output[size..size + frames].to_vec()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn filter(samples: &[f64], rate: f64, response: impl Fn(f64) -> Complex) -> Vec<f64> {
    let size = fft::fast_size(samples.len() + (4.0 * rate / FLOOR) as usize);
    let mut filtered = samples.to_vec();
    fft::filter(&mut filtered, rate, size, response);
    filtered
}
