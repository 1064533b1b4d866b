//! Outliving the thread that draws a window.
//!
//! On X11 the framework draws on a thread of its own, and can report a window closed without
//! having joined it. A host that then exits would pull the graphics driver from under that thread.

use std::{
    fs, mem,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
    thread,
    time::{Duration, Instant},
};

/// A thread that takes longer than this to end belongs to a window that the host has left open.
const PATIENCE: Duration = Duration::from_secs(2);

/// The entries in `/proc` of the threads that have opened the window and may still run. Other
/// systems have neither.
#[derive(Default)]
pub(crate) struct WindowThread(Mutex<Vec<PathBuf>>);

impl WindowThread {
    /// Notes the calling thread as the window's. That of the last opening may not have ended yet.
    pub fn adopt(&self) {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        entries.retain(|entry| entry.exists());
        entries.extend(this_thread());
    }

    /// Waits for the window's threads to end, destructors and all.
    pub fn outlive(&self) {
        let mut entries = mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        entries.retain(|entry| this_thread().as_ref() != Some(entry));
        let start = Instant::now();
        while entries.iter().any(|entry| entry.exists()) && start.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

fn this_thread() -> Option<PathBuf> {
    Some(Path::new("/proc").join(fs::read_link("/proc/thread-self").ok()?))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::sync::{Barrier, atomic::AtomicBool, atomic::Ordering::SeqCst};

    use super::*;

    #[test]
    fn a_windows_thread_is_outlived_even_if_another_has_opened_the_window_since() {
        let (window, opened, finished) =
            (WindowThread::default(), Barrier::new(2), AtomicBool::new(false));
        thread::scope(|scope| {
            scope.spawn(|| {
                window.adopt();
                opened.wait();
                thread::sleep(Duration::from_millis(20));
                finished.store(true, SeqCst);
            });
            opened.wait();
            scope.spawn(|| window.adopt()).join().unwrap();
            window.outlive();
            assert!(finished.load(SeqCst));
        });
    }
}
