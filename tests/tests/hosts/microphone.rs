//! The Microphone's built bundle and its command.

use periphon_dsp::Signal;
use periphon_tests::host::Blocks;
use periphon_tests::{Scratch, assert_null, noise};

use crate::encoder::{plane_waves, refusal, run};
use crate::{RATE, loaded};

/// `sound` at each of these gains.
fn copies(sound: &Signal, gains: &[f64]) -> Signal {
    let copy = |gain: &f64| sound.channel(0).iter().map(|sample| gain * sample).collect();
    Signal::new(RATE, gains.iter().map(copy).collect())
}

#[test]
fn the_command_and_its_preset_are_equation_8_whatever_the_higher_orders_hold() {
    let options = "--azimuth -60 --elevation 30 --directivity 1.4";
    let scene = noise(RATE, 16, 999, 1);
    let (d, [x, y, z]) = (1.4, [0.75f64.sqrt() / 2.0, -0.75, 0.5]);
    let sample = |frame: usize| {
        let at = |acn| scene.channel(acn)[frame];
        ((2.0 - d) * at(0) + d * (x * at(3) + y * at(1) + z * at(2))) / 2.0
    };
    let expected = Signal::new(RATE, vec![(0..scene.frames()).map(sample).collect()]);
    assert_null(&run("mic", &scene, options), &expected, "the command");

    let state = Scratch::default().preset("microphone", options);
    for name in ["Periphon Microphone", "Periphon Microphone Wide", "Periphon Microphone Pairs"] {
        let output = loaded(name, &state).process(&scene, Blocks::Random(2));
        assert!(periphon_tests::null_db(&output, &expected) < -80.0, "{name}");
    }
}

#[test]
fn arrays_and_lists_hear_a_sound_from_the_left_as_their_patterns_say() {
    let sound = noise(RATE, 1, 999, 2);
    let (scene, half) = (plane_waves(&sound, &[(90.0, 0.0)], 3), 0.5f64.sqrt());
    let cases: [(&str, &[f64]); 5] = [
        ("--array xy", &[0.5 + half / 2.0, 0.5 - half / 2.0]),
        ("--array blumlein", &[half, -half]),
        ("--array ms", &[0.5, 1.0]),
        ("--layout quad --directivity 2", &[half, half, -half, -half]),
        ("--azimuth 0,0,90 --beam-order 1,3,3 --gain 0,0,-20", &[0.5, 0.125, 0.1]),
    ];
    for (options, gains) in cases {
        assert_null(&run("mic", &scene, options), &copies(&sound, gains), options);
    }
}

#[test]
fn a_layout_file_gives_each_loudspeaker_a_microphone_on_its_channel() {
    let entry = |azimuth, channel| {
        serde_json::json!({
            "Azimuth": azimuth, "Elevation": 0, "Radius": 2, "IsImaginary": false,
            "Channel": channel, "Gain": 1,
        })
    };
    let layout = serde_json::json!({
        "LoudspeakerLayout": { "Loudspeakers": [entry(90, 3), entry(-90, 1)] },
    });
    let scratch = Scratch::default();
    scratch.file("sides.json", layout.to_string().as_bytes());
    let sound = noise(RATE, 1, 999, 3);
    let scene = plane_waves(&sound, &[(90.0, 0.0)], 1);
    let output = scratch.render("mic", &scene, "--layout sides.json");
    assert_null(&output, &copies(&sound, &[-0.4, 0.0, 1.0]), "D = 1.4");
}

#[test]
fn too_many_microphones_and_unknown_layouts_are_refused_with_the_remedy() {
    for (options, remedy) in [
        ("--azimuth 1,2,3,4,5,6,7,8,9", "from 1 to 8"),
        ("--layout 7.1.4", "use the Decoder"),
        ("--layout nowhere", "quad"),
        ("--array xy --gain 1,2,3", "one for each"),
    ] {
        let message = refusal("mic", 4, options);
        assert!(message.contains(remedy), "{options}: {message}");
    }
}
