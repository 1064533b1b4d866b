//! Running Cargo and other programs.

use std::env::{self, consts::OS};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The Cargo that is running us, at the top of the repository.
pub fn cargo(verb: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(crate::root()).arg(verb);
    command
}

/// Runs a program that must succeed.
pub fn run(command: &mut Command) -> Result<()> {
    printed(command.stdout(Stdio::inherit())).map(drop)
}

/// What a program that must succeed prints.
pub fn printed(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.stdin(Stdio::inherit()).stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot run {program}"))?;
    ensure!(output.status.success(), "{program} failed ({})", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

/// Signs a bundle or a program ad hoc on macOS, since Apple silicon loads no unsigned code.
pub fn sign(code: &Path) -> Result<()> {
    match OS {
        "macos" => run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(code)),
        _ => Ok(()),
    }
}
