//! Lays built libraries out as the CLAP and VST3 bundles of this platform.

use std::env::consts::{ARCH, DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;

use anyhow::Result;
use xtask::{Plugin, files::replace, programs::sign};

/// Fills `bundles/` with `plugins` and the command, from Cargo's output in `built`.
pub fn gather(built: &Path, plugins: &[Plugin]) -> Result<()> {
    replace(&built.join(format!("periphon{EXE_SUFFIX}")), &xtask::command())?;
    for plugin in plugins {
        let stem = plugin.package().replace('-', "_");
        let library = built.join(format!("{DLL_PREFIX}{stem}{DLL_SUFFIX}"));
        if OS == "macos" {
            apple_bundle(plugin, &library, &plugin.clap(), "clap")?;
            apple_bundle(plugin, &library, &plugin.vst3(), "vst3")?;
        } else {
            replace(&library, &plugin.clap())?;
            replace(&library, &plugin.vst3().join(vst3_module(&plugin.name)))?;
        }
        println!("Bundled bundles/{}.clap and .vst3", plugin.name);
    }
    Ok(())
}

/// Where hosts look for the library inside a VST3 bundle on Windows and Linux.
fn vst3_module(name: &str) -> String {
    match (OS, ARCH) {
        ("windows", "aarch64") => format!("Contents/arm64-win/{name}.vst3"),
        ("windows", _) => format!("Contents/{ARCH}-win/{name}.vst3"),
        _ => format!("Contents/{ARCH}-linux/{name}.so"),
    }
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
    <key>NSHighResolutionCapable</key><true/>
  </dict>
</plist>
"#
        ),
    )?;
    sign(bundle)
}
