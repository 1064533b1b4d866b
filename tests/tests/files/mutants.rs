//! The fuzz targets, on a few seeded changes to sound inputs.

use std::fs;

use fastrand::Rng;
use periphon_auralizer_recipe::Auralizer;
use periphon_crosstalk_recipe::Crosstalk;
use periphon_recipe::{Design, Recipe, Result, Setup, state};
use periphon_sweep_recipe::Sweep;
use periphon_wfir_recipe::Wfir;
use serde_json::{Value, json};

use crate::{flac, readers, sample, short_responses, sofa};

/// Each seed must be accepted. Of their mutants some must be and some not, and none may panic.
fn assert_survives(reader: fn(&[u8]) -> bool, seeds: &[Vec<u8>], mutants: usize) {
    let (mut random, mut accepted) = (Rng::with_seed(1), 0);
    for (index, seed) in seeds.iter().enumerate() {
        assert!(reader(seed), "seed {index} is refused");
        accepted += (0..mutants).filter(|_| reader(&mutate(seed, &mut random))).count();
    }
    assert!((1..mutants * seeds.len()).contains(&accepted), "{accepted} mutants are accepted");
}

/// `seed` with a few runs of bytes overwritten, and sometimes cut short.
fn mutate(seed: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..random.usize(1..4) {
        let values = [0, 0xFF, b'9', random.u8(..), seed[random.usize(..seed.len())]];
        let (value, start) = (values[random.usize(..5)], random.usize(..seed.len()));
        bytes[start..].iter_mut().take([1, 1, 4, 8][random.usize(..4)]).for_each(|b| *b = value);
    }
    bytes.truncate(random.usize(..8 * seed.len()));
    bytes
}

fn read(name: &str) -> Vec<u8> {
    fs::read(sample(name)).unwrap()
}

#[test]
fn damaged_audio_is_refused_or_playable() {
    let aiff = b"FORM\0\0\0\0AIFCCOMM\0\0\0\x16\0\x01\0\0\0\x02\0\x10\x40\x0e\xbb\x80\0\0\0\0\0\0\
        sowtSSND\0\0\0\x0c\0\0\0\0\0\0\0\0abcd";
    let caf = b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20\x40\xe7\x70\0\0\0\0\0lpcm\0\0\0\0\0\0\0\x02\
        \0\0\0\x01\0\0\0\x01\0\0\0\x10data\0\0\0\0\0\0\0\x08\0\0\0\0abcd";
    assert_survives(readers::audio, &[read("ears.wav"), aiff.into(), caf.into(), flac(2, 0)], 1000);
}

/// The tones are 30 ms of 440 Hz, from FFmpeg.
#[test]
fn damaged_compressed_audio_and_extended_ambix_are_refused_or_playable() {
    let ambix = b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20\x40\xe7\x70\0\0\0\0\0lpcm\0\0\0\0\0\0\0\x02\
        \0\0\0\x01\0\0\0\x01\0\0\0\x10uuid\0\0\0\0\0\0\0\x1cIEM.AT/AMBIX/XML\0\0\0\x01\0\0\0\x01\x3f\0\0\0\
        data\0\0\0\0\0\0\0\x08\0\0\0\0abcd";
    let seeds: [&[u8]; 4] = [
        include_bytes!("tone.mp3"),
        include_bytes!("tone-aac.m4a"),
        include_bytes!("tone-alac.m4a"),
        ambix,
    ];
    assert_survives(readers::audio, &seeds.map(Vec::from), 300);
}

#[test]
fn damaged_heads_are_refused_or_playable() {
    assert_survives(readers::sofa, &[sofa(2.0, short_responses)], 1000);
}

#[test]
fn damaged_layouts_are_refused_or_can_be_exported() {
    let decoder = br#"{"Decoder": {"ExpectedInputNormalization": "N3D", "Weights": "inPhase",
        "Matrix": [[1, 1, 0, 0], [1, -1, 0, 0]], "Routing": [2, 1], "SubwooferChannel": 6}}"#;
    let ambix = "#GLOBAL\n/coeff_seq sid\n/flop 1\n#END\n#DECODERMATRIX\n1 0 1 0\n1 0 -1 0\n#END";
    let points = "1 1.5 0\n1 -1.5 0\n-2 0 0.5\n";
    assert_survives(
        readers::layout,
        &[
            read("rig.ambdec"),
            read("calibrated.json"),
            decoder.into(),
            read("table.csv"),
            ambix.into(),
            points.into(),
        ],
        400,
    );
}

#[test]
fn damaged_conf_files_are_refused_or_playable() {
    let others = "/cd \"é\"\n/impulse/hilbert 2 1 1 8 9 #\n/impulse/copy 2 2 2 1\n\
        /impulse/read 1 1 1 0 1 2 2 left.wav\n/impulse/packedmatrix 2 1 0 1 0 right.wav";
    assert_survives(readers::conf, &[read("patch.conf"), others.into()], 1000);
}

#[test]
fn damaged_tables_are_refused_or_usable() {
    let energy_response = "time,x,y,z,31.5,63,125,250,500,1k,2k,4k,8k,16k\n\
        0.1,0,1,0,1,1,1,1,1,1,1,1,1,1\n0.2,0,1,0,1,1,1,1,1,1,1,1,1,1";
    let seeds =
        [read("shelf.txt"), read("microphone.txt"), read("taps.txt"), energy_response.into()];
    assert_survives(readers::table, &seeds, 500);
}

#[test]
fn damaged_states_are_refused_or_can_be_saved_again() {
    let settings =
        readers::saved_states().into_iter().map(|path| readers::saved_settings(&path).into());
    assert_survives(readers::state, &settings.collect::<Vec<_>>(), 50);
}

#[test]
fn settings_with_absurd_values_are_refused_or_playable() {
    let (mut random, samples) = (Rng::with_seed(2), readers::saved_states().len() as u8);
    let mut plays =
        |sample| readers::design(&[sample, random.u8(..), random.u8(..), random.u8(..)]);
    let played = (0..4 * samples).filter(|round| plays(round % samples)).count();
    assert!((1..usize::from(4 * samples)).contains(&played), "{played} are played");
}

/// Designs a saved state whose audio at `place` has become over a gibibyte, stored in 20 kB.
fn with_vast_silence<R: Recipe>(name: &str, place: &str) -> Result<Design<R>> {
    const THREE_SILENT_BLOCKS: &str = "AB8AAAAAAAAfAAAAAAAAHwAAAAAA";
    let mut stored: Value = serde_json::from_str(&readers::saved_settings(&sample(name))).unwrap();
    let audio = stored["settings"].pointer_mut(place).unwrap();
    let channels = audio["channels"].as_array().unwrap().len();
    let triples = 2048 / 3 / channels + 1;
    audio["frames"] = json!((3 * triples) << 16);
    audio["channels"] = json!(vec![THREE_SILENT_BLOCKS.repeat(triples); channels]);
    state::decode::<R>(&stored.to_string()).unwrap().design(Setup::offline(48_000.0))
}

#[test]
fn stored_audio_that_would_unpack_to_gibibytes_is_refused_by_the_design() {
    let sweep = |place| with_vast_silence::<Sweep>("sweep-1-result.clapstate", place).unwrap();
    let complaints = [
        with_vast_silence::<Auralizer>(
            "auralizer-1-reflections.clapstate",
            "/hall/measured/0/audio",
        )
        .err()
        .unwrap()
        .to_string(),
        with_vast_silence::<Crosstalk>(
            "crosstalk-1-measured.clapstate",
            "/front_room/separate/0/audio",
        )
        .err()
        .unwrap()
        .to_string(),
        with_vast_silence::<Wfir>("wfir-1-response.clapstate", "/source/audio")
            .err()
            .unwrap()
            .to_string(),
        sweep("/measurement/takes/0/response").report.results.warnings.concat(),
        sweep("/reading/comparison/audio").report.results.warnings.concat(),
    ];
    for complaint in complaints {
        assert!(complaint.contains("too long"), "{complaint}");
    }
}
