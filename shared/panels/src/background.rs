//! Work for a plot, which neither painting nor the next edit should wait for.

use std::thread::{self, JoinHandle};
use std::time::Duration;

use egui::Ui;

/// One piece of work at a time, on a thread of its own, which is joined on drop.
pub struct Background<T>(Option<JoinHandle<T>>);

impl<T> Default for Background<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Background<T> {
    /// Starts `work`, unless the last is under way or its result has not been taken.
    pub fn start(&mut self, work: impl FnOnce() -> T + Send + 'static) {
        if self.0.is_none() {
            self.0 = thread::Builder::new().name("periphon-plot".into()).spawn(work).ok();
        }
    }

    /// The result, once. Until then it keeps frames coming.
    pub fn take(&mut self, ui: &Ui) -> Option<T> {
        self.0.as_ref()?;
        ui.request_repaint_after(Duration::from_millis(30));
        self.0.take_if(|thread| thread.is_finished())?.join().ok()
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.0.take().map(JoinHandle::join);
    }
}
