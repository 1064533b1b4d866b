//! Running the built `periphon` command and other programs, and the files that they work on.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use periphon_dsp::Signal;
use periphon_formats::audio;
use tempfile::TempDir;

/// The built command, with its first argument.
pub fn periphon(subcommand: &str) -> Command {
    let program = xtask::command();
    assert!(program.is_file(), "there is no {}; run `cargo xtask bundle`", program.display());
    let mut command = Command::new(program);
    command.arg(subcommand);
    command
}

/// Runs a program that must succeed, and returns its standard output.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let [said, complaint] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(
        output.status.success(),
        "{command:?} ended with {}:\n{said}{complaint}",
        output.status
    );
    said.into()
}

/// Runs a program that must exit with `code`, and returns its standard error.
#[track_caller]
pub fn fail(command: &mut Command, code: i32) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(code), "{command:?} said:\n{complaint}");
    complaint.into()
}

/// The CLAP state that `periphon preset PLUGIN --ir RESPONSES… OPTIONS…` makes.
pub fn preset(plugin: &str, responses: &[impl AsRef<OsStr>], options: &[&str]) -> Vec<u8> {
    let scratch = Scratch::default();
    let path = scratch.path("preset.clapstate");
    let mut command = periphon("preset");
    command.arg(plugin);
    if !responses.is_empty() {
        command.arg("--ir").args(responses);
    }
    succeed(command.args(options).arg("-o").arg(&path));
    fs::read(path).unwrap()
}

/// The samples of an audio file that must be readable.
pub fn read(path: &Path) -> Signal {
    audio::read(path).unwrap_or_else(|error| panic!("{error}")).signal
}

/// A folder that is deleted when it is dropped.
pub struct Scratch(TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(TempDir::with_prefix("periphon-").expect("cannot make a temporary folder"))
    }
}

impl Scratch {
    /// The path of `name` in the folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a float WAV, and returns its path.
    pub fn wav(&self, name: &str, signal: &Signal) -> PathBuf {
        let path = self.path(name);
        audio::write(&path, signal, &audio::Tags::default()).unwrap();
        path
    }

    /// Writes any bytes, and returns their path.
    pub fn file(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.path(name);
        fs::write(&path, bytes).unwrap();
        path
    }

    /// The built command with the words of `line`, to be run in the folder.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = periphon(words.next().expect("a subcommand"));
        command.current_dir(&self.0).args(words);
        command
    }

    /// What `periphon SUBCOMMAND in.wav OPTIONS -o out.wav` makes of `input`.
    #[track_caller]
    pub fn render(&self, subcommand: &str, input: &Signal, options: &str) -> Signal {
        self.wav("in.wav", input);
        succeed(&mut self.command(&format!("{subcommand} in.wav {options} -o out.wav")));
        read(&self.path("out.wav"))
    }

    /// The CLAP state that `periphon preset PLUGIN OPTIONS` makes.
    #[track_caller]
    pub fn preset(&self, plugin: &str, options: &str) -> Vec<u8> {
        succeed(&mut self.command(&format!("preset {plugin} {options} -o preset.clapstate")));
        fs::read(self.path("preset.clapstate")).unwrap()
    }

    /// Why `periphon LINE -o out.wav` fails, which it must do with status 1 and without output.
    #[track_caller]
    pub fn refusal(&self, line: &str) -> String {
        let complaint = fail(&mut self.command(&format!("{line} -o out.wav")), 1);
        assert!(!self.path("out.wav").exists(), "{line} left a file");
        complaint
    }

    /// The names of all that the folder holds, in alphabetical order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().display().to_string()).collect();
        names.sort();
        names
    }
}
