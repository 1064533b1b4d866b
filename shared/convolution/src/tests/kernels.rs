//! Each kernel on each instruction set, against its definition and the portable version.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::*;
use crate::kernels;
use crate::multiply::{self, MultiplyAdd, Product, Selection, Sum};
use crate::simd::{self, Aligned};
use crate::transform::Transform;

fn aligned(samples: &[f32]) -> Aligned {
    let mut copy = Aligned::zeros(samples.len());
    copy.copy_from_slice(samples);
    copy
}

fn bins(arch: Arch, spectrum: &[f32]) -> Vec<Complex64> {
    let lanes = simd::lanes(arch);
    let bin = |n: usize| {
        let re = n / lanes * 2 * lanes + n % lanes;
        Complex64::new(spectrum[re].into(), spectrum[re + lanes].into())
    };
    (0..spectrum.len() / 2).map(bin).collect()
}

fn spectrum(arch: Arch, bins: &[Complex64]) -> Aligned {
    let vectors = bins.chunks(simd::lanes(arch));
    let parts = vectors.flat_map(|v| v.iter().map(|bin| bin.re).chain(v.iter().map(|bin| bin.im)));
    aligned(&parts.map(|part| part as f32).collect::<Vec<_>>())
}

fn forward(transform: &Transform, re: &[f32], im: &[f32]) -> Aligned {
    let (re, im, mut spectrum) = (aligned(re), aligned(im), Aligned::zeros(2 * re.len()));
    for step in 0..transform.steps() {
        let samples = |start, length| [&re[start..start + length], &im[start..start + length]];
        transform.forward(step, samples, &mut spectrum);
    }
    spectrum
}

#[track_caller]
fn assert_close(actual: &[Complex64], expected: &[Complex64]) {
    let error: f64 = actual.iter().zip(expected).map(|(a, b)| (a - b).norm_sqr()).sum();
    let null = 10.0 * f64::log10(error / expected.iter().map(Complex64::norm_sqr).sum::<f64>());
    assert!(null < -130.0, "the null is {null:.1} dB over {} bins", actual.len());
}

#[test]
fn the_transform_gives_every_fourth_bin_of_a_padded_fourier_transform() {
    let rng = &mut Rng::with_seed(1);
    for size in (6..=15).map(|power| 1 << power) {
        let (samples, zeros) = (noise(rng, size), vec![0.0; size]);
        let fourier = RealFftPlanner::<f64>::new().plan_fft_forward(4 * size);
        let (mut padded, mut half) = (fourier.make_input_vec(), fourier.make_output_vec());
        padded.iter_mut().zip(&samples).for_each(|(to, &from)| *to = from.into());
        fourier.process(&mut padded, &mut half).unwrap();

        for arch in instruction_sets() {
            // The polynomial `z` reveals the point at which each bin evaluates.
            let transform = Transform::new(arch, size);
            let mut z = zeros.clone();
            z[1] = 1.0;
            let points = bins(arch, &forward(&transform, &z, &zeros));
            let index = |point: &Complex64| {
                ((-point.arg() / TAU).rem_euclid(1.0) * 4.0 * size as f64).round() as usize
            };
            let mut indices: Vec<_> = points.iter().map(index).collect();
            let bin = |&k: &usize| if k < half.len() { half[k] } else { half[4 * size - k].conj() };
            let expected: Vec<_> = indices.iter().map(bin).collect();
            assert_close(&bins(arch, &forward(&transform, &samples, &zeros)), &expected);
            indices.sort_unstable();
            assert!(indices.into_iter().eq((1..4 * size).step_by(4)));
        }
    }
}

#[test]
fn the_inverse_transform_recovers_the_real_part() {
    let rng = &mut Rng::with_seed(2);
    for size in (6..=15).map(|power| 1 << power) {
        let (re, im) = (noise(rng, size), noise(rng, size));
        for arch in instruction_sets() {
            let transform = Transform::new(arch, size);
            let (mut spectrum, mut back) = (forward(&transform, &re, &im), Aligned::zeros(size));
            (0..transform.steps())
                .for_each(|step| transform.inverse(step, &mut spectrum, &mut back));
            assert!(back.iter().zip(&re).all(|(back, re)| (back / size as f32 - re).abs() < 1e-6));
        }
    }
}

#[test]
fn the_multiply_add_sums_complex_products_for_twin_outputs_and_two_blocks() {
    const BINS: usize = 192;
    const OUTPUTS: usize = 3;
    let rng = &mut Rng::with_seed(3);
    for (count, has_twin) in [(1, false), (2, true), (7, false), (20, true)] {
        let mut random = |spectra: usize| -> Vec<_> {
            (0..spectra * BINS).map(|_| Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5)).collect()
        };
        let (x, h, before) = (random(count + 1), random(OUTPUTS * count), random(OUTPUTS));
        let adds = |block: usize, output: usize| (block + output) % 2 == 1;
        let input = |block: usize, partition: usize| count - 1 - partition % count + block;
        let expected = |block: usize| -> Vec<_> {
            let sum = |(place, before): (usize, &Complex64)| {
                let (output, bin) = (place / BINS, place % BINS);
                let product = |n| x[input(block, n) * BINS + bin] * h[n * BINS + bin];
                let products = (output * count..(output + 1) * count).map(product);
                products.sum::<Complex64>() + before * f64::from(adds(block, output))
            };
            before.iter().enumerate().map(sum).collect()
        };

        for arch in instruction_sets() {
            let tile = multiply::tile_floats(arch) / 2;
            let tiles = BINS / tile;
            let by_tile = (0..tiles).flat_map(|t| h.chunks(tile).skip(t).step_by(tiles).flatten());
            let multiply_add = MultiplyAdd {
                inputs: &spectrum(arch, &x),
                partitions: &spectrum(arch, &by_tile.copied().collect::<Vec<_>>()),
                partition_count: OUTPUTS * count,
                is_cold: count > 2,
            };
            let selections = [0, 1].map(|block| {
                let sum = |output: usize| Sum {
                    output: output * tiles,
                    products: output * count..(output + 1) * count,
                    adds: adds(block, output),
                    has_twin: has_twin && output + 1 < OUTPUTS,
                };
                let product =
                    |n| Product { input: (input(block, n) * tiles) as u32, partition: n as u32 };
                let products = (0..OUTPUTS * count).map(product).collect();
                Selection { sums: (0..OUTPUTS).map(sum).collect(), products, rows: 0b111 }
            });
            let [mut now, mut next] = [(); 2].map(|()| spectrum(arch, &before));
            multiply_add.run(arch, 0..1, [&selections[0]], [&mut now]);
            multiply_add.run(arch, 0..1, [&selections[1]], [&mut next]);
            multiply_add.run(arch, 1..tiles, selections.each_ref(), [&mut now, &mut next]);
            assert_close(&bins(arch, &now), &expected(0));
            assert_close(&bins(arch, &next), &expected(1));
        }
    }
}

#[test]
fn mixing_and_input_checks_agree_with_the_portable_kernels_at_every_length() {
    let rng = &mut Rng::with_seed(4);
    for length in (0..70).cycle().take(700) {
        let (samples, mix) = (noise(rng, length), noise(rng, length));
        let values = [0.0, -0.0, f32::NAN, f32::INFINITY, 1e-20, -1e30];
        let mut faulty: Vec<_> = (0..length).map(|_| rng.choice(values).unwrap()).collect();
        let mut clean = vec![0.0; length];
        let place = rng.usize(..=2 * length);
        if place < length {
            (faulty[place], clean[place]) = (-0.25, -0.25);
        }
        let results = |arch| {
            let (mut mix, mut copy) = (mix.clone(), vec![1.0; length]);
            kernels::mix_in(arch, 0.5, &samples, &mut mix);
            assert_eq!(kernels::has_sound(arch, &faulty), place < length);
            assert_eq!(kernels::copy_sound(arch, &faulty, &mut copy), place < length);
            assert_eq!(copy, clean);
            mix
        };
        for arch in instruction_sets() {
            assert_eq!(results(arch), results(Arch::Scalar));
        }
    }
}
