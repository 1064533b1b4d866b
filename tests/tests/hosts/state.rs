//! Saving and loading, in whatever order a host does them, and from whatever release.

use periphon_tests::host::{Class, Instance, Setup, State};
use periphon_tests::{Example, assert_null};
use serde_json::json;

use crate::{RATE, examples, playing, scramble, sound};

/// An active instance that differs from a new one in its settings and its parameters.
pub fn edited(class: &Class) -> Instance {
    let example = Example::samples_of(class).into_iter().next();
    let mut instance =
        example.unwrap_or_else(|| Example::default_of(class)).open(Setup::live(RATE));
    scramble(&mut instance, 1);
    instance
}

#[test]
fn a_saved_state_sounds_the_same_and_saves_identically_when_loaded_after_activation() {
    let mut track: Option<(String, Instance)> = None;
    for (example, mut original) in examples() {
        scramble(&mut original, 1);
        let state = original.save();
        assert!(original.save() == state, "{example} saved twice");

        // Where it can, this keeps the last instance, so that nothing of one state lasts into another.
        let kept = track.take().filter(|(id, _)| *id == example.class.id);
        let (_, copy) = track
            .insert(kept.unwrap_or_else(|| (example.class.id.clone(), playing(&example.class))));
        copy.reset();
        copy.load(&state);
        assert!(copy.save() == state, "{example} saved after loading");
        assert_null(&sound(copy), &sound(&mut original), &example);
    }
}

#[test]
fn a_state_serves_every_class_of_its_plugin_and_an_instance_that_was_never_active() {
    for class in Class::all() {
        let mut original = edited(&class);
        let state = original.save();
        assert!(class.instantiate().save() != state, "{class} does not save its changes");
        for other in Class::in_bundle(&class.plugin) {
            let mut inactive = other.instantiate();
            inactive.load(&state);
            assert!(inactive.save() == state, "{class} as {other}");
        }
        assert_null(
            &sound(&mut class.open(&state, Setup::live(RATE))),
            &sound(&mut original),
            &class,
        );
    }
}

/// What a later release might make of `state`: one more parameter, field and setting.
fn from_a_newer_release(state: &State) -> State {
    let mut newer = state.edited(|stored| stored["settings"]["shimmer"] = json!([0.25, "on"]));
    newer.0["version"] = json!("99.0.0");
    newer.0["params"]["sparkle"] = json!({ "f32": 0.5 });
    newer.0["fields"]["skin"] = json!("dark");
    newer
}

/// Opens and saves `newer` twice over, and asserts that all which it adds is still there.
#[track_caller]
fn assert_kept(class: &Class, newer: &State) {
    let saved = class.open(&newer.bytes(), Setup::live(RATE)).save();
    assert!(class.open(&saved, Setup::live(44_100.0)).save() == saved, "{class}, saved again");
    let saved = State::parse(&saved);
    assert!(saved.text() == newer.text(), "{class} changed the settings");
    let fields = &saved.0["fields"];
    assert_eq!(fields["release"], "99.0.0", "{class}");
    assert_eq!(fields["skin"], "dark", "{class}");
    assert_eq!(fields["parameter.sparkle"], r#"{"f32":0.5}"#, "{class}");
}

#[test]
fn a_state_from_a_newer_release_plays_as_far_as_it_is_known_and_is_kept_whole() {
    for class in Class::all() {
        let mut original = edited(&class);
        let state = original.save();
        let newer = from_a_newer_release(&State::parse(&state));
        let mut instance = class.open(&newer.bytes(), Setup::live(RATE));
        assert_null(&sound(&mut instance), &sound(&mut original), &class);
        assert_kept(&class, &newer);
        instance.load(&state);
        assert!(instance.save() == state, "{class} carries something over into another state");
    }
}

#[test]
fn a_state_in_a_newer_format_is_kept_whole_though_it_cannot_be_played() {
    for class in Class::all() {
        let newer = from_a_newer_release(&State::parse(&edited(&class).save()));
        assert_kept(&class, &newer.edited(|stored| stored["format"] = json!(2)));
        assert_kept(&class, &newer.with_text("not even JSON any more"));
    }
}

#[test]
fn parameters_that_an_older_release_has_shelved_come_back() {
    for class in Class::all() {
        let mut instance = class.instantiate();
        scramble(&mut instance, 2);
        let state = instance.save();
        let mut shelved = State::parse(&state);
        for (id, value) in std::mem::take(shelved.0["params"].as_object_mut().unwrap()) {
            shelved.0["fields"][format!("parameter.{id}")] = json!(value.to_string());
        }
        shelved.0["fields"]["release"] = shelved.0["version"].clone();
        shelved.0["version"] = json!("0.0.1");

        let mut instance = class.instantiate();
        instance.load(&shelved.bytes());
        assert!(instance.save() == state, "{class}");
    }
}
