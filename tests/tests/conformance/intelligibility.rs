//! STI against the standard's worked example, the WinMF program and published rooms.

use std::fs;

use periphon_dsp::Signal;
use periphon_measurement::acoustics::{ModulationTransfer, Options, SpeechLevels, analyse};
use periphon_tests::{Scratch, data_dir, read, succeed};
use serde_json::Value;

fn text(name: &str) -> String {
    fs::read_to_string(data_dir().join("more/sti").join(name)).unwrap()
}

#[test]
#[ignore = "conformance"]
fn the_worked_example_of_iec_60268_16_has_its_sti() {
    let table: Value = serde_json::from_str(&text("iec_annex_m.json")).unwrap();
    let levels = |condition: &str| {
        let octaves = |of: &str| {
            serde_json::from_value(table[format!("{condition}_{of}_db")].clone()).unwrap()
        };
        SpeechLevels { speech_db: octaves("speech"), noise_db: octaves("noise") }
    };
    let measured: [[f64; 7]; 14] = serde_json::from_value(table["measured_mtf"].clone()).unwrap();
    // The example first takes out the noise, the masking and the threshold of its measurement.
    let during = levels("measured");
    let room = std::array::from_fn(|octave| {
        measured.map(|row| row[octave] / during.modulation_left(octave))
    });
    let sti = ModulationTransfer(room).sti(Some(&levels("operational")));
    println!("Annex M: {sti:.4}");
    assert!((sti - table["sti"].as_f64().unwrap()).abs() < 0.01, "{sti}");
}

#[test]
#[ignore = "conformance"]
fn the_command_agrees_with_winmf_with_and_without_noise() {
    let scratch = Scratch::default();
    let samples = text("room_impulse_response_with_noise.csv");
    scratch.wav(
        "room.wav",
        &Signal::mono(48e3, samples.lines().map(|it| it.trim().parse().unwrap()).collect()),
    );
    for (options, expected) in
        [("", 0.698), (" --speech 56,60,59,51,43,32,24 --noise 52,45,40,36,34,33,32", 0.539)]
    {
        let json = succeed(&mut scratch.command(&format!("analyze room.wav --json{options}")));
        let sti = serde_json::from_str::<Value>(&json).unwrap()["sti"].as_f64().unwrap();
        println!("WinMF {expected}: {sti:.4}");
        assert!((sti - expected).abs() < 0.01, "{sti}, not {expected}");
    }
}

/// The expected values are those of the plain formula, from another implementation.
#[test]
#[ignore = "conformance"]
fn three_measured_rooms_have_their_sti() {
    for (room, expected) in [
        ("maes_howe_48k.wav", 0.765),
        ("central_hall_york_96k.wav", 0.654),
        ("jack_lyons_hall_96k.wav", 0.563),
    ] {
        let analysis =
            analyse(&read(&data_dir().join("rooms").join(room)), &Options::default()).unwrap();
        let sti = analysis.modulation.unwrap().sti(None);
        println!("{room}: {sti:.4}");
        assert!((sti - expected).abs() < 0.01, "{room}: {sti}, not {expected}");
    }
}
