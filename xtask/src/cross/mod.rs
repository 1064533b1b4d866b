//! Builds for other systems on Debian, and runs the tests under Wine and qemu.

mod compiler;
mod wine;

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};
use xtask::programs::{self, run};

use self::compiler::Compiler;

/// The tests of the code that has a kernel for each kind of processor.
const KERNELS: [&[&str]; 2] =
    [&["--package=periphon-convolution"], &["--package=periphon-dsp", "warp"]];

/// Checks the named systems, or all, and keeps what it makes in `folder`.
pub fn check(systems: &[&str], folder: &Path) -> Result<()> {
    for &system in if systems.is_empty() { &["old-x86", "arm", "windows"] } else { systems } {
        println!("== {system}");
        match system {
            "old-x86" => old_x86()?,
            "arm" => arm(folder)?,
            "windows" => wine::check(folder)?,
            _ => bail!("{system} is none of old-x86, arm and windows"),
        }
    }
    Ok(())
}

fn need(packages: &[&str]) -> Result<()> {
    let is_there = |package| {
        Command::new("dpkg").args(["-s", package]).output().is_ok_and(|it| it.status.success())
    };
    ensure!(
        packages.iter().copied().all(is_there),
        "first run: apt-get install {}",
        packages.join(" ")
    );
    Ok(())
}

/// Nehalem has no AVX.
fn old_x86() -> Result<()> {
    need(&["qemu-user"])?;
    KERNELS.iter().try_for_each(|tests| {
        let runner = "qemu-x86_64 -cpu Nehalem";
        run(programs::cargo("test")
            .env("CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_RUNNER", runner)
            .args(["--release", "--lib"])
            .args(*tests))
    })
}

fn arm(folder: &Path) -> Result<()> {
    need(&["qemu-user", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"])?;
    let (linker, runner) = ("aarch64-linux-gnu-gcc", "qemu-aarch64 -L /usr/aarch64-linux-gnu");
    let compiler = Compiler::unpack(folder, "aarch64-unknown-linux-gnu", linker, runner)?;
    KERNELS.iter().try_for_each(|tests| run(compiler.cargo("test").arg("--lib").args(*tests)))
}
