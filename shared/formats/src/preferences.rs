//! What the user sets once, for all projects.

use std::fs;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;

use crate::{Error, Result, disk};

/// The file that lists the folders of impulse responses, if the user has a home.
pub fn folders_file() -> Option<PathBuf> {
    Some(etcetera::choose_base_strategy().ok()?.config_dir().join("periphon").join("folders.txt"))
}

/// The folders in such a `file`, one on each line. There are none if it is missing.
pub fn read_folders(file: &Path) -> Vec<PathBuf> {
    let text = String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned();
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim);
    lines.filter(|line| !line.is_empty()).map(PathBuf::from).collect()
}

/// Writes the list.
pub fn write_folders(file: &Path, folders: &[PathBuf]) -> Result<()> {
    fs::create_dir_all(disk::folder_of(file)).map_err(|cause| {
        Error::new(file, cause.to_string(), "let Periphon write to that folder")
    })?;
    let lines = folders.iter().map(|folder| format!("{}\n", folder.display()));
    disk::write_atomically(file, String::from_iter(lines).as_bytes())
}
