use periphon_dsp::{bands, decay, level};
use periphon_spatial::{Convention, direct_sound, guess};

use super::*;

const RATE: f64 = 48_000.0;

#[test]
fn the_hall_reverberates_for_1_9_seconds_and_less_in_the_treble() {
    let octaves = bands::split(hall(RATE, 0).channel(0), RATE, &bands::octaves(125.0, 16_000.0));
    let t30 = |band: &[f64]| {
        let curve = decay::schroeder(band);
        let reaches =
            |db: f64| curve.partition_point(|left| level::energy_to_db(left / curve[0]) > db);
        2.0 * (reaches(-35.0) - reaches(-5.0)) as f64 / RATE
    };
    let times: Vec<f64> = octaves.iter().map(t30).collect();
    assert!(((times[2] + times[3]) / 2.0 - 1.9).abs() < 0.095, "{times:?}");
    assert!(times[3..].is_sorted_by(|lower, higher| lower > higher), "{times:?}");
}

#[test]
fn the_hall_is_ambix_of_unit_energy_with_its_source_ahead_at_sample_0() {
    let hall = hall(RATE, 1);
    let direct = direct_sound::find(&hall).unwrap();
    assert_eq!((direct.onset, direct.direction), (0, Some(Direction::FRONT)));
    assert_eq!(guess::convention("", &hall, None).convention, Some(Convention::AMBIX));
    let energy = level::energy(hall.channel(0));
    assert!((energy - 1.0).abs() < 0.05, "{energy}");
}

#[test]
fn the_tail_is_a_diffuse_field() {
    let hall = hall(RATE, 3);
    let tails: Vec<&[f64]> = hall.iter().map(|channel| &channel[9600..]).collect();
    let w = level::energy(tails[0]);
    for (acn, tail) in tails.iter().enumerate() {
        let share = level::energy(tail) * (2 * harmonics::order_of(acn) + 1) as f64 / w;
        assert!(level::energy_to_db(share).abs() < 0.5, "ACN {acn}: {share}");
        assert!(tails[..acn].iter().all(|other| level::dot(tail, other).abs() < 0.05 * w));
    }
}

#[test]
fn the_hall_has_the_same_level_at_every_rate() {
    let octaves = bands::octaves(63.0, 4000.0);
    let levels = |rate: f64| {
        let energies = bands::band_energies(hall(rate, 0).channel(0), rate, &octaves);
        energies.into_iter().map(move |energy| level::energy_to_db(energy * rate))
    };
    for rate in [44_100.0, 192_000.0] {
        assert!(levels(rate).zip(levels(RATE)).all(|(a, b)| (a - b).abs() < 0.3), "{rate} Hz");
    }
}

/// The expected values are the hall's own, as first released. They must never be updated.
#[test]
fn the_hall_never_changes() {
    let fingerprint = |rate: f64, order: usize| -> f64 {
        let samples = hall(rate, order).into_channels().concat();
        samples.iter().zip(0..).map(|(sample, index)| sample * f64::from(index % 1009 - 504)).sum()
    };
    for (rate, order, expected) in [(48_000.0, 3, -943.107_894), (44_100.0, 1, 158.767_666)] {
        let found = fingerprint(rate, order);
        assert!((found - expected).abs() < 1e-4, "{found:.6}");
    }
}
