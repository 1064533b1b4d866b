//! Worker threads, which must change nothing but who does the work.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::*;
use crate::workers::Pool;
use crate::{Processor, Workers};

/// So high a rate that any matrix is heavy.
const EAGER: Workers = Workers::WhenHeavy { rate: 1e12 };

/// Plays noise with a pause in it, a reset and a hand-over, the same way for the same seed.
fn perform(seed: u64, workers: Workers) -> Vec<Vec<Vec<f32>>> {
    let rng = &mut Rng::with_seed(seed);
    let length = rng.usize(9_000..40_000);
    let filters = noises(rng, 3, length);
    let mut builder = dense(rng.usize(1..4), rng.usize(1..7), &filters);
    builder.block_length(rng.usize(1..600)).workers(workers);
    let mut input = noises(rng, 3, 110_000);
    let pause = 20_000..rng.usize(20_000..100_000);
    input.iter_mut().for_each(|channel| channel[pause.clone()].fill(0.0));

    let (mut playing, mut successor) = (builder.build().unwrap(), builder.build().unwrap());
    let mut outputs = vec![play(&mut playing, &input, || rng.usize(1..3000))];
    playing.reset();
    outputs.push(play(&mut playing, &input, || 64));
    while !successor.catch_up(&playing, 128) {
        play(&mut playing, &noises(&mut Rng::with_seed(0), 3, 128), || 128);
    }
    // How long catching up takes depends on the workers, so the history is filled again.
    let output = play(&mut successor, &input, || 256);
    assert_null(&output, &reference(&builder, &input), length, "after the hand-over");
    outputs
}

#[test]
fn workers_leave_every_bit_as_it_was() {
    for seed in 0..12 {
        assert!(perform(seed, EAGER) == perform(seed, Workers::Never), "seed {seed}");
    }
}

#[test]
fn starved_workers_leave_every_bit_as_it_was() {
    let (expected, is_over) = (perform(99, Workers::Never), AtomicBool::new(false));
    let starved = std::thread::scope(|scope| {
        for _ in 0..3 * std::thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while !is_over.load(Relaxed) {
                    std::hint::spin_loop()
                }
            });
        }
        let starved = scope.spawn(|| perform(99, EAGER)).join();
        is_over.store(true, Relaxed);
        starved
    });
    assert!(starved.unwrap() == expected);
}

#[test]
fn all_convolvers_share_one_pool_and_a_light_one_needs_none() {
    assert!(Arc::ptr_eq(&Pool::shared(), &Pool::shared()));
    // A hundredth of a core at 48 kHz.
    assert!(!Workers::WhenHeavy { rate: 48_000.0 }.are_wanted(200.0));
    assert!(!Workers::Never.are_wanted(1e9));
}
