//! The resident memory of a loaded plugin, measured in a process that has held nothing else.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use periphon_tests::succeed;

use super::workload::Workload;

#[derive(clap::Args)]
pub struct Options {
    #[arg(value_parser = Workload::named)]
    workload: Workload,
    state: PathBuf,
}

/// Bytes beyond those of the host alone.
pub struct Memory {
    pub steady: usize,
    pub peak: usize,
}

/// Starts this program again, to [`weigh`] the plugin with `state` loaded.
pub fn measure(workload: Workload, state: &Path) -> Result<Memory> {
    let answer =
        succeed(Command::new(env::current_exe()?).args(["weigh", workload.name]).arg(state));
    let (steady, peak) = answer.trim().split_once(' ').context("expected two sizes")?;
    Ok(Memory { steady: steady.parse()?, peak: peak.parse()? })
}

/// Loads the bundle, plays a round, and prints the steady and the peak memory.
pub fn weigh(options: &Options) -> Result<()> {
    let state = fs::read(&options.state)?;
    let host = status("VmRSS:")?;
    let mut instance = options.workload.instance(&state);
    options.workload.play_round(&mut instance);
    println!("{} {}", status("VmRSS:")? - host, status("VmHWM:")? - host);
    Ok(())
}

/// A size in bytes from Linux's account of this process.
fn status(key: &str) -> Result<usize> {
    let status = fs::read_to_string("/proc/self/status")?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix(key)?.strip_suffix("kB"));
    Ok(1024 * kibibytes.with_context(|| format!("no {key}"))?.trim().parse::<usize>()?)
}
