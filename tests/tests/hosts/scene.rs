//! A scene mixed and decoded by the built bundles, against the same through the commands.

use periphon_dsp::{Signal, graphic, level};
use periphon_tests::host::Blocks;
use periphon_tests::{Scratch, assert_null, decaying_noise, excerpt, noise, resized, sum};

use crate::encoder::{refusal, run};
use crate::{RATE, SETTLING, loaded};

#[test]
fn two_encoders_and_a_convolver_into_a_decoder_match_the_commands() {
    let scratch = Scratch::default();
    scratch.wav("hall.wav", &decaying_noise(RATE, 16, 5000, 9));
    let tracks = [
        ("Encoder", "encode", "--azimuth 35.26 --elevation 10 --order 3"),
        ("Encoder", "encode", "--azimuth -150 --elevation -40 --order 3"),
        ("Convolver", "convolve", "--ir hall.wav --ir-format ambix"),
    ];
    let dry = |track: usize| resized(&noise(RATE, 1, 9000, track as u64), 24_000);
    let on_files = tracks
        .iter()
        .enumerate()
        .map(|(n, (_, verb, options))| scratch.render(verb, &dry(n), options));
    let scene = sum(on_files);

    for class in ["", " Pairs"] {
        let mix = sum(tracks.iter().enumerate().map(|(n, (name, _, options))| {
            let mut plugin = loaded(
                &format!("Periphon {name}{class}"),
                &scratch.preset(&name.to_lowercase(), options),
            );
            plugin.process(&dry(n), Blocks::Random(n as u64))
        }));
        for options in [
            "--layout headphones",
            "--layout cube --gamma 1.5",
            "--layout 7.1.4 --crossover 90 --near-field on",
            "--layout incidence-13 --method vbap",
        ] {
            let mut decoder =
                loaded(&format!("Periphon Decoder{class}"), &scratch.preset("decoder", options));
            let played = decoder.process(&mix, Blocks::Random(7));
            let expected = resized(&scratch.render("decode", &scene, options), played.frames());
            let depth = assert_null(&played, &expected, format!("{options}{class}"));
            println!("{options}{class}: {depth:.1} dB");
        }
    }
}

#[test]
fn moving_the_curve_while_a_tone_plays_makes_no_click_and_keeps_the_latency() {
    let scratch = Scratch::default();
    let shelf = |g2: f64| {
        scratch.file("shelf.txt", format!("1 {g2}\n").repeat(graphic::BANDS).as_bytes());
        scratch.preset("decoder", "--layout quad --order 1 --shelf shelf.txt")
    };
    let step = std::f64::consts::TAU * 200.0 / RATE;
    let tone: Vec<f64> = (0..4 * SETTLING).map(|n| (step * n as f64).sin()).collect();
    let silence = vec![0.0; tone.len()];
    let front = Signal::new(RATE, vec![tone.clone(), silence.clone(), silence, tone]);

    let mut decoder = loaded("Periphon Decoder", &shelf(0.0));
    let (latency, restarts) = (decoder.latency(), decoder.restart_requests());
    let mut feed = Vec::new();
    for (part, g2) in [0.0, 2.0, 0.5, 3.0].into_iter().enumerate() {
        decoder.load(&shelf(g2));
        let input = excerpt(&front, part * SETTLING..(part + 1) * SETTLING);
        feed.extend(decoder.process(&input, Blocks::Of(64)).channel(0));
        let expected = (1.0 + g2 * 0.5f64.sqrt()) / 2.0;
        assert!((level::peak(&feed[feed.len() - 1000..]) - expected).abs() < 1e-3);
    }
    // A steady sine obeys x[n+1] + x[n−1] = 2·cos(step)·x[n], and a click breaks that.
    let break_at = |x: &[f64]| (x[0] + x[2] - 2.0 * step.cos() * x[1]).abs();
    let worst = feed[SETTLING / 2..].windows(3).map(break_at).fold(0.0, f64::max);
    assert!(level::to_db(worst) < -60.0, "{worst}");
    assert_eq!((decoder.latency(), decoder.restart_requests()), (latency, restarts));
}

#[test]
fn a_horizontal_fuma_file_decodes_as_the_full_set_with_no_height() {
    let horizontal = noise(RATE, 5, 500, 4);
    let mut full = Signal::silence(RATE, 9, 500);
    for (from, to) in [0, 1, 2, 7, 8].into_iter().enumerate() {
        full.channel_mut(to).copy_from_slice(horizontal.channel(from));
    }
    let options = "--layout hexagon --format fuma";
    assert_null(&run("decode", &horizontal, options), &run("decode", &full, options), "WXYUV");
}

#[test]
fn an_unknown_layout_is_answered_with_the_known_ones() {
    assert!(refusal("decode", 4, "--layout cub").contains("cube"));
}
