use periphon_dsp::Signal;
use periphon_recipe::{Player, render};
use periphon_spatial::harmonics;

use super::*;

/// What one frame becomes.
fn play(settings: Encoder, controls: &Controls, frame: &[f64]) -> Vec<f64> {
    let input = Signal::new(48_000.0, frame.iter().map(|&sample| vec![sample]).collect());
    render::signal(&settings, controls, &input).unwrap().iter().map(|each| each[0]).collect()
}

fn in_mode(mode: Mode, order: usize) -> Encoder {
    Encoder { mode, order, input_order: order, ..Encoder::default() }
}

fn at(azimuth: f64, elevation: f64) -> Controls {
    Controls::of::<Encoder>().with(MAIN.azimuth, azimuth).with(MAIN.elevation, elevation)
}

fn wave(azimuth: f64, elevation: f64, order: usize) -> Vec<f64> {
    harmonics::evaluate(Direction::from_degrees(azimuth, elevation), order)
}

#[track_caller]
fn assert_close(actual: &[f64], expected: &[f64]) {
    assert_eq!(actual.len(), expected.len());
    let is_close = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(is_close, "{actual:?} is not {expected:?}");
}

#[test]
fn each_parameter_is_listed_at_its_slot() {
    assert!(Encoder::all_parameters().iter().enumerate().all(|(at, each)| each.slot() == at));
}

#[test]
fn a_source_without_spread_is_the_plane_wave_at_every_order() {
    for order in 1..=7 {
        let scene = play(in_mode(Mode::Mono, order), &at(-112.0, 33.0), &[1.0]);
        assert_close(&scene, &wave(-112.0, 33.0, order));
    }
}

#[test]
fn a_source_on_the_left_is_w_and_y_in_each_convention() {
    for (output, expected) in [
        (Convention::FUMA, [0.5f64.sqrt(), 0.0, 1.0, 0.0]),
        (Convention::N3D, [1.0, 3f64.sqrt(), 0.0, 0.0]),
    ] {
        let settings = Encoder { output, ..in_mode(Mode::Mono, 1) };
        assert_close(&play(settings, &at(90.0, 0.0), &[1.0]), &expected);
    }
}

#[test]
fn spread_keeps_w_and_ends_with_w_alone() {
    for (spread, x) in [(50.0, 0.5), (100.0, 0.0)] {
        let scene = play(in_mode(Mode::Mono, 1), &at(0.0, 0.0).with(MAIN.spread, spread), &[1.0]);
        assert_close(&scene, &[1.0, 0.0, 0.0, x]);
    }
}

#[test]
fn a_stereo_pair_lies_half_its_width_to_each_side_even_overhead() {
    let settings = in_mode(Mode::Stereo, 3);
    let level = at(170.0, 0.0).with(WIDTH, 80.0);
    assert_close(&play(settings, &level, &[1.0, 0.0]), &wave(-150.0, 0.0, 3));
    assert_close(&play(settings, &level, &[0.0, 1.0]), &wave(130.0, 0.0, 3));
    assert_close(&play(settings, &at(0.0, 90.0), &[1.0, 0.0]), &wave(90.0, 60.0, 3));
}

#[test]
fn the_sixteenth_source_follows_its_own_parameters_and_the_main_gain() {
    let last = Source::numbered(15);
    let controls = at(0.0, 0.0).with(last.azimuth, 12.0).with(last.elevation, -70.0);
    let mut frame = [0.0; 16];
    frame[15] = 1.0;
    let settings = Encoder { sources: 16, ..in_mode(Mode::Sources, 2) };
    let scene = play(settings, &controls.with(last.gain, -20.0).with(GAIN, 20.0), &frame);
    assert_close(&scene, &wave(12.0, -70.0, 2));
}

#[test]
fn each_mirror_reflects_a_plane_wave_before_the_scene_is_turned() {
    let images = [(140.0, 25.0), (-40.0, 25.0), (40.0, -25.0)];
    for (mirror, (azimuth, elevation)) in MIRRORS.into_iter().zip(images) {
        let controls = at(0.0, 0.0).with(mirror, 1.0).with(ROTATION.yaw, 10.0);
        let scene = play(in_mode(Mode::Scene, 7), &controls, &wave(40.0, 25.0, 7));
        assert_close(&scene, &wave(azimuth + 10.0, elevation, 7));
    }
}

#[test]
fn a_converted_scene_is_cut_to_a_lower_order_or_padded_to_a_higher_one() {
    let fuma = Encoder { output: Convention::FUMA, ..in_mode(Mode::Mono, 2) };
    let recorded = play(fuma, &at(40.0, 25.0), &[1.0]);
    for order in [1, 2, 5] {
        let settings = Encoder { input: Convention::FUMA, order, ..in_mode(Mode::Scene, 2) };
        let mut expected = wave(40.0, 25.0, 2);
        expected.resize(harmonics::channels(order), 0.0);
        assert_close(&play(settings, &at(0.0, 0.0), &recorded), &expected);
    }
}

#[test]
fn an_order_too_high_for_the_class_plays_the_lower_orders_and_says_so_once() {
    let setup = Setup { rate: 48_000.0, channels: 16, block: 64, offline: false };
    let io = in_mode(Mode::Scene, 5).design(setup).unwrap().io;
    assert_eq!((io.output.width(), io.warnings.len()), (16, 1));
}

#[test]
fn coincident_cardioids_become_the_turned_plane_wave_after_the_latency() {
    let source = Direction::from_degrees(40.0, 25.0);
    let faces = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]];
    let cardioid = |face| vec![0.5 + 0.5 * source.dot(Direction::from_vector(face).unwrap())];
    let input = Signal::new(48_000.0, faces.map(cardioid).into());
    let tetrahedron = Tetrahedron { radius: 0.0, directivity: 1.0 };
    let settings = Encoder { tetrahedron, ..in_mode(Mode::AFormat, 1) };
    let latency = settings.design(Setup::offline(48_000.0)).unwrap().player.latency();
    let controls = Controls::of::<Encoder>().with(ROTATION.yaw, 30.0);
    let scene = render::signal(&settings, &controls, &input).unwrap();
    assert_close(&scene.iter().map(|each| each[latency]).collect::<Vec<_>>(), &wave(70.0, 25.0, 1));
}
