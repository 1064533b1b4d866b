//! Tests that choose the instruction set or the plan, and what they share.

mod catching_up;
mod engine;
mod kernels;
mod planning;
mod sharing;

use fastrand::Rng;
use pulp::Arch;
use realfft::RealFftPlanner;

use crate::filter::Filter;
use crate::{Builder, Convolver};

/// The null that every plan must reach, in dB.
const NULL: f64 = -125.0;

/// The portable kernels first, then every instruction set that this processor has.
fn instruction_sets() -> Vec<Arch> {
    let mut sets = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
    sets.dedup_by_key(|set| std::mem::discriminant(set));
    sets
}

fn noise(rng: &mut Rng, length: usize) -> Vec<f32> {
    (0..length).map(|_| 2.0 * rng.f32() - 1.0).collect()
}

fn noises(rng: &mut Rng, channels: usize, length: usize) -> Vec<Vec<f32>> {
    (0..channels).map(|_| noise(rng, length)).collect()
}

/// Silence, a direct sound, and noise that decays by 90 dB.
fn room(rng: &mut Rng, length: usize) -> Vec<f32> {
    let mut taps = noise(rng, length);
    for (index, tap) in taps.iter_mut().enumerate() {
        *tap *= 0.05 * 10f32.powf(-4.5 * index as f32 / length as f32);
    }
    taps[..length / 50].fill(0.0);
    taps[length / 50] = 1.0;
    taps
}

/// A filter on every cell, taken in turn from `filters`.
fn dense(inputs: usize, outputs: usize, filters: &[Vec<f32>]) -> Builder<'_> {
    let mut builder = Convolver::builder(inputs, outputs);
    for (cell, taps) in (0..inputs * outputs).zip(filters.iter().cycle()) {
        builder.filter(cell / outputs, cell % outputs, 0, taps);
    }
    builder
}

/// The output for `input`, from one whole-length transform by `realfft` in `f64`.
fn reference(builder: &Builder, input: &[Vec<f32>]) -> Vec<Vec<f64>> {
    let frames = input[0].len();
    let size = (frames + builder.tail() + 1).next_power_of_two();
    let mut planner = RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let spectrum = |delay: usize, samples: &[f32]| {
        let (mut padded, mut spectrum) = (forward.make_input_vec(), forward.make_output_vec());
        padded[delay..].iter_mut().zip(samples).for_each(|(to, &from)| *to = from.into());
        forward.process(&mut padded, &mut spectrum).unwrap();
        spectrum
    };
    let inputs: Vec<_> = input.iter().map(|channel| spectrum(0, channel)).collect();
    let mut sums = vec![forward.make_output_vec(); builder.outputs];
    for &Filter { input, output, delay, taps } in &builder.filters {
        for ((sum, x), h) in sums[output].iter_mut().zip(&inputs[input]).zip(spectrum(delay, taps))
        {
            *sum += x * h / size as f64;
        }
    }
    let samples = sums.iter_mut().map(|sum| {
        let mut samples = inverse.make_output_vec();
        inverse.process(sum, &mut samples).unwrap();
        samples[..frames].to_vec()
    });
    samples.collect()
}

/// Plays `input` in blocks whose lengths come from `block_length`.
fn play(
    convolver: &mut Convolver,
    input: &[Vec<f32>],
    mut block_length: impl FnMut() -> usize,
) -> Vec<Vec<f32>> {
    let frames = input[0].len();
    let mut output = vec![vec![f32::NAN; frames]; convolver.outputs()];
    let mut start = 0;
    while start < frames {
        let end = frames.min(start + block_length());
        let input: Vec<_> = input.iter().map(|channel| &channel[start..end]).collect();
        let mut output: Vec<_> =
            output.iter_mut().map(|channel| &mut channel[start..end]).collect();
        convolver.process_slices(&input, &mut output);
        start = end;
    }
    output
}

/// Fails unless the error from frame `start` on is [`NULL`] below the expected signal.
#[track_caller]
fn assert_null(actual: &[Vec<f32>], expected: &[Vec<f64>], start: usize, case: &str) {
    let (mut error, mut signal) = (0.0, 0.0);
    for (actual, expected) in actual.iter().zip(expected) {
        for (&actual, expected) in actual.iter().zip(expected).skip(start) {
            error += (f64::from(actual) - expected).powi(2);
            signal += expected.powi(2);
        }
    }
    let null = 10.0 * f64::log10(error / signal);
    assert!(null <= NULL, "{case}: the null is {null:.1} dB");
}
