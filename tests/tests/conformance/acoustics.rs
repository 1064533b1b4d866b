//! The figures of published rooms, against their publisher and pyrato; and real calibration files.

use std::fs;
use std::path::Path;

use periphon_formats::calibration;
use periphon_measurement::acoustics::{Analysis, Index, Options, analyse};
use periphon_tests::{data_dir, python, read, succeed};
use serde_json::Value;

const ROOMS: [&str; 10] = [
    "aalto_doubleslope_order4_ambix_48k.wav",
    "aalto_singleslope_ambix_48k.wav",
    "air_museum_four_equal_channels.wav",
    "central_hall_york_96k.wav",
    "dixon_studio_theatre_48k.wav",
    "jack_lyons_hall_96k.wav",
    "living_room_1.wav",
    "room_2_01-08ch.wav",
    "rymer_auditorium_96k.wav",
    "st_margarets_church_44k.wav",
];

/// The room, band, index and greatest difference in JNDs of those that docs/methods/analysis.md explains.
const EXCEPTIONS: [(&str, f64, Index, f64); 6] = [
    ("aalto_singleslope_ambix_48k.wav", 250.0, Index::C80, 1.2),
    ("st_margarets_church_44k.wav", 250.0, Index::C80, 2.0),
    ("room_2_01-08ch.wav", 250.0, Index::D50, 1.2),
    ("room_2_01-08ch.wav", 500.0, Index::T30, 1.2),
    ("air_museum_four_equal_channels.wav", 4000.0, Index::Edt, 4.5),
    ("living_room_1.wav", 2000.0, Index::Edt, 2.0),
];

fn analysis(path: &Path) -> Analysis {
    analyse(&read(path), &Options::default()).unwrap()
}

fn value(analysis: &Analysis, hz: f64, index: Index) -> f64 {
    analysis.bands.iter().find(|band| band.hz == hz).unwrap().get(index).unwrap()
}

#[test]
#[ignore = "conformance"]
fn maes_howe_has_its_published_t30_within_5_percent_from_125_hz_to_8_khz() {
    let rooms = data_dir().join("rooms");
    let ours = analysis(&rooms.join("maes_howe_48k.wav"));
    let table = fs::read_to_string(rooms.join("published-t30.tsv")).unwrap();
    for hz in [125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0] {
        let key = format!("maes_howe_48k.wav\t{hz}\t");
        let row = table.lines().find_map(|line| line.strip_prefix(&key)).unwrap();
        let published: f64 = row.split('\t').next().unwrap().parse().unwrap();
        let t30 = value(&ours, hz, Index::T30);
        assert!((t30 / published - 1.0).abs() < 0.05, "{hz} Hz: {t30} s, not {published} s");
    }
}

#[test]
#[ignore = "conformance"]
fn rooms_agree_with_pyrato_within_1_jnd_from_250_hz_to_4_khz() {
    use Index::*;
    let paths = ROOMS.map(|room| data_dir().join("rooms").join(room));
    let output = succeed(python("room_figures.py").args(&paths));
    let theirs: [[Value; 5]; ROOMS.len()] = serde_json::from_str(&output).unwrap();
    for ((room, path), bands) in ROOMS.into_iter().zip(paths).zip(theirs) {
        let ours = analysis(&path);
        for band in bands {
            let hz = band["hz"].as_f64().unwrap();
            for index in [Edt, T20, T30, C50, C80, D50, Ts] {
                let expected = band[index.name().to_lowercase()].as_f64().unwrap();
                let jnds = index.jnds(expected, value(&ours, hz, index));
                let known = EXCEPTIONS.iter().find(|e| (e.0, e.1, e.2) == (room, hz, index));
                let limit = known.map_or(1.0, |exception| exception.3);
                assert!(jnds.abs() < limit, "{room}, {hz} Hz: {index:?} is {jnds:.2} JND off");
            }
        }
    }
}

#[test]
#[ignore = "conformance"]
fn calibration_files_load_with_every_point() {
    let folder = fs::read_dir(data_dir().join("configs/mic_cal")).unwrap();
    let paths = folder.map(|entry| entry.unwrap().path());
    for path in paths.chain([data_dir().join("sweeps/room-mic-calibration.txt")]) {
        let text = fs::read_to_string(&path).unwrap();
        let rows = text.lines().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        assert_eq!(calibration::read(&path).unwrap().points().len(), rows.count(), "{path:?}");
    }
}
