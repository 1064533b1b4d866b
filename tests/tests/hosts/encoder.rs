//! The Encoder's built bundle and its command.

use periphon_dsp::Signal;
use periphon_spatial::{Direction, harmonics};
use periphon_tests::host::{Blocks, Class};
use periphon_tests::{Scratch, assert_null, noise};

use crate::{RATE, assert_plays, loaded, playing};

/// The channels of `input` as plane waves from these azimuths and elevations.
pub fn plane_waves(input: &Signal, directions: &[(f64, f64)], order: usize) -> Signal {
    let mut scene = Signal::silence(RATE, harmonics::channels(order), input.frames());
    for (samples, &(azimuth, elevation)) in input.iter().zip(directions) {
        let gains = harmonics::evaluate(Direction::from_degrees(azimuth, elevation), order);
        for (channel, gain) in scene.iter_mut().zip(gains) {
            channel.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
        }
    }
    scene
}

/// What a command makes of `input`.
pub fn run(command: &str, input: &Signal, options: &str) -> Signal {
    Scratch::default().render(command, input, options)
}

/// Why a command refuses a file of so many channels.
pub fn refusal(command: &str, channels: usize, options: &str) -> String {
    let scratch = Scratch::default();
    scratch.wav("in.wav", &noise(RATE, channels, 10, 1));
    scratch.refusal(&format!("{command} in.wav {options}"))
}

#[test]
fn a_new_instance_plays_stereo_from_30_degrees_each_side_without_latency() {
    let input = noise(RATE, 2, 2_000, 1);
    for name in ["Periphon Encoder", "Periphon Encoder Wide", "Periphon Encoder Pairs"] {
        let output = playing(&Class::named(name)).process(&input, Blocks::Random(1));
        assert_null(&output, &plane_waves(&input, &[(30.0, 0.0), (-30.0, 0.0)], 3), name);
    }
}

#[test]
fn the_command_and_its_preset_pan_mono_stereo_and_several_sources_alike() {
    let cases: [(&str, &[(f64, f64)]); 3] = [
        ("--azimuth -100 --elevation -20", &[(-100.0, -20.0)]),
        ("--azimuth 90 --width 40", &[(110.0, 0.0), (70.0, 0.0)]),
        ("--azimuth -10,20,270 --elevation 15", &[(-10.0, 15.0), (20.0, 15.0), (-90.0, 15.0)]),
    ];
    for (options, directions) in cases {
        let (input, options) =
            (noise(RATE, directions.len(), 999, 2), format!("{options} --order 7"));
        let expected = plane_waves(&input, directions, 7);
        assert_null(&run("encode", &input, &options), &expected, &options);
        let state = Scratch::default().preset("encoder", &options);
        assert_plays(&mut loaded("Periphon Encoder Wide", &state), &input, &expected, &options);
    }
}

#[test]
fn the_command_mirrors_turns_and_converts_a_scene_and_keeps_its_order() {
    let sound = noise(RATE, 1, 999, 3);
    let fuma = run("encode", &sound, "--azimuth 50 --elevation 10 --order 2 --out-format fuma");
    let turned = run("encode", &fuma, "--format fuma --mirror left-right,up-down --yaw -20");
    assert_eq!(turned.channels(), 9);
    assert_null(&turned, &plane_waves(&sound, &[(-70.0, -10.0)], 2), "the turned scene");
}

#[test]
fn options_that_do_not_suit_the_file_are_refused_with_the_remedy() {
    for (channels, options, remedy) in [
        (4, "--azimuth 30", "--format"),
        (4, "--format ambix --azimuth 30", "--yaw"),
        (1, "--azimuth 30 --yaw 10", "are for a B-format input"),
        (3, "--azimuth 1,2,3 --elevation 1,2", "one for each"),
        (3, "--azimuth 1,2", "has 3 channels"),
    ] {
        let message = refusal("encode", channels, options);
        assert!(message.contains(remedy), "{options}: {message}");
    }
}

/// With a constant input the output is the gains themselves. No third-order harmonic changes by more
/// than 3 for each radian (Bernstein's inequality), which bounds the step from frame to frame.
#[test]
fn automation_across_the_back_and_over_a_pole_takes_the_short_way_without_a_click() {
    let glide_frames = 0.02 * RATE;
    for (from, to) in [((175.0, 0.0), (-175.0, 0.0)), ((20.0, 85.0), (-160.0, 85.0))] {
        let options = format!("--azimuth {} --elevation {}", from.0, from.1);
        let mut instance =
            loaded("Periphon Encoder", &Scratch::default().preset("encoder", &options));
        let change = instance.change(1_000, "Azimuth", &f64::to_string(&to.0));
        let input = Signal::new(RATE, vec![vec![1.0; 3_000]]);
        let output = instance.automate(&input, Blocks::Random(4), &[change]);

        let steps = output.iter().flat_map(|gains| gains.windows(2).map(|two| two[1] - two[0]));
        let largest = steps.map(f64::abs).fold(0.0, f64::max);
        assert!(largest < 3.0 * 10f64.to_radians() / glide_frames, "a step of {largest}");
        let end = harmonics::evaluate(Direction::from_degrees(to.0, to.1), 3);
        assert!(output.iter().zip(end).all(|(gains, end)| (gains[2_999] - end).abs() < 1e-5));
        for frame in 0..output.frames() {
            let velocity: f64 = (1..4).map(|acn| output.channel(acn)[frame].powi(2)).sum();
            assert!((velocity - 1.0).abs() < 1e-4, "the source leaves the sphere at {frame}");
        }
    }
}

#[test]
fn a_spherical_microphone_plays_in_the_wide_class_as_in_the_command() {
    let (scratch, options) = (Scratch::default(), "--a-format --microphone zm1");
    let input = periphon_tests::resized(&noise(RATE, 19, 2_000, 1), 6_000);
    let class = Class::named("Periphon Encoder Wide");
    let mut instance =
        class.open(&scratch.preset("encoder", options), periphon_tests::host::Setup::live(RATE));
    let played = instance.process(&input, Blocks::Random(1)).with_channels(16);
    let rendered =
        periphon_tests::resized(&scratch.render("encode", &input, options), played.frames());
    assert!(rendered.channels() == 16 && rendered.peak() > 0.1);
    assert_null(&played, &rendered, class);
}
