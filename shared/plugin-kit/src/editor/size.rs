//! The size of an editor's window: its zoom, and whether it has the full or the compact view.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use egui::{Vec2, vec2};

/// The size of a new window, in points.
const SIZE: Vec2 = vec2(1120.0, 720.0);
/// The least size at which everything fits.
pub(super) const MIN_SIZE: Vec2 = vec2(1080.0, 660.0);
/// The one size of a compact view.
pub(super) const COMPACT_SIZE: Vec2 = vec2(500.0, 325.0);
/// No screen is larger, so a saved size beyond it is damaged.
const LARGEST_SIZE: Vec2 = Vec2::splat(8192.0);

/// What a title bar, a host's toolbar and a task bar take of the screen.
const SURROUNDINGS: Vec2 = vec2(20.0, 120.0);

/// In per cent.
pub(super) const ZOOMS: [u16; 10] = [60, 70, 80, 90, 100, 110, 125, 150, 175, 200];

/// The fields of a state that hold a [`Size`].
pub(crate) const FIELDS: [&str; 3] = ["window", "zoom", "view"];

/// How large a window is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Size {
    /// Of the full view, in points.
    pub full: Vec2,
    /// In per cent.
    pub zoom: u16,
    pub is_compact: bool,
}

impl Default for Size {
    fn default() -> Self {
        Self { full: SIZE, zoom: 100, is_compact: false }
    }
}

impl Size {
    pub fn points(self) -> Vec2 {
        if self.is_compact { COMPACT_SIZE } else { self.full }
    }

    /// The least and the greatest [`points`](Self::points) of this view.
    pub fn limits(self) -> [Vec2; 2] {
        if self.is_compact { [COMPACT_SIZE; 2] } else { [MIN_SIZE, LARGEST_SIZE] }
    }

    pub fn factor(self) -> f32 {
        f32::from(self.zoom) / 100.0
    }

    /// Makes it fit on a `screen` of so many points: by its corner, and if need be by its zoom.
    fn fitted(self, screen: Vec2) -> Self {
        let room = |zoom: u16| (screen - SURROUNDINGS) * 100.0 / f32::from(zoom);
        let fits = |&zoom: &u16| (room(zoom) - self.limits()[0]).min_elem() >= 0.0;
        let mut zooms = [self.zoom].into_iter().chain(ZOOMS.into_iter().rev());
        let zoom = zooms.find(|zoom| *zoom <= self.zoom && fits(zoom)).unwrap_or(ZOOMS[0]);
        Self { full: self.full.min(room(zoom).floor()).max(MIN_SIZE), zoom, ..self }
    }
}

/// The size that the user has given the window, which the framework does not save.
#[derive(Default)]
pub(crate) struct WindowSize(Mutex<State>);

#[derive(Default)]
struct State {
    size: Size,
    /// Whether it is the user's, and so belongs in the project.
    is_chosen: bool,
    /// Whether an open window has yet to take it.
    is_pending: bool,
    screen: Option<Vec2>,
}

impl State {
    fn take(&mut self, size: Size) {
        let size = self.screen.map_or(size, |screen| size.fitted(screen));
        self.is_pending |= size != self.size;
        self.size = size;
    }
}

impl WindowSize {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self) -> Size {
        self.state().size
    }

    /// Prepares to open on a `screen`. Unless the user has chosen a size, it starts from `usual`.
    pub(super) fn open_on(&self, screen: Option<Vec2>, usual: Size) {
        let mut state = self.state();
        state.screen = screen;
        let size = if state.is_chosen { state.size } else { usual };
        state.take(size);
    }

    /// Takes the user's choice, as far as the screen has room for it.
    pub(super) fn choose(&self, size: Size) {
        let mut state = self.state();
        state.take(size);
        state.is_chosen = true;
    }

    /// Whether the screen has room for a `zoom`.
    pub(super) fn allows(&self, zoom: u16) -> bool {
        let state = self.state();
        state.screen.is_none_or(|screen| Size { zoom, ..state.size }.fitted(screen).zoom == zoom)
    }

    /// Whether the window must be resized, once for each change.
    pub(super) fn take_pending(&self) -> bool {
        std::mem::take(&mut self.state().is_pending)
    }

    /// Follows the window. Returns whether it is a change, by more than a scale rounds.
    pub(super) fn follow(&self, points: Vec2) -> bool {
        let (mut state, points) = (self.state(), points.clamp(MIN_SIZE, LARGEST_SIZE));
        let is_change = !state.is_pending
            && !state.size.is_compact
            && (points - state.size.full).abs().max_elem() >= 2.0;
        if is_change {
            (state.size.full, state.is_chosen) = (points, true);
        }
        is_change
    }

    pub fn save(&self, fields: &mut BTreeMap<String, String>) {
        let State { size: Size { full, zoom, is_compact }, is_chosen, .. } = *self.state();
        if is_chosen {
            let view = if is_compact { "compact" } else { "full" };
            let values = [format!("{:.0}x{:.0}", full.x, full.y), zoom.to_string(), view.into()];
            fields.extend(FIELDS.map(String::from).into_iter().zip(values));
        }
    }

    pub fn restore(&self, fields: &BTreeMap<String, String>) {
        let [Some(full), zoom, view] = FIELDS.map(|key| fields.get(key)) else { return };
        let number = |text: &str| text.parse::<u16>().ok();
        let full = full
            .split_once('x')
            .and_then(|(x, y)| Some(vec2(number(x)?.into(), number(y)?.into())));
        self.choose(Size {
            full: full.unwrap_or(SIZE).clamp(MIN_SIZE, LARGEST_SIZE),
            zoom: zoom.and_then(|zoom| number(zoom)).unwrap_or(100).clamp(ZOOMS[0], ZOOMS[9]),
            is_compact: view.is_some_and(|view| view == "compact"),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_window_fits_a_laptop_and_a_large_one_is_brought_back_onto_it() {
        for (screen, zoom) in [
            (vec2(1366.0, 768.0), 90),
            (vec2(1920.0, 1080.0) / 1.5, 90),
            (vec2(1920.0, 1080.0), 100),
        ] {
            for usual in [Size::default(), Size { full: LARGEST_SIZE, ..Size::default() }] {
                let size = usual.fitted(screen);
                assert_eq!(size.zoom, zoom);
                assert!((screen - size.points() * size.factor()).y >= 120.0, "{size:?}");
            }
        }
        assert_eq!(Size { zoom: 200, ..Size::default() }.fitted(vec2(1920.0, 1080.0)).zoom, 125);
    }

    #[test]
    fn only_a_size_that_the_user_chose_is_saved() {
        let (window, mut fields) = (WindowSize::default(), BTreeMap::new());
        window.open_on(Some(vec2(1366.0, 768.0)), Size::default());
        window.save(&mut fields);
        assert!(fields.is_empty());

        let size = Size { full: vec2(1200.0, 700.0), zoom: 70, is_compact: true };
        window.choose(size);
        window.save(&mut fields);
        let reopened = WindowSize::default();
        reopened.restore(&fields);
        reopened.open_on(None, Size::default());
        assert_eq!(reopened.get(), size);
    }
}
