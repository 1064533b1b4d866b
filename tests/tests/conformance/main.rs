//! Checks against public data and other programs. Run them with `cargo xtask conformance DIR`.

mod acoustics;
#[cfg(target_os = "linux")]
mod ardour;
mod auralization;
mod conventions;
mod convolver;
mod crosstalk;
mod crosstalk_command;
#[cfg(target_os = "linux")]
mod editors;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod endurance;
mod files;
mod guessing;
mod harmonics;
mod headphone_eq;
mod headphones;
mod intelligibility;
mod listening;
#[cfg(target_os = "linux")]
mod opening;
mod package;
mod pedalboard;
mod rooms;
mod shaping;
mod speaker_layouts;
mod steering;
mod sweep_plugin;
mod sweeps;
