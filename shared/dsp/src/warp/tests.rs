use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use pulp::Arch;

use super::design::prewarp;
use super::*;
use crate::inverse::Limit;
use crate::{Block, FilterMatrix, Processor, fft, fir, level};

const RATE: f64 = 48_000.0;

fn mono(rate: f64, delay: usize, taps: &[f64]) -> FilterMatrix {
    let mut matrix = FilterMatrix::new(rate, 1, 1);
    matrix.add(0, 0, delay, taps);
    matrix
}

/// The least-squares taps of one plain response, as it is.
fn fit(response: &[f64], rate: f64, lambda: f64, taps: usize) -> Result<Vec<f64>, Error> {
    let design = Design { lambda, taps, method: Method::LeastSquares, timing: Timing::Keep };
    let mut found = design.fit(&mono(rate, 0, response))?.matrix.taps().response(0, 0);
    found.resize(taps, 0.0);
    Ok(found)
}

fn noise(rng: &mut Rng, length: usize) -> Vec<f64> {
    (0..length).map(|_| f64::from(2.0 * rng.f32() - 1.0)).collect()
}

fn random_matrix(
    rng: &mut Rng,
    [inputs, outputs]: [usize; 2],
    taps: usize,
    lambda: f64,
) -> WarpedMatrix {
    let mut matrix = FilterMatrix::new(RATE, inputs, outputs);
    (0..inputs * outputs)
        .for_each(|cell| matrix.add(cell / outputs, cell % outputs, 0, &noise(rng, taps)));
    WarpedMatrix::new(matrix, lambda).unwrap()
}

/// Bells of +6 dB at 130 Hz, −4 dB at 1 kHz and +3 dB at 5 kHz.
fn bells(rate: f64) -> Vec<f64> {
    fir::analogue(rate, 0.5, |s| {
        let bell = |(hz, db, q): (f64, f64, f64)| {
            let (s, gain) = (s / (2.0 * rate * (PI * hz / rate).tan()), level::from_db(db / 2.0));
            (s * s + s * gain / q + 1.0) / (s * s + s / gain / q + 1.0)
        };
        [(130.0, 6.0, 1.0), (1e3, -4.0, 1.0), (5e3, 3.0, 0.7)].map(bell).iter().product()
    })
}

fn instruction_sets() -> Vec<Arch> {
    let sets = [Arch::Scalar, Arch::new()].into_iter();
    #[cfg(target_arch = "x86_64")]
    let sets = sets.chain(pulp::x86::V3::try_new().map(Arch::V3));
    sets.collect()
}

/// The plain loop, in double precision.
fn reference(matrix: &WarpedMatrix, signals: &[Vec<f64>; 2]) -> [Vec<f64>; 2] {
    let lambda = played(matrix.lambda());
    let mut outputs = [0, 1].map(|_| vec![0.0; signals[0].len()]);
    for (input, output, _) in matrix.taps().iter() {
        let taps = matrix.taps().response(input, output);
        let mut states = vec![0.0; taps.len()];
        for (sum, &sample) in outputs[output].iter_mut().zip(&signals[input]) {
            let mut x = sample;
            for (tap, state) in taps.iter().zip(&mut states) {
                *sum += tap * x;
                let y = *state - lambda * x;
                (*state, x) = (x + lambda * y, y);
            }
        }
    }
    outputs
}

fn play(
    filter: &mut WarpedFir,
    signals: &[Vec<f64>; 2],
    mut block: impl FnMut() -> usize,
) -> [Vec<f64>; 2] {
    let mut played = [Vec::new(), Vec::new()];
    while played[0].len() < signals[0].len() {
        let start = played[0].len();
        let frames = block().min(signals[0].len() - start);
        let (mut input, mut output) = (Block::new(2, frames), Block::new(2, frames));
        for (channel, signal) in input.iter_mut().zip(signals) {
            channel.iter_mut().zip(&signal[start..]).for_each(|(to, &from)| *to = from as f32);
        }
        filter.process(&input, &mut output);
        for (played, channel) in played.iter_mut().zip(output.iter()) {
            played.extend(channel.iter().map(|&sample| f64::from(sample)));
        }
    }
    played
}

fn null_db(found: &[f64], expected: &[f64]) -> f64 {
    let error: f64 = found.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
    level::energy_to_db(error / level::energy(expected))
}

#[test]
fn the_bark_lambda_has_its_published_values() {
    assert!((bark_lambda(44_100.0) - 0.7564).abs() < 5e-5);
    assert!((bark_lambda(48_000.0) - 0.7660).abs() < 5e-5);
}

#[test]
fn a_lambda_of_0_8_moves_poles_as_the_paper_says() {
    for (pole, moved) in [(0.99f64, 0.9135), (-0.99, -0.9989)] {
        let taps = prewarp(&(0..4000).map(|n| pole.powi(n)).collect::<Vec<_>>(), 0.8, 12);
        assert!((taps[11] / taps[10] - moved).abs() < 5e-5, "{pole}");
    }
}

#[test]
fn forty_two_warped_taps_beat_220_plain_ones_in_the_bass() {
    for rate in [44_100.0, RATE] {
        let target = mono(rate, 0, &bells(rate));
        for method in [Method::Paper, Method::LeastSquares] {
            let error = |lambda, taps| {
                let fitted = Design { lambda, taps, method, timing: Timing::Keep }.fit(&target);
                error_db(&target, &fitted.unwrap().matrix, 50.0..16e3)
            };
            let (warped, plain) = (error(0.9, 42), error(0.0, 220));
            println!("{rate} Hz, {method:?}: warped {warped:.3} dB, plain {plain:.3} dB");
            assert!(warped < 0.3 && plain > 2.0 * warped);
        }
    }
}

#[test]
fn the_fit_finds_known_taps_again_at_any_lambda() {
    for (lambda, taps) in [(0.0, 1024), (0.75, 256), (0.99, 64), (-0.9, 64)] {
        let known = random_matrix(&mut Rng::with_seed(1), [1, 1], taps, lambda);
        let found = fit(&known.to_plain().response(0, 0), RATE, lambda, taps).unwrap();
        let null = null_db(&found, &known.taps().response(0, 0));
        assert!(null < -50.0, "λ = {lambda}: {null} dB");
    }
}

#[test]
fn the_longest_fit_is_well_conditioned_at_the_ends_of_lambda() {
    let target = mono(RATE, 0, &bells(RATE));
    let design = |lambda| Design {
        lambda,
        taps: MAX_TAPS,
        method: Method::LeastSquares,
        timing: Timing::Keep,
    };
    let error = error_db(&target, &design(0.99).fit(&target).unwrap().matrix, 20.0..20e3);
    assert!(error < 0.05, "{error} dB");
    assert!(level::energy(&design(-0.99).fit(&target).unwrap().matrix.taps().response(0, 0)) < 4.0);
}

#[test]
fn a_leading_delay_is_taken_out_and_reported() {
    let target = mono(RATE, 700, &bells(RATE));
    for (timing, removed) in
        [(Timing::Trim, 700), (Timing::BestDelay, 700), (Timing::MinimumPhase, 0)]
    {
        let design = Design { lambda: 0.9, taps: 64, method: Method::LeastSquares, timing };
        let fitted = design.fit(&target).unwrap();
        assert_eq!((fitted.removed, fitted.latency), (removed, 0));
        assert!(error_db(&target, &fitted.matrix, 50.0..16e3) < 0.1);
    }
}

#[test]
fn the_search_finds_the_lambda_that_a_target_was_made_with() {
    let target = random_matrix(&mut Rng::with_seed(2), [1, 1], 8, 0.7).to_plain();
    for method in [Method::Paper, Method::LeastSquares] {
        assert_eq!(best_lambda(&target, 8, method, Timing::Keep), Ok(0.7));
    }
}

#[test]
fn a_filter_keeps_its_levels_at_another_rate() {
    let mut worst = 0.0f64;
    for (from, to) in [(44_100.0, RATE), (RATE, 44_100.0), (RATE, 192e3), (96e3, 44_100.0)] {
        let rough = fft::convolve(&bells(from), &[1.0, 0.2, -0.3, 0.0, 0.1, 0.15]);
        for (lambda, taps) in [(0.9, 42), (0.0, 200), (0.75, 256), (-0.5, 32), (0.98, 1024)] {
            let old = mono(from, 0, &fit(&rough, from, lambda, taps).unwrap());
            let old = WarpedMatrix::new(old, lambda).unwrap();
            let new = old.at_rate(to).unwrap();
            let change = |hz| {
                level::to_db(new.response_at(0, 0, hz).norm() / old.response_at(0, 0, hz).norm())
            };
            let error = level::peak(&log_spaced(20.0..20e3, 300).map(change).collect::<Vec<_>>());
            let gain = |hz| new.response_at(0, 0, hz).norm();
            let beyond = log_spaced(20e3..to / 2.0, 100).map(gain).fold(0.0, f64::max);
            println!("{from} → {to}, λ = {lambda}, {taps} taps: {error:.3} dB, {beyond:.2} beyond");
            assert!(beyond < 4.0);
            worst = worst.max(error);
        }
    }
    assert!(worst < 0.1, "{worst} dB");
}

#[test]
fn an_equaliser_levels_the_band_within_its_boost() {
    let measured = bells(RATE);
    let design =
        |boost_db| equaliser(&measured, RATE, &Limit { boost_db, band: 60.0..12e3 }, 0.05).unwrap();
    let db = |taps: &[f64], hz| level::to_db(fir::response_at(taps, RATE, hz).norm());
    let (free, limited) = (design(12.0), design(1.0));
    for hz in [80.0, 130.0, 1e3, 5e3] {
        let level = |hz| db(&free, hz) + db(&measured, hz);
        assert!((level(hz) - level(400.0)).abs() < 0.1, "{hz} Hz");
    }
    assert!((db(&limited, 1e3) - 1.0).abs() < 0.05 && db(&free, 20e3).abs() < 0.05);
}

#[test]
fn bad_settings_and_responses_are_refused() {
    let new = |taps: &[f64], lambda| WarpedMatrix::new(mono(RATE, 0, taps), lambda);
    assert_eq!(new(&[1.0], 1.0), Err(Error::Lambda(1.0)));
    assert_eq!(new(&[1.0; 1025], 0.5), Err(Error::Taps(1025)));
    assert_eq!(new(&[f64::NAN], 0.5), Err(Error::Value));
    assert_eq!(new(&[1.0], 0.5).unwrap().at_rate(0.0), Err(Error::Rate(0.0)));
    assert_eq!(fit(&[0.0], RATE, 0.5, 8), Err(Error::Silent));
    let wide = WarpedMatrix::new(FilterMatrix::new(RATE, 3, 2), 0.5);
    assert_eq!(wide, Err(Error::Shape { inputs: 3, outputs: 2 }));
}

#[test]
fn every_instruction_set_equals_the_plain_loop_however_blocks_are_cut() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..30 {
        let (shape, taps) = ([rng.usize(1..=2), rng.usize(1..=2)], rng.usize(1..200));
        let lambda = 1.9 * rng.f64() - 0.95;
        let matrix = random_matrix(&mut rng, shape, taps, lambda);
        let signals = [0, 1].map(|_| noise(&mut rng, 600));
        let expected = reference(&matrix, &signals).concat();
        for arch in instruction_sets() {
            let mut filter = WarpedFir::on(arch, &matrix, 256);
            let whole = play(&mut filter, &signals, || 600);
            assert!(null_db(&whole.concat(), &expected) < -110.0, "{arch:?}, λ = {lambda}");
            for longest in [1, 40] {
                filter.reset();
                assert_eq!(play(&mut filter, &signals, || rng.usize(0..=longest)), whole);
            }
        }
    }
}

#[test]
fn a_lambda_of_zero_is_a_plain_fir() {
    let mut rng = Rng::with_seed(4);
    let matrix = random_matrix(&mut rng, [1, 1], 100, 0.0);
    let signals = [0, 1].map(|_| noise(&mut rng, 500));
    let [found, _] = play(&mut WarpedFir::new(&matrix, 64), &signals, || 64);
    assert!(null_db(&found, &fft::convolve(&signals[0], &matrix.taps().response(0, 0))) < -130.0);
}

#[test]
fn single_precision_holds_in_the_longest_and_slowest_chain() {
    let mut rng = Rng::with_seed(5);
    let bass = (0..100_000).map(|n| f64::from((TAU * 30.0 * f64::from(n) / RATE).sin() as f32));
    for (lambda, signal) in [
        (0.99, noise(&mut rng, 100_000)),
        (-0.99, noise(&mut rng, 100_000)),
        (0.99, bass.collect()),
    ] {
        let matrix = random_matrix(&mut rng, [1, 1], MAX_TAPS, lambda);
        let signals = [signal.clone(), signal];
        let [found, _] = play(&mut WarpedFir::new(&matrix, 512), &signals, || 512);
        let null = null_db(&found, &reference(&matrix, &signals)[0]);
        println!("λ = {lambda}: {null:.1} dB");
        assert!(null < -90.0);
    }
}

#[test]
fn the_response_ends_with_the_tail_in_silence_and_faulty_samples_leave_no_trace() {
    for lambda in [0.0, 0.6, -0.9, 0.99] {
        let matrix = random_matrix(&mut Rng::with_seed(6), [1, 1], 40, lambda);
        let (tail, mut impulse) = (matrix.tail(), vec![0.0; 4 * matrix.tail()]);
        impulse[..3].copy_from_slice(&[1.0, f64::NAN, f64::INFINITY]);
        let [found, _] = play(&mut WarpedFir::new(&matrix, 64), &[impulse.clone(), impulse], || 64);
        assert!(null_db(&found, &matrix.impulse_response(0, 0, tail + 1)) < -100.0);
        assert!(level::peak(&found[tail + 1..]) < 1e-6 && found[4 * tail - 1] == 0.0, "{lambda}");
        assert!(
            (fir::response_at(&found, RATE, 300.0) - matrix.response_at(0, 0, 300.0)).norm() < 1e-3
        );
    }
}

#[test]
fn a_successor_with_other_taps_takes_over_the_history() {
    let mut rng = Rng::with_seed(7);
    let [old, new] = [0, 1].map(|_| random_matrix(&mut rng, [2, 2], 50, 0.8));
    let signals = [0, 1].map(|_| noise(&mut rng, 300));
    let [mut playing, mut successor, mut all_along] =
        [&old, &new, &new].map(|matrix| WarpedFir::new(matrix, 64));
    play(&mut playing, &signals, || 64);
    play(&mut all_along, &signals, || 64);
    assert!(successor.catch_up(&playing, 64) && successor.warm_up() == 0);
    assert_eq!(play(&mut successor, &signals, || 64), play(&mut all_along, &signals, || 64));
}

#[test]
fn a_warped_canceller_keeps_its_separation_without_its_modelling_delay() {
    // The far ear hears 0.8 of the near one, three samples later. Both paths have a zero outside
    // the unit circle, whose inverse rings before its peak.
    let far = |hz: f64| 0.8 * fft::Complex::cis(-3.0 * TAU * hz / RATE);
    let precursor: Vec<f64> = (0..=1000).map(|n| 0.9f64.powi(1000 - n)).collect();
    let echoes: Vec<f64> = (0..300).map(|n| f64::from(n % 6 == 0) * 0.64f64.powi(n / 6)).collect();
    let direct = fft::convolve(&precursor, &echoes);
    let mut target = FilterMatrix::new(RATE, 2, 2);
    for side in 0..2 {
        target.add(side, side, 0, &direct);
        target.add(side, 1 - side, 3, &direct.iter().map(|tap| -0.8 * tap).collect::<Vec<_>>());
    }
    let design =
        Design { lambda: 0.5, taps: 256, method: Method::LeastSquares, timing: Timing::BestDelay };
    let Fitted { matrix, latency, .. } = design.fit(&target).unwrap();
    assert!(latency < 64 && error_db(&target, &matrix, 100.0..12e3) < 0.5);
    for hz in log_spaced(100.0..12e3, 50) {
        let [own, other] = [0, 1].map(|output| matrix.response_at(0, output, hz));
        let separation = (own + other * far(hz)).norm() / (other + own * far(hz)).norm();
        assert!(level::to_db(separation) > 30.0, "{hz} Hz");
    }
}
