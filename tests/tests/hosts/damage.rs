//! States that are corrupt, at every level from their bytes to a single value.

use fastrand::Rng;
use periphon_tests::host::{Blocks, Class, Instance, Setup, State, Stream, Transport};
use periphon_tests::{Example, assert_null, noise};
use serde_json::{Value, json};
use xtask::Plugin;

use crate::state::edited;
use crate::{RATE, is_finite, playing, rewind, sound};

/// Asserts that the sound goes on without a break while `disturb` is done to the instance.
#[track_caller]
pub fn assert_plays_on(instance: &mut Instance, what: &str, disturb: impl FnOnce(&mut Instance)) {
    let input = noise(RATE, instance.inputs(), 4_000, 1);
    let play = |instance: &mut Instance| instance.process(&input, Blocks::Of(256));
    play(rewind(instance));
    let expected = play(instance);
    play(rewind(instance));
    disturb(instance);
    assert_null(&play(instance), &expected, what);
}

#[test]
fn an_empty_cut_or_foreign_state_is_refused_and_changes_nothing() {
    for class in Class::all() {
        let mut instance = edited(&class);
        let state = instance.save();
        let cut = |length: usize| state[..length].to_vec();
        let nested = [b"{\"params\":".as_slice(), &[b'['; 100_000]].concat();
        let wrapped = [
            b"RIFF".as_slice(),
            b"{}",
            b"[]",
            b"{\"params\":1,\"fields\":{}}",
            b"\xff\xfe{\0",
            &nested,
        ];
        let bad = [
            cut(0),
            cut(5),
            cut(8),
            cut(state.len() / 2),
            cut(state.len() - 1),
            vec![0xff; 100],
            vec![0; 100],
        ]
        .into_iter()
        .chain(wrapped.map(periphon_formats::preset::clap_state));
        assert_plays_on(&mut instance, &class.name, |instance| {
            for bytes in bad {
                assert!(
                    instance.try_load(&bytes).is_err(),
                    "{class} took {} bad bytes",
                    bytes.len()
                );
            }
        });
        assert!(instance.save() == state, "{class}");
    }
}

#[test]
fn after_unreadable_settings_the_old_sound_plays_on_and_the_project_keeps_them() {
    for class in Class::all() {
        let mut instance = edited(&class);
        let state = State::parse(&instance.save());
        let half: String = state.text().chars().take(state.text().len() / 2).collect();
        let nested = format!(r#"{{"format":1,"settings":{}"#, "[".repeat(100_000));
        let texts =
            ["", "null", "{}", r#"{"format":-1}"#, r#"{"format":1,"settings":7}"#, &half, &nested];
        assert_plays_on(&mut instance, &class.name, |instance| {
            for text in texts {
                instance.load(&state.with_text(text).bytes());
                assert!(State::parse(&instance.save()).text() == text, "{class} lost {text:.40}");
            }
        });
        let mut reopened = class.open(&instance.save(), Setup::live(RATE));
        assert!(is_finite(&sound(&mut reopened)), "{class}");
    }
}

#[test]
fn a_parameter_that_is_missing_or_of_the_wrong_type_is_its_default_and_one_too_large_its_limit() {
    for class in Class::all() {
        let (mut instance, mut new) = (edited(&class), class.instantiate());
        let state = State::parse(&instance.save());
        for value in [None, Some(json!({ "string": "loud" })), Some(json!({ "f32": 1e30 }))] {
            let mut damaged = state.clone();
            let parameters = damaged.0["params"].as_object_mut().unwrap();
            match &value {
                Some(value) => parameters.values_mut().for_each(|each| *each = value.clone()),
                None => parameters.clear(),
            }
            instance.load(&damaged.bytes());
            for parameter in instance.parameters() {
                let is_limit = value.as_ref().is_some_and(|value| value["f32"].is_number())
                    && !parameter.is_stepped;
                let expected =
                    if is_limit { *parameter.range.end() } else { new.value(&parameter) };
                assert_eq!(instance.value(&parameter), expected, "{class}: {}", parameter.name);
            }
            assert!(is_finite(&sound(&mut instance)), "{class}");
        }
    }
}

/// Loads a state that may be refused, and asserts that whatever then plays is sound.
#[track_caller]
fn assert_survives(instance: &mut Instance, state: &[u8], what: impl std::fmt::Display) {
    instance.reset();
    if instance.try_load(state).is_ok() {
        let stream = Stream { frames: 3_000, level: 0.5, resets: 0.0, seed: 1 };
        assert!(rewind(instance).stream(stream), "{what} is not finite");
        assert_eq!(instance.allocations(), 0, "{what}");
    }
}

#[test]
fn a_state_with_a_damaged_byte_leaves_the_plugin_working() {
    let mut random = Rng::with_seed(2);
    for class in Class::all() {
        let mut instance = edited(&class);
        let (state, expected) = (instance.save(), sound(&mut instance));
        for _ in 0..12 {
            let (mut damaged, index) = (state.clone(), random.usize(..state.len()));
            damaged[index] = random.alphanumeric() as u8;
            assert_survives(&mut instance, &damaged, format!("{class} at byte {index}"));
        }
        instance.load(&state);
        instance.set_transport(Transport::stopped_at(0));
        instance.reset();
        assert_null(&sound(&mut instance), &expected, &class);
    }
}

/// The JSON pointers of all that `value` holds, with only the first of each array's items.
fn places(value: &Value, path: &str) -> Vec<String> {
    let inner: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, value)| (key.clone(), value)).collect(),
        Value::Array(items) => items.first().map(|item| ("0".into(), item)).into_iter().collect(),
        _ => Vec::new(),
    };
    let deeper = inner.iter().flat_map(|(key, value)| places(value, &format!("{path}/{key}")));
    deeper.chain([path.into()]).collect()
}

/// Values of the same type as `value`, which parse but make no sense.
fn absurdities(value: &Value) -> Vec<Value> {
    match value {
        Value::Number(number) if number.is_f64() => {
            [0.0, -1.0, 1e-300, 1e30, 1e300, -1e300].map(Value::from).into()
        }
        Value::Number(_) => [0, 65, u64::from(u32::MAX), u64::MAX].map(Value::from).into(),
        Value::Bool(flag) => vec![json!(!flag)],
        Value::String(text) => vec![json!(""), json!(text.chars().rev().collect::<String>())],
        Value::Array(items) => {
            vec![json!([]), json!(items.iter().chain(items).collect::<Vec<_>>())]
        }
        Value::Object(_) | Value::Null => vec![json!({})],
    }
}

#[test]
fn an_absurd_value_anywhere_in_the_settings_leaves_the_plugin_working() {
    // All the cases together take minutes.
    const CASES_PER_SAMPLE: usize = 20;
    let mut random = Rng::with_seed(3);
    for plugin in Plugin::all().unwrap() {
        let class = &Class::in_bundle(&plugin)[0];
        let mut instance = playing(class);
        for example in Example::samples_of(class) {
            let state = State::parse(&example.state);
            let stored = state.stored();
            let mut cases: Vec<(String, Value)> = Vec::new();
            for place in places(&stored["settings"], "/settings") {
                let values = absurdities(stored.pointer(&place).unwrap());
                cases.extend(values.into_iter().map(|value| (place.clone(), value)));
            }
            random.shuffle(&mut cases);
            for (place, value) in cases.into_iter().take(CASES_PER_SAMPLE) {
                let what = format!("{example} with {place} = {:.40}", value.to_string());
                let damaged = state.edited(|stored| *stored.pointer_mut(&place).unwrap() = value);
                assert_survives(&mut instance, &damaged.bytes(), what);
            }
        }
    }
}
