//! The one matrix that plays, and where its outputs go.

use periphon_dsp::FilterMatrix;
use periphon_recipe::{Controls, Result, Setup, refuse};
use periphon_rooms::ambiophonics::Balance;

use super::{AMBIENCE, ARRAY_ALONE, DIPOLE_ALONE, MIX};

/// The halves of the system, which have gains of their own. Without Ambiophonics all is array.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Array,
    Dipole,
}

/// What one output of the matrix is.
#[derive(Debug, Clone, Copy)]
pub(super) struct Route {
    pub part: Part,
    /// The plugin's output that it is added to.
    pub output: usize,
}

/// A loudspeaker that plays both parts has two outputs of the matrix, so that their balance can
/// move without a new design.
#[derive(Debug)]
pub(super) struct Filters {
    pub matrix: FilterMatrix,
    /// The same as far as ambiX, which plays in its place while the hall turns against the head.
    pub scene: Option<FilterMatrix>,
    pub routes: Vec<Route>,
    /// How many outputs the plugin has in use.
    pub outputs: usize,
    /// Only Ambiophonics has one.
    pub balance: Option<Balance>,
    /// The track without the hall, straight to the outputs. Ambiophonics has its dipole for that.
    pub dry: Option<FilterMatrix>,
}

impl Filters {
    /// Filters of the array alone.
    pub fn new(matrix: FilterMatrix) -> Self {
        let outputs = matrix.outputs();
        let routes = (0..outputs).map(|output| Route { part: Part::Array, output }).collect();
        Self { matrix, scene: None, routes, outputs, balance: None, dry: None }
    }

    /// Joins two matrices that have the same inputs and outputs.
    pub fn join(array: FilterMatrix, dipole: &FilterMatrix, balance: Balance) -> Result<Self> {
        let Self { matrix: array, mut routes, outputs, .. } = Self::new(array);
        let uses = |matrix: &FilterMatrix, output| matrix.iter().any(|(_, to, _)| to == output);
        let mut rows: Vec<usize> = (0..outputs).collect();
        for output in (0..outputs).filter(|&output| uses(dipole, output)) {
            if uses(&array, output) {
                rows[output] = routes.len();
                routes.push(routes[output]);
            }
            routes[rows[output]].part = Part::Dipole;
        }
        if routes.len() > Setup::MAX_CHANNELS {
            refuse!(
                "The layout and the dipole need {} channels together, and the limit is {}; leave out \
                 some loudspeakers.",
                routes.len(),
                Setup::MAX_CHANNELS
            );
        }
        let mut matrix = FilterMatrix::new(array.rate(), array.inputs(), routes.len());
        for (input, output, filter) in array.iter() {
            matrix.add_filter(input, output, filter, 1.0);
        }
        for (input, output, filter) in dipole.iter() {
            matrix.add_filter(input, rows[output], filter, 1.0);
        }
        Ok(Self { matrix, scene: None, routes, outputs, balance: Some(balance), dry: None })
    }

    /// From the inputs to the plugin's outputs, as `controls` balance them.
    pub fn mixed(&self, controls: &Controls) -> FilterMatrix {
        let gains = part_gains(self.balance, controls);
        let mut mixed = FilterMatrix::new(self.matrix.rate(), self.matrix.inputs(), self.outputs);
        for (input, row, filter) in self.matrix.iter() {
            let Route { part, output } = self.routes[row];
            mixed.add_filter(input, output, filter, gains[part as usize]);
        }
        for (input, output, filter) in self.dry.iter().flat_map(FilterMatrix::iter) {
            mixed.add_filter(input, output, filter, dry_gain(controls));
        }
        mixed
    }
}

/// The gain of each [`Part`].
pub(super) fn part_gains(balance: Option<Balance>, controls: &Controls) -> [f64; 2] {
    let mix = 1.0 - dry_gain(controls);
    let Some(balance) = balance else { return [mix; 2] };
    let (dipole, array) = match (controls.is_on(DIPOLE_ALONE), controls.is_on(ARRAY_ALONE)) {
        (true, false) => (1.0, 0.0),
        (false, true) => (0.0, 1.0),
        _ => (1.0, mix * controls.amplitude(AMBIENCE)),
    };
    [array, dipole].map(|amplitude| amplitude * balance.matching_gain(dipole, array))
}

pub(super) fn dry_gain(controls: &Controls) -> f64 {
    1.0 - controls.get(MIX) / 100.0
}
