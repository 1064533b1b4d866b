//! Where Periphon's plugins and their built bundles are, and how they are packed. Internal to
//! Periphon.

pub mod dist;
pub mod files;
pub mod manual;
pub mod programs;
pub mod screen;

use std::env::{self, consts};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the repository")
}

/// The folder of built bundles. `PERIPHON_BUNDLES` names that of another system.
pub fn bundles() -> PathBuf {
    env::var_os("PERIPHON_BUNDLES").map_or_else(|| root().join("bundles"), PathBuf::from)
}

/// The built `periphon` command, which is kept with the bundles that it matches.
pub fn command() -> PathBuf {
    bundles().join(System::THIS.program("periphon"))
}

/// An operating system on a processor, by Rust's names for them.
#[derive(Debug, Clone, Copy)]
pub struct System {
    /// Such as `linux`.
    pub os: &'static str,
    /// Such as `x86_64`.
    pub arch: &'static str,
}

impl System {
    /// The one that this runs on.
    pub const THIS: Self = Self { os: consts::OS, arch: consts::ARCH };

    /// The file name of a program.
    pub fn program(self, name: &str) -> String {
        format!("{name}{}", if self.os == "windows" { ".exe" } else { "" })
    }

    /// The file name of the library that Cargo builds for `plugin`.
    pub fn library(self, plugin: &Plugin) -> String {
        let stem = plugin.package().replace('-', "_");
        match self.os {
            "windows" => format!("{stem}.dll"),
            "macos" => format!("lib{stem}.dylib"),
            _ => format!("lib{stem}.so"),
        }
    }

    /// Where hosts look for the library inside the VST3 bundle called `name`.
    pub fn vst3_module(self, name: &str) -> String {
        match (self.os, self.arch) {
            ("macos", _) => format!("Contents/MacOS/{name}"),
            ("windows", "aarch64") => format!("Contents/arm64-win/{name}.vst3"),
            ("windows", arch) => format!("Contents/{arch}-win/{name}.vst3"),
            (_, arch) => format!("Contents/{arch}-linux/{name}.so"),
        }
    }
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
