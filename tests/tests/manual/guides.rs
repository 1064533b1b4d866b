//! The commands of the three guides, as they are printed, in an empty folder.

use std::fs;

use periphon_rooms::shoebox::Room;
use periphon_tests::{Scratch, fail, read, succeed};
use serde_json::Value;

use crate::typed;

/// Runs each command, which must give no warning, and returns the folder with what they wrote.
fn follow(guide: &str) -> Scratch {
    let folder = Scratch::default();
    let text = fs::read_to_string(xtask::root().join("docs/guides").join(guide)).unwrap();
    for line in text.lines().filter_map(|line| line.strip_prefix("periphon ")) {
        let said = fail(&mut typed(&folder, line), 0);
        assert!(!said.contains("warning"), "{line}: {said}");
    }
    folder
}

#[track_caller]
fn assert_audible(folder: &Scratch, name: &str, channels: usize) {
    let sound = read(&folder.path(name));
    assert_eq!(sound.channels(), channels, "{name}");
    assert!((0.05..1.0).contains(&sound.peak()), "{name} peaks at {}", sound.peak());
    assert!(sound.seconds() > 8.0, "{name} has no tail after the music");
}

#[test]
fn the_guide_to_mixing_gives_a_third_order_scene_and_three_ways_to_hear_it() {
    let folder = follow("mixing.md");
    for (name, channels) in
        [("scene.wav", 16), ("headphones.wav", 2), ("loudspeakers.wav", 12), ("stereo.wav", 2)]
    {
        assert_audible(&folder, name, channels);
    }
}

#[test]
fn the_guide_to_auralizing_plays_on_headphones_and_in_surround() {
    let folder = follow("auralizing.md");
    for (name, channels) in [("headphones.wav", 2), ("surround.wav", 6), ("seat.wav", 2)] {
        assert_audible(&folder, name, channels);
    }
}

#[test]
fn the_guide_to_measuring_finds_the_reverberation_time_of_eyrings_formula() {
    let folder = follow("measuring.md");
    assert_audible(&folder, "wet.wav", 2);
    let figures = succeed(&mut typed(&folder, "analyze hall.wav --json"));
    let figures: Value = serde_json::from_str(&figures).unwrap();
    let band = figures["bands"].as_array().unwrap().iter().find(|band| band["hz"] == 1000.0);
    let found = band.unwrap()["t30"].as_f64().unwrap();
    let [_, _, _, _, _, eyring, ..] =
        Room::named("recital hall").unwrap().shoebox.reverberation_times();
    assert!((found / eyring - 1.0).abs() < 0.1, "{found} s is not {eyring} s");
}

#[test]
fn the_demo_is_its_dry_music_auralized_and_never_clips() {
    let folder = Scratch::default();
    succeed(&mut typed(&folder, "demo --dry -o dry.wav"));
    for room in ["", "--room studio"] {
        succeed(&mut typed(&folder, &format!("demo {room} -o demo.wav")));
        succeed(&mut typed(&folder, &format!("auralize dry.wav {room} --neutral -o wet.wav")));
        let [demo, wet] = ["demo.wav", "wet.wav"].map(|name| read(&folder.path(name)));
        periphon_tests::assert_null(&demo, &wet, room);
        assert_audible(&folder, "demo.wav", 2);
    }
}
