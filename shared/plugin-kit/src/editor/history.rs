//! Undo and redo of what is done in an editor.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use periphon_recipe::Parameter;

/// Each may hold another hall's samples.
const MOST_STEPS: usize = 32;

/// What puts one action right again.
pub(super) struct Step<R> {
    /// None if only parameters moved.
    pub settings: Option<Arc<R>>,
    /// Only those that the editor moved, since others may be automated.
    pub values: Vec<(Parameter, f64)>,
}

/// Which way to go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Travel {
    Undo,
    Redo,
}

pub(super) struct History<R> {
    /// The steps to undo and those to redo, with the next at the back.
    steps: [VecDeque<Step<R>>; 2],
    /// The settings at the end of the last step.
    settled: Arc<R>,
    /// The earlier values of the parameters that have moved since then.
    moved: Vec<(Parameter, f64)>,
}

impl<R> History<R> {
    pub fn new(settings: Arc<R>) -> Self {
        Self { steps: Default::default(), settled: settings, moved: Vec::new() }
    }

    /// Notes that a parameter is leaving a `value`.
    pub fn note(&mut self, parameter: Parameter, value: f64) {
        if self.moved.iter().all(|(other, _)| *other != parameter) {
            self.moved.push((parameter, value));
        }
    }

    /// Makes one step of all that has changed. An edit that was refused leaves the same settings, and so none.
    pub fn end_step(&mut self, settings: &Arc<R>) {
        if self.has_changes(settings) {
            let before = mem::replace(&mut self.settled, settings.clone());
            let [past, future] = &mut self.steps;
            let settings = Some(before).filter(|it| !Arc::ptr_eq(it, settings));
            past.push_back(Step { settings, values: mem::take(&mut self.moved) });
            past.drain(..past.len().saturating_sub(MOST_STEPS));
            future.clear();
        }
    }

    fn has_changes(&self, settings: &Arc<R>) -> bool {
        !self.moved.is_empty() || !Arc::ptr_eq(&self.settled, settings)
    }

    pub fn can(&self, travel: Travel, settings: &Arc<R>) -> bool {
        match self.has_changes(settings) {
            true => travel == Travel::Undo,
            false => !self.steps[travel as usize].is_empty(),
        }
    }

    /// The next step, which must be carried out and followed by [`arrive`](Self::arrive). The way back
    /// is kept, with each parameter's present `value`.
    pub fn travel(
        &mut self,
        travel: Travel,
        settings: &Arc<R>,
        value: impl Fn(Parameter) -> f64,
    ) -> Option<Step<R>> {
        self.end_step(settings);
        let step = self.steps[travel as usize].pop_back()?;
        self.steps[1 - travel as usize].push_back(Step {
            settings: step.settings.as_ref().map(|_| settings.clone()),
            values: step.values.iter().map(|&(it, _)| (it, value(it))).collect(),
        });
        Some(step)
    }

    /// Takes these `settings` as the end of a journey, and not as a new step.
    pub fn arrive(&mut self, settings: Arc<R>) {
        self.settled = settings;
    }
}
