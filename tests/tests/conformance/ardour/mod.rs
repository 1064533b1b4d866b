//! The VST3 bundles in Ardour 7, as Debian's `ardour` package installs it.

mod export;
mod mouse;
mod window;

use std::path::Path;
use std::process::Command;
use std::{fs, os::unix::fs::symlink, thread, time::Duration};

use periphon_tests::succeed;
use xtask::Plugin;

const LIBRARIES: &str = "/usr/lib/ardour7";

/// Lets a program of Ardour's see no settings but those in `home`.
fn isolated(mut command: Command, home: &Path) -> Command {
    command.env_clear().env("PATH", "/usr/bin:/bin");
    command.env("HOME", home).env("LD_LIBRARY_PATH", LIBRARIES);
    // On a processor with AVX-512, Ardour 7.3 corrupts its heap as it exports, even with no plugin
    // in the project. With its own vector routines turned off it does not.
    command.env("ARDOUR_FPU_FLAGS", "0");
    command
}

/// One of Ardour's programs, which has 30 s to finish.
fn ardour(program: &str, home: &Path) -> Command {
    let mut command = Command::new("timeout");
    command.args(["30", program]);
    isolated(command, home)
}

fn install(plugin: &Plugin, home: &Path) {
    // Ardour ignores a scan that was made in the same second as the bundle.
    thread::sleep(Duration::from_millis(1_100));
    let installed = home.join(format!(".vst3/{}.vst3", plugin.name));
    fs::create_dir_all(home.join(".vst3")).unwrap();
    symlink(plugin.vst3(), &installed).unwrap();
    succeed(ardour(&format!("{LIBRARIES}/ardour-vst3-scanner"), home).arg(&installed));
}
