//! Debian's Rust, which comes with the source of its standard library and so builds for any target.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use xtask::programs::{self, printed, run};

const PACKAGES: [&str; 3] = ["rustc-web", "libstd-rust-web-dev", "rust-web-src"];

pub struct Compiler {
    folder: PathBuf,
    target: &'static str,
    tools: [(&'static str, &'static str); 2],
}

impl Compiler {
    /// Downloads it into `folder` if need be, and leaves the installed toolchain alone.
    pub fn unpack(
        folder: &Path,
        target: &'static str,
        linker: &'static str,
        runner: &'static str,
    ) -> Result<Self> {
        let (rust, partial) = (folder.join("rust"), folder.join("partial"));
        if !rust.exists() {
            fs::create_dir_all(&partial)?;
            let libraries = dependency("libstd-rust-web-dev", "libstd-rust-web-")?;
            let llvm = dependency(&libraries, "libllvm")?;
            run(Command::new("apt-get")
                .current_dir(&partial)
                .arg("download")
                .args(PACKAGES)
                .args([libraries, llvm]))?;
            for package in fs::read_dir(&partial)?.collect::<Result<Vec<_>, _>>()? {
                run(Command::new("dpkg").arg("-x").args([&package.path(), &partial]))?;
                fs::remove_file(package.path())?;
            }
            fs::rename(partial, &rust)?;
        }
        Ok(Self { folder: folder.into(), target, tools: [("LINKER", linker), ("RUNNER", runner)] })
    }

    /// Where its release builds go.
    pub fn built(&self) -> PathBuf {
        self.folder.join(self.target).join("release")
    }

    pub fn cargo(&self, verb: &str) -> Command {
        let (mut cargo, rust) = (programs::cargo(verb), self.folder.join("rust/usr"));
        cargo
            .args(["--release", "-Zbuild-std", "--target", self.target, "--target-dir"])
            .arg(&self.folder);
        cargo.env("RUSTC", rust.join("bin/rustc")).env("RUSTC_BOOTSTRAP", "1");
        cargo.env("LD_LIBRARY_PATH", rust.join("lib/x86_64-linux-gnu"));
        for (tool, program) in self.tools {
            cargo.env(
                format!("CARGO_TARGET_{}_{tool}", self.target.to_uppercase().replace('-', "_")),
                program,
            );
        }
        cargo
    }
}

/// The dependency of `package` whose name begins with `stem`, and ends in a version.
fn dependency(package: &str, stem: &str) -> Result<String> {
    let listed = printed(Command::new("apt-cache").args(["depends", package]))?;
    let found = listed.split_whitespace().skip(1).find(|name| name.starts_with(stem));
    found
        .map(Into::into)
        .ok_or_else(|| anyhow::anyhow!("{package} needs no {stem}; run apt-get update"))
}
