//! The Convolver's built bundle, against convolution in double precision.

use std::{f64::consts::SQRT_2, fs};

use periphon_dsp::Signal;
use periphon_dsp::level::{dot, energy, from_db};
use periphon_tests::host::{Blocks, Class, Instance, Setup};
use periphon_tests::{
    Scratch, assert_null, convolve, decaying_noise, excerpt, noise, packed, preset, resized, scaled,
};

use crate::{RATE, SETTLING, assert_plays, loaded, playing, sound};

const CLASSES: [&str; 3] =
    ["Periphon Convolver", "Periphon Convolver Wide", "Periphon Convolver Pairs"];

/// A state with one input for each ambiX response. Their files are gone when it returns.
fn state_of(responses: &[Signal]) -> Vec<u8> {
    let scratch = Scratch::default();
    let files: Vec<_> = (responses.iter().zip(["violin.wav", "cello.wav", "horn.wav"]))
        .map(|(response, name)| scratch.wav(name, response))
        .collect();
    preset("convolver", &files, &["--ir-format", "ambix"])
}

/// Asserts that `instance` plays noise as `responses` would, tail and all.
#[track_caller]
fn assert_convolves(instance: &mut Instance, responses: &[Signal], what: &str) {
    let input = noise(RATE, responses.len(), 3_000, 1);
    assert_plays(instance, &input, &convolve(&input, responses), what);
}

#[test]
fn the_three_classes_have_their_ids_and_channels() {
    let expected = [("", 16), (".wide", 64), (".pairs", 16)];
    for (name, (suffix, channels)) in CLASSES.into_iter().zip(expected) {
        let class = Class::named(name);
        let instance = class.instantiate();
        assert_eq!(class.id, format!("org.periphon.convolver{suffix}"));
        assert_eq!((instance.inputs(), instance.outputs()), (channels, channels), "{name}");
    }
}

#[test]
fn the_factory_hall_is_of_third_order() {
    let output = sound(&mut playing(&Class::named(CLASSES[0])));
    assert!(output.iter().all(|channel| energy(channel) > 0.0), "a harmonic is silent");
}

#[test]
fn a_saved_state_sounds_the_same_in_every_class_after_its_files_are_deleted() {
    let seats = [9_000, 5_001, 700].map(|frames| decaying_noise(RATE, 16, frames, frames as u64));
    let saved = loaded(CLASSES[0], &state_of(&seats)).save();
    for class in CLASSES {
        assert_convolves(&mut loaded(class, &saved), &seats, class);
    }
}

#[test]
fn a_response_loaded_after_activation_plays_from_the_first_sample() {
    let room = [decaying_noise(RATE, 4, 9_000, 3)];
    let mut instance = playing(&Class::named(CLASSES[0]));
    instance.load(&state_of(&room));
    assert_convolves(&mut instance, &room, "loaded while active");
}

#[test]
fn seventh_order_plays_in_full_on_a_wide_track_and_to_third_order_on_others() {
    let room = [decaying_noise(RATE, 64, 2_000, 4)];
    let third_order = [Signal::new(RATE, room[0].clone().into_channels()[..16].to_vec())];
    let state = state_of(&room);
    assert_convolves(&mut loaded(CLASSES[1], &state), &room, "64 channels");
    assert_convolves(&mut loaded(CLASSES[0], &state), &third_order, "16 channels");
}

#[test]
fn a_packed_matrix_sends_every_input_to_every_output() {
    let scratch = Scratch::default();
    let rows = [1, 2, 3].map(|seed| decaying_noise(RATE, 5, 1_500, seed));
    let state = preset("convolver", &[scratch.wav("matrix.wav", &packed(&rows))], &["--inputs=3"]);
    assert_convolves(&mut loaded(CLASSES[2], &state), &rows, "3 × 5");
}

#[test]
fn spare_inputs_do_not_leak_into_any_output() {
    let room = [decaying_noise(RATE, 4, 2_000, 5)];
    let input = noise(RATE, 16, 4_000, 6);
    let expected = convolve(&Signal::mono(RATE, input.channel(0).to_vec()), &room);
    for class in CLASSES {
        let output = loaded(class, &state_of(&room)).process(&input, Blocks::Of(480));
        assert_null(&output, &resized(&expected, input.frames()), class);
    }
}

#[test]
fn gain_and_pre_delay_do_what_their_text_says_and_lengthen_the_tail() {
    let room = decaying_noise(RATE, 4, 2_000, 7);
    let mut instance = loaded(CLASSES[0], &state_of(std::slice::from_ref(&room)));
    instance.set("Gain", "-6");
    instance.set("Pre-delay", "10");
    let delayed = room.iter().map(|taps| [&[0.0; 480], taps].concat()).collect();
    assert_convolves(
        &mut instance,
        &[scaled(&Signal::new(RATE, delayed), from_db(-6.0))],
        "edited",
    );
    assert!(instance.tail() >= 480 + 1_999, "the tail is {}", instance.tail());
    assert_eq!(instance.latency(), 0);
}

#[test]
fn a_yaw_of_90_degrees_turns_the_front_to_the_left() {
    // ambiX is W, Y, Z, X, with x to the front and y to the left.
    let arrival = |gains: [f64; 4]| Signal::new(RATE, gains.map(|gain| vec![0.0, gain]).into());
    let mut instance = loaded(CLASSES[0], &state_of(&[arrival([0.5, 0.0, 0.0, 0.5])]));
    instance.set("Yaw", "90");
    assert_convolves(&mut instance, &[arrival([0.5, 0.5, 0.0, 0.0])], "turned");
}

/// With the input history kept and a linear fade, every output frame lies on the straight line
/// from what the old response gives to what the new one would have given all along.
#[test]
fn a_response_loaded_while_playing_fades_in_with_no_click_gap_or_swell() {
    const SWITCH: usize = 10_000;
    let rooms = [8, 9].map(|seed| [decaying_noise(RATE, 16, 6_000, seed)]);
    let input = noise(RATE, 1, SWITCH + SETTLING, 10);
    let [old, new] = rooms.each_ref().map(|room| convolve(&input, room));

    let mut instance = loaded(CLASSES[0], &state_of(&rooms[0]));
    instance.process(&excerpt(&input, 0..SWITCH), Blocks::Of(128));
    instance.load(&state_of(&rooms[1]));
    let output = instance.process(&excerpt(&input, SWITCH..input.frames()), Blocks::Of(128));

    let mut previous = 0.0;
    for frame in 0..SETTLING {
        let from_old = |signal: &Signal, index: usize| -> Vec<f64> {
            signal.iter().zip(old.iter()).map(|(x, old)| x[index] - old[SWITCH + frame]).collect()
        };
        let (gone, whole_way) = (from_old(&output, frame), from_old(&new, SWITCH + frame));
        let share = dot(&gone, &whole_way) / energy(&whole_way);
        let astray = gone.iter().zip(&whole_way).map(|(x, way)| (x - share * way).abs());
        assert!(astray.fold(0.0, f64::max) < 1e-5, "frame {frame} is no mix of old and new");
        // A fade of 5 ms or more is not heard as a click.
        let step = share - previous;
        assert!((-1e-5..1.0 / 240.0).contains(&step), "the fade jumps by {step} at {frame}");
        previous = share;
    }
    assert!((previous - 1.0).abs() < 1e-5, "the fade ends at {previous}");
    assert_eq!(instance.allocations(), 0);
}

#[test]
fn reactivating_in_the_middle_of_a_change_leaves_only_the_newest_response() {
    let rooms = [11, 12].map(|seed| [decaying_noise(RATE, 4, 20_000, seed)]);
    let states = rooms.each_ref().map(|room| state_of(room));
    let mut instance = playing(&Class::named(CLASSES[0]));
    for (room, state) in rooms.iter().zip(&states).cycle().take(4) {
        instance.process(&noise(RATE, 2, 500, 13), Blocks::Of(100));
        instance.load(state);
        instance.process(&noise(RATE, 2, 100, 14), Blocks::Of(100));
        instance.activate(Setup::live(RATE));
        assert_convolves(&mut instance, room, "reactivated");
    }
}

#[test]
fn four_mono_responses_of_unequal_length_load_as_one_and_are_left_as_they_were() {
    let (scratch, room) = (Scratch::default(), decaying_noise(RATE, 4, 2_000, 15));
    // The files are FuMa's W, X, Y and Z, which ambiX has as channels 0, 3, 1 and 2.
    let parts = [("W", 0, 2_000), ("X", 3, 1_500), ("Y", 1, 1_999), ("Z", 2, 300)];
    let mut expected = vec![Vec::new(); 4];
    let files = parts.map(|(letter, acn, frames)| {
        let taps = Signal::mono(RATE, room.channel(acn)[..frames].to_vec());
        expected[acn] = scaled(&taps, if acn == 0 { SQRT_2 } else { 1.0 }).channel(0).to_vec();
        let file = scratch.wav(&format!("hall_{letter}.wav"), &taps);
        let mut permissions = fs::metadata(&file).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&file, permissions).unwrap();
        file
    });
    let look = || (scratch.names(), files.each_ref().map(|file| fs::read(file).unwrap()));
    let before = look();
    let mut instance =
        loaded(CLASSES[0], &preset("convolver", &files[..1], &["--ir-format", "fuma"]));
    assert_convolves(&mut instance, &[Signal::new(RATE, expected)], "the set");
    assert!(look() == before, "the folder has changed");
}

#[test]
fn a_command_plays_a_factory_preset_as_a_new_instance_does() {
    let (scratch, input) = (Scratch::default(), noise(RATE, 2, 999, 16));
    let expected = scratch.render("convolve", &input, "--preset default");
    crate::assert_plays(&mut playing(&Class::named(CLASSES[0])), &input, &expected, "new");

    let send = scratch.render("convolve", &input, "--preset reverb-send-without-the-direct-sound");
    let spelt_out = scratch.render("convolve", &input, "--loudness --silence-direct");
    periphon_tests::assert_null(&send, &spelt_out, "the reverb send");
    let said =
        scratch.command("convolve in.wav --preset cavern -o out.wav").output().unwrap().stderr;
    let said = String::from_utf8_lossy(&said);
    assert!(said.contains("cavern") && said.contains("cathedral"), "{said}");
}
