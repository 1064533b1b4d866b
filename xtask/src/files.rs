//! Listing files, and copying that is safe while a host has the old file loaded.

use std::path::{Path, PathBuf};
use std::{fs, io, process};

use anyhow::{Context, Result};

/// The files at any depth in a folder, in order, or else the one file that `path` is.
pub fn within(path: &Path) -> Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.into()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).with_context(|| format!("cannot list {}", path.display()))? {
        files.extend(within(&entry?.path())?);
    }
    files.sort();
    Ok(files)
}

/// Copies `from` into `folder` under its own name, as [`replace`] does, and returns the new path.
pub fn copy_into(from: &Path, folder: &Path) -> Result<PathBuf> {
    let to = folder.join(from.file_name().context("only what has a name can be copied")?);
    replace(from, &to).map(|()| to)
}

/// Copies a file, or a folder with all that it holds.
///
/// Each file arrives by a rename. Writing into a library would crash any program that has it
/// mapped, and one that is just starting would find half a file.
pub fn replace(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| copy_into(&entry?.path(), to).map(drop));
    }
    replace_file(from, to)
        .with_context(|| format!("cannot copy {} to {}", from.display(), to.display()))
}

fn replace_file(from: &Path, to: &Path) -> io::Result<()> {
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    let partial = to.with_added_extension(format!("{}.partial", process::id()));
    fs::copy(from, &partial).and_then(|_| fs::rename(&partial, to)).inspect_err(|_| {
        let _ = fs::remove_file(&partial);
    })
}
