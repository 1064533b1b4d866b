//! A new convolver learning the history of the playing one.

use super::*;
use crate::{Processor, Workers};

fn part(signal: &[Vec<f32>], start: usize, end: usize) -> Vec<Vec<f32>> {
    signal.iter().map(|channel| channel[start..end].to_vec()).collect()
}

/// Plays `input` up to `start`, hands over, and checks that the successor's output is as if it had
/// heard everything. Returns how many frames catching up took.
fn hand_over(
    old: &Builder,
    new: &Builder,
    input: &[Vec<f32>],
    start: usize,
    block: usize,
) -> usize {
    let (mut playing, mut successor) = (old.build().unwrap(), new.build().unwrap());
    play(&mut playing, &part(input, 0, start), || 441);
    let mut now = start;
    while !successor.catch_up(&playing, block) {
        play(&mut playing, &part(input, now, now + block), || block);
        now += block;
    }

    let mut heard = input.to_vec();
    heard.iter_mut().skip(old.inputs).for_each(|channel| channel[..now].fill(0.0));
    let mut output = play(&mut successor, &part(input, now, input[0].len()), || 256);
    output.iter_mut().for_each(|channel| drop(channel.splice(..0, vec![0.0; now])));
    assert_null(&output, &reference(new, &heard), now, &format!("{playing:?} to {successor:?}"));
    now - start
}

#[test]
fn a_successor_of_any_shape_plays_as_if_it_had_heard_everything() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let filters = [(); 2].map(|()| {
            let length = 2f64.powf(1.0 + 14.0 * rng.f64()) as usize;
            noises(rng, 2, length)
        });
        let [old, new] = filters.each_ref().map(|filters| {
            let mut builder = dense(rng.usize(1..4), rng.usize(1..3), filters);
            builder.filter(0, 0, rng.usize(..5000), &filters[0]).block_length(rng.usize(..600));
            if seed % 2 == 1 {
                builder.workers(Workers::WhenHeavy { rate: 1e12 });
            }
            builder
        });
        let block = rng.choice([1, 32, 441, 4096]).unwrap();
        let (input, start) = (noises(rng, 3, 60_000), rng.usize(1..40_000));
        let frames = hand_over(&old, &new, &input, start, block);
        assert!(frames <= 2880, "seed {seed} took {frames} frames");
    }
}

#[test]
fn a_hall_catches_up_over_many_blocks_within_60_ms_when_the_history_has_wrapped() {
    let rng = &mut Rng::with_seed(1);
    let (filters, input) = (noises(rng, 1, 300_000), noises(rng, 1, 700_000));
    let builder = dense(1, 2, &filters);
    let frames = hand_over(&builder, &builder, &input, 620_001, 64);
    assert!((640..=2880).contains(&frames), "it took {frames} frames");
}

#[test]
fn a_successor_learns_from_a_history_of_shorter_or_longer_pages() {
    let rng = &mut Rng::with_seed(4);
    let (filters, input) = (noises(rng, 1, 4_000), noises(rng, 16, 30_000));
    let (mut delay, mut long) = (Convolver::builder(16, 1), dense(16, 1, &filters));
    delay.filter(0, 0, 4_000, &[1.0]);
    long.block_length(32_768);
    for start in [100, 20_033, 21_500] {
        hand_over(&delay, &long, &input, start, 64);
        hand_over(&long, dense(16, 1, &filters).block_length(64), &input, start, 64);
    }
}

#[test]
fn there_is_nothing_to_learn_from_an_idle_convolver() {
    let rng = &mut Rng::with_seed(2);
    let filters = noises(rng, 1, 50_000);
    let builder = dense(1, 1, &filters);
    let mut successor = builder.build().unwrap();
    play(&mut successor, &noises(rng, 1, 1000), || 64);
    assert!(successor.catch_up(&builder.build().unwrap(), 1) && successor.is_idle());
}

#[test]
fn a_successor_that_must_play_before_it_is_ready_starts_from_silence() {
    let rng = &mut Rng::with_seed(3);
    let (filters, input) = (noises(rng, 1, 50_000), noises(rng, 1, 60_000));
    let builder = dense(1, 1, &filters);
    let (mut playing, mut successor) = (builder.build().unwrap(), builder.build().unwrap());
    play(&mut playing, &input, || 256);
    assert!(!successor.catch_up(&playing, 64));
    assert_null(&play(&mut successor, &input, || 256), &reference(&builder, &input), 0, "noise");
}
