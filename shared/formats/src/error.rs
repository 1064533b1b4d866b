//! Why a file was refused.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault in a file, shown as "hall.conf, line 3: cause; remedy".
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{}: {fault}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
pub struct Error {
    path: PathBuf,
    line: Option<usize>,
    fault: Fault,
}

impl Error {
    /// A fault in the file at `path`. `cause` and `remedy` are clauses in lower case.
    pub fn new(path: &Path, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Fault::new(cause, remedy).in_file(path)
    }

    /// The file at fault.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The message without the file's folders, for places with little room.
    pub fn brief(&self) -> String {
        let name = self.path.file_name().unwrap_or(self.path.as_os_str());
        Self { path: name.into(), ..self.clone() }.to_string()
    }
}

/// What is wrong and what to do about it, from code that does not know which file it is reading.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; {remedy}")]
pub(crate) struct Fault {
    cause: String,
    remedy: String,
}

impl Fault {
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }

    pub fn damaged(detail: impl std::fmt::Display) -> Self {
        Self::new(format!("the file is damaged ({detail})"), "copy or export it again")
    }

    /// What a library refuses may be sound, and only beyond that library.
    pub fn unreadable(detail: impl std::fmt::Display) -> Self {
        Self::new(
            format!("the file cannot be read ({detail})"),
            "copy it again, or save it from another program",
        )
    }

    pub fn truncated() -> Self {
        Self::new(
            "the file is truncated: it ends before its header says",
            "copy or export it again",
        )
    }

    pub fn unsupported(what: impl std::fmt::Display) -> Self {
        Self::new(format!("{what} is not supported"), "convert the file to uncompressed WAV")
    }

    /// Says in which part of the file the fault lies.
    pub fn within(self, part: &str) -> Self {
        Self { cause: format!("in {part}, {}", self.cause), ..self }
    }

    pub fn in_file(self, path: &Path) -> Error {
        Error { path: path.into(), line: None, fault: self }
    }

    pub fn on_line(self, path: &Path, line: usize) -> Error {
        Error { line: Some(line), ..self.in_file(path) }
    }
}

/// A fault in a file that another file refers to.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::new(format!("{}: {}", error.path.display(), error.fault.cause), error.fault.remedy)
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::*;
        match error.kind() {
            UnexpectedEof => Self::truncated(),
            NotFound => Self::new("there is no such file or folder", "check the path"),
            PermissionDenied | ReadOnlyFilesystem => {
                Self::new("access is denied", "check the permissions, or use another folder")
            }
            StorageFull => Self::new("the disk is full", "make room, or use another disk"),
            _ => Self::new(error.to_string(), "check the path and the disk"),
        }
    }
}

/// Runs a parser that is not ours, and takes its panic for a refusal: no file may bring down a host.
pub(crate) fn contained<T>(parse: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(parse))
        .unwrap_or_else(|_| Err(Fault::unreadable("its structure is not understood")))
}

/// Names the file in a failure.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<Fault>> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|fault| fault.into().in_file(path))
    }
}
