//! `periphon convolve` and `periphon preset convolver`, from files to files.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use periphon_dsp::Signal;
use periphon_tests::{
    Scratch, assert_null, convolve, decaying_noise, fail, noise, packed, periphon, read, succeed,
};

use crate::RATE;

fn command(input: &Path, responses: &[PathBuf], output: &Path) -> Command {
    let mut command = periphon("convolve");
    command.arg(input).arg("--ir").args(responses).arg("-o").arg(output);
    command
}

fn render(input: &Signal, responses: &[Signal], options: &[&str]) -> Signal {
    let scratch = Scratch::default();
    let files: Vec<_> = (responses.iter().zip(["left.wav", "right.wav"]))
        .map(|(response, name)| scratch.wav(name, response))
        .collect();
    let output = scratch.path("out.wav");
    succeed(command(&scratch.wav("in.wav", input), &files, &output).args(options));
    read(&output)
}

/// Files that no command may accept, whether as input or as response.
fn bad_files(scratch: &Scratch) -> Vec<PathBuf> {
    let good = fs::read(scratch.wav("good.wav", &noise(RATE, 1, 100_000, 1))).unwrap();
    let patched = |offset: usize, bytes: [u8; 4]| {
        let mut copy = good.clone();
        copy[offset..][..4].copy_from_slice(&bytes);
        copy
    };
    let find = |chunk: &[u8]| good.windows(4).position(|bytes| bytes == chunk).unwrap();
    let (rate, late_sample) = (find(b"fmt ") + 12, find(b"data") + 8 + 4 * 99_000);
    vec![
        scratch.path("missing.wav"),
        scratch.file("empty.wav", b""),
        scratch.file("cut-in-header.wav", &good[..30]),
        scratch.file("cut-in-data.wav", &good[..good.len() / 2]),
        scratch.file("letter.wav", "Dear Sir, this is not audio. ".repeat(20).as_bytes()),
        scratch.file("not-a-number.wav", &patched(late_sample, f32::NAN.to_le_bytes())),
        scratch.file("too-slow.wav", &patched(rate, 1u32.to_le_bytes())),
        scratch.file("too-fast.wav", &patched(rate, 2_000_000_000u32.to_le_bytes())),
    ]
}

#[test]
fn each_input_plays_through_its_response_with_the_whole_tail_and_no_normalising() {
    let input = noise(44_100.0, 2, 70_001, 1);
    let seats = [30_000, 11_111].map(|frames| decaying_noise(44_100.0, 4, frames, frames as u64));
    let output = render(&input, &seats, &["--ir-format", "ambix"]);
    assert_eq!((output.rate(), output.channels(), output.frames()), (44_100.0, 4, 100_000));
    assert!(output.peak() > 1.0, "the test should go past full scale");
    assert_null(&output, &convolve(&input, &seats), "two seats");
}

#[test]
fn a_packed_matrix_is_split_into_its_inputs() {
    let input = noise(RATE, 2, 5_000, 2);
    let rows = [3, 4].map(|seed| decaying_noise(RATE, 3, 1_000, seed));
    let output = render(&input, &[packed(&rows)], &["--inputs", "2"]);
    assert_null(&output, &convolve(&input, &rows), "2 × 3");
}

#[test]
fn fuma_is_wxyz_with_w_3_db_down_on_the_way_in_and_out() {
    let taps =
        |gains: [f64; 4]| Signal::new(RATE, gains.map(|gain| vec![gain, 0.25 * gain]).into());
    let (fuma, ambix) = (taps([FRAC_1_SQRT_2, 0.48, 0.6, 0.64]), taps([1.0, 0.6, 0.64, 0.48]));
    let (fuma, ambix, input) = ([fuma], [ambix], noise(RATE, 1, 1_000, 5));
    assert_null(&render(&input, &fuma, &["--ir-format=fuma"]), &convolve(&input, &ambix), "in");
    let output = render(&input, &ambix, &["--ir-format=ambix", "--out-format=fuma"]);
    assert_null(&output, &convolve(&input, &fuma), "out");
}

#[test]
fn a_bad_file_is_refused_by_name_and_older_output_is_untouched() {
    let scratch = Scratch::default();
    let bad_files = bad_files(&scratch);
    let good = scratch.path("good.wav");
    let outputs = ["out.wav", "out.clapstate"].map(|name| scratch.file(name, b"older"));
    let names = scratch.names();
    for bad in bad_files {
        let name = bad.file_name().unwrap().to_str().unwrap();
        let mut preset = periphon("preset");
        preset.args(["convolver", "--ir"]).arg(&bad).arg("-o").arg(&outputs[1]);
        let as_input = command(&bad, std::slice::from_ref(&good), &outputs[0]);
        let as_response = command(&good, std::slice::from_ref(&bad), &outputs[0]);
        for mut command in [preset, as_input, as_response] {
            let complaint = fail(&mut command, 1);
            assert!(complaint.contains(name), "{command:?} said: {complaint}");
            assert!(outputs.iter().all(|path| fs::read(path).unwrap() == b"older"), "{command:?}");
            assert_eq!(scratch.names(), names, "{command:?} left a file behind");
        }
    }
}

#[test]
fn six_channels_are_refused_as_ambix() {
    let scratch = Scratch::default();
    let input = scratch.wav("in.wav", &noise(RATE, 1, 100, 6));
    let response = scratch.wav("six.wav", &decaying_noise(RATE, 6, 100, 7));
    let mut command = command(&input, &[response], &scratch.path("out.wav"));
    let complaint = fail(command.args(["--ir-format", "ambix"]), 1);
    assert!(complaint.contains("six.wav") && complaint.contains("6 channels"), "{complaint}");
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let scratch = Scratch::default();
    let file = [scratch.wav("in.wav", &noise(RATE, 1, 100, 8))];
    let complaint = fail(&mut command(&file[0], &file, &file[0].join("out.wav")), 1);
    assert!(complaint.contains("out.wav"), "{complaint}");
}

#[test]
fn wrong_usage_exits_with_2() {
    let complete = ["in.wav", "--ir", "hall.wav", "-o", "out.wav"];
    fail(&mut periphon("convolute"), 2);
    fail(&mut periphon("convolve"), 2);
    fail(periphon("convolve").args(&complete[..3]), 2);
    fail(periphon("convolve").args(complete).args(["--ir-format", "quad"]), 2);
    fail(periphon("convolve").args(complete).args(["--inputs", "many"]), 2);
    fail(periphon("preset").args(["flanger", "-o", "out.clapstate"]), 2);
}

#[test]
#[cfg(target_os = "linux")]
fn an_input_larger_than_the_memory_allowed_streams_through() {
    const ALLOWED_KIB: usize = 32 << 10;
    let scratch = Scratch::default();
    let frames = ALLOWED_KIB * 1024 / size_of::<f32>();
    let input = scratch.wav("long.wav", &noise(RATE, 1, frames, 9));
    let response = scratch.wav("short.wav", &decaying_noise(RATE, 1, 100, 10));
    let convolve = command(&input, &[response], &scratch.path("out.wav"));
    let mut limited = Command::new("sh");
    limited.arg("-c").arg(format!("ulimit -d {ALLOWED_KIB} && exec \"$0\" \"$@\""));
    succeed(limited.arg(convolve.get_program()).args(convolve.get_args()));
    assert_eq!(read(&scratch.path("out.wav")).frames(), frames + 99);
}

#[test]
fn a_simulated_room_plays_mono_from_the_front_and_stereo_from_both_sides() {
    let scratch = Scratch::default();
    let output = scratch.path("out.wav");
    let play = |channels: usize, sounding: usize, room: &str| {
        let mut click = Signal::silence(RATE, channels, 1);
        click.channel_mut(sounding)[0] = 1.0;
        let mut command = periphon("convolve");
        command.arg(scratch.wav("in.wav", &click)).arg("-o").arg(&output);
        command.args(["--room", room, "--order", "1"]);
        command
    };
    for (channels, sounding, azimuth) in [(1, 0, 0.0), (2, 0, 25.0), (2, 1, -25.0)] {
        succeed(&mut play(channels, sounding, "studio"));
        let scene = read(&output);
        assert_eq!(scene.channels(), 4);
        let found = scene.channel(1)[0].atan2(scene.channel(3)[0]).to_degrees();
        assert!((found - azimuth).abs() < 1.0, "{found}° is not {azimuth}°");
    }
    let refusal = play(1, 0, "cave").output().unwrap();
    assert_eq!(refusal.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("concert-hall"));
}
