//! A matrix that is fitted to its layout, from AllRAD as a start.
//!
//! For a plane wave from s with feeds g, the energy is E = Σ g² and the energy vector r = Σ g²·u / E
//! (Gerzon 1992). Over the directions that the layout covers, the fit lowers
//!
//! ```text
//! |r / |r| − s| + FOCUS · (1 − r·s) + LEVEL · ln² E
//! ```
//!
//! Other directions keep the level that they had, and the mean length of r may fall only a little.

use nalgebra::{DMatrix, DMatrixView, Vector3};
use periphon_dsp::{level, minimise};

use super::DecodingMatrix;
use crate::{Direction, SpeakerLayout, harmonics, sphere};

const FOCUS: f64 = 0.3;
const LEVEL: f64 = 16.0;
/// Rounds the error of direction off below about half a degree, where it would have a corner.
const ROUNDING: f64 = 0.01;
/// How far the mean rE may fall for nothing, and the weight of the square of any more.
const FREE_LOSS: f64 = 0.056;
const LOSS: f64 = 1000.0;
/// The weight of the directions that are not covered, and of staying near the start. The second keeps
/// loudspeakers from working against each other, which the energy vector does not show.
const ELSEWHERE: f64 = 0.1;
const RESTRAINT: f64 = 0.02;
const STEPS: usize = 120;
/// Directions on each side, for each channel of the scene and at least.
const DENSITY: usize = 6;
const FEWEST: usize = 150;
/// A direction this many degrees from the nearest covered one is elsewhere.
const MARGIN: f64 = 20.0;

/// A plane wave that the matrix is fitted to.
struct Source {
    direction: Direction,
    is_covered: bool,
    /// The E that it should have.
    energy: f64,
    weight: f64,
}

/// Refines `start`, whose mean energy over the covered directions is about 1.
pub(super) fn refine(layout: &SpeakerLayout, start: &DecodingMatrix) -> DecodingMatrix {
    let (rows, order) = (start.rows(), start.order());
    let channels = harmonics::channels(order);
    let sources = sources(layout, start, (DENSITY * channels).max(FEWEST));
    // In N3D every channel matters alike, which the search needs to be quick.
    let to_n3d = |acn: usize| ((2 * harmonics::order_of(acn) + 1) as f64).sqrt();
    let scenes = sources.iter().flat_map(|it| harmonics::evaluate(it.direction, order));
    let scenes = DMatrix::from_iterator(channels, sources.len(), scenes)
        .map_with_location(|acn, _, it| it * to_n3d(acn));
    let transposed = scenes.transpose();
    let first = DMatrix::from_fn(rows, channels, |row, acn| start.gain(row, acn) / to_n3d(acn));
    let towards = Vec::from_iter(layout.directions().map(|it| Vector3::from(it.vector())));

    let mean_r_e = |feeds: &DMatrix<f64>| {
        let covered =
            feeds.as_slice().chunks_exact(rows).zip(&sources).filter(|(_, it)| it.is_covered);
        covered.map(|(feeds, it)| it.weight * energy_vector(feeds, &towards).1.norm()).sum::<f64>()
    };
    let least_r_e = mean_r_e(&(&first * &scenes)) - FREE_LOSS;

    let found = minimise(first.as_slice().to_vec(), STEPS, |gains| {
        let matrix = DMatrixView::from_slice(gains, rows, channels);
        let (mut feeds, moved) = (matrix * &scenes, matrix - &first);
        let excess = (least_r_e - mean_r_e(&feeds)).max(0.0);
        let columns = feeds.as_mut_slice().chunks_exact_mut(rows).zip(&sources);
        let costs = columns
            .map(|(feeds, source)| source.differentiate(feeds, &towards, -2.0 * LOSS * excess));
        let cost = costs.sum::<f64>() + LOSS * excess * excess;
        let gradient = feeds * &transposed + 2.0 * RESTRAINT * &moved;
        (cost + RESTRAINT * moved.norm_squared(), gradient.data.into())
    });
    DecodingMatrix::from_fn(rows, order, |row, acn| found[acn * rows + row] * to_n3d(acn))
}

/// E and r.
fn energy_vector(feeds: &[f64], towards: &[Vector3<f64>]) -> (f64, Vector3<f64>) {
    let energy = level::energy(feeds).max(1e-12);
    (
        energy,
        feeds.iter().zip(towards).map(|(feed, to)| to * (feed * feed)).sum::<Vector3<f64>>()
            / energy,
    )
}

impl Source {
    /// Returns the cost of these `feeds`, and replaces each by the cost's derivative. Elsewhere the cost
    /// changes with the mean rE `by_length`.
    fn differentiate(&self, feeds: &mut [f64], towards: &[Vector3<f64>], by_length: f64) -> f64 {
        let ((energy, vector), source) =
            (energy_vector(feeds, towards), Vector3::from(self.direction.vector()));
        let (level, length) = ((energy / self.energy).ln(), vector.norm().max(1e-6));
        let heard = vector / length;
        let chord = (heard - source).norm().hypot(ROUNDING);
        let turning = (heard * heard.dot(&source) - source) / (length * chord);
        let (aiming, pull) = match self.is_covered {
            true => (
                chord + FOCUS * (1.0 - vector.dot(&source)),
                turning - source * FOCUS + heard * by_length,
            ),
            false => (0.0, Vector3::zeros()),
        };
        for (feed, to) in feeds.iter_mut().zip(towards) {
            *feed *= self.weight * 2.0 / energy * (pull.dot(&(to - vector)) + 2.0 * LEVEL * level);
        }
        self.weight * (aiming + LEVEL * level * level)
    }
}

/// Each has its mirror image, so that a symmetric layout gets a symmetric matrix.
fn sources(layout: &SpeakerLayout, start: &DecodingMatrix, count: usize) -> Vec<Source> {
    let mirrored = |it: &Direction| Direction::from_degrees(-it.azimuth(), it.elevation());
    let (covers, mut covered) = (layout.coverage(), layout.covered_grid(count));
    covered.extend(Vec::from_iter(covered.iter().map(mirrored).filter(|&it| covers(it))));
    let mut others =
        Vec::from_iter(sphere::grid(count).into_iter().flat_map(|it| [it, mirrored(&it)]));
    let weight = ELSEWHERE / others.len() as f64;
    others.retain(|other| covered.iter().all(|it| it.dot(*other) < MARGIN.to_radians().cos()));

    let energy = |from: &Direction| start.image(layout, *from).energy.max(1e-6);
    let usual = covered.iter().map(energy).sum::<f64>() / covered.len() as f64;
    let inside = |&direction| Source {
        direction,
        is_covered: true,
        energy: usual,
        weight: (covered.len() as f64).recip(),
    };
    let outside =
        |it: &Direction| Source { direction: *it, is_covered: false, energy: energy(it), weight };
    covered.iter().map(inside).chain(others.iter().map(outside)).collect()
}
