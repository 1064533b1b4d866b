//! What conformance checks need from outside the repository: public data, and Python.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The folder of public data, which `PERIPHON_DATA` names.
///
/// # Panics
///
/// If there is no such folder, since a check that cannot run must not pass.
pub fn data_dir() -> PathBuf {
    let folder = PathBuf::from(
        env::var_os("PERIPHON_DATA")
            .expect("PERIPHON_DATA is not set; run `cargo xtask conformance DIR`"),
    );
    assert!(folder.is_dir(), "PERIPHON_DATA names {}, which is no folder", folder.display());
    folder
}

/// A command that runs `tests/python/<script>` with `PERIPHON_PYTHON`, or else `python3`.
///
/// # Panics
///
/// If the script or the interpreter is missing.
pub fn python(script: &str) -> Command {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("python").join(script);
    assert!(path.is_file(), "there is no script {}", path.display());
    let interpreter = env::var_os("PERIPHON_PYTHON").unwrap_or_else(|| "python3".into());
    if let Err(error) = Command::new(&interpreter).arg("--version").output() {
        panic!(
            "cannot run {}: {error}; set PERIPHON_PYTHON to a Python that has the packages in \
             tests/python/requirements.txt",
            interpreter.display()
        );
    }
    let mut command = Command::new(interpreter);
    command.arg(path);
    command
}

/// The program built from `tools/`, for a check that needs a process of its own.
pub fn tools() -> PathBuf {
    let test = env::current_exe().unwrap();
    test.ancestors().nth(2).unwrap().join(xtask::System::THIS.program("tools"))
}
