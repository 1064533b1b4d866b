//! The archive's copies of the bundles and the command, which do not tell who built them.

use std::env::{self, consts::OS};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::Plugin;
use crate::files::{copy_into, within};
use crate::programs::sign;

/// Copies the command into `top`, and the bundles into its `CLAP` and `VST3`.
pub fn copy(plugins: &[Plugin], top: &Path) -> Result<()> {
    anonymise(&copy_into(&crate::command(), top)?)?;
    for plugin in plugins {
        let clap = copy_into(&plugin.clap(), &top.join("CLAP"))?;
        let vst3 = copy_into(&plugin.vst3(), &top.join("VST3"))?;
        anonymise(&clap)?;
        match within(&vst3)?.as_slice() {
            // Both formats are one library there, and tar stores a hard link only once.
            [library] if OS == "linux" => {
                fs::remove_file(library)?;
                fs::hard_link(&clap, library).or_else(|_| fs::copy(&clap, library).map(drop))?;
            }
            _ => anonymise(&vst3)?,
        }
    }
    Ok(())
}

/// Overwrites the builder's folders with dots where a program or a bundle names them.
///
/// Every place at which a dependency can panic holds the path of its source. The compiler could
/// remap those, but only in a second build of everything, which the tests would not have run.
fn anonymise(code: &Path) -> Result<()> {
    for file in within(code)? {
        let mut bytes = fs::read(&file)?;
        for (variable, usual, sources) in
            [("CARGO_HOME", ".cargo", "registry"), ("RUSTUP_HOME", ".rustup", "toolchains")]
        {
            let home = env::var_os(variable).map(PathBuf::from);
            if let Some(home) = home.or_else(|| Some(env::home_dir()?.join(usual))) {
                blank(&mut bytes, home.join(sources).as_os_str().as_encoded_bytes());
            }
        }
        fs::write(file, bytes)?;
    }
    sign(code)
}

fn blank(bytes: &mut [u8], text: &[u8]) {
    let is_text = |window: &[u8]| window[0] == text[0] && window == text;
    let mut start = 0;
    while let Some(skipped) = bytes[start..].windows(text.len()).position(is_text) {
        bytes[start + skipped..][..text.len()].fill(b'.');
        start += skipped + text.len();
    }
}
