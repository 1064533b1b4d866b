//! From the files that a user has chosen to what they hold.

use std::path::{Path, PathBuf};

use periphon_formats::{conf, embedded::EmbeddedMatrix, file, set};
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

/// Reads audio files, one `.conf`, or the CSV files of a simulation. A mixture is refused.
pub fn open(paths: &[PathBuf]) -> Result<Opened> {
    match paths {
        [path] if conf::is_conf(path) => Patch::read(path).map(Opened::Matrix),
        [_, ..] if paths.iter().all(|path| is_simulation(path)) => {
            let mut room = Simulated::default();
            paths.iter().try_for_each(|path| room.import(0, path))?;
            Ok(Opened::Simulated(room.into()))
        }
        _ => open_responses(paths).map(Opened::Responses),
    }
}

/// As [`open`], where only impulse responses will do.
pub fn open_responses(paths: &[PathBuf]) -> Result<Vec<ImpulseResponse>> {
    let read = |path: &Path| match file::name(path) {
        name if conf::is_conf(path) => {
            refuse!("{name} describes a whole matrix; open it alone, in the Convolver.")
        }
        name if is_simulation(path) => {
            refuse!(
                "{name} is a simulation's result; open it alone, or make a response of it with `periphon synth`."
            )
        }
        _ => ImpulseResponse::read(path),
    };
    one_of_each_set(paths).into_iter().map(read).collect()
}

fn is_simulation(path: &Path) -> bool {
    file::has_extension(path, "csv")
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
            let refusal = open(&names.map(PathBuf::from)).err().unwrap().to_string();
            assert!(refusal.starts_with(culprit) && refusal.contains("alone"), "{refusal}");
        }
    }
}
