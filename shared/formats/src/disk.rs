//! Opening files, and writing them so that a failure leaves nothing half done.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Result;
use crate::error::{Fault, InFile};

/// Writes a whole file. If that fails, an older file of the same name is untouched.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut draft = Draft::create(path).in_file(path)?;
    draft.file().write_all(bytes).in_file(path)?;
    draft.publish().in_file(path)
}

/// Opens an ordinary file. A pipe or a device could block for ever.
pub(crate) fn open(path: &Path) -> Result<File, Fault> {
    check_ordinary(&fs::metadata(path)?)?;
    Ok(File::open(path)?)
}

fn check_ordinary(metadata: &fs::Metadata) -> Result<(), Fault> {
    let kind = if metadata.is_dir() { "a folder" } else { "a pipe or a device" };
    if metadata.is_file() {
        Ok(())
    } else {
        Err(Fault::new(format!("this is {kind}"), "name a file"))
    }
}

/// The folder that holds `path`, in a form that can be opened even if `path` is a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A hidden file beside its destination, which is deleted unless it is published.
pub(crate) struct Draft {
    file: NamedTempFile,
    destination: PathBuf,
}

impl Draft {
    pub fn create(path: &Path) -> Result<Self, Fault> {
        // Write through a symbolic link instead of replacing it.
        let destination = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let older = fs::metadata(&destination).ok();
        older.as_ref().map_or(Ok(()), check_ordinary)?;
        // `tempfile` would otherwise make the file private to its owner.
        let file = tempfile::Builder::new()
            .prefix(".periphon-")
            .make_in(folder_of(&destination), |path| File::create_new(path))?;
        if let Some(older) = older {
            if older.permissions().readonly() {
                return Err(Fault::new("the file is read-only", "choose another name"));
            }
            // Some file systems have no permissions to keep.
            file.as_file().set_permissions(older.permissions()).ok();
        }
        Ok(Self { file, destination })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    pub fn publish(self) -> io::Result<()> {
        self.file.as_file().sync_data()?;
        crate::batch::publish(self.file.into_temp_path(), self.destination)
    }
}
