//! Where Periphon's plugins and their built bundles are, and how they are packed. Internal to
//! Periphon.

pub mod dist;
pub mod files;
pub mod manual;
pub mod programs;

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the repository")
}

/// The folder of built bundles.
pub fn bundles() -> PathBuf {
    root().join("bundles")
}

/// The built `periphon` command, which is kept with the bundles that it matches.
pub fn command() -> PathBuf {
    bundles().join(format!("periphon{EXE_SUFFIX}"))
}

/// A folder in `plugins/`.
#[derive(Debug, Clone)]
pub struct Plugin {
    /// The folder's name, such as `convolver`.
    pub folder: String,
    /// The bundle's name, such as `Periphon Convolver`: its crate's description up to the colon.
    pub name: String,
}

impl Plugin {
    /// Every plugin, in alphabetical order.
    pub fn all() -> Result<Vec<Self>> {
        let mut plugins = Vec::new();
        for entry in fs::read_dir(root().join("plugins"))? {
            let entry = entry?;
            if entry.path().is_dir() {
                plugins.push(Self::in_folder(&entry.file_name().to_string_lossy())?);
            }
        }
        plugins.sort_by(|a, b| a.folder.cmp(&b.folder));
        Ok(plugins)
    }

    /// The plugin in `plugins/<folder>`.
    pub fn in_folder(folder: &str) -> Result<Self> {
        let path = root().join("plugins").join(folder).join("Cargo.toml");
        let manifest = fs::read_to_string(&path)
            .with_context(|| format!("{folder} is not one of the folders in plugins/"))?;
        let (name, _) = manifest
            .lines()
            .find_map(|line| line.strip_prefix("description = \"")?.split_once(':'))
            .with_context(|| {
                format!("{} needs a description like \"Periphon Name: …\"", path.display())
            })?;
        Ok(Self { folder: folder.into(), name: name.into() })
    }

    /// The name of its Cargo package.
    pub fn package(&self) -> String {
        format!("periphon-{}", self.folder)
    }

    /// Its built CLAP bundle.
    pub fn clap(&self) -> PathBuf {
        bundles().join(format!("{}.clap", self.name))
    }

    /// Its built VST3 bundle.
    pub fn vst3(&self) -> PathBuf {
        bundles().join(format!("{}.vst3", self.name))
    }
}
