//! The Sweep in a closed loop, and its promises of silence.

use std::fs;

use periphon_dsp::{Signal, level};
use periphon_sweep_recipe::{Excitation, Export};
use periphon_tests::host::{Blocks, Class, Instance, Route, Setup, Transport, Venue};
use periphon_tests::measuring::{armed, lag, measure, rough_venue, saved, worst_band_db};
use periphon_tests::released;
use periphon_tests::{
    Scratch, assert_null, convolve, decaying_noise, excerpt, noise, preset, resized, scaled,
    spectrum,
};

use crate::{RATE, loaded, playing};

const SHORT: &str = "--seconds 1 --gap 0.4";

/// The length of a take of [`SHORT`].
const TAKE: usize = 91_200;

/// Frames in which a cancelled take must fall silent: 2 ms.
const FADE: usize = 96;

fn live() -> Instance {
    armed(SHORT, Setup::live(RATE))
}

/// What `instance` plays for `frames`, with noise at all its inputs.
fn play(instance: &mut Instance, frames: usize) -> Signal {
    instance.process(&noise(RATE, instance.inputs(), frames, 1), Blocks::Random(2))
}

fn sounds(instance: &mut Instance, transport: Transport) -> bool {
    instance.set_transport(transport);
    play(instance, 6_000).peak() > 0.0
}

/// The take of [`SHORT`] at the default level.
fn expected() -> Signal {
    let (fade_in, fade_out) = (0.05 / 6.0, 0.005 / 6.0);
    let sweep = Excitation { seconds: 1.0, gap: 0.4, fade_in, fade_out, ..Excitation::default() };
    scaled(&Signal::mono(RATE, sweep.signal(RATE)), level::from_db(-24.0))
}

fn room(channels: usize, seed: u64) -> Signal {
    decaying_noise(RATE, channels, 4_800, seed)
}

fn clean_venue(rooms: impl IntoIterator<Item = (usize, Signal)>) -> Venue {
    let routes =
        rooms.into_iter().map(|(output, response)| Route { output, response, square: 0.0 });
    Venue { routes: routes.collect(), ..Venue::default() }
}

#[test]
fn a_room_is_recovered_within_a_tenth_of_a_decibel_through_noise_distortion_and_drift() {
    let room = room(1, 1);
    for drift_ppm in [0.0, 50.0] {
        let mut instance = armed("--seconds 3 --gap 0.4 --repeats 2", Setup::live(RATE));
        let settings = measure(&mut instance, &rough_venue(&room, drift_ppm));
        let response = &settings.responses().unwrap()[0];
        let error = worst_band_db(response, &room);
        assert!(error < 0.1, "{error} dB at {drift_ppm} ppm");
        assert_eq!(lag(response, &room), Venue::DELAY);
        let estimate = settings.measurement.takes(0).next().unwrap().drift_ppm.unwrap();
        assert!((estimate - drift_ppm).abs() < 1.0, "{estimate} ppm");
        assert_eq!(instance.allocations(), 0);
    }
}

#[test]
fn a_sequence_recovers_a_room_too() {
    let room = room(1, 2);
    let mut instance = armed("--mls --seconds 0.7 --gap 0.4", Setup::live(RATE));
    let response =
        &measure(&mut instance, &clean_venue([(0, room.clone())])).responses().unwrap()[0];
    assert!(worst_band_db(response, &room) < 0.1);
    assert_eq!(lag(response, &room), Venue::DELAY);
}

#[test]
fn loudspeakers_in_turn_share_one_gain_and_one_time_origin_though_the_clocks_drift() {
    let rooms = [(4, room(2, 3)), (0, scaled(&room(2, 4), 0.1)), (2, room(2, 5))];
    let options = format!("{SHORT} --repeats 2 --play 5,1,3 --record 1,2");
    let venue = Venue { drift_ppm: -80.0, ..clean_venue(rooms.clone()) };
    let settings = measure(&mut armed(&options, Setup::live(RATE)), &venue);
    assert_eq!(settings.measurement.outputs(), [4, 0, 2]);
    for (response, (output, room)) in settings.responses().unwrap().iter().zip(&rooms) {
        assert!(worst_band_db(response, room) < 0.1, "output {output}");
        // A tenth of a sample turns the phase at 6 kHz by 0.08 radians.
        let found = spectrum(&response.channel(0)[Venue::DELAY..], 48_000)[6_000];
        let turn = (found / spectrum(room.channel(0), 48_000)[6_000]).arg();
        assert!(turn.abs() < 0.08, "output {output} is {turn} radians out");
    }
}

#[test]
fn a_loopback_takes_out_the_delay_the_gain_and_the_tone_of_the_interface() {
    let interface = Signal::mono(RATE, vec![0.5, 0.2]);
    let late = |seed| Signal::mono(RATE, [&[0.0; 200], room(1, seed).channel(0)].concat());
    let rooms = [late(6), late(7)];
    let cable = Signal::new(RATE, vec![vec![], vec![1.0]]);
    let paths =
        rooms.iter().chain([&cable]).map(|path| convolve(&interface, std::slice::from_ref(path)));
    let options = format!("{SHORT} --play 1,2 --loopback 2 --loopback-output 3");
    let settings =
        measure(&mut armed(&options, Setup::live(RATE)), &clean_venue(paths.enumerate()));
    for (response, room) in settings.responses().unwrap().iter().zip(&rooms) {
        assert!(worst_band_db(response, room) < 0.1);
        assert_eq!(lag(response, room), 0);
    }
}

#[test]
fn it_is_silent_until_it_is_armed_and_the_transport_starts() {
    let mut new = playing(&Class::named("Periphon Sweep"));
    assert!(!sounds(&mut new, Transport::rolling_from(0)));
    new.set("Arm", "On");
    assert!(!sounds(&mut new, Transport::rolling_from(6_000)), "arming started a take");
    assert!(!sounds(&mut new, Transport::stopped_at(12_000)));
    assert!(sounds(&mut new, Transport::rolling_from(12_000)));
    assert_eq!(play(&mut live(), 6_000).peak(), 0.0, "it started without a transport");
}

#[test]
fn a_take_starts_with_the_transport_at_a_latched_level_and_holds_nothing_of_the_input() {
    let mut instance = live();
    assert!(!sounds(&mut instance, Transport::stopped_at(77_777)));
    instance.set_transport(Transport::rolling_from(77_777));
    let louder = instance.change(10_000, "Level", "0");
    let input = noise(RATE, instance.inputs(), TAKE, 3);
    assert_null(&instance.automate(&input, Blocks::Random(4), &[louder]), &expected(), "the take");
}

#[test]
fn a_transport_that_is_already_rolling_counts_only_offline_or_from_zero_or_nowhere() {
    let midway = Transport::rolling_from(480_000);
    assert!(!sounds(&mut live(), midway));
    assert!(sounds(&mut live(), Transport::rolling_from(0)));
    assert!(sounds(&mut live(), Transport::ROLLING));
    assert!(sounds(&mut armed(SHORT, Setup::offline(RATE)), midway));

    let mut reactivated = live();
    assert!(!sounds(&mut reactivated, Transport::stopped_at(0)));
    reactivated.activate(Setup::live(RATE));
    assert!(!sounds(&mut reactivated, midway));
}

#[test]
fn a_host_that_resets_as_playback_starts_still_starts_a_take() {
    let mut instance = live();
    assert!(!sounds(&mut instance, Transport::stopped_at(480_000)));
    instance.reset();
    assert!(sounds(&mut instance, Transport::rolling_from(480_000)));
}

#[test]
fn loading_an_armed_state_starts_nothing() {
    let state = live().save();
    for transport in [Transport::stopped_at(0), Transport::rolling_from(0), Transport::ROLLING] {
        let mut instance = playing(&Class::named("Periphon Sweep"));
        assert!(!sounds(&mut instance, transport));
        instance.load(&state);
        assert_eq!(play(&mut instance, 12_000).peak(), 0.0, "{transport:?}");
    }
}

#[test]
fn bypass_a_reset_a_state_or_the_transport_ends_a_take_at_once_and_keeps_the_last_result() {
    type Interruption = fn(&mut Instance, &[u8]);
    let interruptions: [(&str, Interruption); 4] = [
        ("bypass", |instance, _| instance.set("Bypass", "On")),
        ("reset", |instance, _| instance.reset()),
        ("state", |instance, state| instance.load(state)),
        ("stop", |instance, _| instance.set_transport(Transport::stopped_at(6_000))),
    ];
    let mut measured = live();
    let good = measure(&mut measured, &clean_venue([(0, room(1, 8))])).measurement;
    let state = measured.save();
    for transport in [Transport::rolling_from(0), Transport::ROLLING] {
        for (name, interrupt) in interruptions {
            let mut instance = live();
            instance.load(&state);
            instance.activate(Setup::live(RATE));
            assert!(sounds(&mut instance, transport));
            interrupt(&mut instance, &state);
            let after = play(&mut instance, TAKE);
            assert_eq!(excerpt(&after, FADE..TAKE).peak(), 0.0, "{name}, {transport:?}");
            assert_eq!(instance.allocations(), 0, "{name}");
            assert!(saved(&mut instance).measurement == good, "{name}");
        }
    }
}

#[test]
fn a_failed_take_keeps_the_last_result_and_the_next_one_works() {
    let mut instance = live();
    let mut take = |room: Signal| {
        assert!(!sounds(&mut instance, Transport::stopped_at(0)));
        measure(&mut instance, &clean_venue([(0, room)]))
    };
    let good = take(room(1, 9));
    assert!(!good.measurement.is_empty());
    assert!(take(Signal::silence(RATE, 1, 1)) == good);
    assert!(worst_band_db(&take(room(1, 10)).responses().unwrap()[0], &room(1, 10)) < 0.1);
}

#[test]
fn a_finished_take_does_not_start_again_while_the_transport_rolls() {
    for setup in [Setup::live(RATE), Setup::offline(RATE)] {
        for transport in [Transport::rolling_from(0), Transport::ROLLING] {
            let mut instance = armed(SHORT, setup);
            instance.set_transport(transport);
            instance.play_in(&clean_venue([(0, room(1, 11))]), TAKE, Blocks::Of(512));
            assert!(!saved(&mut instance).measurement.is_empty());
            assert_eq!(play(&mut instance, 24_000).peak(), 0.0, "{setup:?}, {transport:?}");
        }
    }
}

#[test]
fn a_take_that_has_just_ended_survives_a_reset_a_deactivation_and_a_new_rate() {
    let interruptions: [fn(&mut Instance); 3] =
        [Instance::reset, Instance::deactivate, |instance| {
            instance.activate(Setup::live(96_000.0))
        }];
    let room = room(1, 16);
    for interrupt in interruptions {
        let mut instance = live();
        instance.set_transport(Transport::rolling_from(0));
        instance.play_in(&clean_venue([(0, room.clone())]), TAKE, Blocks::Of(512));
        interrupt(&mut instance);
        assert!(worst_band_db(&saved(&mut instance).responses().unwrap()[0], &room) < 0.1);
    }
}

#[test]
fn a_bounce_plays_the_sweep_from_its_first_frame_and_deconvolves_a_recorded_track() {
    let room = room(1, 12);
    let track = resized(&convolve(&expected(), std::slice::from_ref(&room)), TAKE + 4_096);
    let mut instance = armed(SHORT, Setup::offline(RATE));
    instance.set_transport(Transport::rolling_from(96_000));
    assert_null(&instance.process(&track, Blocks::Of(4_096)), &expected(), "the bounce");
    assert_eq!(instance.allocations(), 0);
    let response = &saved(&mut instance).responses().unwrap()[0];
    assert!(worst_band_db(response, &room) < 0.1);
    assert_eq!(lag(response, &room), 0);
}

#[test]
fn every_export_plays_in_the_convolver_as_the_measured_scene() {
    let options = format!("{SHORT} --play 1,2 --microphone fuma");
    let venue = clean_venue([(0, room(4, 13)), (1, room(4, 14))]);
    let settings = measure(&mut armed(&options, Setup::live(RATE)), &venue);
    let input = resized(&noise(RATE, 2, 500, 15), 20_000);
    let expected = resized(&convolve(&input, &settings.responses().unwrap()), input.frames());
    for export in [Export::Wav, Export::Amb, Export::Mono, Export::Packed] {
        let scratch = Scratch::default();
        let path = scratch.path(if export == Export::Mono { "" } else { "hall.wav" });
        let files = settings.export_responses(export, &path).unwrap();
        let chosen: Vec<_> = files.iter().step_by(files.len().div_ceil(2)).collect();
        let mut convolver = loaded("Periphon Convolver", &preset("convolver", &chosen, &[]));
        assert_null(&convolver.process(&input, Blocks::Of(512)), &expected, format!("{export:?}"));
    }
}

#[test]
fn a_released_state_still_holds_its_result() {
    let sample = fs::read(released::folder().join("sweep-1-result.clapstate")).unwrap();
    let mut instance = loaded("Periphon Sweep", &sample);
    let ears = &saved(&mut instance).responses().unwrap()[0];
    // The take reaches the ears 40 and 44 samples late and 6 and 12 dB down, and the calibration
    // says that the microphone reads 2 dB high.
    for (ear, (delay, db)) in ears.iter().zip([(40, -8.0), (44, -14.0)]) {
        assert_eq!(ear.iter().position(|&sample| sample == level::peak(ear)), Some(delay));
        assert!((level::to_db(spectrum(ear, 8_000)[1_000].norm()) - db).abs() < 0.05);
    }
}
