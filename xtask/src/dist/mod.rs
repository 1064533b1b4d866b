//! Packs the built bundles, the command, the manual and the licences into one archive.

mod binaries;
mod licences;

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::files::copy_into;
use crate::programs::run;
use crate::{Plugin, manual};

/// What goes into the archive as it stands in the repository.
const AS_THEY_ARE: [&str; 4] = ["README.md", "LICENSE", "docs", "reaper"];

/// The name of the archive without its ending, and of the one folder that it holds.
pub fn name() -> String {
    let processors = if OS == "macos" { "universal" } else { ARCH };
    format!("periphon-{}-{OS}-{processors}", env!("CARGO_PKG_VERSION"))
}

/// Writes an archive of what `bundles/` holds into `folder`, and returns its path.
pub fn pack(folder: &Path) -> Result<PathBuf> {
    let (plugins, name) = (Plugin::all()?, name());
    let contents = folder.join(&name);
    if contents.exists() {
        fs::remove_dir_all(&contents)?;
    }
    for path in AS_THEY_ARE {
        copy_into(&crate::root().join(path), &contents)?;
    }
    binaries::copy(&plugins, &contents)?;
    fs::write(contents.join("THIRD-PARTY-LICENCES.txt"), licences::text(&plugins)?)?;
    let broken = manual::broken_links(&contents)?;
    ensure!(broken.is_empty(), "these links would not work in the archive:\n{}", broken.join("\n"));

    // Windows has had tar since 2018. With -a it takes the format from the name.
    let archive = format!("{name}.{}", if OS == "windows" { "zip" } else { "tar.gz" });
    let partial = format!("partial-{archive}");
    run(Command::new("tar").current_dir(folder).args([
        "--numeric-owner",
        "-acf",
        &partial,
        &name,
    ]))?;
    fs::rename(folder.join(partial), folder.join(&archive))?;
    fs::remove_dir_all(contents)?;
    Ok(folder.join(archive))
}
