//! What is done with each input. Every function returns whether its bytes were accepted, and panics
//! if they were accepted but cannot be used.
//!
//! The ordinary tests include this file too (`tests/tests/files/mutants.rs`).

use std::fs;
use std::path::{Path, PathBuf};

use periphon_auralizer_recipe as auralizer;
use periphon_convolver_recipe as convolver;
use periphon_crosstalk_recipe as crosstalk;
use periphon_decoder_recipe as decoder;
use periphon_dsp::{Block, Processor, Signal};
use periphon_encoder_recipe as encoder;
use periphon_formats::audio::{Reader, Tags};
use periphon_formats::{self as formats, calibration, energy_responses, shelf, taps, text};
use periphon_microphone_recipe as microphone;
use periphon_recipe::{Controls, Motion, Player, Recipe, Setup};
use periphon_sweep_recipe as sweep;
use periphon_wfir_recipe as wfir;
use serde_json::{Value, json};
use tempfile::TempDir;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 256;

/// Streams the start of an audio file.
pub fn audio(bytes: &[u8]) -> bool {
    const BLOCKS: usize = 64;
    with_file("input", bytes, |path| {
        let Ok(mut reader) = Reader::open(path) else { return false };
        let mut block = Block::new(reader.channels(), BLOCK);
        (0..BLOCKS)
            .all(|_| reader.read(&mut block, BLOCK).inspect(|_| assert_finite(&block)).is_ok())
    })
}

/// Reads a SOFA file as a room and as an HRTF.
pub fn sofa(bytes: &[u8]) -> bool {
    let room = with_file("input", bytes, |path| formats::sofa::read_room(path, Default::default()));
    room.iter().for_each(|room| assert!(room.signal.peak().is_finite()));
    let head = with_file("input", bytes, formats::sofa::read);
    head.inspect(|head| assert!(head.samples().iter().all(|sample| sample.is_finite()))).is_ok()
}

/// Reads a layout of any kind, which must be readable again once exported.
pub fn layout(bytes: &[u8]) -> bool {
    with_file("input", bytes, |path| {
        let Ok(file) = formats::speaker_layout::read(path) else { return false };
        let matrix = file.published.map(|published| published.for_order(2).at(500.0));
        formats::speaker_layout::write_with(
            path,
            &file.layout,
            matrix.as_ref(),
            file.calibration.as_ref(),
        )
        .unwrap();
        let exported = formats::speaker_layout::read(path).unwrap();
        assert_eq!(exported.layout.loudspeakers.len(), file.layout.loudspeakers.len());
        true
    })
}

/// Reads a `.conf` file, beside a `left.wav` and a `right.wav` of different rates.
pub fn conf(bytes: &[u8]) -> bool {
    with_file("input.conf", bytes, |path| {
        // What lies outside the folder would make a finding depend on the machine.
        if text::read(path).is_ok_and(|text| text.lines().any(leaves_the_folder)) {
            return false;
        }
        let Ok(conf) = formats::conf::read(path) else { return false };
        assert_eq!(conf.input_names.len(), conf.matrix.inputs());
        assert!(
            conf.matrix.iter().flat_map(|(.., filter)| &filter.taps).all(|tap| tap.is_finite())
        );
        true
    })
}

/// Reads text as each kind of table.
pub fn table(bytes: &[u8]) -> bool {
    with_file("input.csv", bytes, |path| {
        let outcomes = [
            shelf::read(path).is_ok(),
            calibration::read(path).is_ok(),
            energy_responses::read_arrivals(path).is_ok(),
            energy_responses::read_echogram(path).is_ok(),
            taps::read(path, RATE).inspect(|file| assert!(file.signal.peak().is_finite())).is_ok(),
        ];
        outcomes.contains(&true)
    })
}

/// Decodes text as the settings of each plugin.
pub fn state(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok_and(|text| PLUGINS.iter().any(|plugin| (plugin.decode)(text)))
}

/// Damages a saved sample of settings, then designs and plays it. The first byte chooses the
/// sample. Each three after it choose a value in the settings, and what to put in its place.
///
/// Changes to the text itself seldom leave JSON that gets as far as a design.
pub fn design(bytes: &[u8]) -> bool {
    const MOST_EDITS: usize = 4;
    let Some((&sample, edits)) = bytes.split_first() else { return false };
    let samples = saved_states();
    let path = &samples[usize::from(sample) % samples.len()];
    let mut stored: Value = serde_json::from_str(&saved_settings(path)).unwrap();
    for &[low, high, edit] in edits.as_chunks().0.iter().take(MOST_EDITS) {
        let mut places = Vec::new();
        list_places(&stored["settings"], "/settings".into(), &mut places);
        let place = &places[usize::from(u16::from_le_bytes([low, high])) % places.len()];
        let value = stored.pointer_mut(place).unwrap();
        *value = damaged(value, edit.into());
        eprintln!("{} {place} = {:.60}", path.file_name().unwrap().display(), value.to_string());
    }
    let name = path.file_name().unwrap().to_string_lossy();
    let plugin = PLUGINS.iter().find(|plugin| name.starts_with(&plugin.name.to_lowercase()));
    (plugin.unwrap().play)(&stored.to_string())
}

/// The states that released versions have saved.
pub fn saved_states() -> Vec<PathBuf> {
    // This file is compiled both in `fuzz` and in `tests`.
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/states");
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|each| each.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "clapstate"));
    paths.sort();
    paths
}

/// The settings in a CLAP state, as text.
pub fn saved_settings(path: &Path) -> String {
    const LENGTH_BYTES: usize = 8;
    let state: Value = serde_json::from_slice(&fs::read(path).unwrap()[LENGTH_BYTES..]).unwrap();
    state["fields"][periphon_recipe::state::SETTINGS_FIELD].as_str().unwrap().into()
}

struct Plugin {
    name: &'static str,
    decode: fn(&str) -> bool,
    play: fn(&str) -> bool,
}

const PLUGINS: [Plugin; 8] = [
    plugin::<auralizer::Auralizer>(),
    plugin::<convolver::Convolver>(),
    plugin::<crosstalk::Crosstalk>(),
    plugin::<decoder::Decoder>(),
    plugin::<encoder::Encoder>(),
    plugin::<microphone::Microphone>(),
    plugin::<sweep::Sweep>(),
    plugin::<wfir::Wfir>(),
];

const fn plugin<R: Recipe>() -> Plugin {
    Plugin { name: R::IDENTITY.name, decode: decode::<R>, play: play::<R> }
}

/// What is accepted must also load once it has been saved again.
fn decode<R: Recipe>(text: &str) -> bool {
    use periphon_recipe::state::{decode, encode};
    decode::<R>(text).inspect(|settings| drop(decode::<R>(&encode(settings)).unwrap())).is_ok()
}

fn play<R: Recipe>(text: &str) -> bool {
    let setup = Setup { rate: RATE, channels: 16, block: BLOCK, offline: false };
    let design = periphon_recipe::state::decode::<R>(text).and_then(|each| each.design(setup));
    let Ok(mut design) = design else { return false };
    let mut input = Block::new(design.io.input.width(), BLOCK);
    let mut output = Block::new(design.io.output.width(), BLOCK);
    input.iter_mut().for_each(|channel| channel[0] = 0.5);
    design.player.set_parameters(&Controls::of::<R>(), Motion::Jump);
    for _ in 0..4 {
        design.player.process(&input, &mut output);
        assert_finite(&output);
    }
    true
}

/// The JSON pointers of all that `value` holds, but for the middles of lists, which are like their
/// ends.
fn list_places(value: &Value, place: String, places: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            fields
                .iter()
                .for_each(|(key, field)| list_places(field, format!("{place}/{key}"), places));
        }
        Value::Array(items) if !items.is_empty() => {
            list_places(&items[0], format!("{place}/0"), places);
        }
        _ => {}
    }
    places.push(place);
}

/// A value of the same type as `value`, which no editor would have saved.
fn damaged(value: &Value, edit: usize) -> Value {
    const COUNTS: [u64; 8] = [0, 1, 3, 8, 65, 100_000, u32::MAX as u64, u64::MAX];
    const NUMBERS: [f64; 8] = [0.0, -1.0, 1.0, 1e-300, 1e4, 1e12, 1e300, -1e300];
    match value {
        Value::Bool(flag) => json!(!flag),
        Value::Number(number) if number.is_f64() => json!(NUMBERS[edit % NUMBERS.len()]),
        Value::Number(_) => json!(COUNTS[edit % COUNTS.len()]),
        Value::Null if edit.is_multiple_of(2) => damaged(&json!(0), edit / 2),
        Value::Null => damaged(&json!(0.5), edit / 2),
        Value::Array(items) => {
            let lengths = [0, 1, items.len() + 1, 200];
            items.iter().cycle().take(lengths[edit % lengths.len()]).cloned().collect()
        }
        Value::String(_) => json!(""),
        Value::Object(_) => Value::Null,
    }
}

fn leaves_the_folder(line: &str) -> bool {
    let words = line.trim_start().split(|c: char| c.is_whitespace() || c == '"' || c == '\'');
    line.contains("..") || words.skip(1).any(|word| word.starts_with(['/', '\\']))
}

fn assert_finite(block: &Block) {
    assert!(block.iter().flatten().all(|sample| sample.is_finite()), "a sample is not finite");
}

fn with_file<T>(name: &str, bytes: &[u8], read: impl FnOnce(&Path) -> T) -> T {
    thread_local!(static FOLDER: TempDir = folder_with_audio());
    let path = FOLDER.with(|folder| folder.path().join(name));
    // Truncating a file makes some file systems wait for the disk.
    fs::remove_file(&path).ok();
    fs::write(&path, bytes).unwrap();
    read(&path)
}

fn folder_with_audio() -> TempDir {
    let folder = TempDir::with_prefix("periphon-fuzz-").unwrap();
    for (name, rate) in [("left.wav", RATE), ("right.wav", 44_100.0)] {
        let signal = Signal::new(rate, vec![vec![0.25; 240]; 4]);
        formats::audio::write(&folder.path().join(name), &signal, &Tags::default()).unwrap();
    }
    folder
}
