//! Exports of several files, which appear together or not at all.

use std::cell::RefCell;
use std::io;
use std::path::PathBuf;

use tempfile::TempPath;

use crate::Error;
use crate::error::InFile;

/// A whole file under a hidden name, which is deleted if it is dropped.
struct Waiting {
    draft: TempPath,
    destination: PathBuf,
}

thread_local! {
    /// The files that this thread has finished, while it is within [`write_together`].
    static BATCH: RefCell<Option<Vec<Waiting>>> = const { RefCell::new(None) };
}

/// Holds back every file that `write` finishes on this thread until it has succeeded. If it fails,
/// no file appears and no older one is replaced. Within another call, it joins that one.
pub fn write_together<T, E: From<Error>>(write: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    /// Ends the batch on a failure or a panic too.
    struct Scope;
    impl Drop for Scope {
        fn drop(&mut self) {
            BATCH.take();
        }
    }

    if BATCH.with_borrow(Option::is_some) {
        return write();
    }
    BATCH.set(Some(Vec::new()));
    let _scope = Scope;
    let outcome = write()?;
    for Waiting { draft, destination } in BATCH.take().unwrap_or_default() {
        draft.persist(&destination).map_err(io::Error::from).in_file(&destination)?;
    }
    Ok(outcome)
}

/// Gives a finished draft its name: now, or at the end of the batch.
pub(crate) fn publish(draft: TempPath, destination: PathBuf) -> io::Result<()> {
    BATCH.with_borrow_mut(|batch| {
        match batch {
            Some(waiting) => waiting.push(Waiting { draft, destination }),
            None => draft.persist(destination)?,
        }
        Ok(())
    })
}
