//! `periphon sweep` and `periphon deconvolve`, end to end.

use std::path::PathBuf;

use periphon_dsp::{Signal, fir, level};
use periphon_formats::audio;
use periphon_tests::{Scratch, convolve, fail, periphon, read, resized, succeed};

use crate::RATE;

/// Writes an excitation, and returns its path.
fn excitation(scratch: &Scratch, options: &[&str]) -> PathBuf {
    let path = scratch.path("sweep.wav");
    succeed(periphon("sweep").args(["--seconds", "1"]).args(options).arg("-o").arg(&path));
    path
}

/// A channel for each path, which is a delay in samples and a gain.
fn paths(paths: &[(usize, f64)]) -> Signal {
    let channel = |&(delay, gain): &(usize, f64)| [vec![0.0; delay], vec![gain]].concat();
    resized(&Signal::new(RATE, paths.iter().map(channel).collect()), 24_000)
}

/// Plays an excitation through `system`, and deconvolves the take into `ir.wav`.
fn measure(scratch: &Scratch, played: &[&str], system: Signal, options: &[&str]) -> Signal {
    let sweep = excitation(scratch, played);
    let take = scratch.wav("take.wav", &convolve(&read(&sweep), &[system]));
    let mut command = periphon("deconvolve");
    command.arg(take).arg("--sweep").arg(sweep).args(options).arg("-o");
    succeed(command.arg(scratch.path("ir.wav")));
    read(&scratch.path("ir.wav"))
}

#[track_caller]
fn assert_path(taps: &[f64], delay: usize, gain: f64) {
    assert_eq!(taps[delay].abs(), level::peak(taps), "the peak is elsewhere");
    let error = level::to_db(fir::response_at(taps, RATE, 1000.0).norm() / gain);
    assert!(error.abs() < 0.05, "{error} dB");
}

#[test]
fn every_excitation_gives_the_delay_and_the_true_gain() {
    for played in [&["--level", "-20"][..], &["--repeats", "3", "--gap", "0.5"], &["--mls"]] {
        let response = measure(&Scratch::default(), played, paths(&[(3000, 0.25)]), &[]);
        assert_path(response.channel(0), 3000, 0.25);
    }
}

#[test]
fn a_loopback_takes_out_the_interface_and_is_left_out() {
    let system = paths(&[(500, 0.5), (3500, 0.125)]);
    let response = measure(&Scratch::default(), &[], system, &["--loopback", "1"]);
    assert_eq!(response.channels(), 1);
    assert_path(response.channel(0), 3000, 0.25);
}

#[test]
fn the_length_the_mark_and_the_microphone_are_as_asked() {
    let scratch = Scratch::default();
    let hot = scratch.file("mic.txt", b"20 6.0206\n1000 6.0206\n20000 6.0206\n");
    let calibration = ["--mic-calibration", hot.to_str().unwrap()];
    let options =
        [&["--length", "0.25", "--format", "fuma", "--fade-noise"][..], &calibration].concat();
    let response = measure(&scratch, &[], paths(&[(3000, 0.5); 4]), &options);
    assert_eq!(response.frames(), 12_000);
    assert_path(response.channel(3), 3000, 0.25);
    let tags = audio::read(&scratch.path("ir.wav")).unwrap().tags;
    assert_eq!(tags.convention.as_deref(), Some("fuma"));
}

#[test]
fn a_sweep_convolved_with_its_inverse_filter_is_flat_above_the_ripple_of_its_start() {
    let scratch = Scratch::default();
    let inverse = scratch.path("inverse.wav");
    let sweep = excitation(&scratch, &["--level", "-6", "--inverse", inverse.to_str().unwrap()]);
    let impulse = convolve(&read(&sweep), &[read(&inverse)]);
    for hz in [300.0, 1000.0, 12_000.0] {
        assert!(level::to_db(fir::response_at(impulse.channel(0), RATE, hz).norm()).abs() < 0.1);
    }
}

#[test]
fn a_silent_take_another_rate_and_the_wrong_sweep_are_each_named() {
    let scratch = Scratch::default();
    let other = read(&excitation(&scratch, &["--from", "200", "--to", "5000"]));
    let sweep = excitation(&scratch, &[]);
    let slower = Signal::new(44_100.0, read(&sweep).into_channels());
    for (take, cause) in
        [(Signal::silence(RATE, 1, 1), "silent"), (slower, "sample rate"), (other, "sweep")]
    {
        let mut command = periphon("deconvolve");
        command.arg(scratch.wav("take.wav", &resized(&take, 80_000))).arg("--sweep").arg(&sweep);
        let complaint = fail(command.arg("-o").arg(scratch.path("ir.wav")), 1);
        assert!(complaint.contains("take.wav") && complaint.contains(cause), "{complaint}");
    }
}
