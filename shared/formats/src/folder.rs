//! Finding the responses in a folder, and stepping through them.

use std::collections::HashSet;
use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::{disk, set};

/// The endings of audio, SOFA and `.conf` files, in lower case.
pub const EXTENSIONS: [&str; 19] = [
    "aac", "aif", "aifc", "aiff", "amb", "ambix", "bw64", "bwf", "caf", "conf", "flac", "m4a",
    "mp3", "oga", "ogg", "rf64", "sofa", "w64", "wav",
];

/// The audio or `.conf` file `step` places after `path` in its folder, or before it if negative.
///
/// Names are in natural order (2 before 10), a [set](crate::set) counts once, and the ends wrap.
/// `path` need not exist any more. There is no neighbour only if the folder has no such files.
pub fn neighbour(path: &Path, step: isize) -> Option<PathBuf> {
    let mut files = siblings(path);
    files.retain(|file| has_known_extension(file) && file.is_file());
    files.sort_by_cached_key(|file| natural_key(file));
    let stands_for = |file: &Path| set::members(file).swap_remove(0);

    let mut current = stands_for(path);
    for _ in 0..step.unsigned_abs() {
        let key = natural_key(&current);
        let split = files.partition_point(|file| {
            if step > 0 { natural_key(file) <= key } else { natural_key(file) < key }
        });
        let mut onward = files[split..].iter().chain(&files[..split]);
        let is_first = |file: &&PathBuf| stands_for(file) == **file;
        current = if step > 0 { onward.find(is_first) } else { onward.rfind(is_first) }?.clone();
    }
    Some(current)
}

/// Tells `found` of each audio or `.conf` file in `folder` and below it, in natural order, until that
/// breaks off. A [set](crate::set) counts once, and so does a folder that links lead to again.
pub fn walk(folder: &Path, found: &mut dyn FnMut(PathBuf) -> ControlFlow<()>) -> ControlFlow<()> {
    let (mut waiting, mut seen) = (vec![folder.to_owned()], HashSet::new());
    while let Some(folder) = waiting.pop() {
        if !folder.canonicalize().is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        let mut entries = siblings(&folder.join("any"));
        entries.sort_by_cached_key(|entry| natural_key(entry));
        let (folders, files): (Vec<_>, Vec<_>) = entries.into_iter().partition(|it| it.is_dir());
        for file in files.into_iter().filter(|it| has_known_extension(it) && it.is_file()) {
            if set::members(&file)[0] == file {
                found(file)?;
            }
        }
        waiting.extend(folders.into_iter().rev());
    }
    ControlFlow::Continue(())
}

/// Everything in the folder of `path` that is not hidden, in no particular order.
pub(crate) fn siblings(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(disk::folder_of(path)).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name());
    let visible = names.filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    visible.map(|name| path.with_file_name(name)).collect()
}

pub(crate) fn has_known_extension(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// Sorts by the name in lower case with its numbers padded to one width, then by the name itself.
pub(crate) fn natural_key(path: &Path) -> (Vec<u8>, PathBuf) {
    const NUMBER_WIDTH: usize = 20;
    let name = path.file_name().unwrap_or_default();
    let lower = name.to_string_lossy().to_lowercase();
    let mut key = Vec::new();
    for run in lower.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.resize(key.len() + NUMBER_WIDTH.saturating_sub(run.len()), b'0');
        }
        key.extend(run);
    }
    (key, name.into())
}
