//! File names that differ in one place.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The files whose names are the chosen file's but for one part, their label, and letter case.
pub struct Family<'a> {
    chosen: &'a Path,
    before: &'a str,
    /// The chosen file's label, as it is written.
    pub label: &'a str,
    after: &'a str,
    /// The files by their label in lower case.
    files: BTreeMap<String, &'a Path>,
}

impl<'a> Family<'a> {
    /// `label` is a range of `stem`, which is the name of `chosen` without its extension.
    pub fn new(
        chosen: &'a Path,
        stem: &'a str,
        label: Range<usize>,
        folder: &'a [PathBuf],
    ) -> Self {
        let (before, after) = (&stem[..label.start], &stem[label.end..]);
        let (prefix, suffix) = (before.to_lowercase(), after.to_lowercase());
        let extension = |path: &Path| path.extension().map(|text| text.to_ascii_lowercase());
        let mut files = BTreeMap::new();
        for path in folder.iter().filter(|path| extension(path) == extension(chosen)) {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let lower = name.to_lowercase();
            if let Some(label) = lower.strip_prefix(&prefix).and_then(|s| s.strip_suffix(&suffix)) {
                // Where two names differ only in case, the one written like the chosen file wins.
                if name.starts_with(before) || !files.contains_key(label) {
                    files.insert(label.to_owned(), path.as_path());
                }
            }
        }
        files.insert(stem[label.clone()].to_lowercase(), chosen);
        Self { chosen, before, label: &stem[label], after, files }
    }

    /// The labels that exist, in lower case.
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    pub fn has(&self, label: &str) -> bool {
        self.files.contains_key(label)
    }

    /// The file with a label given in lower case, or what it would be called if it existed.
    pub fn path(&self, label: &str) -> PathBuf {
        if let Some(path) = self.files.get(label) {
            return path.into();
        }
        let upper = self.label.chars().any(char::is_uppercase);
        let label = if upper { label.to_uppercase() } else { label.into() };
        let path = self.chosen.with_file_name(format!("{}{label}{}", self.before, self.after));
        path.with_added_extension(self.chosen.extension().unwrap_or_default())
    }

    /// The word before the label, in lower case.
    pub fn word_before(&self) -> String {
        let mut words = self.before.trim_end_matches(is_separator).rsplit(is_separator);
        words.next().unwrap_or_default().to_lowercase()
    }

    /// Whether the label ends the name, after a dot.
    pub fn label_is_suffix(&self) -> bool {
        self.before.ends_with('.') && self.after.is_empty()
    }

    /// Whether the label is a word of its own, or the capital that ends a name such as "hallW".
    pub fn label_stands_out(&self) -> bool {
        !self.before.ends_with(char::is_alphabetic)
            || self.before.ends_with(char::is_lowercase)
                && self.label.starts_with(char::is_uppercase)
    }

    /// What the names share, or the folder's name if that is nothing.
    pub fn name(&self) -> String {
        let shared = [self.before.trim_end_matches(is_separator), self.after].concat();
        match shared.trim_start_matches(is_separator) {
            "" => {
                let folder = self.chosen.parent().and_then(Path::file_name);
                folder.map_or(self.label.into(), |name| name.to_string_lossy().into_owned())
            }
            name => name.into(),
        }
    }
}

fn is_separator(character: char) -> bool {
    matches!(character, '_' | '-' | '.' | ' ' | '[' | '(')
}

/// The longest runs of bytes that `belongs` accepts, last first: labels tend to end a name.
pub fn runs(stem: &str, belongs: impl Fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut end = stem.len();
    for run in stem.as_bytes().chunk_by(|&a, &b| belongs(a) == belongs(b)).rev() {
        if belongs(run[0]) {
            runs.push(end - run.len()..end);
        }
        end -= run.len();
    }
    runs
}
