//! What earlier releases saved and played. `tests/states/README.md` describes the files.

use std::collections::BTreeMap;

use periphon_dsp::Signal;
use periphon_tests::Fingerprint;
use periphon_tests::host::{Class, Setup};
use periphon_tests::released::{self, Sample};
use serde_json::Value;
use xtask::Plugin;

use crate::RATE;

/// Other processors and other partitions round differently, by far less than this.
const NULL_DB: f64 = -80.0;

/// The pinned sounds, and how far the corrected ones may have moved.
struct Pins {
    sounds: BTreeMap<String, Fingerprint>,
    corrections: BTreeMap<String, String>,
    faults: Vec<String>,
}

impl Pins {
    fn read() -> Self {
        let corrections = released::rows("corrections.tsv").into_iter().collect();
        Self { sounds: released::sounds(), corrections, faults: Vec::new() }
    }

    fn compare(&mut self, name: &str, sound: &Signal) {
        let pinned = self.sounds.get(name).unwrap_or_else(|| panic!("{name} is not pinned"));
        let found = Fingerprint::of(sound);
        assert_eq!(found.channels, pinned.channels, "{name}");
        let null_db = found.null_db(pinned);
        let Some(correction) = self.corrections.get(name) else {
            let is_same = null_db < NULL_DB;
            return self.faults.extend((!is_same).then(|| format!("{name}: {null_db:.0} dB")));
        };
        assert!(null_db > NULL_DB, "{name} is listed as corrected, but has not changed");
        let numbers = correction.split('\t').take(2).map(|cell| cell.parse().unwrap());
        let [from_hz, most_db] = numbers.collect::<Vec<f64>>()[..] else { panic!("{correction}") };
        for (index, octave) in Fingerprint::octaves().iter().enumerate() {
            let (hz, db) = (octave.nominal(), found.levels_db[index] - pinned.levels_db[index]);
            if hz >= from_hz && db.abs() > most_db {
                self.faults.push(format!("{name}: {db:+.2} dB at {hz} Hz"));
            }
        }
    }

    #[track_caller]
    fn assert_kept(self) {
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
    }
}

fn samples() -> Vec<(Plugin, Sample)> {
    let of = |plugin: Plugin| Sample::of(&plugin).into_iter().map(move |it| (plugin.clone(), it));
    let samples: Vec<_> = Plugin::all().unwrap().into_iter().flat_map(of).collect();
    assert_eq!(samples.len(), released::rows("samples.tsv").len(), "a sample names no plugin");
    samples
}

#[test]
fn every_saved_sample_plays_as_it_did_in_its_release() {
    let mut pins = Pins::read();
    for (plugin, sample) in samples() {
        pins.compare(&sample.name, &released::play_state(&plugin, &sample.state()));
    }
    pins.assert_kept();
}

#[test]
fn the_options_that_made_each_sample_still_make_its_sound() {
    let (mut pins, workspace) = (Pins::read(), released::workspace());
    for (plugin, sample) in samples() {
        let (name, options) = sample.arguments.split_once(' ').unwrap();
        let state = workspace.preset(name, options);
        pins.compare(&sample.name, &released::play_state(&plugin, &state));
    }
    pins.assert_kept();
}

#[test]
fn every_command_line_gives_what_it_did_in_its_release() {
    let (mut pins, workspace) = (Pins::read(), released::workspace());
    for (name, line) in released::rows("commands.tsv") {
        pins.compare(&name, &released::play_line(&workspace, &line));
    }
    pins.assert_kept();
}

/// Asserts that `today` has every field of `saved`, with its value.
fn assert_holds(today: &Value, saved: &Value, path: &str) {
    match saved {
        Value::Object(fields) => {
            for (key, value) in fields {
                let kept = today.get(key).unwrap_or_else(|| panic!("{path}.{key} is lost"));
                assert_holds(kept, value, &format!("{path}.{key}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(today.as_array().map(Vec::len), Some(items.len()), "{path}");
            for (index, item) in items.iter().enumerate() {
                assert_holds(&today[index], item, &format!("{path}[{index}]"));
            }
        }
        // A direction is stored as angles and held as a vector.
        Value::Number(number) => {
            let (saved, today) = (number.as_f64().unwrap(), today.as_f64().unwrap_or(f64::NAN));
            assert!((today - saved).abs() <= 1e-9 * saved.abs().max(1.0), "{path}: {today}");
        }
        _ => assert_eq!(today, saved, "{path}"),
    }
}

#[test]
fn every_saved_sample_decodes_with_each_field_and_parameter_intact() {
    // A CLAP state is its length in eight bytes, and then JSON.
    let json = |state: &[u8]| serde_json::from_slice::<Value>(&state[8..]).unwrap();
    let settings = |text: &str| serde_json::from_str::<Value>(text).unwrap()["settings"].take();
    for (plugin, sample) in samples() {
        let saved = json(&sample.state());
        let text = saved["fields"]["settings"].as_str().unwrap();
        let today = periphon_tests::encoded_again(&plugin, text);
        assert_holds(&settings(&today), &settings(text), &sample.name);

        let mut instance = Class::named(&plugin.name).open(&sample.state(), Setup::live(RATE));
        let resaved = json(&instance.save());
        for (id, value) in saved["params"].as_object().unwrap() {
            let kept = &resaved["params"][id];
            match (value["f32"].as_f64(), kept["f32"].as_f64()) {
                // The framework snaps to steps of 1/8192.
                (Some(a), Some(b)) => assert!((a - b).abs() < 2e-4, "{}: {id}", sample.name),
                _ => assert_eq!(kept, value, "{}: {id}", sample.name),
            }
        }
    }
}
