//! The Crosstalk's built bundle and its command.

use periphon_dsp::{Signal, level};
use periphon_formats::audio::{self, Tags};
use periphon_tests::host::{Blocks, Class};
use periphon_tests::{
    Scratch, assert_null, convolve, excerpt, noise, null_db, packed, resized, scaled,
};

use crate::{RATE, SETTLING, assert_plays, loaded, playing};

/// A loudspeaker that reaches each ear as one impulse, of some gain at some frame.
fn impulses(ears: [(usize, f64); 2]) -> Signal {
    let mut signal = Signal::silence(RATE, 2, 400);
    for (channel, (frame, gain)) in signal.iter_mut().zip(ears) {
        channel[frame] = gain;
    }
    signal
}

/// Two loudspeakers that differ in every path, which shows up a transposed matrix.
fn loudspeakers() -> [Signal; 2] {
    [impulses([(100, 1.0), (105, 0.625)]), impulses([(111, 0.375), (103, 0.75)])]
}

/// A folder with the [`loudspeakers`] in each layout.
fn studio() -> Scratch {
    let (scratch, pair) = (Scratch::default(), loudspeakers());
    scratch.wav("left.wav", &pair[0]);
    scratch.wav("right.wav", &pair[1]);
    scratch.wav("mirror.wav", &impulses([(105, 0.625), (100, 1.0)]));
    scratch.wav("aurora.wav", &packed(&pair));
    let marked = Tags { packed_inputs: Some(2), ..Tags::default() };
    audio::write(&scratch.path("sweep.wav"), &packed(&pair), &marked).unwrap();
    scratch
}

#[test]
fn new_instances_play_as_the_command_does_and_do_not_clip() {
    let (studio, input) = (studio(), scaled(&noise(RATE, 2, 9_000, 1), 2.0));
    for (class, options, outputs) in [
        ("Periphon Crosstalk", "--preset default", 2),
        ("Periphon Crosstalk Dual", "--preset default --dual", 4),
    ] {
        let (expected, mut instance) =
            (studio.render("crosstalk", &input, options), playing(&Class::named(class)));
        assert_eq!((expected.channels(), instance.latency()), (outputs, 2_048));
        assert!(expected.iter().all(|feed| (0.03..1.0).contains(&level::peak(feed))), "{class}");
        assert_plays(&mut instance, &input, &expected, class);
    }
}

#[test]
fn every_option_changes_the_sound_and_its_preset_plays_alike() {
    let (studio, input) = (studio(), noise(RATE, 2, 999, 2));
    let mut heard: Vec<(&str, Signal)> = Vec::new();
    for options in [
        "",
        "--spacing 0.8",
        "--distance 2",
        "--left 1.4,0.4,0.1",
        "--right 1.6,-0.1",
        "--diameter 0.16",
        "--head kemar",
        "--recording ortf",
        "--recording coincident",
        "--amount 60",
        "--max-boost 9",
        "--from 300",
        "--to 8000",
        "--design kirkeby",
        "--design kirkeby --epsilon 1e-5",
        "--design kirkeby --epsilon-outside 0.01",
        "--plant left.wav right.wav",
        "--plant aurora.wav --packing symmetric",
        "--plant aurora.wav --packing symmetric --window 2",
        "--room left.wav right.wav",
        "--warped 256",
        "--warped 256 --lambda 0.3",
        "--plain",
        "--no-headroom",
        "--gain -3",
        "--dual",
        "--rear-spacing 0.3",
        "--rear-distance 1",
        "--rear-plant sweep.wav",
        "--rear-room left.wav",
        "--rear-gain -6",
    ] {
        let expected = studio.render("crosstalk", &input, &format!("--taps 512 {options}"));
        let class =
            if expected.channels() == 4 { "Periphon Crosstalk Dual" } else { "Periphon Crosstalk" };
        let mut instance =
            loaded(class, &studio.preset("crosstalk", &format!("--taps 512 {options}")));
        assert_plays(&mut instance, &input, &expected, options);
        for (other, sound) in &heard {
            assert!(null_db(&expected, sound) > -70.0, "{options} sounds like {other}");
        }
        heard.push((options, expected));
    }
}

#[test]
fn a_measured_pair_brings_each_channel_to_its_own_ear_in_every_layout() {
    let studio = studio();
    for side in [0, 1] {
        let mut input = Signal::silence(RATE, 2, 4_800);
        let fade = periphon_dsp::window::hann(input.frames());
        for (frame, (sample, fade)) in input.channel_mut(side).iter_mut().zip(fade).enumerate() {
            *sample = fade * (0.2 * frame as f64).sin();
        }
        let feeds = studio.render("crosstalk", &input, "--plant left.wav right.wav");
        let ears = convolve(&feeds, &loudspeakers());
        let [near, far] = [side, 1 - side].map(|ear| level::energy(ears.channel(ear)));
        assert!(level::energy_to_db(near / far) > 30.0, "channel {side}");
        for layout in ["--plant aurora.wav", "--plant sweep.wav"] {
            assert_null(&studio.render("crosstalk", &input, layout), &feeds, layout);
        }
        let mirrored = studio.render("crosstalk", &input, "--plant left.wav mirror.wav");
        assert_null(
            &studio.render("crosstalk", &input, "--plant left.wav"),
            &mirrored,
            "one symmetric file",
        );
    }
}

#[test]
fn four_inputs_feed_the_two_dipoles_separately() {
    let (studio, mut input) = (studio(), noise(RATE, 4, 999, 3));
    input.iter_mut().take(2).for_each(|front| front.fill(0.0));
    let expected = studio.render("crosstalk", &input, "");
    let sounding: Vec<bool> = expected.iter().map(|feed| level::peak(feed) > 0.0).collect();
    assert_eq!(sounding, [false, false, true, true]);
    let mut instance = loaded("Periphon Crosstalk Dual", &studio.preset("crosstalk", "--quad"));
    assert_plays(&mut instance, &input, &expected, "--quad");
}

#[test]
fn the_convolver_plays_both_exports_as_the_crosstalk_plays_its_filters() {
    let (studio, input) = (studio(), noise(RATE, 2, 2_000, 4));
    for options in ["--plant left.wav right.wav", "--rear-room sweep.wav", "--warped 256"] {
        for file in ["filters.wav", "filters.conf"] {
            let expected =
                studio.render("crosstalk", &input, &format!("{options} --export {file}"));
            let mut convolver =
                loaded("Periphon Convolver", &studio.preset("convolver", &format!("--ir {file}")));
            let output = convolver.process(&resized(&input, expected.frames()), Blocks::Of(512));
            assert!(null_db(&output, &expected) < -100.0, "{options} as {file}");
        }
    }
}

#[test]
fn switching_to_plain_stereo_leaves_the_input_delayed_by_the_latency() {
    let mut instance = playing(&Class::named("Periphon Crosstalk"));
    let plain = instance.parameter("Plain stereo");
    let (latency, end) = (instance.latency(), SETTLING + 4_000);
    let input = noise(RATE, 2, end + latency, 5);
    let output = instance.automate(&input, Blocks::Random(2), &[plain.change(1_000, 1.0)]);
    let (late, early) =
        (excerpt(&output, SETTLING + latency..end + latency), excerpt(&input, SETTLING..end));
    assert!(late.peak() > 0.01);
    assert_null(&late, &scaled(&early, late.peak() / early.peak()), "plain stereo");
}

#[test]
fn an_unusable_measurement_is_refused_by_name_and_nothing_is_written() {
    let studio = studio();
    studio.wav("in.wav", &noise(RATE, 2, 99, 6));
    studio.wav("twin.wav", &loudspeakers()[0]);
    studio.wav("silent.wav", &Signal::silence(RATE, 2, 99));
    studio.wav("mono.wav", &noise(RATE, 1, 99, 7));
    studio.wav("four.wav", &noise(RATE, 4, 99, 8));
    for (options, file, cause) in [
        ("--plant left.wav twin.wav", "twin.wav", "cannot tell"),
        ("--plant left.wav silent.wav", "silent.wav", "silence"),
        ("--plant mono.wav right.wav", "mono.wav", "2 channels"),
        ("--plant sweep.wav right.wav", "sweep.wav", "alone"),
        ("--room four.wav", "four.wav", "2 channels"),
        ("--sofa left.wav", "left.wav", "SOFA"),
    ] {
        let said = studio.refusal(&format!("crosstalk in.wav {options}"));
        assert!(said.contains(file) && said.contains(cause), "{options}: {said}");
    }
}
