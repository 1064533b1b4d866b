//! Derives the built-in HRTF from the published one.

use std::path::PathBuf;

use periphon_formats::{sofa, write_atomically};
use periphon_spatial::hrtf::kemar;

#[derive(clap::Args)]
pub struct Options {
    /// MIT KEMAR with the normal pinna
    #[arg(default_value = "/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa")]
    sofa: PathBuf,
}

pub fn run(options: &Options) -> anyhow::Result<()> {
    let bytes = kemar::pack(&sofa::read(&options.sofa)?);
    let path = xtask::root().join("shared/spatial/src/hrtf/kemar.bin");
    write_atomically(&path, &bytes)?;
    println!("Wrote {} kB to {}", bytes.len() / 1000, path.display());
    Ok(())
}
