//! What a stranger gets: the archive of `cargo xtask dist`, and the script for Reaper.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use periphon_tests::host::{Blocks, Class, Setup};
use periphon_tests::{Scratch, assert_null, convolve, decaying_noise, read, resized, succeed};
use xtask::{Plugin, dist, files, manual};

const RATE: f64 = 48_000.0;
/// That of Ubuntu 22.04, as the manual says.
const NEWEST_GLIBC: u32 = 35;

#[test]
#[ignore = "conformance"]
fn the_archive_works_wherever_it_is_unpacked() {
    let (packed, elsewhere) = (Scratch::default(), Scratch::default());
    let archive = dist::pack(&packed.path("")).unwrap();
    let folder = elsewhere.path("My Downloads é");
    fs::create_dir(&folder).unwrap();
    succeed(Command::new("tar").arg("-xf").arg(archive).current_dir(&folder));
    drop(packed);
    let top = folder.join(dist::name());

    assert_eq!(manual::broken_links(&top).unwrap(), [""; 0]);
    assert_licensed(&top);
    for binary in binaries(&top) {
        assert_needs_only_the_c_runtime(&binary);
        assert_names_no_folder_of_the_builder(&binary);
    }
    assert_plays_a_track_in_a_room(&top, &elsewhere);
}

#[test]
#[ignore = "conformance"]
fn the_reascript_routes_each_job_in_a_mock_of_reaper() {
    succeed(Command::new("lua5.4").arg("tests/reaper/check.lua").current_dir(xtask::root()));
}

/// The command, and the library of each plugin, which its two bundles must share.
fn binaries(top: &Path) -> Vec<PathBuf> {
    let mut binaries = vec![top.join("periphon")];
    for Plugin { name, .. } in Plugin::all().unwrap() {
        let clap = top.join(format!("CLAP/{name}.clap"));
        let vst3 = files::within(&top.join(format!("VST3/{name}.vst3"))).unwrap();
        assert!(fs::read(&clap).unwrap() == fs::read(&vst3[0]).unwrap(), "{name}");
        binaries.push(clap);
    }
    binaries
}

fn assert_licensed(top: &Path) {
    let text = fs::read_to_string(top.join("THIRD-PARTY-LICENCES.txt")).unwrap();
    for words in ["SIL OPEN FONT LICENSE", "Mozilla Public License", "nice-plug v", "egui v"] {
        assert!(text.contains(words), "the licences lack {words}");
    }
    let list = text.split("\n\n").nth(1).unwrap();
    for line in list.lines() {
        assert!(!line.contains("GPL") || line.contains(" OR "), "{line} is linked");
    }
}

fn assert_needs_only_the_c_runtime(binary: &Path) {
    let headers = succeed(Command::new("objdump").arg("-p").arg(binary));
    let needed = headers.lines().filter_map(|line| line.trim().strip_prefix("NEEDED"));
    for library in needed.map(str::trim) {
        let runtime = ["libc.", "libm.", "libgcc_s.", "ld-linux"];
        assert!(runtime.iter().any(|name| library.starts_with(name)), "{binary:?} needs {library}");
    }
    let minor = |line: &str| line.split_once("GLIBC_2.")?.1.split('.').next()?.parse::<u32>().ok();
    let needed = headers.lines().filter_map(minor).max().unwrap();
    // A build on a newer system needs that system's glibc, through no fault of ours.
    let own = succeed(Command::new("getconf").arg("GNU_LIBC_VERSION"));
    let is_as_on_debian_12 = own.trim() == "glibc 2.36";
    assert!(needed <= NEWEST_GLIBC || !is_as_on_debian_12, "{binary:?} needs glibc 2.{needed}");
}

fn assert_names_no_folder_of_the_builder(binary: &Path) {
    let cargo = env::var_os("CARGO_HOME").map(PathBuf::from);
    let cargo = cargo.unwrap_or_else(|| env::home_dir().unwrap().join(".cargo"));
    for folder in [&cargo, xtask::root()] {
        let mut search = Command::new("grep");
        search.args(["--quiet", "--fixed-strings"]).arg(folder.join("")).arg(binary);
        assert_eq!(search.status().unwrap().code(), Some(1), "{binary:?} names {folder:?}");
    }
}

fn assert_plays_a_track_in_a_room(top: &Path, folder: &Scratch) {
    let periphon = |line: &str| {
        let mut command = Command::new(top.join("periphon"));
        succeed(command.env_clear().current_dir(folder.path("")).args(line.split(' ')))
    };
    periphon("demo -o hall.wav");
    assert!(read(&folder.path("hall.wav")).peak() > 0.1);

    let room = decaying_noise(RATE, 4, 500, 1);
    folder.wav("room.wav", &room);
    periphon("demo --dry -o dry.wav");
    periphon("convolve dry.wav --ir room.wav --ir-format ambix -o wet.wav");
    let dry = read(&folder.path("dry.wav"));
    let expected = convolve(&dry, &[room]);
    assert_null(&read(&folder.path("wet.wav")), &expected, "the command");

    periphon("preset convolver --ir room.wav --ir-format ambix -o room.clapstate");
    let plugin = Plugin::in_folder("convolver").unwrap();
    let classes = Class::in_file(&plugin, &top.join("CLAP/Periphon Convolver.clap"));
    let state = fs::read(folder.path("room.clapstate")).unwrap();
    let mut convolver = classes[0].open(&state, Setup::offline(RATE));
    let played = convolver.process(&resized(&dry, expected.frames()), Blocks::Of(512));
    assert_null(&played, &expected, "the plugin");
}
