//! Finds an audio file from a path that was written on someone else's machine.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::iter::once;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use crate::text;

/// The most parts of a path that are looked for beside the `.conf`.
const DEEPEST: usize = 16;

/// Remembers the folders that it has listed, since one `.conf` may name thousands of files in each.
#[derive(Default)]
pub struct Locator {
    /// For each folder, its entries by their [`folded`] names.
    listings: HashMap<PathBuf, BTreeMap<String, PathBuf>>,
}

impl Locator {
    /// Where `file` is, for a `.conf` in `home` whose `/cd` commands have led to `folder`.
    ///
    /// The path as written comes first. After that, ever fewer of its folders are looked for in
    /// `home`, down to the bare file name. Last, the `.conf` is taken to be in another code page.
    pub fn find(&mut self, home: &Path, folder: &str, file: &str) -> Option<PathBuf> {
        self.search(home, &join(folder, file)).or_else(|| {
            // Backslashes are still there: in Shift JIS one may be half a letter.
            let mut readings = text::other_readings(file).into_iter().chain(once(file.into()));
            let folders = text::other_readings(folder);
            readings.find_map(|file| {
                let mut folders = once(folder).chain(folders.iter().map(String::as_str));
                folders.find_map(|folder| self.search(home, &join(folder, &file)))
            })
        })
    }

    fn search(&mut self, home: &Path, path: &str) -> Option<PathBuf> {
        let as_written = home.join(path);
        if as_written.is_file() {
            return Some(as_written);
        }
        let parts: Vec<&str> = path.split('/').filter(|part| !part.is_empty()).collect();
        let from_root = path.starts_with('/').then(|| self.descend(Path::new("/"), &parts));
        let from_home = |first| self.descend(home, &parts[first..]);
        from_root
            .flatten()
            .or_else(|| (parts.len().saturating_sub(DEEPEST)..parts.len()).find_map(from_home))
    }

    /// The file at the end of `parts`, however each is spelt.
    fn descend(&mut self, start: &Path, parts: &[&str]) -> Option<PathBuf> {
        let step = |folder: PathBuf, part: &&str| {
            let exact = folder.join(part);
            if exact.exists() {
                return Some(exact);
            }
            self.listings
                .entry(folder)
                .or_insert_with_key(|folder| list(folder))
                .get(&folded(part))
                .cloned()
        };
        parts.iter().try_fold(start.to_path_buf(), step).filter(|path| path.is_file())
    }
}

/// Follows `path` from `folder`, with forward slashes, unless it is absolute on some platform.
pub fn join(folder: &str, path: &str) -> String {
    let path = path.replace('\\', "/");
    let absolute = path.starts_with(['/', '~']) || path.get(1..3) == Some(":/");
    if absolute || folder.is_empty() { path } else { format!("{folder}/{path}") }
}

fn list(folder: &Path) -> BTreeMap<String, PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
    // Of names that fold alike, the same one must win on every disk.
    entries.sort_by_cached_key(|entry| std::cmp::Reverse(entry.file_name()));
    entries
        .iter()
        .map(|entry| (folded(&entry.file_name().to_string_lossy()), entry.path()))
        .collect()
}

/// In lower case, and with accents joined to their letters, from which macOS parts them.
fn folded(name: &str) -> String {
    name.to_lowercase().nfc().collect()
}
