//! The two reverbs on a stereo track.

use periphon_dsp::{Signal, level};
use periphon_spatial::{Direction, harmonics};
use periphon_tests::host::{Blocks, Class};
use periphon_tests::{
    Scratch, assert_null, convolve, decaying_noise, excerpt, listener, noise, resized,
};

use crate::{RATE, assert_plays, loaded, playing};

const CLASSES: [(&str, &str); 2] =
    [("convolver", "Periphon Convolver Stereo"), ("auralizer", "Periphon Auralizer Stereo")];

/// Two seconds of a mix whose sides are much alike, with little treble.
fn mix() -> Signal {
    let mut mix = periphon_rooms::music::dry(RATE);
    mix.resize(96_000);
    let side = |sign: f64| {
        let own = mix.channel(0);
        own.iter()
            .zip(own.iter().cycle().skip(30_000))
            .map(|(mid, side)| mid + 0.38 * sign * side)
            .collect()
    };
    Signal::new(RATE, vec![side(1.0), side(-1.0)])
}

#[test]
fn a_new_stereo_instance_is_a_wide_reverb_as_loud_as_the_track_that_keeps_left_on_the_left() {
    for (_, name) in CLASSES {
        let mut instance = playing(&Class::named(name));
        let played = instance.process(&mix(), Blocks::Of(512));
        let change = listener::loudness(&played) - listener::loudness(&mix());
        assert!(change.abs() < 3.0, "{name}: {change} LU");

        instance.reset();
        let click = resized(&Signal::mono(RATE, vec![1.0]).with_channels(2), 48_000);
        let response = instance.process(&click, Blocks::Of(512));
        let [early, late] = [0..2400, 9600..48_000].map(|part| excerpt(&response, part));
        assert!(level::energy(early.channel(0)) > 2.0 * level::energy(early.channel(1)), "{name}");
        let [left, right] = [0, 1].map(|side| late.channel(side));
        let correlation =
            level::dot(left, right) / (level::energy(left) * level::energy(right)).sqrt();
        assert!(correlation.abs() < 0.3, "{name}: {correlation}");
    }
}

#[test]
fn any_kind_of_response_plays_on_both_sides_as_loud_as_the_track() {
    let scratch = Scratch::default();
    for (channels, format) in
        [(1, "plain"), (2, "plain"), (4, "plain"), (6, "plain"), (4, "fuma"), (16, "ambix")]
    {
        scratch.wav("hall.wav", &decaying_noise(RATE, channels, 12_000, 5));
        for ((plugin, name), pair) in CLASSES.into_iter().zip(["--width 60", "--inputs 2"]) {
            let state = scratch.preset(
                plugin,
                &format!("--preset default --ir hall.wav --ir-format {format} {pair}"),
            );
            let played = loaded(name, &state).process(&mix(), Blocks::Of(512));
            let change = listener::loudness(&played) - listener::loudness(&mix());
            let balance = level::energy_to_db(
                level::energy(played.channel(0)) / level::energy(played.channel(1)),
            );
            assert!(
                change.abs() < 3.0 && balance.abs() < 6.0,
                "{name}, {channels} {format}: {change} LU, {balance} dB"
            );
        }
    }
}

#[test]
fn true_stereo_plays_as_its_four_filters_in_both_reverbs() {
    let (scratch, hall, input) =
        (Scratch::default(), decaying_noise(RATE, 4, 6000, 5), noise(RATE, 2, 3000, 1));
    scratch.wav("hall.wav", &hall);
    let row =
        |first: usize| Signal::new(RATE, hall.iter().skip(first).take(2).map(Vec::from).collect());
    let expected = convolve(&input, &[row(0), row(2)]);
    let state = scratch.preset("convolver", "--ir hall.wav --ir-format plain --width 60");
    assert_plays(&mut loaded(CLASSES[0].1, &state), &input, &expected, "Convolver");
    let played =
        scratch.render("auralize", &input, "--ir hall.wav --ir-format plain --layout stereo");
    assert_null(&played, &expected, "Auralizer");
}

#[test]
fn the_microphone_pair_hears_a_plane_wave_by_its_pattern_and_the_dry_track_stays_as_it_is() {
    let (scratch, input) = (Scratch::default(), noise(RATE, 1, 1000, 1));
    let wave = harmonics::evaluate(Direction::from_degrees(20.0, 0.0), 2);
    scratch.wav("wave.wav", &Signal::new(RATE, wave.into_iter().map(|gain| vec![gain]).collect()));
    let options = "--ir wave.wav --ir-format ambix --layout stereo --pair-angle 120 --pair-directivity 1 --yaw 10";
    let cardioids = [30.0_f64, 90.0].map(|off_axis| vec![0.5 + 0.5 * off_axis.to_radians().cos()]);
    let expected = convolve(&input, &[Signal::new(RATE, cardioids.into())]);
    assert_null(&scratch.render("convolve", &input, options), &expected, "wet");

    let track = noise(RATE, 2, 1000, 2);
    for (layout, latency) in [("stereo", 0), ("headphones", 64)] {
        let dry = scratch.render("convolve", &track, &format!("--layout {layout} --mix 0"));
        assert_null(&dry.skip(latency), &track, layout);
    }
}

#[test]
fn the_binaural_output_is_what_a_decoder_makes_of_the_scene() {
    let (scratch, track) = (Scratch::default(), noise(RATE, 2, 2000, 2));
    let scene = scratch.render("convolve", &track, "--room studio --yaw 30");
    let expected = scratch.render("decode", &scene, "");
    let state = scratch.preset("convolver", "--room studio --yaw 30 --layout headphones");
    assert_plays(&mut loaded(CLASSES[0].1, &state), &track, &expected, "binaural");
}
