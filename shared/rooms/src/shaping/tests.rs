use periphon_dsp::{bandpass::BandPass, bands, statistics};

use super::*;
use crate::random::Random;

const RATE: f64 = 24_000.0;
const LEAD: usize = 300;

/// A direct sound and a decay of 1 s in W, over noise. Y is half of W's decay, with noise of its own.
fn hall(noise_db: f64) -> Signal {
    let mut random = Random::new(7);
    let mut noise = || random.share() - 0.5;
    let sound = |frame: usize| match frame.checked_sub(LEAD) {
        None => 0.0,
        Some(0) => 8.0,
        Some(later) => noise() * level::from_db(-60.0 * later as f64 / RATE),
    };
    let sound = Vec::from_iter((0..48_000).map(sound));
    let mut channel = |gain: f64| {
        Vec::from_iter(sound.iter().map(|it| gain * it + level::from_db(noise_db) * noise()))
    };
    Signal::new(RATE, vec![channel(1.0), channel(0.5)])
}

fn shaped(shaping: Shaping, hall: &Signal) -> Signal {
    let mut warnings = Vec::new();
    let shaped = shaping.apply("hall", hall.clone(), &mut warnings);
    assert_eq!(warnings, [""; 0]);
    shaped
}

/// The level of each 50 ms after the direct sound.
fn levels(samples: &[f64]) -> Vec<f64> {
    samples[LEAD + 1..].chunks_exact(1200).map(|it| level::energy_to_db(level::power(it))).collect()
}

/// By a line through the levels, which shares nothing with the analysis that shaping uses.
fn decay_time(hall: &Signal, hz: f64, expected: f64) -> f64 {
    let band = BandPass::new(bands::octaves(hz, hz)[0], RATE).unwrap().apply(hall.channel(0));
    -60.0 * 0.05 / statistics::slope(&levels(&band)[1..(15.0 * expected) as usize])
}

#[test]
fn each_band_takes_the_decay_time_that_it_is_given() {
    let hall = hall(-65.0);
    for decay in [[50.0; 3], [150.0; 3], [140.0, 100.0, 60.0], [70.0, 90.0, 130.0]] {
        let shaped = shaped(Shaping { decay, ..Shaping::default() }, &hall);
        for (hz, per_cent, tolerance) in
            [(125.0, decay[0], 0.12), (1000.0, decay[1], 0.05), (4000.0, decay[2], 0.05)]
        {
            let time = decay_time(&shaped, hz, per_cent / 100.0);
            assert!(
                (100.0 * time / per_cent - 1.0).abs() < tolerance,
                "{decay:?}, {hz} Hz: {time}"
            );
        }
        assert!((shaped.channel(0)[LEAD] / 8.0 - 1.0).abs() < 0.01, "the direct sound stays");
    }
}

#[test]
fn the_decay_goes_on_through_the_noise_floor_from_the_same_direction() {
    let shaped = shaped(Shaping { denoise: true, ..Shaping::default() }, &hall(-45.0));
    let found = levels(shaped.channel(0));
    for (slot, db) in found.iter().enumerate().take(24) {
        assert!((db - found[0] + 3.0 * slot as f64).abs() < 3.0, "{found:.0?}");
    }
    let [w, y] = [0, 1].map(|channel| &shaped.channel(channel)[24_000..]);
    assert!((level::dot(w, y) / level::energy(w) - 0.5).abs() < 0.03);
}

#[test]
fn the_balance_turns_one_part_down_and_never_up() {
    let hall = hall(-100.0);
    for (late_db, expected) in [(-12.0, [0.0, -12.0]), (6.0, [-6.0, 0.0])] {
        let [after, before] = [&shaped(Shaping { late_db, ..Shaping::default() }, &hall), &hall]
            .map(|it| levels(it.channel(1)));
        assert!(
            [0, 2].iter().zip(expected).all(|(&at, db)| (after[at] - before[at] - db).abs() < 1e-6)
        );
    }
}

#[test]
fn the_cuts_are_3_db_down_at_their_corners_and_12_db_an_octave_beyond() {
    let cuts = Shaping { low_cut: 100.0, high_cut: 5000.0, ..Shaping::default() };
    let taps = shaped(cuts, &Signal::mono(RATE, vec![1.0]));
    for (hz, db) in [(50.0, -12.3), (100.0, -3.01), (700.0, 0.0), (5000.0, -3.01)] {
        let found = level::to_db(fir::response_at(taps.channel(0), RATE, hz).norm());
        assert!((found - db).abs() < 0.05, "{hz} Hz: {found}");
    }
}

#[test]
fn a_filter_that_is_no_hall_is_left_alone_with_a_warning() {
    for taps in [vec![], vec![0.0; 9], vec![1.0], vec![1.0, 0.5, -0.2]] {
        let (filter, mut warnings) = (Signal::mono(RATE, taps), Vec::new());
        let shaping = Shaping { decay: [150.0; 3], ..Shaping::default() };
        assert_eq!(shaping.apply("eq.wav", filter.clone(), &mut warnings), filter);
        assert_eq!(warnings, ["eq.wav has no decay that could be changed."]);
    }
}
