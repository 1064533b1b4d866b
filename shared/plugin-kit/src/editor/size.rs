//! The size of an editor's window.

use std::sync::{Mutex, MutexGuard, PoisonError};

use egui::Vec2;

/// The size of a new window, in points.
pub(super) const SIZE: Vec2 = Vec2::new(1120.0, 720.0);
/// The least size at which everything fits.
pub(super) const MIN_SIZE: Vec2 = Vec2::new(1080.0, 660.0);

/// No screen is larger, so a saved size beyond it is damaged.
const LARGEST_SIZE: Vec2 = Vec2::splat(8192.0);

/// The size that the user has given the window, which the framework does not save.
#[derive(Default)]
pub(crate) struct WindowSize(Mutex<Option<Vec2>>);

impl WindowSize {
    fn chosen(&self) -> MutexGuard<'_, Option<Vec2>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self) -> Vec2 {
        self.chosen().unwrap_or(SIZE).clamp(MIN_SIZE, LARGEST_SIZE)
    }

    /// Returns whether it is a change, by more than a scale rounds.
    pub(super) fn set(&self, size: Vec2) -> bool {
        let size = size.clamp(MIN_SIZE, LARGEST_SIZE);
        let is_change = (size - self.get()).abs().max_elem() >= 1.0;
        if is_change {
            *self.chosen() = Some(size);
        }
        is_change
    }

    pub fn save(&self) -> Option<String> {
        self.chosen().map(|size| format!("{:.0}x{:.0}", size.x, size.y))
    }

    pub fn restore(&self, text: &str) {
        let side = |text: &str| text.parse::<u16>().ok().map(f32::from);
        *self.chosen() =
            text.split_once('x').and_then(|(x, y)| Some(Vec2::new(side(x)?, side(y)?)));
    }
}
