//! Builds, installs and checks Periphon.

mod bundle;
mod cross;
mod install;

use std::env;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use xtask::programs::{self, run};
use xtask::{Plugin, System, dist};

const USAGE: &str = "\
Usage: cargo xtask TASK

  bundle [PLUGIN…]     Build the plugins and the command into bundles/
  install [PLUGIN…]    Bundle, then copy into your plugin folders
  dist                 Bundle, then pack an archive with the manual and the licences
  demo                 Play built-in music through the plugins into a WAV for headphones
  test [ARGUMENT…]     Bundle, then run the tests; arguments go to the test programs
  conformance DIR [ARGUMENT…]
                       Bundle, then check against the public data in DIR and other programs
  cross [SYSTEM…]      Build for windows, arm or old-x86, and test under Wine and qemu
  bench [WORKLOAD…]    Time the Convolver beside zita-convolver, and weigh it
  bench --help         List the other benchmarks
  soak [--minutes N]   Load, edit, reset and destroy 32 instances at random as they play
  pin                  Record the sound of new samples and command lines in tests/states
  kemar [SOFA]         Derive the built-in HRTF again, by default from Debian's libmysofa1
  screenshot [PLUGIN]  Make the manual's pictures again, in docs/images/
  screenshot PLUGIN -o FILE [--class NAME] [--state FILE] [--xdotool ACTIONS]…
                       Make another picture of an editor

A PLUGIN is a folder in plugins/.";

/// Cargo chooses the features of dependencies by the packages that are selected. Selecting the same
/// ones in every step builds each dependency once. The running xtask is left out because Windows
/// cannot replace it.
const WORKSPACE: [&str; 3] = ["--workspace", "--exclude", "xtask"];

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments.as_slice() {
        ["bundle", folders @ ..] => build(folders).map(drop),
        ["install", folders @ ..] => install::install(&build(folders)?),
        ["cross", systems @ ..] => cross::check(systems, &release_dir()?.with_file_name("cross")),
        ["dist"] => {
            if System::THIS.os == "macos" {
                build_universal()?
            } else {
                drop(build(&[])?)
            }
            println!("Packed {}", dist::pack(&release_dir()?.with_file_name("dist"))?.display());
            Ok(())
        }
        ["test", rest @ ..] => run(build_tests()?.arg("--").args(rest)),
        ["conformance", data, rest @ ..] => {
            ensure!(Path::new(data).is_dir(), "{data} is not a folder of test data");
            run(build_tests()?
                .env("PERIPHON_DATA", path::absolute(data)?)
                .args(["--test", "conformance", "--", "--ignored", "--show-output"])
                .args(rest))
        }
        ["bench", rest @ ..] => {
            build(&[])?;
            run(Command::new(built("bench")?).args(rest))
        }
        ["demo" | "pin" | "soak", ..] => {
            build(&[])?;
            run(Command::new(built("tools")?).args(&arguments))
        }
        ["kemar", ..] => {
            run(cargo("run").args(["--package=periphon-tools", "--"]).args(&arguments))
        }
        ["screenshot", rest @ ..] => {
            build(rest.first().copied().filter(|first| !first.starts_with('-')).as_slice())?;
            run(Command::new("xvfb-run")
                .args(["--auto-servernum", "--server-args=-screen 0 2560x1600x24"])
                .arg(built("tools")?)
                .args(&arguments))
        }
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("cannot make sense of `{}`\n\n{USAGE}", arguments.join(" ")),
    }
}

/// Builds and bundles the command and the plugins in `folders`, or all of them if none is named.
fn build(folders: &[&str]) -> Result<Vec<Plugin>> {
    let mut cargo = cargo("build");
    let plugins = if folders.is_empty() {
        cargo.args(WORKSPACE);
        Plugin::all()?
    } else {
        let plugins: Vec<_> =
            folders.iter().copied().map(Plugin::in_folder).collect::<Result<_>>()?;
        cargo.args(["--package=periphon", "--package=periphon-tools"]);
        cargo.args(plugins.iter().map(|plugin| format!("--package={}", plugin.package())));
        plugins
    };
    run(&mut cargo)?;
    bundle::gather(&release_dir()?, &xtask::bundles(), System::THIS, &plugins)?;
    Ok(plugins)
}

/// Bundles for Apple silicon and Intel at once. It needs both targets of rustup.
fn build_universal() -> Result<()> {
    const TARGETS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
    run(cargo("build").args(WORKSPACE).args(TARGETS.map(|target| format!("--target={target}"))))?;
    let (plugins, joined) = (Plugin::all()?, release_dir()?.with_file_name("universal"));
    std::fs::create_dir_all(&joined)?;
    for file in plugins.iter().map(|it| System::THIS.library(it)).chain(["periphon".into()]) {
        let halves =
            TARGETS.map(|target| joined.with_file_name(target).join("release").join(&file));
        run(Command::new("lipo")
            .arg("-create")
            .args(halves)
            .arg("-output")
            .arg(joined.join(&file)))?;
    }
    bundle::gather(&joined, &xtask::bundles(), System::THIS, &plugins)
}

/// Builds the bundles together with the tests, whose own dependencies would otherwise change the
/// features and start the build again, and returns the command that runs the tests.
fn build_tests() -> Result<Command> {
    run(cargo("build").args(WORKSPACE).args(["--lib", "--bins", "--tests"]))?;
    bundle::gather(&release_dir()?, &xtask::bundles(), System::THIS, &Plugin::all()?)?;
    let mut test = cargo("test");
    test.args(WORKSPACE).arg("--no-fail-fast");
    Ok(test)
}

fn cargo(verb: &str) -> Command {
    let mut command = programs::cargo(verb);
    command.arg("--release");
    command
}

/// Where Cargo puts release builds, found from this program's own place in the target folder.
fn release_dir() -> Result<PathBuf> {
    let program = env::current_exe()?;
    Ok(program.ancestors().nth(2).context("run this as `cargo xtask`")?.join("release"))
}

/// A program of the workspace.
fn built(program: &str) -> Result<PathBuf> {
    Ok(release_dir()?.join(System::THIS.program(program)))
}
