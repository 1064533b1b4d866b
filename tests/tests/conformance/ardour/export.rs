//! A scene through three VST3 plugins in Ardour 7, without its window.

use std::fs;
use std::path::Path;

use periphon_tests::{Scratch, assert_null, decaying_noise, noise, read, resized, succeed};
use xtask::Plugin;

use super::{ardour, install};

const RATE: f64 = 48_000.0;
/// The length of the project, which leaves room for the tail.
const FRAMES: usize = 48_000;

/// A plugin on the track, and the command that does the same with the same options.
struct Stage {
    plugin: &'static str,
    command: &'static str,
    options: &'static str,
}

const STAGES: [Stage; 3] = [
    Stage {
        plugin: "encoder",
        command: "encode",
        options: "--azimuth 70 --elevation 25 --width 40 --spread 10",
    },
    Stage {
        plugin: "convolver",
        command: "convolve",
        options: "--ir matrix.wav --inputs 16 --ir-format plain --gain -3",
    },
    Stage { plugin: "decoder", command: "decode", options: "--layout 7.1.4 --yaw 20" },
];

/// Exports the project, and starts again if Ardour hangs before it has begun to.
///
/// Now and then Ardour 7.3 deadlocks, with or without plugins: `Session::start_audio_export` waits
/// for its butler thread, which waits for a lock. Any other failure, or a later hang, is final.
fn export(home: &Path, project: &Path, file: &Path) {
    const ATTEMPTS: usize = 4;
    const TIMED_OUT: i32 = 124;
    for _ in 0..ATTEMPTS {
        let mut export = ardour("ardour7-export", home);
        export.args(["-b", "float", "-o"]).args([file, project]).arg("scene");
        let outcome = export.output().unwrap();
        if outcome.status.success() {
            return;
        }
        let said = String::from_utf8_lossy(&outcome.stdout);
        let is_deadlock = outcome.status.code() == Some(TIMED_OUT)
            && said.lines().last().is_some_and(|line| line.starts_with("* Writing"));
        assert!(is_deadlock, "the export failed: {outcome:?}");
        println!("Ardour hung before it began to export");
    }
    panic!("Ardour hung {ATTEMPTS} times before it began to export");
}

#[test]
#[ignore = "conformance"]
fn a_project_saved_reopened_and_exported_in_ardour_nulls_against_the_commands() {
    let scratch = Scratch::default();
    let (home, project) = (scratch.path(""), scratch.path("project"));
    let mut expected = resized(&noise(RATE, 2, FRAMES / 2, 1), FRAMES);
    let sound = scratch.wav("sound.wav", &expected);
    let matrix = scratch.wav("matrix.wav", &decaying_noise(RATE, 16, 16 * 4_800, 2));

    let mut build = ardour("ardour7-lua", &home);
    build.arg(xtask::root().join("tests/ardour/scene.lua")).args([&project, &sound]);
    build.args([RATE.to_string(), FRAMES.to_string()]);

    for stage in STAGES {
        let plugin = Plugin::in_folder(stage.plugin).unwrap();
        let presets = home.join(".vst3/presets/Periphon").join(&plugin.name);
        fs::create_dir_all(&presets).unwrap();
        let mut preset = scratch.command(&format!("preset {} {}", stage.plugin, stage.options));
        succeed(preset.arg("-o").arg(presets.join("scene.vstpreset")));

        install(&plugin, &home);
        build.arg(&plugin.name);

        expected = scratch.render(stage.command, &expected, stage.options);
    }
    succeed(&mut build);

    // From here on, only the saved project holds the settings and the filters.
    fs::remove_file(matrix).unwrap();
    fs::remove_dir_all(home.join(".vst3/presets")).unwrap();
    let exported = scratch.path("exported.wav");
    export(&home, &project, &exported);

    let depth = assert_null(&read(&exported), &expected, "Ardour's export");
    println!("Encoder, Convolver and Decoder as VST3 in Ardour: {depth:.1} dB");
}
