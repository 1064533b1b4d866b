//! The WFIR's built bundle, and the `warp` and `wfir` commands.

use std::process::Command;

use periphon_dsp::{Signal, fft::Complex, fir, level};
use periphon_formats::audio;
use periphon_tests::host::{Blocks, Class, Setup};
use periphon_tests::{
    Scratch, assert_null, convolve, decaying_noise, fail, noise, null_db, packed, preset, read,
    resized, scaled, succeed,
};

use crate::{RATE, playing, sound};

/// `periphon SUBCOMMAND FILE OPTIONS -o SUBCOMMAND.wav`, in the scratch folder.
fn command(scratch: &Scratch, subcommand: &str, file: &str, options: &str) -> Command {
    scratch.command(&format!("{subcommand} {file} {options} -o {subcommand}.wav"))
}

fn wfir(scratch: &Scratch, input: &Signal, options: &str) -> Signal {
    scratch.render("wfir", input, options)
}

/// Warps `response` into warp.wav, and returns what the command printed.
fn warp(scratch: &Scratch, response: &Signal, options: &str) -> String {
    scratch.wav("ir.wav", response);
    succeed(&mut command(scratch, "warp", "ir.wav", options))
}

/// A minimum-phase peak of 9.5 dB at 130 Hz, after `delay` samples.
fn peak(rate: f64, delay: usize) -> Signal {
    let omega = std::f64::consts::TAU * 130.0;
    let transfer = |s: Complex| {
        let s = s / omega;
        (s * s + s * 1.5 + 1.0) / (s * s + s * 0.5 + 1.0)
    };
    Signal::mono(rate, [vec![0.0; delay], fir::analogue(rate, 0.2, transfer)].concat())
}

fn impulse(rate: f64, frames: usize) -> Signal {
    resized(&Signal::mono(rate, vec![1.0]), frames)
}

fn level_at(response: &Signal, hz: f64) -> f64 {
    level::to_db(fir::response_at(response.channel(0), response.rate(), hz).norm())
}

/// The greatest difference in level from 50 Hz to 16 kHz.
fn worst_db(one: &Signal, other: &Signal) -> f64 {
    let grid = (0..=100).map(|step| 50.0 * 320f64.powf(f64::from(step) / 100.0));
    grid.map(|hz| (level_at(one, hz) - level_at(other, hz)).abs()).fold(0.0, f64::max)
}

/// Eq. 4 of Farina et al. (2001), a stage at a time.
fn all_pass_chain(input: &[f64], taps: &[f64], lambda: f64) -> Vec<f64> {
    let (mut stage, mut sum) = (input.to_vec(), vec![0.0; input.len()]);
    for tap in taps {
        let (mut x1, mut y1) = (0.0, 0.0);
        for (x, sum) in stage.iter_mut().zip(&mut sum) {
            *sum += tap * *x;
            (x1, y1) = (*x, x1 + lambda * (y1 - *x));
            *x = y1;
        }
    }
    sum
}

#[test]
fn with_no_set_up_the_sound_passes_unchanged_and_without_latency() {
    let mut instance = playing(&Class::named("Periphon WFIR"));
    let input = noise(RATE, 2, 999, 1);
    assert_null(&instance.process(&input, Blocks::Random(1)), &input, "the default");
    assert_eq!(instance.latency(), 0);
}

#[test]
fn a_lambda_of_zero_is_plain_convolution_in_every_wiring() {
    let scratch = Scratch::default();
    let from = [1, 2].map(|seed| decaying_noise(RATE, 2, 300, seed));
    let (stereo, mono) = (noise(RATE, 2, 999, 3), noise(RATE, 1, 999, 4));
    let only = |channel: usize, taps: &[f64]| {
        let mut channels = vec![Vec::new(); 2];
        channels[channel] = taps.to_vec();
        Signal::new(RATE, channels)
    };
    let (left, right) = (from[0].channel(0), from[0].channel(1));
    let one = Signal::mono(RATE, left.to_vec());
    let four = Signal::new(RATE, from.iter().flat_map(Signal::iter).map(Vec::from).collect());
    let cases = [
        (&mono, one.clone(), "", vec![one.clone()]),
        (&mono, from[0].clone(), "", vec![from[0].clone()]),
        (&stereo, one.clone(), "", vec![only(0, left), only(1, left)]),
        (&stereo, from[0].clone(), "", vec![only(0, left), only(1, right)]),
        (&stereo, four, "", from.to_vec()),
        (&stereo, packed(&from), "--inputs 2", from.to_vec()),
    ];
    for (case, (input, taps, more, responses)) in cases.into_iter().enumerate() {
        scratch.wav("taps.wav", &taps);
        let output = wfir(&scratch, input, &format!("--coefficients taps.wav --lambda 0 {more}"));
        let expected = convolve(input, &responses);
        assert_eq!(output.channels(), expected.channels(), "case {case}");
        assert_null(&output, &expected, format!("case {case}"));
    }
}

#[test]
fn a_column_of_text_plays_as_the_all_pass_chain_at_the_rate_of_the_input() {
    let scratch = Scratch::default();
    scratch.file("taps.txt", b"0.5\n-0.25\n1\n");
    let input = resized(&noise(44_100.0, 1, 999, 1), 1_500);
    let expected = all_pass_chain(input.channel(0), &[0.5, -0.25, 1.0], -0.6);
    let expected = scaled(&Signal::mono(44_100.0, expected), 0.1);
    for rate in ["", "--rate 44100"] {
        let options = format!("--coefficients taps.txt --lambda -0.6 --gain -20 {rate}");
        assert_null(&wfir(&scratch, &input, &options), &expected, options);
    }
}

#[test]
fn forty_two_taps_hold_a_bass_peak_within_0_3_db_and_carry_their_lambda() {
    let (scratch, response) = (Scratch::default(), peak(44_100.0, 0));
    for method in ["fit", "paper"] {
        let options = format!("--lambda 0.9 --taps 42 --method {method} --plain plain.wav");
        let printed = warp(&scratch, &response, &options);
        assert!(printed.contains("No delay") && printed.contains("42 warped taps"), "{printed}");
        let file = audio::read(&scratch.path("warp.wav")).unwrap();
        assert_eq!((file.signal.frames(), file.signal.rate()), (42, 44_100.0));
        assert_eq!(file.tags.lambda, Some(0.9));
        let played = wfir(&scratch, &impulse(44_100.0, 1), "--coefficients warp.wav");
        assert!(null_db(&played, &read(&scratch.path("plain.wav"))) < -100.0, "{method}");
        let error = worst_db(&played, &response);
        assert!(error < 0.3, "{method}: {error} dB");
    }
}

#[test]
fn another_lambda_than_the_marked_one_wins_with_a_warning() {
    let scratch = Scratch::default();
    warp(&scratch, &peak(RATE, 0), "--lambda bark --taps 20");
    let file = audio::read(&scratch.path("warp.wav")).unwrap();
    assert!((file.tags.lambda.unwrap() - 0.7660).abs() < 1e-4, "Smith and Abel (1999)");
    scratch.wav("in.wav", &impulse(RATE, 1));
    let mut run = command(&scratch, "wfir", "in.wav", "--coefficients warp.wav --lambda 0");
    assert!(fail(&mut run, 0).contains("warning: warp.wav was made for λ = 0.766"));
    assert_null(&read(&scratch.path("wfir.wav")), &file.signal, "the taps as a plain FIR");
    assert!(fail(&mut command(&scratch, "warp", "warp.wav", ""), 1).contains("taps already"));
}

#[test]
fn a_delay_is_taken_out_only_where_the_taps_cannot_hold_it() {
    let scratch = Scratch::default();
    let printed = warp(&scratch, &peak(RATE, 480), "--taps 42");
    assert!(printed.contains("480 samples (10.00 ms)"), "{printed}");
    let played = wfir(&scratch, &impulse(RATE, 1), "--coefficients warp.wav");
    assert!(null_db(&played, &peak(RATE, 0)) < -40.0, "the level and the phase stay");
    assert!(warp(&scratch, &peak(RATE, 480), "--taps 42 --timing keep").contains("No delay"));
    for timing in ["best-delay", "minimum-phase"] {
        warp(&scratch, &peak(RATE, 480), &format!("--lambda 0.9 --taps 64 --timing {timing}"));
        let played = wfir(&scratch, &impulse(RATE, 1), "--coefficients warp.wav");
        assert!(worst_db(&played, &peak(RATE, 0)) < 0.3, "{timing}");
    }

    let short = resized(&peak(RATE, 30), 100);
    assert!(warp(&scratch, &short, "--lambda 0 --taps 128").contains("No delay"));
    let taps = read(&scratch.path("warp.wav"));
    assert_eq!(taps.frames(), 128);
    assert!(null_db(&taps, &short) < -80.0);
}

#[test]
fn a_matrix_keeps_its_paths_through_warp() {
    let scratch = Scratch::default();
    let from = [1, 2].map(|seed| decaying_noise(RATE, 2, 16, seed));
    warp(&scratch, &packed(&from), "--inputs 2 --lambda 0.3 --taps 80 --method paper");
    let input = noise(RATE, 2, 999, 3);
    let output = wfir(&scratch, &input, "--coefficients warp.wav");
    assert!(null_db(&output, &convolve(&input, &from)) < -90.0);
}

#[test]
fn the_equaliser_flattens_a_loudspeaker_within_its_range_only() {
    let (scratch, loudspeaker) = (Scratch::default(), peak(RATE, 200));
    scratch.wav("ir.wav", &loudspeaker);
    let options = "--ir ir.wav --equalise --taps 96 --boost 6 --smoothing 0.1 --to 12000 --from";
    let excess = |from: &str| {
        let heard = wfir(&scratch, &loudspeaker, &format!("{options} {from}"));
        level_at(&heard, 130.0) - level_at(&heard, 3_000.0)
    };
    assert!(excess("30").abs() < 0.5, "{}", excess("30"));
    assert!((excess("800") - level::to_db(3.0)).abs() < 1.0, "{}", excess("800"));
}

#[test]
fn the_plugin_plays_as_the_command_and_sounds_the_same_at_other_rates() {
    let (scratch, class) = (Scratch::default(), Class::named("Periphon WFIR"));
    warp(&scratch, &peak(RATE, 0), "--lambda 0.9 --taps 42");
    let state = scratch.preset("wfir", "--coefficients warp.wav --gain -6");
    let at_home = wfir(&scratch, &impulse(RATE, 1), "--coefficients warp.wav --gain -6");
    for rate in [RATE, 44_100.0, 96_000.0, 192_000.0] {
        let mut instance = class.open(&state, Setup::live(rate));
        let input = resized(&noise(rate, 2, 999, 1), 4_000);
        let expected = resized(&wfir(&scratch, &input, "--coefficients warp.wav --gain -6"), 4_000);
        assert_null(&instance.process(&input, Blocks::Random(2)), &expected, rate);
        instance.reset();
        let response = instance.process(&impulse(rate, 20_000), Blocks::Of(512));
        let error = worst_db(&response, &at_home);
        assert!(error < 0.1, "{error} dB at {rate} Hz");
        assert_eq!((instance.latency(), instance.allocations()), (0, 0));
    }
}

#[test]
fn a_preset_plays_without_its_file_and_survives_being_saved() {
    let (scratch, class) = (Scratch::default(), Class::named("Periphon WFIR"));
    let response = scratch.wav("ir.wav", &peak(RATE, 0));
    let state = preset("wfir", &[&response], &["--taps", "42"]);
    std::fs::remove_file(response).unwrap();
    let [mut first, mut second] = [(); 2].map(|()| playing(&class));
    first.load(&state);
    second.load(&first.save());
    assert_null(&sound(&mut second), &sound(&mut first), "the saved state");
    let played = first.process(&impulse(RATE, 20_000), Blocks::Of(512));
    assert!(worst_db(&played, &peak(RATE, 0)) < 0.3);
}

#[test]
fn unusable_filters_are_refused_with_the_remedy() {
    let scratch = Scratch::default();
    scratch.wav("in.wav", &noise(RATE, 1, 99, 1));
    for (name, channels, frames) in [("long", 1, 1_025), ("three", 3, 9), ("four", 4, 9)] {
        scratch.wav(&format!("{name}.wav"), &noise(RATE, channels, frames, 2));
    }
    scratch.wav("silent.wav", &Signal::silence(RATE, 1, 9));
    scratch.wav("half.wav", &Signal::new(RATE, vec![vec![1.0], vec![0.0]]));
    for (options, code, remedy) in [
        ("--coefficients in.wav", 1, "with --lambda"),
        ("--coefficients long.wav --lambda 0.5", 1, "warp it as a response"),
        ("--coefficients three.wav --lambda 0.5", 1, "one, two or four"),
        ("--coefficients four.wav --lambda 0.5", 1, "take 2"),
        ("--coefficients in.wav --lambda 0.5 --inputs 2", 1, "leave --inputs out"),
        ("--coefficients in.wav --lambda 0.5 --rate 8000", 1, "for text"),
        ("--coefficients in.wav --lambda 1", 2, "-0.99 to 0.99"),
        ("--ir in.wav --taps 1025", 2, "1024"),
        ("--ir in.wav --equalise --from 900 --to 200", 1, "start it lower"),
        ("--ir silent.wav", 1, "only silence"),
        ("--ir half.wav --equalise", 1, "measure it again"),
        ("--ir four.wav --equalise", 1, "Crosstalk"),
    ] {
        let message = fail(&mut command(&scratch, "wfir", "in.wav", options), code);
        assert!(message.contains(remedy), "{options}: {message}");
    }
    assert!(!scratch.path("wfir.wav").exists());
}
