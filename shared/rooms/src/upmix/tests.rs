use periphon_dsp::level;
use periphon_spatial::Direction;

use super::*;
use crate::random::Random;

const RATE: f64 = 48_000.0;
const ARRIVALS: [(usize, f64, f64, f64); 3] =
    [(500, 1.0, 25.0, 5.0), (900, 0.5, -110.0, 0.0), (1400, -0.4, 60.0, 50.0)];

/// Three plane waves, and from 50 ms a diffuse tail.
fn hall(order: usize) -> Signal {
    let (mut hall, mut random) =
        (Signal::silence(RATE, harmonics::channels(order), 24_000), Random::new(1));
    for (acn, channel) in hall.iter_mut().enumerate() {
        let gain = 0.02 / ((2 * harmonics::order_of(acn) + 1) as f64).sqrt();
        for (frame, sample) in channel.iter_mut().enumerate().skip(2400) {
            *sample = gain * (random.share() - 0.5) * level::from_db(-60.0 * frame as f64 / RATE);
        }
        for (frame, gain, azimuth, elevation) in ARRIVALS {
            channel[frame] =
                gain * harmonics::evaluate(Direction::from_degrees(azimuth, elevation), order)[acn];
        }
    }
    hall
}

#[test]
fn what_was_there_stays_and_plane_waves_get_their_own_harmonics_with_nothing_before_them() {
    for (from, to) in [(1, 3), (1, 7), (2, 4)] {
        let (raised, truth) = (upmix(hall(from), to, 0).unwrap(), hall(to));
        assert_eq!(raised.clone().with_channels(harmonics::channels(from)), hall(from));
        for (raised, truth) in raised.iter().zip(truth.iter()) {
            assert!(raised[..1800].iter().zip(truth).all(|(a, b)| (a - b).abs() < 1e-4));
            assert_eq!(level::peak(&raised[..450]), 0.0);
        }
    }
}

#[test]
fn the_tail_has_the_energy_of_w_in_each_order_and_no_two_channels_or_seeds_are_alike() {
    let [raised, other] = [0, 1].map(|seed| upmix(hall(1), 4, seed).unwrap().skip(9600));
    for order in 2..=4 {
        let energy: f64 =
            harmonics::of_order(order).map(|acn| level::energy(raised.channel(acn))).sum();
        assert!(
            level::energy_to_db(energy / level::energy(raised.channel(0))).abs() < 0.3,
            "order {order}"
        );
    }
    let correlation =
        |a: &[f64], b: &[f64]| level::dot(a, b) / (level::energy(a) * level::energy(b)).sqrt();
    for acn in 4..25 {
        let others = raised.iter().take(acn).chain([other.channel(acn)]);
        assert!(others.map(|it| correlation(it, raised.channel(acn))).all(|it| it.abs() < 0.06));
    }
}

#[test]
fn a_response_of_a_few_samples_is_raised_and_one_without_directions_is_refused() {
    for frames in [1, 2, 40] {
        let mut wave = Signal::new(
            RATE,
            harmonics::evaluate(Direction::LEFT, 1).into_iter().map(|it| vec![it]).collect(),
        );
        wave.resize(frames);
        let raised = upmix(wave, 2, 0).unwrap();
        assert!((raised.channel(8)[0] + 0.75_f64.sqrt()).abs() < 1e-6 && raised.frames() == frames);
    }
    let same = Signal::new(RATE, vec![hall(1).channel(0).to_vec(); 4]);
    assert_eq!(upmix(same, 3, 0), Err(Error::IdenticalChannels));
}
