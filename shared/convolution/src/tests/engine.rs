//! The whole engine against convolution in double precision.

use super::*;
use crate::{Block, Error, Processor};

#[test]
fn every_plan_up_to_4096_nulls_on_every_instruction_set() {
    let rng = &mut Rng::with_seed(1);
    let (filters, input) = (noises(rng, 2, 13_000), noises(rng, 1, 18_000));
    let builder = dense(1, 2, &filters);
    let expected = reference(&builder, &input);
    for choice in (1..128).filter(|choice| choice % 64 != 0) {
        let sizes: Vec<_> = (0..7).filter(|n| choice >> n & 1 == 1).map(|n| 64 << n).collect();
        for arch in instruction_sets() {
            let mut convolver = builder.assemble(arch, |_| sizes.clone());
            let output = play(&mut convolver, &input, || rng.usize(..700));
            assert_null(&output, &expected, 0, &format!("{sizes:?} on {arch:?}"));
        }
    }
}

#[test]
fn the_largest_partitions_null() {
    let rng = &mut Rng::with_seed(2);
    let (filters, input) = (noises(rng, 1, 600_000), noises(rng, 1, 1_400_000));
    let builder = dense(1, 1, &filters);
    let sizes = vec![256, 2048, 8192, 16_384, 32_768, 65_536, 131_072, 262_144];
    let output = play(&mut builder.assemble(Arch::new(), |_| sizes.clone()), &input, || 441);
    assert_null(&output, &reference(&builder, &input), 0, "noise");
}

#[test]
fn an_offline_plan_puts_a_whole_hall_in_the_head_and_nulls_in_any_blocks() {
    let rng = &mut Rng::with_seed(9);
    let (filters, input) = ([room(rng, 144_000)], noises(rng, 1, 500_000));
    let mut builder = dense(1, 1, &filters);
    let mut convolver = builder.block_length(32_768).build().unwrap();
    assert!(format!("{convolver:?}").contains("[32768]"), "{convolver:?}");
    let output = play(&mut convolver, &input, || rng.choice([32_768, 32_768, 5_000]).unwrap());
    assert_null(&output, &reference(&builder, &input), 0, "a hall");
}

#[test]
fn rooms_null_at_any_block_length_whatever_was_planned_for() {
    let rng = &mut Rng::with_seed(3);
    let (filters, input) = ([room(rng, 20_000), room(rng, 9_001)], noises(rng, 2, 24_000));
    let mut builder = dense(2, 1, &filters);
    let expected = reference(&builder, &input);
    for planned in [0, 48, 256, 4096, usize::MAX] {
        for block in [1, 48, 64, 735, 4096, 24_000] {
            let mut convolver = builder.block_length(planned).build().unwrap();
            let output = play(&mut convolver, &input, || block);
            assert_null(&output, &expected, 0, &format!("blocks of {block}, {convolver:?}"));
        }
    }
}

#[test]
fn sparse_delayed_and_overlapping_filters_null_on_input_that_comes_and_goes() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (inputs, outputs) = (rng.usize(1..5), rng.usize(1..5));
        let lengths = [300, 0, 1, 8, 9, 64, 65, rng.usize(..1000), rng.usize(..6000)];
        let filters = lengths.map(|length| noise(rng, length));
        let mut builder = Convolver::builder(inputs, outputs);
        for taps in &filters[..rng.usize(1..=filters.len())] {
            let delay = rng.usize(..4000) * rng.usize(..2);
            builder.filter(rng.usize(..inputs), rng.usize(..outputs), delay, taps);
        }
        let mut input = noises(rng, inputs, 22_000);
        for channel in &mut input {
            channel[rng.usize(1..3000)..rng.usize(3000..16_000)].fill(0.0);
        }
        let mut convolver = builder.block_length(rng.usize(..600)).build().unwrap();
        let longest = 1 << rng.usize(3..12);
        let output = play(&mut convolver, &input, || rng.usize(..longest));
        assert_null(&output, &reference(&builder, &input), 0, &format!("seed {seed}"));
    }
}

#[test]
fn a_full_64_by_64_matrix_nulls() {
    let rng = &mut Rng::with_seed(4);
    let (filters, input) = (noises(rng, 67, 700), noises(rng, 64, 1300));
    let builder = dense(64, 64, &filters);
    let output = play(&mut builder.build().unwrap(), &input, || 100);
    assert_null(&output, &reference(&builder, &input), 0, "noise");
}

#[test]
fn a_pure_delay_is_exact() {
    let input = noises(&mut Rng::with_seed(5), 1, 300_000);
    let mut convolver = Convolver::builder(1, 1).filter(0, 0, 5, &[0.0, 1.0, 0.0]).build().unwrap();
    assert_eq!(convolver.tail(), 7);
    assert_eq!(play(&mut convolver, &input, || 441)[0][6..], input[0][..299_994]);
}

#[test]
fn samples_that_are_not_finite_or_nearly_denormal_count_as_zero() {
    let rng = &mut Rng::with_seed(6);
    let (filters, mut clean) = (noises(rng, 1, 3000), noises(rng, 1, 5000));
    let mut dirty = clean.clone();
    for bad in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, 1e-40, -1e-30].repeat(30) {
        let frame = rng.usize(..5000);
        (clean[0][frame], dirty[0][frame]) = (0.0, bad);
    }
    let output = |input| play(&mut dense(1, 1, &filters).build().unwrap(), input, || 100);
    assert_eq!(output(&dirty), output(&clean));
}

#[test]
fn it_idles_just_as_the_tail_ends_and_then_gives_exact_zeros() {
    let filters = noises(&mut Rng::with_seed(7), 1, 5000);
    let mut convolver = dense(1, 1, &filters).build().unwrap();
    assert!(convolver.is_idle());
    let mut impulse = [vec![0.0; 4999]];
    impulse[0][0] = 1.0;
    play(&mut convolver, &impulse, || 100);
    assert!(!convolver.is_idle());
    let last = play(&mut convolver, &[vec![0.0]], || 1)[0][0];
    assert!((last - filters[0][4999]).abs() < 1e-6 && convolver.is_idle());
    assert_eq!(play(&mut convolver, &[vec![0.0; 9000]], || 100), [[0.0; 9000]]);
}

#[test]
fn after_a_reset_it_gives_the_same_bits_as_a_new_one() {
    let rng = &mut Rng::with_seed(8);
    let (filters, input) = (noises(rng, 3, 20_000), noises(rng, 2, 30_000));
    let builder = dense(2, 2, &filters);
    let mut used = builder.build().unwrap();
    play(&mut used, &noises(rng, 2, 33_333), || 441);
    used.reset();
    assert_eq!(play(&mut used, &input, || 48), play(&mut builder.build().unwrap(), &input, || 48));
}

#[test]
fn missing_inputs_are_silent_and_spare_outputs_are_cleared() {
    let filters = [vec![2.0]];
    let (mut input, mut output) = (Block::new(1, 2), Block::new(3, 2));
    input.channel_mut(0).copy_from_slice(&[1.0, 2.0]);
    output.channel_mut(2).fill(9.0);
    dense(2, 2, &filters).build().unwrap().process(&input, &mut output);
    assert_eq!(output.iter().collect::<Vec<_>>(), [[2.0, 4.0], [2.0, 4.0], [0.0, 0.0]]);
    dense(0, 0, &filters).build().unwrap().process(&input, &mut output);
    assert_eq!(output.iter().collect::<Vec<_>>(), [[0.0; 2]; 3]);
}

#[test]
fn faulty_matrices_are_refused_with_the_place_of_the_fault() {
    let refusal = |input, output, delay, taps: &[f32]| {
        Convolver::builder(2, 3).filter(input, output, delay, taps).build().unwrap_err()
    };
    assert_eq!(refusal(2, 0, 0, &[1.0]), Error::OutsideMatrix { input: 2, output: 0 });
    assert_eq!(refusal(0, 3, 0, &[1.0]), Error::OutsideMatrix { input: 0, output: 3 });
    let too_long = Error::TooLong { input: 1, output: 2, limit: 1 << 25 };
    assert_eq!(refusal(1, 2, usize::MAX, &[1.0]), too_long);
    let not_finite = Error::NonFiniteTap { input: 1, output: 2, tap: 1 };
    assert_eq!(refusal(1, 2, 0, &[1.0, f32::NAN]), not_finite);
    let too_many = Error::TooManyChannels { inputs: 65, outputs: 1 };
    assert_eq!(Convolver::builder(65, 1).build().unwrap_err(), too_many);
}
