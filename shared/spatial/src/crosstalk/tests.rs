//! Cancellers for plants whose answers are known.

use periphon_dsp::fir::response_at;
use periphon_dsp::{Signal, level};

use super::*;
use crate::hrtf::HrirSet;
use crate::hrtf::sphere::Sphere;
use crate::{Direction, SPEED_OF_SOUND};

const RATE: f64 = 48_000.0;

/// One loudspeaker's response: an impulse at each ear.
fn impulses(frames: [usize; 2], gains: [f64; 2]) -> Signal {
    let ear = |ear: usize| [vec![0.0; frames[ear]], vec![gains[ear]]].concat();
    Signal::new(RATE, vec![ear(0), ear(1)])
}

fn measured(left: &Signal, right: &Signal) -> Result<Plant, Error> {
    Plant::measured(left, right, Window::default(), RATE)
}

/// No two cells are alike, so that a transposition shows.
fn lopsided() -> Plant {
    measured(&impulses([0, 5], [1.0, 0.6]), &impulses([23, 20], [0.2, 0.8])).unwrap()
}

fn dipole(listener: &Listener, pose: Pose) -> Plant {
    Plant::modelled(&Placement::new(0.6, 1.7, Side::Front), pose, listener, RATE).unwrap()
}

fn listeners() -> [Listener; 3] {
    [Listener::Sphere(Sphere::default()), Listener::HrirSet(HrirSet::kemar()), Listener::Ortf]
}

fn gain(matrix: &FilterMatrix, input: usize, output: usize, hz: f64) -> fft::Complex {
    response_at(&matrix.response(input, output), matrix.rate(), hz)
}

fn filters(plant: &Plant, options: Options) -> FilterMatrix {
    design(plant, &options, RATE).unwrap().matrix
}

#[test]
fn both_methods_bring_each_channel_to_its_own_ear_alone_and_in_phase() {
    for method in [Method::Flat, Method::Kirkeby] {
        let plant = lopsided();
        let ears =
            merge(&filters(&plant, Options { method, ..Options::full_band() }), plant.matrix());
        for hz in [300.0, 1e3, 5e3, 15e3] {
            let [ll, lr, rl, rr] =
                [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, o)| gain(&ears, i, o, hz));
            assert!((ll.norm() - 1.0).abs() < 0.01 && (ll - rr).norm() < 0.01, "{method:?} {hz}");
            assert!(lr.norm() < 0.003 && rl.norm() < 0.003, "{method:?} {hz}");
        }
    }
}

#[test]
fn evaluating_plain_stereo_gives_the_plants_own_ratios() {
    let plain = filters(&lopsided(), Options { amount: 0.0, ..Options::full_band() });
    for point in evaluate(&lopsided(), &plain).curve {
        let found = [point.separation_db, point.tone_db].concat();
        let expected = [1.0 / 0.6, 0.8 / 0.2, 1.0, 0.8].map(level::to_db);
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{point:?}");
    }
}

#[test]
fn no_amount_is_a_plain_delay_of_half_the_taps() {
    let options = Options { amount: 0.0, taps: 1001, ..Options::full_band() };
    let canceller = design(&lopsided(), &options, RATE).unwrap();
    assert_eq!(canceller.latency, 500);
    assert!((canceller.headroom - 1.0).abs() < 1e-6 && (canceller.bypass_gain - 1.0).abs() < 1e-6);
    assert!((canceller.matrix.response(1, 1)[500] - 1.0).abs() < 1e-6);
    assert!(canceller.matrix.response(0, 1).is_empty());
}

#[test]
fn half_the_amount_is_no_comb_filter() {
    let half = filters(&lopsided(), Options { amount: 0.5, ..Options::full_band() });
    let curve = evaluate(&lopsided(), &half).curve;
    assert!(curve.iter().all(|point| point.tone_db.iter().all(|db| db.abs() < 2.5)));
}

#[test]
fn sound_outside_the_band_is_plain_stereo() {
    for method in [Method::Flat, Method::Kirkeby] {
        let options = Options { method, low_hz: 200.0, high_hz: 8e3, ..Options::full_band() };
        let matrix = filters(&dipole(&listeners()[1], Pose::default()), options);
        for hz in [30.0, 80.0, 11e3, 20e3] {
            assert!((gain(&matrix, 0, 0, hz).norm() - 1.0).abs() < 0.1, "{method:?} {hz}");
            assert!(gain(&matrix, 0, 1, hz).norm() < 0.1, "{method:?} {hz}");
        }
    }
}

#[test]
fn coincident_recordings_are_cancelled_above_1_khz_and_not_below_200_hz() {
    let plant = dipole(&listeners()[0], Pose::default());
    let matrix = filters(&plant, Options { coincident: true, ..Options::full_band() });
    assert!(gain(&matrix, 0, 1, 170.0).norm() < 0.01);
    let performance = evaluate(&plant, &matrix);
    let mut treble =
        performance.third_octaves.iter().filter(|band| (1.2e3..13e3).contains(&band.hz));
    assert!(treble.all(|band| band.separation_db[0] > 40.0) && performance.ripple_db() < 0.5);
}

#[test]
fn more_boost_buys_separation_and_the_tone_stays_flat() {
    for listener in listeners() {
        let plant = dipole(&listener, Pose::default());
        let mut before = 0.0;
        for max_boost_db in [6.0, 12.0, 19.0] {
            let found = evaluate(
                &plant,
                &filters(&plant, Options { max_boost_db, ..Options::full_band() }),
            );
            assert!(found.boost_db < max_boost_db + 0.3, "{listener:?} {}", found.boost_db);
            assert!(found.ripple_db() < 1.0, "{listener:?} {max_boost_db} {}", found.ripple_db());
            // Beyond 40 dB it is the length of the filters that sets the separation.
            assert!(
                found.least_separation_db() > f64::min(before, 40.0),
                "{listener:?} {max_boost_db}"
            );
            before = found.least_separation_db();
        }
        assert!(before > 20.0, "{listener:?} {before}");
    }
}

#[test]
fn full_scale_noise_and_bass_in_antiphase_do_not_clip_within_the_headroom() {
    let plant = dipole(&listeners()[1], Pose::default());
    let Canceller { matrix, headroom, .. } = design(&plant, &Options::full_band(), RATE).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut played = |input| {
        let noise: Vec<f64> = (0..48_000).map(|_| if random.bool() { 1.0 } else { -1.0 }).collect();
        fft::convolve(&noise, &matrix.response(input, 0))
    };
    assert!(played(0).iter().zip(played(1)).all(|(a, b)| headroom * (a + b).abs() < 1.0));
    assert!(headroom * (gain(&matrix, 0, 0, 150.0) - gain(&matrix, 1, 0, 150.0)).norm() <= 1.0);
}

#[test]
fn a_long_pre_delay_and_a_late_echo_are_cut_away_and_the_skew_is_kept() {
    let mut left = impulses([90_000, 90_005], [1.0, 0.6]);
    left.resize(96_000);
    left.channel_mut(0)[91_000] = 0.5;
    let plant = measured(&left, &impulses([90_023, 90_020], [0.2, 0.8])).unwrap();
    let [left, right] = plant.arrivals();
    assert!(plant.matrix().frames() < 300 && right - left == 20);
}

#[test]
fn broken_plants_are_refused() {
    let good = impulses([0, 5], [1.0, 0.6]);
    let refusal = |right: &Signal| design(&measured(&good, right)?, &Options::full_band(), RATE);
    assert_eq!(refusal(&good), Err(Error::Singular));
    assert_eq!(refusal(&impulses([7, 12], [0.5, 0.3])), Err(Error::Singular));
    assert_eq!(refusal(&Signal::silence(RATE, 2, 0)), Err(Error::Silent));
    assert_eq!(refusal(&impulses([0, 0], [1e-5, 1e-5])), Err(Error::Silent));
    assert_eq!(refusal(&Signal::mono(RATE, vec![1.0])), Err(Error::Channels(1)));
    assert_eq!(refusal(&impulses([0, 0], [f64::NAN, 1.0])), Err(Error::Number));
    assert_eq!(refusal(&impulses([9_000, 9_000], [0.5, 1.0])), Err(Error::Apart));
}

#[test]
fn no_setting_gives_a_filter_that_is_not_finite_or_passes_40_db() {
    let mut random = fastrand::Rng::with_seed(2);
    let no_crosstalk = measured(&impulses([0, 0], [1.0, 0.0]), &impulses([0, 0], [0.0, 1.0]));
    let plants = [lopsided(), no_crosstalk.unwrap(), dipole(&Listener::Ortf, Pose::default())];
    for round in 0..36 {
        let [amount, max_boost_db, epsilon_inside, epsilon_outside, low_hz, high_hz] =
            [(); 6].map(|()| [-1.0, 0.0, 0.5, 3e3, f64::INFINITY][random.usize(..5)]);
        let options = Options {
            method: [Method::Flat, Method::Kirkeby][round % 2],
            taps: random.usize(..2000),
            coincident: random.bool(),
            amount,
            max_boost_db,
            epsilon_inside,
            epsilon_outside,
            low_hz,
            high_hz,
        };
        let rate = [8e3, 44.1e3, 96e3][random.usize(..3)];
        let canceller = design(&plants[round % 3], &options, rate).unwrap();
        let mut taps = canceller.matrix.iter().flat_map(|cell| &cell.2.taps);
        assert!(taps.all(|tap| tap.abs() <= 100.0), "{options:?}");
        assert!(canceller.headroom.is_normal() && canceller.bypass_gain.is_normal(), "{options:?}");
    }
}

#[test]
fn a_head_that_moves_or_turns_left_meets_the_loudspeakers_as_geometry_says() {
    let ortf = |pose| dipole(&Listener::Ortf, pose);
    let [left, right] = ortf(Pose { aside: 0.3, ..Pose::default() }).arrivals();
    let metres = 1.7f64.hypot(0.6 - 0.085) - 1.7f64.hypot(0.085);
    assert!(((right - left) as f64 - metres / SPEED_OF_SOUND * RATE).abs() <= 1.0);
    // Facing the left loudspeaker, both ears hear it alike.
    for listener in listeners() {
        let turned =
            dipole(&listener, Pose { turn: 0.3f64.atan2(1.7).to_degrees(), ..Pose::default() });
        let [near, far] = [0, 1].map(|ear| gain(turned.matrix(), 0, ear, 2e3));
        assert!((near / far - 1.0).norm() < 0.01, "{listener:?}");
    }
}

#[test]
fn a_measured_head_is_itself_where_it_was_measured_and_has_no_steps_between() {
    let hrtf = HrirSet::kemar();
    let heard = |azimuth: f64| {
        let at =
            |azimuth| Position::towards(Direction::from_degrees(azimuth, 0.0), hrtf.distance());
        let placement = Placement { left: at(azimuth), right: at(-30.0) };
        let plant =
            Plant::modelled(&placement, Pose::default(), &Listener::HrirSet(hrtf.clone()), RATE);
        let plant = plant.unwrap();
        gain(plant.matrix(), 0, 1, 3e3) / gain(plant.matrix(), 0, 0, 3e3)
    };
    let raw = hrtf.towards(Direction::from_degrees(10.0, 0.0));
    let [near, far] = [0, 1].map(|ear| response_at(raw.channel(ear), raw.rate(), 3e3));
    assert!((heard(10.0) - far / near).norm() < 1e-3);
    let path: Vec<_> = (0..=10).map(|step| heard(10.0 + 0.5 * f64::from(step))).collect();
    assert!(
        path.windows(2).all(|pair| (pair[1] - pair[0]).norm() < 0.2 * (path[10] - path[0]).norm())
    );
}

#[test]
fn merging_sends_a_source_through_the_room_and_then_the_canceller() {
    let (mut room, mut canceller) = (FilterMatrix::new(RATE, 2, 2), FilterMatrix::new(RATE, 2, 2));
    room.add(0, 1, 1, &[2.0]);
    canceller.add(1, 1, 2, &[3.0]);
    canceller.add(0, 1, 0, &[5.0]);
    let merged = merge(&room, &canceller);
    assert!((merged.response(0, 1)[3] - 6.0).abs() < 1e-6);
    assert_eq!(merged.iter().count(), 1);
}
