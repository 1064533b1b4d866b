//! What earlier releases played: the states and command lines in `tests/states`, and their sounds.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use periphon_dsp::Signal;
use xtask::Plugin;

use crate::host::{Blocks, Class, Setup, Transport};
use crate::{Fingerprint, Scratch, decaying_noise, noise, read, resized, speaker_layout, succeed};

const RATE: f64 = 48_000.0;

/// Where the samples are, with the files that they were made from.
pub fn folder() -> PathBuf {
    xtask::root().join("tests/states")
}

/// The file of fingerprints, which is only ever added to.
pub fn sounds_path() -> PathBuf {
    folder().join("sounds.tsv")
}

/// The fingerprint of each sample and command line, by name.
pub fn sounds() -> BTreeMap<String, Fingerprint> {
    let entry = |(name, rest): (String, String)| (name, rest.parse().unwrap());
    rows("sounds.tsv").into_iter().map(entry).collect()
}

/// The first cell of each line of a table, and the rest.
pub fn rows(file: &str) -> Vec<(String, String)> {
    let table = fs::read_to_string(folder().join(file)).unwrap();
    let rows = table.lines().map(|line| line.split_once('\t').unwrap());
    rows.map(|(name, rest)| (name.into(), rest.into())).collect()
}

/// A line of `samples.tsv`.
pub struct Sample {
    /// The name of its file.
    pub name: String,
    /// The arguments of `periphon preset` that made it, in the [`folder`].
    pub arguments: String,
}

impl Sample {
    /// The samples of a plugin.
    pub fn of(plugin: &Plugin) -> Vec<Self> {
        let all = rows("samples.tsv").into_iter().map(|(name, arguments)| Self { name, arguments });
        all.filter(|sample| sample.arguments.split(' ').next() == Some(&plugin.folder)).collect()
    }

    /// The bytes that a CLAP host has kept.
    pub fn state(&self) -> Vec<u8> {
        fs::read(folder().join(&self.name)).unwrap()
    }
}

/// What a state makes of a burst of noise, with the transport rolling.
pub fn play_state(plugin: &Plugin, state: &[u8]) -> Signal {
    // The second class of the Crosstalk has the rear pair.
    let name = if plugin.folder == "crosstalk" { "Periphon Crosstalk Dual" } else { &plugin.name };
    let mut instance = Class::named(name).open(state, Setup::live(RATE));
    instance.set_transport(Transport::rolling_from(0));
    let burst = noise(RATE, instance.inputs(), 10_000, 1);
    instance.process(&resized(&burst, 48_000), Blocks::Of(512))
}

/// A folder with the files that the lines of `commands.tsv` name.
pub fn workspace() -> Scratch {
    let scratch = Scratch::default();
    for entry in fs::read_dir(folder()).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), scratch.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    for channels in [1, 2, 4, 6, 9] {
        scratch.wav(&format!("in{channels}.wav"), &noise(RATE, channels, 24_000, 1));
    }
    scratch.wav("room.wav", &decaying_noise(RATE, 1, 24_000, 2));
    for (index, loudspeaker) in speaker_layout::simulate(1, RATE).iter().enumerate() {
        scratch.wav(&format!("speaker_{}.wav", index + 1), &loudspeaker.response);
    }
    scratch
}

/// What the commands of a line, which are joined by `&&`, write to `out.wav` in a [`workspace`].
/// If the last prints a table instead, its numbers stand for the samples.
pub fn play_line(workspace: &Scratch, line: &str) -> Signal {
    let output = workspace.path("out.wav");
    _ = fs::remove_file(&output);
    let mut printed = String::new();
    line.split(" && ").for_each(|command| printed = succeed(&mut workspace.command(command)));
    if output.exists() {
        return read(&output);
    }
    Signal::mono(RATE, printed.split([',', '\n']).filter_map(|cell| cell.parse().ok()).collect())
}
