//! The tasks of `cargo xtask` that need a plugin host.

mod demo;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod holdings;
mod kemar;
mod pin;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod reopen;
#[cfg(target_os = "linux")]
mod screenshot;
#[cfg(not(target_os = "macos"))]
mod show;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod soak;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Plays built-in material through the Convolver into a WAV for headphones
    Demo,
    /// Derives the built-in HRTF again
    Kemar(kemar::Options),
    /// Records the sound of the saved states and command lines that have none yet
    Pin,
    /// Pictures an editor in a real window
    #[cfg(target_os = "linux")]
    Screenshot(screenshot::Options),
    /// Loads, edits, resets and destroys many instances at random as they play
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    Soak(soak::Options),
    /// Keeps an editor open, for a conformance check
    #[cfg(not(target_os = "macos"))]
    #[command(hide = true)]
    Show(show::Options),
    /// Opens and closes editors, for a conformance check
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    #[command(hide = true)]
    Reopen(reopen::Options),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Demo => demo::run(),
        #[cfg(not(target_os = "macos"))]
        Task::Show(options) => show::run(&options),
        Task::Pin => pin::run(),
        Task::Kemar(options) => kemar::run(&options),
        #[cfg(target_os = "linux")]
        Task::Screenshot(options) => screenshot::run(&options),
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        Task::Soak(options) => soak::run(&options),
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        Task::Reopen(options) => reopen::run(&options),
    }
}
