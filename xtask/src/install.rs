//! Copies bundles into the user's own plugin folders, which needs no administrator.

use std::env::{self, consts::OS};
use std::path::PathBuf;

use anyhow::{Context, Result};
use xtask::{Plugin, files::copy_into};

/// Installs the built bundles of `plugins`.
pub fn install(plugins: &[Plugin]) -> Result<()> {
    for plugin in plugins {
        for (bundle, format) in [(plugin.clap(), "CLAP"), (plugin.vst3(), "VST3")] {
            println!("Installed {}", copy_into(&bundle, &user_folder(format)?)?.display());
        }
    }
    println!(
        "Restart your host, and rescan its plugins. The command is {}",
        xtask::command().display()
    );
    Ok(())
}

/// The folder that the specification of `format` sets aside for one user's plugins.
fn user_folder(format: &str) -> Result<PathBuf> {
    let home = || env::home_dir().context("cannot find your home folder; set HOME");
    Ok(match OS {
        "windows" => {
            let local = env::var_os("LOCALAPPDATA").context("LOCALAPPDATA is not set")?;
            PathBuf::from(local).join(r"Programs\Common").join(format)
        }
        "macos" => home()?.join("Library/Audio/Plug-Ins").join(format),
        _ => home()?.join(format!(".{}", format.to_lowercase())),
    })
}
