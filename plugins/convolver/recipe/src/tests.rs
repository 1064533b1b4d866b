use periphon_dsp::{Signal, level};
use periphon_recipe::{render, state};
use periphon_responses::ImpulseResponse;
use periphon_spatial::{Direction, harmonics};

use super::*;

const RATE: f64 = 48_000.0;

/// A first-order ambiX response of plane waves, each given by its sample, amplitude and azimuth.
fn room(arrivals: &[(usize, f64, f64)]) -> ImpulseResponse {
    let mut signal = Signal::silence(RATE, 4, 4800);
    for &(at, amplitude, azimuth) in arrivals {
        let gains = harmonics::evaluate(Direction::from_degrees(azimuth, 0.0), 1);
        signal.iter_mut().zip(gains).for_each(|(channel, gain)| channel[at] += amplitude * gain);
    }
    ImpulseResponse::new("room.wav", &signal, Some(Convention::AMBIX))
}

fn plain(channels: &[&[f64]]) -> ImpulseResponse {
    let channels = channels.iter().map(|taps| taps.to_vec()).collect();
    ImpulseResponse::new("plain.wav", &Signal::new(RATE, channels), None)
}

fn playing(routing: Routing, responses: impl Into<Vec<ImpulseResponse>>) -> Convolver {
    Convolver { source: Source::Responses(responses.into()), routing, ..Convolver::at_unity() }
}

fn defaults() -> Controls {
    Controls::of::<Convolver>()
}

/// The output for an impulse on one input.
fn impulse(settings: &Convolver, controls: &Controls, input: usize) -> Signal {
    let mut signal = Signal::silence(RATE, input + 1, 1);
    signal.channel_mut(input)[0] = 1.0;
    render::signal(settings, controls, &signal).unwrap()
}

#[track_caller]
fn assert_frame(signal: &Signal, frame: usize, expected: &[f64]) {
    let actual: Vec<f64> = signal.iter().map(|channel| channel[frame]).collect();
    let is_close = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-4);
    assert!(is_close && actual.len() == expected.len(), "{actual:?} is not {expected:?}");
}

#[test]
fn a_fuma_response_comes_out_as_ambix_at_unity_gain_with_its_whole_length() {
    let mut response = plain(&[&[0.5f64.sqrt(), 0.0], &[0.6], &[0.8], &[0.0]]);
    response.declare(Some(Convention::FUMA));
    let output = impulse(&playing(Routing::Separate, [response]), &defaults(), 0);
    assert_frame(&output, 0, &[1.0, 0.8, 0.0, 0.6]);
    assert_eq!(output.frames(), 2);
}

#[test]
fn fuma_output_has_w_3_db_down_and_x_before_y() {
    let mut settings = playing(Routing::Separate, [room(&[(0, 1.0, 90.0)])]);
    settings.output = Convention::FUMA;
    assert_frame(&impulse(&settings, &defaults(), 0), 0, &[0.5f64.sqrt(), 0.0, 1.0, 0.0]);
}

#[test]
fn a_stereo_pair_of_60_degrees_puts_left_and_right_at_plus_and_minus_30() {
    let settings = playing(Routing::Pair, [room(&[(10, 1.0, 0.0)])]);
    assert_frame(&impulse(&settings, &defaults(), 0), 10, &[1.0, 0.5, 0.0, 0.75f64.sqrt()]);
    assert_frame(&impulse(&settings, &defaults(), 1), 10, &[1.0, -0.5, 0.0, 0.75f64.sqrt()]);
}

#[test]
fn four_plain_channels_are_true_stereo() {
    let settings = playing(Routing::Pair, [plain(&[&[0.1], &[0.2], &[0.3], &[0.4]])]);
    assert_frame(&impulse(&settings, &defaults(), 0), 0, &[0.1, 0.2]);
    assert_frame(&impulse(&settings, &defaults(), 1), 0, &[0.3, 0.4]);
}

#[test]
fn each_seat_plays_through_its_own_response() {
    let seats = [room(&[(5, 1.0, 90.0)]), room(&[(9, 0.5, 180.0)])];
    let output = impulse(&playing(Routing::Separate, seats), &defaults(), 1);
    assert_frame(&output, 5, &[0.0; 4]);
    assert_frame(&output, 9, &[0.5, 0.0, 0.0, -0.5]);
}

#[test]
fn a_glide_keeps_the_energy_between_like_responses_and_between_unlike_ones() {
    let halfway = defaults().with(POSITION, 50.0);
    for second in [100, 300] {
        let places = [room(&[(100, 1.0, 0.0)]), room(&[(second, 1.0, 90.0)])];
        let output = impulse(&playing(Routing::Glide, places), &halfway, 0);
        assert!((level::energy(output.channel(0)) - 1.0).abs() < 1e-4);
    }
}

#[test]
fn a_glide_at_a_measured_place_is_that_response_alone() {
    let places = [room(&[(1, 1.0, 0.0)]), room(&[(2, 1.0, 90.0)]), room(&[(3, 1.0, 180.0)])];
    let output = impulse(&playing(Routing::Glide, places), &defaults().with(POSITION, 50.0), 0);
    assert_frame(&output, 2, &[1.0, 1.0, 0.0, 0.0]);
    assert!((level::energy(output.channel(0)) - 1.0).abs() < 1e-4);
}

#[test]
fn the_dry_sound_comes_from_the_direct_sound_and_ignores_the_pre_delay() {
    let settings = playing(Routing::Separate, [room(&[(200, 1.0, 60.0), (1500, 0.5, -120.0)])]);
    let controls = defaults().with(MIX, 25.0).with(PRE_DELAY, 10.0).with(ROTATION.yaw, 30.0);
    let output = impulse(&settings, &controls, 0);
    assert_frame(&output, 0, &[0.75, 0.75, 0.0, 0.0]);
    assert_frame(&output, 680, &[0.25, 0.25, 0.0, 0.0]);
    assert_eq!(output.frames(), 4800 + 480);
}

#[test]
fn silencing_the_direct_sound_leaves_the_reflections_in_place() {
    let mut settings = playing(Routing::Separate, [room(&[(200, 1.0, 0.0), (900, 0.5, 90.0)])]);
    settings.shape.silence_direct = true;
    let output = impulse(&settings, &defaults(), 0);
    assert_frame(&output, 200, &[0.0; 4]);
    assert_frame(&output, 900, &[0.5, 0.5, 0.0, 0.0]);
}

#[test]
fn the_trim_moves_the_response_earlier_and_the_fade_is_30_db_down_halfway() {
    let mut settings = playing(Routing::Separate, [room(&[(960, 1.0, 0.0), (2880, 1.0, 0.0)])]);
    settings.shape.trim = 0.01;
    settings.shape.fade = Some(Fade { start: 0.04, end: 0.08 });
    let output = impulse(&settings, &defaults(), 0);
    assert_frame(&output, 480, &[1.0, 0.0, 0.0, 1.0]);
    assert!((level::to_db(output.channel(0)[2400]) + 30.0).abs() < 0.3);
    assert_eq!(output.frames(), 3360);
}

#[test]
fn normalising_is_one_gain_for_the_whole_matrix() {
    let mut settings = playing(Routing::Separate, [plain(&[&[0.25], &[0.125]])]);
    settings.shape.normalise = true;
    assert_frame(&impulse(&settings, &defaults(), 0), 0, &[1.0, 0.5]);
}

#[test]
fn a_packed_file_has_a_channel_for_each_output_and_its_inputs_in_turn() {
    let file = plain(&[&[0.1, 0.0, 0.2, 0.0], &[0.3, 0.0, 0.0, 0.4]]);
    let output = impulse(&playing(Routing::Packed(2), [file.clone()]), &defaults(), 1);
    assert_frame(&output, 0, &[0.2, 0.0]);
    assert_frame(&output, 1, &[0.0, 0.4]);
    let output = impulse(&playing(Routing::Diagonal, [file.clone()]), &defaults(), 1);
    assert_frame(&output, 0, &[0.0, 0.3]);
    let refusal = playing(Routing::Packed(3), [file]).design(Setup::offline(RATE)).err().unwrap();
    assert!(refusal.to_string().starts_with("plain.wav is 4 samples long"));
}

#[test]
fn with_too_few_channels_the_lower_orders_play_and_a_warning_says_how_many_are_needed() {
    let mut fourth_order = plain(&[&[1.0][..]; 25]);
    fourth_order.declare(Some(Convention::AMBIX));
    let setup = Setup { channels: 16, ..Setup::offline(RATE) };
    let io = playing(Routing::Separate, [fourth_order]).design(setup).unwrap().io;
    assert_eq!(io.output.width(), 16);
    assert!(io.warnings[0].contains("needs 25 channels"));
}

#[test]
fn adding_and_removing_responses_keeps_a_routing_that_plays_them_all() {
    let one = || Source::Responses(vec![room(&[(0, 1.0, 0.0)])]);
    let mut settings = Convolver::default();
    settings.place(0, one());
    assert_eq!((settings.source.responses().len(), settings.routing), (1, Routing::Pair));
    settings.place(usize::MAX, one());
    assert_eq!((settings.source.responses().len(), settings.routing), (2, Routing::Separate));
    settings.remove(0);
    settings.remove(0);
    assert_eq!(settings.source, Source::Factory);
}

#[test]
fn settings_survive_being_saved() {
    let mut settings = playing(Routing::Packed(2), [room(&[(7, 0.3, 12.0)])]);
    settings.shape.fade = Some(Fade { start: 0.1 / 3.0, end: 0.09 });
    assert_eq!(state::decode::<Convolver>(&state::encode(&settings)).unwrap(), settings);
}

#[test]
fn every_factory_room_has_a_preset_that_plays_it() {
    for room in periphon_rooms::shoebox::factory() {
        let name = format!("{} (simulated)", room.name);
        let preset = Convolver::presets().into_iter().find(|each| each.name == name).unwrap();
        let mut settings = playing(Routing::Diagonal, [plain(&[&[1.0]])]);
        (preset.apply)(&mut settings, &mut defaults());
        assert_eq!(settings.source.simulated().unwrap().shoebox, room.shoebox);
        assert_eq!(settings.routing, Routing::Pair);
    }
}

#[test]
fn a_stereo_track_plays_from_the_two_sources_of_a_simulated_room() {
    let room = Simulated { order: 1, ..Simulated::factory("studio").unwrap() };
    let mut settings = Convolver::at_unity();
    settings.simulate(room.clone());
    for (input, response) in room.responses(RATE, 1).unwrap().iter().enumerate() {
        let output = impulse(&settings, &defaults(), input);
        for frame in (0..response.frames()).step_by(97) {
            let expected: Vec<f64> = response.iter().map(|channel| channel[frame]).collect();
            assert_frame(&output, frame, &expected);
        }
    }
}
