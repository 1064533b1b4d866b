//! From the files that a user has chosen to what they hold.

use std::path::{Path, PathBuf};

use periphon_formats::{conf, embedded::EmbeddedMatrix, file, set, sofa::Selection, taps};
use periphon_recipe::{Result, refuse};
use serde::{Deserialize, Serialize};

use crate::{ImpulseResponse, simulated::Simulated};

/// What some files hold together.
pub enum Opened {
    /// An impulse response for each audio file, or for each set of them.
    Responses(Vec<ImpulseResponse>),
    /// The filters of a jconvolver or mcfx `.conf`.
    Matrix(Patch),
    /// One source of another program's simulation, from its CSV files.
    Simulated(Box<Simulated>),
}

/// The matrix that a `.conf` describes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Patch {
    /// The name of the file.
    pub name: String,
    /// Where it was. This is only used to find its neighbours.
    pub path: Option<PathBuf>,
    /// The filters.
    pub matrix: EmbeddedMatrix,
    /// Whether the filters belong to a sample rate. Plain gains and delays belong to none.
    pub has_rate: bool,
    /// What the file calls its inputs.
    pub input_names: Vec<String>,
    /// What the file calls its outputs.
    pub output_names: Vec<String>,
}

/// What a file may leave open.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Choices {
    /// The response to take from a SOFA file.
    pub selection: Selection,
    /// The sample rate of text that gives none.
    pub text_rate: f64,
}

impl Default for Choices {
    fn default() -> Self {
        Self { selection: Selection::default(), text_rate: 48_000.0 }
    }
}

impl Opened {
    /// Refuses all but impulse responses. `path` is the first of the files.
    pub fn responses(self, path: &Path) -> Result<Vec<ImpulseResponse>> {
        match self {
            Self::Responses(responses) => Ok(responses),
            _ => not_a_response(path),
        }
    }
}

/// Reads impulse responses, one `.conf`, or the CSV files of a simulation. A mixture is refused.
pub fn open(paths: &[PathBuf], choices: &Choices) -> Result<Opened> {
    match paths {
        [path] if conf::is_conf(path) => Patch::read(path).map(Opened::Matrix),
        [_, ..] if paths.iter().all(|path| is_simulation(path)) => {
            let mut room = Simulated::default();
            paths.iter().try_for_each(|path| room.import(0, path))?;
            Ok(Opened::Simulated(room.into()))
        }
        _ => open_responses(paths, choices).map(Opened::Responses),
    }
}

/// As [`open`], where only impulse responses will do.
pub fn open_responses(paths: &[PathBuf], choices: &Choices) -> Result<Vec<ImpulseResponse>> {
    let read = |path: &Path| match conf::is_conf(path) || is_simulation(path) {
        true => not_a_response(path),
        false => ImpulseResponse::read_with(path, choices),
    };
    one_of_each_set(paths).into_iter().map(read).collect()
}

fn not_a_response<T>(path: &Path) -> Result<T> {
    let name = file::name(path);
    if conf::is_conf(path) {
        refuse!("{name} describes a whole matrix; open it alone, in the Convolver.")
    }
    refuse!(
        "{name} is a simulation's result; open it alone, or make a response of it with `periphon synth`."
    )
}

/// A simulation has a column for each band, and so more than a response in CSV has channels.
fn is_simulation(path: &Path) -> bool {
    let is_taps = || taps::read_text(path, 48_000.0).is_ok_and(|it| it.signal.channels() <= 4);
    file::has_extension(path, "csv") && (Simulated::default().import(0, path).is_ok() || !is_taps())
}

impl Patch {
    fn read(path: &Path) -> Result<Self> {
        let conf = conf::read(path)?;
        Ok(Self {
            name: file::name(path),
            path: file::hint(path),
            matrix: EmbeddedMatrix::new(&conf.matrix),
            has_rate: conf.has_rate,
            input_names: conf.input_names,
            output_names: conf.output_names,
        })
    }
}

/// Drops the paths that only complete the set before them, as `hall_*.wav` gives. A file that is
/// named twice is meant twice.
fn one_of_each_set(paths: &[PathBuf]) -> Vec<&Path> {
    let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
    let mut awaited: Vec<PathBuf> = Vec::new();
    let mut chosen = Vec::new();
    for path in paths {
        if !awaited.contains(&real(path)) {
            awaited.extend(set::members(path).iter().map(|member| real(member)));
            chosen.push(path.as_path());
        }
        awaited.retain(|member| *member != real(path));
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_conf_or_a_simulation_among_other_files_is_refused_by_name() {
        for (names, culprit) in
            [(["b.conf", "a.wav"], "b.conf"), (["early.csv", "a.wav"], "early.csv")]
        {
            let refusal =
                open(&names.map(PathBuf::from), &Choices::default()).err().unwrap().to_string();
            assert!(refusal.starts_with(culprit) && refusal.contains("alone"), "{refusal}");
        }
    }
}
