//! Lays built libraries out as CLAP and VST3 bundles.

use std::fs;
use std::path::Path;

use anyhow::Result;
use xtask::{Plugin, System, files::replace, programs::sign};

/// As `MACOSX_DEPLOYMENT_TARGET` in `.cargo/config.toml` has it.
const LEAST_MACOS: &str = env!("MACOSX_DEPLOYMENT_TARGET");

/// Fills `folder` with `plugins` and the command, from Cargo's output for `system` in `built`.
pub fn gather(built: &Path, folder: &Path, system: System, plugins: &[Plugin]) -> Result<()> {
    let command = system.program("periphon");
    replace(&built.join(&command), &folder.join(&command))?;
    for plugin in plugins {
        let library = built.join(system.library(plugin));
        let [clap, vst3] =
            ["clap", "vst3"].map(|format| folder.join(format!("{}.{format}", plugin.name)));
        if system.os == "macos" {
            apple_bundle(plugin, &library, &clap, "clap")?;
            apple_bundle(plugin, &library, &vst3, "vst3")?;
        } else {
            replace(&library, &clap)?;
            replace(&library, &vst3.join(system.vst3_module(&plugin.name)))?;
        }
        println!(
            "Bundled {} and .vst3",
            clap.strip_prefix(xtask::root()).unwrap_or(&clap).display()
        );
    }
    Ok(())
}

fn apple_bundle(plugin: &Plugin, library: &Path, bundle: &Path, format: &str) -> Result<()> {
    let Plugin { folder, name } = plugin;
    let version = env!("CARGO_PKG_VERSION");
    let contents = bundle.join("Contents");
    replace(library, &contents.join("MacOS").join(name))?;
    fs::write(contents.join("PkgInfo"), "BNDL????")?;
    fs::write(
        contents.join("Info.plist"),
        format!(
            r#"<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0">
  <dict>
    <key>CFBundleExecutable</key><string>{name}</string>
    <key>CFBundleIdentifier</key><string>org.periphon.{folder}.{format}</string>
    <key>CFBundleName</key><string>{name}</string>
    <key>CFBundlePackageType</key><string>BNDL</string>
    <key>CFBundleShortVersionString</key><string>{version}</string>
    <key>CFBundleVersion</key><string>{version}</string>
    <key>LSMinimumSystemVersion</key><string>{LEAST_MACOS}</string>
    <key>NSHighResolutionCapable</key><true/>
  </dict>
</plist>
"#
        ),
    )?;
    sign(bundle)
}
