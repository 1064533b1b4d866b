//! States that earlier releases saved.

use std::fs;

use periphon_tests::host::Class;
use periphon_tests::{Sample, Scratch, assert_null, periphon, succeed};
use xtask::Plugin;

use crate::{playing, rewind, sound};

#[test]
fn every_saved_sample_plays_as_the_options_that_made_it() {
    let (scratch, folder) = (Scratch::default(), Sample::folder());
    let today = scratch.path("today.clapstate");
    let mut unplayed = fs::read_to_string(folder.join("samples.tsv")).unwrap().lines().count();
    for plugin in Plugin::all().unwrap() {
        let class = Class::named(&plugin.name);
        for Sample { name, arguments } in Sample::of(&plugin) {
            let mut preset = periphon("preset");
            succeed(preset.current_dir(&folder).args(arguments.split(' ')).arg("-o").arg(&today));
            let [saved, expected] = [folder.join(&name), today.clone()].map(|state| {
                let mut instance = playing(&class);
                instance.load(&fs::read(state).unwrap());
                sound(rewind(&mut instance))
            });
            assert!(expected.peak() > 0.0, "{name} is silent");
            assert_null(&saved, &expected, name);
            unplayed -= 1;
        }
    }
    assert_eq!(unplayed, 0, "a sample names no plugin");
}
