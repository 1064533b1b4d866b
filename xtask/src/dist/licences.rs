//! The licences of all that is linked into the bundles and the command.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::Plugin;
use crate::files::within;
use crate::programs::{cargo, printed};

const PREFACE: &str = "\
Periphon is linked with Rust's standard library and with the crates below, all unchanged. The source
of each crate is published on crates.io under its name and version. Where a crate offers a choice of
licences, Periphon takes a permissive one. docs/credits.md has the methods and the data.
";

/// For crates that are published without the text of their licence, in order of preference.
const STANDARD_TERMS: [(&str, &str); 2] =
    [("MIT", include_str!("terms/MIT.txt")), ("ISC", include_str!("terms/ISC.txt"))];

/// A published crate.
struct Crate {
    /// Its name and version, as in `egui v0.37.0`.
    title: String,
    /// An SPDX expression.
    licence: String,
    authors: Vec<String>,
    folder: PathBuf,
}

/// A list of the crates, and then each licence text once, under the crates that come with it.
pub fn text(plugins: &[Plugin]) -> Result<String> {
    let mut text = format!("{PREFACE}\n");
    let mut users: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    let rust = notice("The Rust Project Contributors", STANDARD_TERMS[0].1);
    users.entry(rust).or_default().insert("Rust's standard library".into());
    for linked in linked(plugins)? {
        writeln!(text, "{}: {}", linked.title, linked.licence)?;
        for terms in linked.texts()? {
            users.entry(terms).or_default().insert(linked.title.clone());
        }
    }
    let mut sections: Vec<_> = users.into_iter().map(|(terms, users)| (users, terms)).collect();
    sections.sort();
    let rule = "=".repeat(100);
    for (users, terms) in sections {
        write!(text, "\n\n{rule}\n{}\n{rule}\n\n{terms}\n", Vec::from_iter(users).join("\n"))?;
    }
    Ok(text)
}

/// The crates of others whose code ends up in `plugins` or the command, on this platform.
fn linked(plugins: &[Plugin]) -> Result<Vec<Crate>> {
    let tree = printed(
        cargo("tree")
            .args(["--edges=normal,no-proc-macro", "--prefix=none", "--package=periphon"])
            .args(plugins.iter().map(|plugin| format!("--package={}", plugin.package()))),
    )?;
    // Our own crates have a path after their title, so they match no title below.
    let titles: BTreeSet<&str> = tree.lines().collect();
    let metadata =
        printed(cargo("metadata").args(["--format-version=1", "--filter-platform=host-tuple"]))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().context("Cargo listed no packages")?;
    Ok(packages.iter().map(Crate::of).filter(|each| titles.contains(&*each.title)).collect())
}

impl Crate {
    fn of(package: &Value) -> Self {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let authors = package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str);
        Self {
            title: format!("{} v{}", field("name"), field("version")),
            licence: field("license").into(),
            authors: authors.map(String::from).collect(),
            folder: Path::new(field("manifest_path")).with_file_name(""),
        }
    }

    /// The licences that it comes with, at any depth: a font or borrowed code has one of its own.
    fn texts(&self) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        for file in within(&self.folder)?.iter().filter(|file| is_licence(file)) {
            texts.push(String::from_utf8_lossy(&fs::read(file)?).trim().replace('\r', ""));
        }
        if texts.is_empty() {
            texts.push(self.standard_text()?);
        }
        Ok(texts)
    }

    fn standard_text(&self) -> Result<String> {
        let Self { title, licence, authors, .. } = self;
        let is_offered = |name| {
            licence
                .split('/')
                .flat_map(|part| part.split(" OR "))
                .any(|choice| choice.trim() == name)
        };
        let (_, terms) =
            STANDARD_TERMS.iter().find(|&&(name, _)| is_offered(name)).with_context(|| {
                format!("{title} comes without the text of {licence}; add that to STANDARD_TERMS")
            })?;
        let holders =
            if authors.is_empty() { format!("the authors of {title}") } else { authors.join(", ") };
        Ok(notice(&holders, terms))
    }
}

fn notice(holders: &str, terms: &str) -> String {
    format!("Copyright (c) {holders}\n\n{}", terms.trim())
}

/// A GPL text is left out: it is there only as one side of a choice.
fn is_licence(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let starts = ["LICEN", "UNLICEN", "COPYING", "COPYRIGHT", "NOTICE"];
    starts.iter().any(|start| name.starts_with(start))
        && !name.ends_with(".RS")
        && !name.contains("GPL")
}
