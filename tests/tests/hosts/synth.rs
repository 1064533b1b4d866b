//! `periphon synth`.

use std::process::Command;

use periphon_dsp::{Signal, level};
use periphon_measurement::acoustics::{Index, Options, analyse};
use periphon_tests::{Scratch, fail, read, succeed};

const BANDS: &str = "31.5,63,125,250,500,1000,2000,4000,8000,16000";

fn synth(scratch: &Scratch, options: &str) -> Command {
    scratch.command(&format!("synth {options} -o out.wav"))
}

fn made(scratch: &Scratch, options: &str) -> Signal {
    succeed(&mut synth(scratch, options));
    read(&scratch.path("out.wav"))
}

#[test]
fn synth_follows_its_arrivals_and_its_echogram() {
    let scratch = Scratch::default();
    scratch.file("a.csv", format!("time,x,y,z,{BANDS}\n0.01,0,1,0{}", ",1".repeat(10)).as_bytes());
    let row = |slot: i32| {
        let time = 0.005 * f64::from(slot);
        format!("{}{}\n", 0.02 + time, format!(",{}", 0.2 * 1e-6f64.powf(time)).repeat(10))
    };
    let rows: String = (0..260).map(row).collect();
    scratch.file("e.csv", format!("time,{BANDS}\n{rows}").as_bytes());
    let ambix = made(&scratch, "--arrivals a.csv --echogram e.csv --receiver ambix --rate 44100");
    let figures = analyse(&Signal::mono(44_100.0, ambix.channel(0).into()), &Options::default());
    for band in figures.unwrap().bands.iter().filter(|band| (500.0..=4000.0).contains(&band.hz)) {
        assert!((band.get(Index::T30).unwrap() - 1.0).abs() < 0.05);
    }
    let fuma = made(&scratch, "--arrivals a.csv --receiver fuma --order 2 --rate 44100");
    assert_eq!(fuma, made(&scratch, "--arrivals a.csv --out-format fuma --order 2 --rate 44100"));
    for (response, gains) in [
        (ambix, &[1.0, 1.0, 0.0, 0.0][..]),
        (fuma, &[0.5f64.sqrt(), 0.0, 1.0, 0.0, -0.5, 0.0, 0.0, -1.0, 0.0]),
    ] {
        assert_eq!(response.channels(), gains.len());
        assert!(response.iter().zip(gains).all(|(found, gain)| (found[441] - gain).abs() < 1e-6));
    }
}

#[test]
fn synth_serves_every_receiver_and_reads_the_tables_that_it_wrote() {
    let scratch = Scratch::default();
    let room = "--room studio --stage right --write-arrivals a.csv --write-echogram e.csv";
    for (receiver, channels) in [
        ("omni", 1),
        ("binaural", 2),
        ("ambix --order 7", 64),
        ("stereo-dipole --spacing 0.4 --distance 2", 2),
        ("dual-stereo-dipole", 4),
        ("ambiophone", 6),
    ] {
        let first = made(&scratch, &format!("{room} --receiver {receiver}"));
        let tables = "--arrivals a.csv --echogram e.csv --seed 1";
        let again = made(&scratch, &format!("{tables} --receiver {receiver}"));
        assert_eq!(first.channels(), channels);
        assert!(first.iter().all(|channel| level::peak(channel) > 0.0));
        let samples = first.iter().flatten().zip(again.iter().flatten());
        assert!(samples.into_iter().all(|(a, b)| (a - b).abs() < 1e-5), "{receiver}");
    }
}

#[test]
fn synth_puts_a_shoeboxs_direct_sound_where_its_options_say() {
    let room = "--shoebox 9 7 4 --walls 1 --floor carpet --ceiling acoustic-tiles --humidity 70";
    let places = "--source 5.432 3 2 --listener 2 3 2 --heading 90 --physical";
    let response = made(&Scratch::default(), &format!("{room} {places}"));
    assert!((response.channel(0)[480] * 3.432 - 1.0).abs() < 0.1);
    assert!((response.channel(1)[480] / response.channel(0)[480] + 1.0).abs() < 0.01);
}

#[test]
fn synth_names_what_is_wrong_and_writes_nothing() {
    let scratch = Scratch::default();
    scratch.file("a.csv", format!("time,x,y,z,{BANDS}\n0,1,0,0,1,oops").as_bytes());
    for (options, code, cause) in [
        ("--arrivals a.csv", 1, "a.csv, line 2: column 63"),
        ("--arrivals a.csv --walls brick", 2, "--walls"),
        ("--room attic", 2, "cathedral"),
        ("--shoebox 900 5 3", 1, "900 m"),
        ("--room studio --listener 50 1 1", 1, "--listener is outside"),
        ("--room studio --receiver fuma --order 4", 1, "order 3"),
        ("--room studio --receiver binaural --sofa a.csv", 1, "a.csv"),
    ] {
        let message = fail(&mut synth(&scratch, options), code);
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(scratch.names(), ["a.csv"]);
}
