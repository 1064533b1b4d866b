//! All-round ambisonic decoding (Zotter and Frank 2012): the scene is decoded to a dense regular
//! grid, whose points are panned onto the layout.
//!
//! As published, it is loudest where loudspeakers are fewest, because many points add up in the
//! same ones there. So each point is trimmed by the level of a source in its own direction.

use nalgebra::{DMatrix, DVector};

use super::{DecodingMatrix, weights};
use crate::harmonics::{self, order_of};
use crate::{Direction, SpeakerLayout, vbap::Panner};

/// The grid's circles of latitude. Each has twice as many points, 5° apart, which gives the grid
/// the mirror symmetries that layouts have.
const CIRCLES: usize = 36;
/// How often the points are trimmed, at most. The broad lobes of the lowest orders get fewer
/// rounds, because there the trims also pull sources aside.
const LEVELLINGS: usize = 3;

/// The grid fills the sphere for horizontal layouts too, so that raised sources keep their level.
pub(super) fn matrix(layout: &SpeakerLayout, order: usize) -> DecodingMatrix {
    let (panner, points) = (Panner::new(layout), grid());
    let (rows, channels) = (layout.loudspeakers.len(), harmonics::channels(order));
    let scenes = columns(channels, &points, harmonics::evaluate_into);
    let gains = columns(rows, &points, |point, gains| panner.amplitude_gains(point, gains));
    let beams = DMatrix::from_fn(points.len(), channels, |point, acn| {
        (2 * order_of(acn) + 1) as f64 * scenes[(acn, point)]
    });
    let decoder = |alignment: &DVector<f64>| {
        gains.map_with_location(|_, point, gain| gain * alignment[point]) * &beams
    };
    let at_each = |value: &dyn Fn(Direction) -> f64| {
        DVector::from_iterator(points.len(), points.iter().copied().map(value))
    };

    let max_re = weights::max_re(order, layout.dimensions());
    let sources = scenes.map_with_location(|acn, _, signal| max_re[order_of(acn)] * signal);
    let areas = at_each(&|point| point.elevation().to_radians().cos());
    let mut alignment = &areas / areas.sum();
    for _ in 0..LEVELLINGS.min(order) {
        let feeds = decoder(&alignment) * &sources;
        for (trim, feeds) in alignment.iter_mut().zip(feeds.column_iter()) {
            *trim /= feeds.norm().max(f64::EPSILON);
        }
    }
    let decoder = decoder(&alignment.component_mul(&at_each(&|point| panner.kept(point))));
    DecodingMatrix::from_fn(rows, order, |row, acn| decoder[(row, acn)])
}

fn grid() -> Vec<Direction> {
    let degrees = |index: usize| (index as f64 + 0.5) * 180.0 / CIRCLES as f64;
    let circle = |circle| {
        (0..2 * CIRCLES)
            .map(move |step| Direction::from_degrees(degrees(step), degrees(circle) - 90.0))
    };
    (0..CIRCLES).flat_map(circle).collect()
}

/// A column for each point, as `fill` writes it.
fn columns(
    rows: usize,
    points: &[Direction],
    fill: impl Fn(Direction, &mut [f64]),
) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(rows, points.len());
    for (column, &point) in matrix.as_mut_slice().chunks_exact_mut(rows.max(1)).zip(points) {
        fill(point, column);
    }
    matrix
}
