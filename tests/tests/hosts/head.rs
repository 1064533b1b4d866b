//! The head's pose, from the command, the host and a tracker; the headphone EQ; and UHJ.

use std::net::UdpSocket;

use periphon_dsp::{Signal, fir, level};
use periphon_spatial::{Direction, harmonics};
use periphon_tests::host::{Blocks, Class, Instance, Setup, State};
use periphon_tests::{Scratch, assert_null, noise, null_db, resized};

use crate::{RATE, assert_plays, eventually, loaded};

/// With the head 30° left, 20° up and 10° over to the right, the front is heard from here.
const POSE: &str = "--pose 30,20,10";
const HEARD: (f64, f64) = (-33.754, -11.822);

fn from(sound: &Signal, (azimuth, elevation): (f64, f64)) -> Signal {
    let gains = harmonics::evaluate(Direction::from_degrees(azimuth, elevation), 3);
    Signal::new(
        RATE,
        gains.iter().map(|gain| sound.channel(0).iter().map(|it| gain * it).collect()).collect(),
    )
}

/// A free port, and a way to send that pose to it in ADM-OSC.
fn tracker() -> (u16, impl Fn()) {
    let [free, socket] = [0; 2].map(|_| UdpSocket::bind("127.0.0.1:0").unwrap());
    let address = free.local_addr().unwrap();
    let packet = [
        &b"/adm/lis/ypr\0\0\0\0,fff\0\0\0\0"[..],
        &[30.0, 20.0, 10.0].map(f32::to_be_bytes).concat(),
    ]
    .concat();
    (address.port(), move || drop(socket.send_to(&packet, address)))
}

/// Within 0.1° at third order.
fn sounds_like(instance: &mut Instance, input: &Signal, expected: &Signal) -> bool {
    null_db(&instance.process(&resized(input, expected.frames()), Blocks::Of(256)), expected)
        < -48.0
}

#[test]
fn a_pose_turns_the_scene_against_the_head_after_its_own_rotation() {
    let (scratch, sound) = (Scratch::default(), noise(RATE, 1, 2000, 1));
    let (scene, options) = (from(&sound, (-70.0, 0.0)), format!("--yaw 70 {POSE}"));
    let heard = scratch.render("decode", &scene, &options);
    assert!(null_db(&heard, &scratch.render("decode", &from(&sound, HEARD), "")) < -60.0);
    assert_plays(
        &mut loaded("Periphon Decoder", &scratch.preset("decoder", &options)),
        &scene,
        &heard,
        "the plugin",
    );
}

#[test]
fn the_auralizer_turns_its_hall_and_is_the_ambisonic_method_straight_ahead() {
    let (scratch, sound) = (Scratch::default(), noise(RATE, 1, 2000, 1));
    let click = Signal::mono(RATE, [vec![0.0; 50], vec![1.0], vec![0.0; 500]].concat());
    scratch.wav("front.wav", &from(&click, (0.0, 0.0)));
    scratch.wav("aside.wav", &from(&click, HEARD));
    let play = |input, options: &str| scratch.render("auralize", input, options);
    let turned = play(&sound, &format!("--ir front.wav --ir-format ambix {POSE}"));
    assert!(
        null_db(&turned, &play(&sound, "--ir aside.wav --ir-format ambix --method ambisonic"))
            < -60.0
    );

    let mut surround = noise(RATE, 6, 2000, 2);
    surround.channel_mut(3).fill(0.0);
    // The surrounds are shortened before the HRTF and not after it, which may be worth a quarter of a dB.
    for (input, most_db) in [(&noise(RATE, 2, 2000, 2), -110.0), (&surround, -30.0)] {
        let options = "--room studio --loudness --mix 70 --method ambisonic";
        assert!(
            null_db(&play(input, &format!("{options} --pose 0,0,0")), &play(input, options))
                < most_db
        );
    }
}

#[test]
fn two_plugins_follow_one_tracker_and_a_bounce_ignores_it() {
    let (scratch, sound, (port, send)) = (Scratch::default(), noise(RATE, 1, 2000, 1), tracker());
    let (scene, hall) = (from(&sound, (0.0, 0.0)), "--room studio --inputs 1");
    let state = scratch.preset("decoder", &format!("--tracker {port}"));
    let mut decoder = loaded("Periphon Decoder", &state);
    let mut auralizer = loaded(
        "Periphon Auralizer",
        &scratch.preset("auralizer", &format!("{hall} --tracker {port}")),
    );
    let cases = [
        (&mut decoder, &scene, scratch.render("decode", &from(&sound, HEARD), "")),
        (&mut auralizer, &sound, scratch.render("auralize", &sound, &format!("{hall} {POSE}"))),
    ];
    for (instance, input, expected) in cases {
        eventually(|| (send(), sounds_like(instance, input, &expected)).1);
        assert_eq!(instance.allocations(), 0);
    }
    let mut bounce = Class::named("Periphon Decoder").open(&state, Setup::offline(RATE));
    assert_plays(&mut bounce, &scene, &scratch.render("decode", &scene, ""), "a bounce");
}

#[test]
fn a_packet_is_heard_in_full_within_10_ms_of_its_block_and_makes_no_click() {
    let (scratch, (port, send)) = (Scratch::default(), tracker());
    let mut decoder =
        loaded("Periphon Decoder", &scratch.preset("decoder", &format!("--tracker {port}")));
    // A tone with whole periods in each block.
    let step = std::f64::consts::TAU / 32.0;
    let steady =
        Signal::mono(RATE, (0..2048).map(|frame| (step * f64::from(frame)).sin()).collect());
    let mut play =
        || decoder.process(&from(&steady, (0.0, 0.0)), Blocks::Of(2048)).with_channels(2);
    let (_, before, mut during) = (play(), play(), play());
    eventually(|| {
        send();
        during = play();
        null_db(&during, &before) > -100.0
    });
    let after = play();
    let [before, during, after] = [&before, &during, &after].map(|it| it.channel(0));
    let apart =
        |a: &[f64], b: &[f64]| level::peak(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b)));
    let whole = apart(before, after);
    // What a steady tone does not predict. A switch would leave a good part of the whole.
    let clicks =
        Vec::from_iter(during.windows(3).map(|it| it[0] - 2.0 * step.cos() * it[1] + it[2]));
    let shares = [apart(&during[480..], &after[480..]), level::peak(&clicks)].map(|it| it / whole);
    assert!(shares[0] < 0.02 && shares[1] < 0.01, "{shares:?}");
}

#[test]
fn no_project_can_open_the_port_to_other_devices() {
    let state = State::parse(&Scratch::default().preset("decoder", ""));
    let stored = state.edited(|it| it["settings"]["tracking"]["from_network"] = true.into());
    let settings: periphon_decoder_recipe::Decoder =
        periphon_recipe::state::decode(stored.text()).unwrap();
    assert!(!settings.tracking.from_network && !settings.tracking.on);
}

#[test]
fn the_headphone_eq_filters_all_that_either_plugin_plays() {
    let scratch = Scratch::default();
    scratch.file("cut.txt", b"Preamp: -3 dB\nFilter 1: ON PK Fc 2000 Hz Gain -7 dB Q 1\n");
    let click = Signal::mono(RATE, vec![1.0]);
    for (plugin, command, input, options) in [
        ("Decoder", "decode", from(&click, (20.0, 0.0)), "--order 3"),
        ("Auralizer", "auralize", click.clone(), "--room studio --inputs 1 --mix 50"),
        ("Auralizer", "auralize", click.clone(), "--room studio --inputs 1 --pose 10,0,0"),
    ] {
        let with = format!("{options} --headphone-eq cut.txt");
        let [plain, equalised] = [options, &with].map(|it| scratch.render(command, &input, it));
        for ear in 0..2 {
            let [before, after] =
                [&plain, &equalised].map(|it| fir::response_at(it.channel(ear), RATE, 2000.0));
            assert!((level::to_db((after / before).norm()) + 10.0).abs() < 0.01);
        }
        let state = scratch.preset(&plugin.to_lowercase(), &with);
        assert_plays(
            &mut loaded(&format!("Periphon {plugin}"), &state),
            &input,
            &equalised,
            plugin,
        );
    }
    let scratch = Scratch::default();
    scratch.file("loud.txt", b"Preamp: 20 dB\nFilter 1: ON PK Fc 2000 Hz Gain 20 dB Q 1\n");
    scratch.wav("scene.wav", &from(&click, (0.0, 0.0)));
    assert!(scratch.refusal("decode scene.wav --headphone-eq loud.txt").contains("by 40 dB"));
}

#[test]
fn headphones_that_were_measured_in_sofa_are_made_flat_on_average() {
    // Two seatings of each side: a treble cut of 1 + z⁻¹ / 2 on the left, and flat at 1.5 on the right.
    let (scratch, mut file) = (Scratch::default(), hdf5_pure::FileBuilder::new());
    file.set_attr("SOFAConventions", hdf5_pure::AttrValue::AsciiString("SimpleHeadphoneIR".into()));
    file.create_dataset("Data.SamplingRate").with_f64_data(&[RATE]);
    let responses = [[1.0, 0.5, 0.0], [1.5, 0.0, 0.0], [0.0, -1.0, -0.5], [0.0, 0.0, 1.5]];
    file.create_dataset("Data.IR").with_f64_data(responses.as_flattened()).with_shape(&[2, 2, 3]);
    let eq =
        periphon_formats::headphone_eq::read(&scratch.file("own.sofa", &file.finish().unwrap()));
    let (matrix, mut heard) = (eq.unwrap().matrix(RATE), Vec::new());
    for (ear, hz) in [(0, 100.0), (0, 4000.0), (0, 12_000.0), (1, 100.0), (1, 12_000.0)] {
        let both = [&matrix.response(ear, ear)[..], &responses[ear]]
            .map(|it| fir::response_at(it, RATE, hz));
        heard.push(level::to_db((both[0] * both[1]).norm()));
    }
    assert!(heard.iter().all(|it| (it - heard[0]).abs() < 0.2), "{heard:?}");
}

#[test]
fn uhj_has_the_published_phase_and_the_plugins_play_as_the_commands() {
    let (scratch, scene) = (Scratch::default(), from(&Signal::mono(RATE, vec![1.0]), (90.0, 0.0)));
    let pair = scratch.render("decode", &scene, "--layout uhj");
    let [left, right] = [0, 1].map(|side| fir::response_at(pair.channel(side), RATE, 700.0));
    assert!(
        (left.norm() - 0.9489).abs() < 1e-3
            && ((left / right).arg().to_degrees() + 98.2).abs() < 0.2
    );
    let mut decoder = loaded("Periphon Decoder", &scratch.preset("decoder", "--layout uhj"));
    assert_null(&decoder.process(&resized(&scene, pair.frames()), Blocks::Random(1)), &pair, "UHJ");
    assert_eq!(decoder.latency(), 2048);
    for options in ["--format uhj --yaw 10", "--format super-stereo --stereo-width 0.6"] {
        let mut encoder = loaded("Periphon Encoder", &scratch.preset("encoder", options));
        assert_plays(&mut encoder, &pair, &scratch.render("encode", &pair, options), options);
    }
}
