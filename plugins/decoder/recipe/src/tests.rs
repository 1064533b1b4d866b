use periphon_dsp::{
    FilterMatrix, Signal, fir,
    graphic::{self, Curve},
    level,
};
use periphon_recipe::{Controls, Player, render, state};
use periphon_spatial::{Direction, SPEED_OF_SOUND, harmonics};

use super::*;

const RATE: f64 = 48_000.0;

fn on(layout: &str) -> Decoder {
    let mut settings = Decoder { order: 1, ..Decoder::default() };
    settings.play_on(Layout::named(layout).unwrap());
    settings
}

fn latency(settings: &Decoder, rate: f64) -> usize {
    settings.design(Setup::offline(rate)).unwrap().player.latency()
}

/// The magnitude of each output for a plane wave from `source`, at one frequency.
fn feeds(matrix: &FilterMatrix, source: Direction, hz: f64) -> Vec<f64> {
    let wave = harmonics::evaluate(source, harmonics::order_of(matrix.inputs() - 1));
    let through = |acn, output| fir::response_at(&matrix.response(acn, output), matrix.rate(), hz);
    let feed = |output| {
        let terms = wave.iter().enumerate().map(|(acn, gain)| gain * through(acn, output));
        terms.reduce(|a, b| a + b).unwrap().norm()
    };
    (0..matrix.outputs()).map(feed).collect()
}

#[test]
fn regular_layouts_meet_the_closed_forms_at_the_three_classic_gammas() {
    for (layout, d) in [("quad", 2f64), ("hexagon", 2.0), ("octagon", 2.0), ("cube", 3.0)] {
        for gamma in [1.0, d.sqrt(), d] {
            let settings = Decoder { weighting: Weighting::Fixed(gamma), ..on(layout) };
            let source = Direction::from_degrees(23.0, if d == 3.0 { 31.0 } else { 0.0 });
            let wave = harmonics::evaluate(source, 1).into_iter().map(|gain| vec![gain]).collect();
            let output =
                render::signal(&settings, &Controls::of::<Decoder>(), &Signal::new(RATE, wave))
                    .unwrap();
            assert_eq!(output.frames(), 1, "a flat Γ needs no filter");

            let along = settings.layout.loudspeakers.iter().map(|each| each.direction.dot(source));
            let pairs: Vec<(f64, f64)> = output.iter().map(|feed| feed[0]).zip(along).collect();
            let sum = |term: fn(f64, f64) -> f64| {
                pairs.iter().map(|&(g, cosine)| term(g, cosine)).sum::<f64>()
            };
            assert!((sum(|g, _| g * g) - 1.0).abs() < 1e-5, "{layout} at {gamma}");
            assert!((sum(|g, cosine| g * cosine) / sum(|g, _| g) - gamma / d).abs() < 1e-5);
            assert!(
                (sum(|g, cosine| g * g * cosine) - 2.0 * gamma / (d + gamma * gamma)).abs() < 1e-5
            );
        }
    }
}

#[test]
fn even_a_jagged_curve_is_met_at_the_band_centres_from_100_hz_at_any_rate() {
    let mut random = fastrand::Rng::with_seed(3);
    for rate in [44_100.0, 48_000.0, 96_000.0] {
        let curves = Curves {
            gamma: Curve(std::array::from_fn(|_| 0.5 + 2.5 * random.f64())),
            gain_db: Curve(std::array::from_fn(|_| 24.0 * random.f64() - 12.0)),
        };
        let settings = Decoder { curves: Some(curves), ..on("quad") };
        let (matrix, front_left) =
            (settings.matrix(rate).unwrap(), settings.layout.loudspeakers[0].direction);
        for (band, hz) in graphic::centres().into_iter().enumerate().filter(|&(_, hz)| hz > 99.0) {
            let (gamma, gain) = (curves.gamma.0[band], level::from_db(curves.gain_db.0[band]));
            let g = gain * (2.0 / (4.0 * (2.0 + gamma * gamma))).sqrt();
            let [w, x] = [0, 3].map(|acn| fir::response_at(&matrix.response(acn, 0), rate, hz));
            assert!(level::to_db(w.norm() / g).abs() < 0.01, "W at {hz} Hz");
            assert!(level::to_db(x.norm() / (g * gamma * front_left.vector()[0])).abs() < 0.01);
            assert!((w / x).arg().abs() < 1e-3, "the orders are out of phase at {hz} Hz");
        }
    }
}

#[test]
fn steering_meets_a_jagged_gain_curve_from_100_hz_at_no_more_latency() {
    let mut random = fastrand::Rng::with_seed(3);
    let plain = Decoder { method: Some(Method::Vbap), ..on("13") };
    let gain_db = Curve(std::array::from_fn(|_| 24.0 * random.f64() - 12.0));
    let drawn =
        Decoder { curves: Some(Curves { gain_db, ..plain.effective_curves() }), ..plain.clone() };
    assert_eq!(latency(&drawn, RATE), latency(&plain, RATE));

    let wave = harmonics::evaluate(Direction::from_degrees(50.0, 10.0), 1);
    for (hz, db) in graphic::centres().into_iter().zip(gain_db.0).filter(|&(hz, _)| hz > 99.0) {
        let phase = |frame: u32| std::f64::consts::TAU * hz * f64::from(frame) / RATE;
        let tone = |gain: &f64| (0..24_000).map(|frame| gain * phase(frame).sin()).collect();
        let scene = Signal::new(RATE, wave.iter().map(tone).collect());
        let feeds = render::signal(&drawn, &Controls::of::<Decoder>(), &scene).unwrap();
        let power: f64 = feeds.iter().map(|feed| level::power(&feed[12_000..24_000])).sum();
        let found = level::energy_to_db(2.0 * power);
        assert!((found - db).abs() < 0.1, "{found} dB for {db} dB at {hz} Hz");
    }
}

#[test]
fn flat_curves_are_the_fixed_gamma_behind_the_reported_latency() {
    let fixed = on("cube");
    let drawn = Decoder { curves: Some(fixed.effective_curves()), ..fixed.clone() };
    let taps = drawn.matrix(RATE).unwrap().response(0, 0);
    let expected = fixed.matrix(RATE).unwrap().response(0, 0)[0];
    assert!((taps[latency(&drawn, RATE)] - expected).abs() < 1e-6);
    assert!((level::energy(&taps) - expected * expected).abs() < 1e-6);
}

#[test]
fn a_shelf_file_of_the_papers_row_b_is_max_re_at_unit_energy() {
    let mut settings = on("hexagon");
    settings.use_shelf(&[[(8.0 / 24f64).sqrt(), (8.0 / 12f64).sqrt()]; 31]);
    let curves = settings.curves.unwrap();
    assert!((curves.gamma.0[9] - 2f64.sqrt()).abs() < 1e-12 && curves.gain_db.0[9].abs() < 1e-12);
    assert!((curves.gains(9, 6, 2)[1] - (8.0 / 12f64).sqrt()).abs() < 1e-12);
}

#[test]
fn jots_preset_keeps_the_pressure_in_the_deep_bass_and_the_energy_above() {
    let mut settings = on("octagon");
    let preset = Decoder::presets().into_iter().find(|each| each.name.starts_with("Jot")).unwrap();
    (preset.apply)(&mut settings, &mut Controls::of::<Decoder>());
    let matrix = settings.matrix(RATE).unwrap();
    let pressure = 8.0 * fir::response_at(&matrix.response(0, 0), RATE, 25.0).norm();
    assert!((pressure - 1.0).abs() < 0.01);
    assert!((level::energy(&feeds(&matrix, Direction::FRONT, 2000.0)) - 1.0).abs() < 0.001);
}

#[test]
fn a_nearer_loudspeaker_is_delayed_and_turned_down_to_match_the_farthest() {
    let mut settings = on("quad");
    settings.layout.loudspeakers.iter_mut().for_each(|each| each.distance = 3.0);
    settings.layout.loudspeakers[1].distance = 3.0 - 100.0 * SPEED_OF_SOUND / RATE;
    let matrix = settings.matrix(RATE).unwrap();
    let (far, near) = (matrix.response(0, 0), matrix.response(0, 1));
    assert_eq!((far.len(), near.len()), (1, 101));
    assert!((near[100] / settings.layout.loudspeakers[1].distance - far[0] / 3.0).abs() < 1e-6);
}

#[test]
fn near_field_compensation_is_3_db_down_in_first_order_where_kr_is_1() {
    let (plain, compensated) = (on("quad"), Decoder { near_field: true, ..on("quad") });
    let hz = SPEED_OF_SOUND / plain.layout.loudspeakers[0].distance / std::f64::consts::TAU;
    for (acn, db) in [(0, 0.0), (3, -3.01)] {
        let [before, after] = [&plain, &compensated].map(|each| {
            fir::response_at(&each.matrix(RATE).unwrap().response(acn, 0), RATE, hz).norm()
        });
        assert!((level::to_db(after / before) - db).abs() < 0.02);
    }
}

#[test]
fn the_subwoofer_takes_over_the_summed_bass() {
    let mut settings = on("quad");
    let pressure = 4.0 * settings.matrix(RATE).unwrap().response(0, 0)[0];
    settings.alignment.crossover = Some(80.0);
    let matrix = settings.matrix(RATE).unwrap();
    let (deep, high) =
        (feeds(&matrix, Direction::FRONT, 10.0), feeds(&matrix, Direction::FRONT, 1000.0));
    assert!((deep[4] - pressure).abs() < 1e-3 && deep[0] < 1e-3);
    assert!(high[4] < 1e-3 && (level::energy(&high) - 1.0).abs() < 1e-3);
}

#[test]
fn solo_and_mute_silence_outputs_and_say_so_when_nothing_is_left() {
    let mut settings = on("quad");
    (settings.alignment.soloed, settings.alignment.muted) = (vec![1, 2], vec![2]);
    assert!(settings.matrix(RATE).unwrap().iter().all(|(_, output, _)| output == 1));
    settings.alignment.muted.push(1);
    assert!(settings.design(Setup::offline(RATE)).unwrap().io.warnings[0].contains("muted"));
}

#[test]
fn test_noise_never_ends_and_is_not_saved() {
    let mut settings = on("quad");
    settings.alignment.noise = Some(2);
    assert_eq!(
        settings.design(Setup::offline(RATE)).unwrap().player.tail(),
        DecoderPlayer::ENDLESS
    );
    assert_eq!(state::decode::<Decoder>(&state::encode(&settings)).unwrap().alignment.noise, None);
}

#[test]
fn a_yaw_to_the_left_moves_a_front_source_to_the_left_ear() {
    let front =
        harmonics::evaluate(Direction::FRONT, 3).into_iter().map(|gain| vec![gain]).collect();
    let controls = Controls::of::<Decoder>().with(ROTATION.yaw, 90.0);
    let ears = render::signal(&Decoder::default(), &controls, &Signal::new(RATE, front)).unwrap();
    assert!(level::energy(ears.channel(0)) > 4.0 * level::energy(ears.channel(1)));
}

#[test]
fn fuma_input_decodes_as_the_same_scene_in_ambix() {
    let [ambix, fuma] = [Convention::AMBIX, Convention::FUMA]
        .map(|input| Decoder { input, ..on("cube") }.matrix(RATE).unwrap());
    for output in 0..8 {
        assert!(
            (fuma.response(0, output)[0] - 2f64.sqrt() * ambix.response(0, output)[0]).abs() < 1e-6
        );
        assert!((fuma.response(1, output)[0] - ambix.response(3, output)[0]).abs() < 1e-6);
    }
}

#[test]
fn the_default_method_suits_the_layout() {
    assert_eq!(on("cube").effective_method(), Method::Gamma);
    assert_eq!(on("7.1.4").effective_method(), Method::Optimised);
    assert_eq!(Decoder { optimises: false, ..on("7.1.4") }.effective_method(), Method::Allrad);
}

#[test]
fn the_papers_set_has_a_file_for_each_channel_and_loudspeaker() {
    let (settings, folder) = (on("cube"), tempfile::tempdir().unwrap());
    assert_eq!(settings.export_set(RATE, folder.path()).unwrap(), 32);
    let filter = periphon_formats::audio::read(&folder.path().join("DEC_X_08.WAV")).unwrap().signal;
    // g·Γ·x, with g = √(3 / (8·6)), Γ = √3 and x = 1/√3.
    assert!((filter.channel(0)[0] - 0.25).abs() < 1e-6);
}

#[test]
fn a_calibration_is_in_the_exported_matrix_and_switches_off_without_changing_the_latency() {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../tests/states/calibrated.json");
    let mut with = on("stereo");
    with.play_on(Layout::read_layout(sample.as_ref()).unwrap());
    let with: Decoder = state::decode(&state::encode(&with)).unwrap();
    let without = Decoder {
        alignment: SpeakerAlignment { calibrated: false, ..with.alignment.clone() },
        ..with.clone()
    };

    // The right loudspeaker is 1 ms farther, half as loud and reversed.
    for (settings, ratio) in [(with, -0.5), (without, 2.0 / (2.0 + 1e-3 * SPEED_OF_SOUND))] {
        assert_eq!(latency(&settings, 2.0 * RATE), 192);
        let matrix = settings.matrix(RATE).unwrap();
        let [left, right] = [0, 1].map(|to| fir::response_at(&matrix.response(0, to), RATE, 1e3));
        assert!((left / right - ratio).norm() < 0.01, "{}", left / right);
    }
}
