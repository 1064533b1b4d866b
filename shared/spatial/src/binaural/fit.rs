//! Weighted least squares over the sphere, whatever grid the head was measured on.
//!
//! An even lattice picks the measurements, so each counts for the area around it, and a dense grid
//! costs no more than another. Where nothing was measured, the nearest response stands in with a
//! small weight. That keeps the fit bounded there, and the normal equations well conditioned.

use nalgebra::{DMatrix, Matrix2, Vector2};
use periphon_dsp::fft::Complex;

use super::Ears;
use crate::hrtf::{HrirSet, mirrored};
use crate::{harmonics, sphere};

/// Points about 7° apart.
const LATTICE: usize = 800;
/// A point of the lattice moves to a measurement that is within this many degrees.
const REACH: f64 = 10.0;
const STAND_IN_WEIGHT: f64 = 0.05;

/// The points at which the ears' responses are fitted by harmonics.
pub struct Fit {
    points: Vec<Point>,
    /// Y, with a column of harmonics for each point.
    harmonics: DMatrix<f64>,
    /// (Y W Yᵀ)⁻¹ Y W.
    inverse: DMatrix<f64>,
}

struct Point {
    /// The index of the head's measurement.
    source: usize,
    /// The weights sum to 1.
    weight: f64,
}

impl Fit {
    pub fn new(hrtf: &HrirSet, order: usize) -> Self {
        // A symmetric lattice gives a symmetric head symmetric filters.
        let left = sphere::grid(LATTICE).into_iter().filter(|point| point.vector()[1] > 0.0);
        let (mut points, mut columns) = (Vec::new(), Vec::new());
        for wanted in left.flat_map(|point| [point, mirrored(point)]) {
            let source = hrtf.nearest(wanted);
            let measured = hrtf.directions()[source];
            let (direction, weight) = if measured.angle_to(wanted) <= REACH {
                (measured, 1.0)
            } else {
                (wanted, STAND_IN_WEIGHT)
            };
            points.push(Point { source, weight });
            columns.extend(harmonics::evaluate(direction, order));
        }
        let total: f64 = points.iter().map(|point| point.weight).sum();
        points.iter_mut().for_each(|point| point.weight /= total);
        let harmonics = DMatrix::from_vec(harmonics::channels(order), points.len(), columns);
        let weighted = harmonics.map_with_location(|_, point, gain| gain * points[point].weight);
        let normal =
            (&weighted * harmonics.transpose()).cholesky().expect("the points cover the sphere");
        Self { inverse: normal.inverse() * weighted, harmonics, points }
    }

    /// The index of the measurement at each point.
    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.points.iter().map(|point| point.source)
    }

    /// The gains of the harmonics that come closest to a `target` at each point.
    pub fn solve(&self, target: impl Iterator<Item = Ears>) -> Vec<Ears> {
        let mut gains = vec![Ears::default(); self.inverse.nrows()];
        for (column, target) in self.inverse.as_slice().chunks(gains.len()).zip(target) {
            gains
                .iter_mut()
                .zip(column)
                .for_each(|(gain, &share)| *gain = add_scaled(*gain, target, share));
        }
        gains
    }

    /// What the ears hear through `gains` of a plane wave from each point.
    pub fn evaluate(&self, gains: &[Ears]) -> Vec<Ears> {
        let heard = |column: &[f64]| {
            let terms = gains.iter().zip(column);
            terms.fold(Ears::default(), |sum, (&gain, &harmonic)| add_scaled(sum, gain, harmonic))
        };
        self.harmonics.as_slice().chunks(gains.len()).map(heard).collect()
    }

    /// The ears' covariance when the points sound incoherently.
    pub fn covariance(&self, heard: &[Ears]) -> Matrix2<Complex> {
        let terms = heard.iter().map(|&ears| Vector2::from(ears)).zip(&self.points);
        terms.map(|(ears, point)| ears.scale(point.weight) * ears.adjoint()).sum()
    }
}

fn add_scaled(sum: Ears, term: Ears, scale: f64) -> Ears {
    [sum[0] + term[0] * scale, sum[1] + term[1] * scale]
}
