use periphon_dsp::{Signal, level};
use periphon_recipe::{Controls, render, state};

use super::*;

const RATE: f64 = 48_000.0;

fn with(signal: Signal, role: Role) -> Wfir {
    Wfir { source: Some(Source::new("test.wav", &signal)), role, ..Wfir::default() }
}

#[test]
fn in_the_example_42_warped_taps_beat_five_times_as_many_plain_ones_in_the_bass() {
    let warped = Wfir::example().warp().unwrap();
    let (filter, error) = (&warped.filters[0], warped.filters[0].warped_error.unwrap());
    assert_eq!((filter.taps.len(), warped.shape.plain_taps(), warped.delay), (42, 210, 0));
    assert!(error.worst_db < 0.3, "{error:?}");
    assert!(filter.plain_error.rms_db[0] > 3.0 * error.rms_db[0], "{:?}", filter.plain_error);
}

#[test]
fn the_curves_of_two_equal_taps_are_a_cosine_on_the_warped_axis() {
    let settings = with(Signal::mono(RATE, vec![0.5, 0.5]), Role::Taps);
    let warped = Wfir { lambda: Lambda::Fixed(0.8), ..settings }.warp().unwrap();
    for [hz, db] in warped.filters[0].warped_db.points() {
        // An all-pass multiplies the tangent of half the angle by (1 + λ) / (1 − λ).
        let half_angle = (9.0 * (std::f64::consts::PI * hz / RATE).tan()).atan();
        assert!((db - level::to_db(half_angle.cos())).abs() < 1e-4, "{hz} Hz");
    }
    assert!((warped.shape.share_below(warped.shape.middle_hz()) - 0.5).abs() < 1e-6);
}

#[test]
fn every_preset_survives_a_state_and_plays_at_any_rate_without_a_warning() {
    for preset in Wfir::presets() {
        let (mut settings, mut controls) = (Wfir::example(), Controls::of::<Wfir>());
        (preset.apply)(&mut settings, &mut controls);
        assert_eq!(state::decode::<Wfir>(&state::encode(&settings)).unwrap(), settings);
        for rate in [8_000.0, 44_100.0, 192_000.0] {
            let warnings = settings.design(Setup::offline(rate)).unwrap().io.warnings;
            assert!(warnings.is_empty(), "{} at {rate} Hz: {warnings:?}", preset.name);
        }
    }
}

#[test]
fn a_marked_file_chooses_its_lambda_and_the_next_file_does_not_inherit_it() {
    let plain = Source::new("plain.wav", &Signal::mono(RATE, vec![1.0]));
    let mut settings = Wfir::default();
    settings.load(Source { marked_lambda: Some(0.5), ..plain.clone() });
    assert_eq!((settings.role, settings.lambda), (Role::Taps, Lambda::Fixed(0.5)));
    settings.load(plain);
    assert_eq!((settings.role, settings.lambda), (Role::Response, Lambda::Best));
}

#[test]
fn the_extremes_of_every_setting_give_a_finite_sound() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = || (0..200).map(|_| random.f64() - 0.5).collect::<Vec<_>>();
    let (source, input) = (vec![noise(), noise()], Signal::new(44_100.0, vec![noise(), noise()]));
    for role in [Role::Taps, Role::Response, Role::Loudspeaker] {
        for (lambda, taps) in [(-0.99, 1), (0.99, 1), (-0.99, MAX_TAPS), (0.99, MAX_TAPS)] {
            let settings = with(Signal::new(RATE, source.clone()), role);
            let settings = Wfir { lambda: Lambda::Fixed(lambda), taps, ..settings };
            let output = render::signal(&settings, &Controls::of::<Wfir>(), &input).unwrap();
            let is_tame = output.iter().flatten().all(|sample| sample.abs() < 100.0);
            assert!(is_tame, "{role:?} with {taps} taps at {lambda}: {}", output.peak());
        }
    }
}
