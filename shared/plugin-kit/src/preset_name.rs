//! Which factory preset an instance is on, and whether it has been changed since.

use std::collections::BTreeMap;
use std::mem;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use periphon_recipe::{Controls, Recipe};

/// The field of a state that holds the name, which ends in [`MARK`] once changed.
pub(crate) const FIELD: &str = "preset";
const MARK: &str = " *";

/// A host rounds a value by less than this.
const ROUNDING: f64 = 1e-3;

pub(crate) struct PresetName<R>(Mutex<Names<R>>);

struct Names<R> {
    now: Option<Named<R>>,
    /// What an undo of the last preset goes back to.
    other: Option<Named<R>>,
}

/// Settings and parameters, and what they are called. Those of no preset have an empty label.
struct Named<R> {
    label: String,
    settings: Arc<R>,
    controls: Controls,
    /// The last settings that were compared with these, which can take long, and the outcome.
    compared: (Weak<R>, bool),
}

impl<R: Recipe> Named<R> {
    fn new(label: &str, settings: Arc<R>, controls: Controls) -> Option<Self> {
        let compared = (Arc::downgrade(&settings), true);
        Some(Self { label: label.into(), settings, controls, compared })
    }

    fn is(&mut self, settings: &Arc<R>, controls: &Controls) -> bool {
        if self.compared.0.as_ptr() != Arc::as_ptr(settings) {
            self.compared = (Arc::downgrade(settings), self.settings == *settings);
        }
        let is_kept = |it| (self.controls.get(it) - controls.get(it)).abs() < ROUNDING;
        self.compared.1 && R::parameters().into_iter().all(is_kept)
    }
}

impl<R> Default for PresetName<R> {
    fn default() -> Self {
        Self(Mutex::new(Names { now: None, other: None }))
    }
}

impl<R: Recipe> PresetName<R> {
    fn names(&self) -> MutexGuard<'_, Names<R>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The name of the preset that led to these settings and parameters, marked if they differ from it.
    pub fn label(&self, settings: &Arc<R>, controls: &Controls) -> Option<String> {
        let Names { now, other } = &mut *self.names();
        let is_so =
            |it: &mut Option<Named<R>>| it.as_mut().is_some_and(|it| it.is(settings, controls));
        if !is_so(now) && is_so(other) {
            mem::swap(now, other);
        }
        let mark = if is_so(now) { "" } else { MARK };
        let label = &now.as_ref().filter(|now| !now.label.is_empty())?.label;
        Some(if label.ends_with(MARK) { label.clone() } else { format!("{label}{mark}") })
    }

    /// Notes that the preset of this `name` has led from `before` to `after`.
    pub fn note(&self, name: &str, before: (Arc<R>, Controls), after: (Arc<R>, Controls)) {
        let earlier = self.label(&before.0, &before.1).unwrap_or_default();
        *self.names() = Names {
            now: Named::new(name, after.0, after.1),
            other: Named::new(&earlier, before.0, before.1),
        };
    }

    /// Takes the name from the `fields` of a state, which held these settings and parameters.
    pub fn restore(&self, fields: &BTreeMap<String, String>, settings: Arc<R>, controls: Controls) {
        let now = fields.get(FIELD).and_then(|label| Named::new(label, settings, controls));
        *self.names() = Names { now, other: None };
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::designer::tests::Number;

    #[test]
    fn the_name_is_marked_after_an_edit_follows_undo_and_comes_back_with_the_project() {
        let (name, controls) = (PresetName::default(), Controls::of::<Number>);
        let state = |number| (Arc::new(Number(number)), controls());
        let label = |number| name.label(&Arc::new(Number(number)), &controls()).unwrap_or_default();
        name.note("One", state(0), state(1));
        assert_eq!([1, 2, 1, 0, 3, 1].map(label), ["One", "One *", "One", "", "", "One"]);
        for (saved, expected) in [("Five", ["Five", "Five *"]), ("Five *", ["Five *"; 2])] {
            name.restore(&[(FIELD.into(), saved.into())].into(), state(5).0, controls());
            assert_eq!([5, 6].map(label), expected);
        }
    }
}
