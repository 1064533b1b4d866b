use periphon_dsp::level;

use super::*;
use crate::{Direction, harmonics, speaker_layouts};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 24_000;

fn noise(seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..FRAMES).map(|_| random.f64() - 0.5).collect()
}

/// The outputs without the latency, for a noise from each of the `sources`.
fn play(mut decoder: Adaptive, sources: &[Direction], gain: f64) -> Vec<Vec<f64>> {
    let count = decoder.frame.outputs.count();
    let frames = FRAMES + decoder.tail() + 1;
    let (mut scene, mut played) = (Block::new(4, frames), Block::new(count, frames));
    for (seed, &from) in (0..).zip(sources) {
        for (sums, harmonic) in scene.iter_mut().zip(harmonics::evaluate(from, 1)) {
            sums.iter_mut()
                .zip(noise(seed))
                .for_each(|(sum, it)| *sum += (gain * harmonic * it) as f32);
        }
    }
    decoder.process(&scene, &mut played);
    assert!(played.iter().all(|it| it[frames - 1] == 0.0 && it.iter().all(|it| it.is_finite())));
    played
        .iter()
        .map(|it| it[decoder.latency()..][..FRAMES].iter().map(|&x| f64::from(x) / gain).collect())
        .collect()
}

#[test]
fn the_grid_has_its_size_and_the_latency_is_under_25_ms_at_every_rate() {
    assert_eq!(waves::directions().len(), waves::WAVES);
    for rate in [8_000.0, 22_050.0, 44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0] {
        assert!(latency(rate) as f64 / rate < 0.025, "{rate}");
    }
}

#[test]
fn two_noises_at_once_each_come_from_their_own_loudspeaker_at_any_level() {
    let layout = speaker_layouts::named("octagon").unwrap();
    let sources = [0, 2].map(|index| layout.loudspeakers[index].direction);
    for gain in [1e-6, 1.0, 1e6] {
        let feeds = play(Adaptive::for_loudspeakers(&layout, RATE), &sources, gain);
        for (seed, feed) in [(0, 0), (1, 2)] {
            let shares =
                Vec::from_iter(feeds.iter().map(|it| {
                    (level::dot(it, &noise(seed)) / level::energy(&noise(seed))).powi(2)
                }));
            // A linear max-rE decoder gives the nearest of eight (1 + √2)² / 16 of the energy.
            assert!(
                shares[feed] > 2.0 * 0.364 && shares.iter().sum::<f64>() < 1.05,
                "{shares:.2?}"
            );
        }
    }
}

#[test]
fn a_raised_scene_keeps_its_first_order_and_gains_the_harmonics_of_its_sources() {
    let sources = [Direction::from_degrees(37.0, 11.0), Direction::from_degrees(-100.0, -30.0)];
    let scene = play(Adaptive::for_scene(3, RATE), &sources, 1.0);
    let waves = [0, 1].map(|index| (harmonics::evaluate(sources[index], 3), noise(index as u64)));
    // An order that is left silent is in error by 0 dB.
    for (order, most_db) in [(0, -60.0), (1, -60.0), (2, -10.0), (3, -10.0)] {
        let error = |acn: usize| {
            let truth =
                |frame: usize| waves.iter().map(|(gains, it)| gains[acn] * it[frame]).sum::<f64>();
            (0..FRAMES).map(|frame| (scene[acn][frame] - truth(frame)).powi(2)).sum::<f64>()
        };
        let db = level::energy_to_db(
            harmonics::of_order(order).map(error).sum::<f64>() / level::energy(&scene[0]),
        );
        assert!(db < most_db, "order {order}: {db} dB");
    }
}
