//! Published AmbDec and IEM files, against a reading of them in Python.

use std::fs;
use std::path::{Path, PathBuf};

use periphon_dsp::{Signal, fft};
use periphon_formats::speaker_layout;
use periphon_tests::{Scratch, data_dir, periphon, python, read, succeed};
use serde_json::Value;

const RATE: f64 = 48_000.0;
/// The time that each channel's impulse has to itself.
const SLOT: usize = 4800;
/// Frequencies, and the error allowed at each. The crossover's filters resolve from 100 Hz.
const LIMITS: [(f64, f64); 5] =
    [(50.0, 1e-3), (100.0, 1e-4), (300.0, 1e-4), (1e3, 1e-4), (1e4, 1e-4)];

/// Each file, with what `rig_gains.py` says that it specifies.
fn specified() -> Vec<(PathBuf, Value)> {
    let folders = ["ambdec", "iem_json"].map(|name| data_dir().join("configs").join(name));
    let entries = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 70, "only {} layout files", paths.len());
    let gains: Vec<Value> =
        serde_json::from_str(&succeed(python("rig_gains.py").args(&paths))).unwrap();
    paths.into_iter().zip(gains).collect()
}

fn gain(specified: &Value, output: usize, acn: usize, hz: f64) -> f64 {
    let [low, high] = ["low", "high"].map(|band| specified[band][output][acn].as_f64().unwrap());
    let w = hz / specified["crossover"].as_f64().unwrap();
    (low + w * w * high) / (1.0 + w * w)
}

/// The outputs for an impulse in each of `channels` in turn.
fn impulses_through(file: &Path, channels: usize) -> Signal {
    let scratch = Scratch::default();
    let mut scene = Signal::silence(RATE, channels, channels * SLOT);
    scene.iter_mut().enumerate().for_each(|(acn, channel)| channel[acn * SLOT] = 1.0);
    let (scene, feeds) = (scratch.wav("scene.wav", &scene), scratch.path("feeds.wav"));
    let mut decode = periphon("decode");
    decode.arg(scene).args(["--format", "ambix", "--layout"]).arg(file).arg("-o").arg(&feeds);
    succeed(decode.args([
        "--near-field",
        "off",
        "--distance-delay",
        "off",
        "--distance-level",
        "off",
    ]));
    read(&feeds)
}

#[test]
#[ignore = "conformance"]
fn every_layout_file_is_read_as_python_reads_it_and_survives_export() {
    let scratch = Scratch::default();
    for (path, specified) in specified() {
        let file = speaker_layout::read(&path).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(file.published.is_some(), specified["low"].is_array(), "{path:?}");
        let Some(published) = file.published else { continue };
        let export = scratch.path("export.json");
        speaker_layout::write(&export, &file.layout, Some(&published.for_order(7).at(500.0)))
            .unwrap();
        for (published, hz) in [
            (&published, 0.0),
            (&published, 9e3),
            (&speaker_layout::read(&export).unwrap().published.unwrap(), 500.0),
        ] {
            let matrix = published.for_order(7).at(hz);
            for (row, loudspeaker) in file.layout.loudspeakers.iter().enumerate() {
                for acn in 0..specified["low"][0].as_array().unwrap().len() {
                    let error = loudspeaker.gain * matrix.gain(row, acn)
                        - gain(&specified, loudspeaker.channel, acn, hz);
                    assert!(error.abs() < 1e-12, "{path:?}, row {row}, ACN {acn}: {error}");
                }
            }
        }
    }
}

#[test]
#[ignore = "conformance"]
fn the_command_plays_every_layout_file_with_the_gains_that_it_specifies() {
    for (path, specified) in specified() {
        let columns = specified["low"][0].as_array().map(Vec::len);
        let feeds = impulses_through(&path, columns.unwrap_or(4));
        assert_eq!(specified["outputs"], feeds.channels(), "{path:?}");
        assert!(feeds.peak() > 1e-3, "{path:?} is silent");
        let latency = feeds.iter().flat_map(|feed| feed[..SLOT].iter().enumerate());
        let latency = latency.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap().0;
        for (output, feed) in feeds.iter().enumerate() {
            for (acn, slot) in feed.chunks(SLOT).take(columns.unwrap_or(0)).enumerate() {
                let spectrum = fft::spectrum(&[&slot[latency..], &slot[..latency]].concat(), SLOT);
                for (hz, limit) in LIMITS {
                    let found = spectrum[(hz * SLOT as f64 / RATE) as usize];
                    let error = (found - gain(&specified, output, acn, hz)).norm();
                    assert!(
                        error < limit,
                        "{path:?}, output {output}, ACN {acn}, {hz} Hz: {error}"
                    );
                }
            }
        }
    }
}
