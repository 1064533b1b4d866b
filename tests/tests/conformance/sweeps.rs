//! Real takes of another program's sweep, through the command.

use std::path::{Path, PathBuf};
use std::process::Command;

use periphon_dsp::{Signal, fft, level, resample};
use periphon_measurement::acoustics::{self, Channels};
use periphon_measurement::deconvolution::{self, Options};
use periphon_measurement::excitation::Excitation;
use periphon_tests::measuring::worst_band_db;
use periphon_tests::{Scratch, data_dir, fail, periphon, read, succeed};
use periphon_tests::{noise, scaled, sum};

const SWEEP: &str = "sweep-6.15s-48000Hz-32bit-2.93Hz-24000Hz.wav";

fn data(name: &str) -> PathBuf {
    data_dir().join("sweeps").join(name)
}

fn deconvolve(take: &str, sweep: &Path, output: &Path) -> Command {
    let mut command = periphon("deconvolve");
    command.arg(data(take)).arg("--sweep").arg(sweep).arg("-o").arg(output);
    command
}

#[test]
#[ignore = "conformance"]
fn real_takes_peak_80_db_above_the_noise() {
    let scratch = Scratch::default();
    let output = scratch.path("response.wav");
    for take in ["FC.wav", "room-FC-left.wav"] {
        let warnings = fail(&mut deconvolve(take, &data(SWEEP), &output), 0);
        assert_eq!(warnings, "", "{take}");
        for response in read(&output).iter() {
            let peak = level::peak(response);
            let arrival = response.iter().position(|sample| sample.abs() == peak).unwrap();
            assert!((arrival as f64 / 48e3 - 2.51).abs() < 0.002, "{take} peaks at {arrival}");
            let noise = &response[arrival + 48_000..];
            let db = level::energy_to_db(peak * peak * noise.len() as f64 / level::energy(noise));
            println!("{take}: {db:.1} dB");
            assert!(db >= 80.0, "{take}: {db:.1} dB");
        }
    }
}

#[test]
#[ignore = "conformance"]
fn a_real_take_is_refused_with_our_own_sweep() {
    let scratch = Scratch::default();
    let (sweep, output) = (scratch.path("sweep.wav"), scratch.path("response.wav"));
    for rate in ["48000", "44100"] {
        succeed(periphon("sweep").args(["--rate", rate, "-o"]).arg(&sweep));
        let complaint = fail(&mut deconvolve("FC.wav", &sweep, &output), 1);
        assert!(complaint.contains("FC.wav") && complaint.contains("wrong sweep"), "{complaint}");
        assert!(!output.exists());
    }
}

fn room(name: &str) -> Signal {
    resample::responses(&read(&data_dir().join("rooms").join(name)), 48e3)
}

/// The `played` sound in each channel of a room, after half a second, peaking at −10 dBFS.
fn heard(played: &[f64], room: &Signal) -> Signal {
    let played = [&[0.0; 24_000], played].concat();
    let take = Signal::new(48e3, room.iter().map(|it| fft::convolve(&played, it)).collect());
    scaled(&take, 0.3 / take.peak())
}

#[test]
#[ignore = "conformance"]
fn the_sweep_file_of_rew_gives_the_room_down_to_the_bass() {
    let file = read(&data_dir().join("more/takes/rew_sweep.wav"));
    let file = resample::signal(&file, 48e3);
    let played = Vec::from_iter((0..file.frames()).map(|at| {
        file.iter()
            .map(|it| it[at])
            .fold(0.0, |a: f64, b: f64| if b.abs() > a.abs() { b } else { a })
    }));
    let truth = room("maes_howe_48k.wav").with_channels(1);
    let take = Signal::mono(48e3, fft::convolve(&played, truth.channel(0)));
    let [take, truth] = [&take, &truth].map(|it| scaled(it, 0.3 / take.peak()));
    let options = Options::default();
    let measured = deconvolution::from_file(&file, &take, &options).unwrap().remove(0);
    println!("{:?} {:?}", measured.notes, measured.faults);
    assert!(measured.notes.concat().contains("chirp"), "{:?}", measured.notes);
    let worst = worst_band_db(&measured.response, &truth);
    println!("{worst:.3} dB");
    assert!(worst < 0.2, "{worst} dB");
}

#[test]
#[ignore = "conformance"]
fn a_real_take_of_two_loudspeakers_in_turn_gives_a_response_for_each() {
    let scratch = Scratch::default();
    let mut command = periphon("deconvolve");
    command.arg(data_dir().join("more/takes/two_loudspeakers_in_turn.wav"));
    succeed(command.arg("--sweep").arg(data(SWEEP)).arg("-o").arg(scratch.path("pair.wav")));
    let peak_of = |name: &str| {
        let response = read(&scratch.path(name)).into_channels().remove(0);
        let arrival = level::peak_index(&response);
        let late = &response[arrival + 48_000..][..12_000];
        assert!(response[arrival].abs() > 1e3 * level::peak(late), "{name}");
        response[arrival].abs()
    };
    let [first, second] = ["pair_speaker01.wav", "pair_speaker02.wav"].map(peak_of);
    assert!(first != second && level::to_db(first / second).abs() < 6.0, "{first} {second}");
}

#[test]
#[ignore = "conformance"]
fn fewer_than_one_in_fifty_clean_takes_of_published_rooms_warn() {
    let folder = std::fs::read_dir(data_dir().join("rooms")).unwrap();
    let mut names = Vec::from_iter(folder.map(|it| it.unwrap().file_name().into_string().unwrap()));
    names.retain(|name| name.ends_with(".wav"));
    names.sort();
    let (mut random, mut takes, mut warned) = (fastrand::Rng::with_seed(7), 0, Vec::new());
    for name in names {
        let room = room(&name).with_channels(1);
        for repeats in [1, 1, 1, 2, 2, 3] {
            let (seconds, gap) = (3.0 + 3.0 * random.f64(), room.frames() as f64 / 48e3 + 0.5);
            let sweep = Excitation { seconds, gap, repeats, ..Excitation::default() }.signal(48e3);
            let clean = heard(&sweep, &room);
            let mut sound = |db: f64| {
                scaled(&noise(48e3, 1, clean.frames(), random.u64(..)), level::from_db(db))
            };
            let (hiss, mut rumble) =
                (sound(-75.0).into_channels().remove(0), sound(-75.0).into_channels().remove(0));
            // Ventilation, which rises by 6 dB an octave down to 40 Hz, and the mains.
            (1..rumble.len()).for_each(|at| rumble[at] += 0.995 * rumble[at - 1]);
            let hum = (0..hiss.len())
                .map(|at| 2e-4 * (std::f64::consts::TAU * at as f64 / 960.0).sin())
                .collect();
            let take = sum([
                clean,
                Signal::mono(48e3, hiss),
                Signal::mono(48e3, rumble),
                Signal::mono(48e3, hum),
            ]);
            let measured =
                deconvolution::from_file(&Signal::mono(48e3, sweep), &take, &Options::default())
                    .unwrap();
            assert_eq!(measured.len(), 1, "{name}");
            let options = acoustics::Options { channels: Channels::Omni(0), ..Default::default() };
            let mut warnings =
                acoustics::analyse(&measured[0].response, &options).unwrap().warnings;
            warnings.extend(measured[0].faults.iter().map(ToString::to_string));
            takes += 1;
            if !warnings.is_empty() {
                warned.push(format!("{name}, {repeats} repeats: {warnings:?}"));
            }
        }
    }
    println!("{} of {takes} takes warn: {warned:#?}", warned.len());
    assert!(takes >= 60 && 50 * warned.len() < takes);
}
