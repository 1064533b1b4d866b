//! A decoder whose orders are weighted by Γ at constant energy.

use nalgebra::DMatrix;
use periphon_dsp::level;

use super::{DecodingMatrix, allrad, gamma, optimised, weights::Taper};
use crate::harmonics::{self, MAX_ORDER, order_of};
use crate::{Direction, SpeakerLayout, sphere};

/// The number of directions over which the energy is averaged.
const DIRECTIONS: usize = 400;
/// The most that the mean energy over the whole sphere may be. At a high Γ, a frontal layout partly
/// cancels the sources in its own arc, and making up for that would boost all others.
const MOST_OVERALL: f64 = 1.5;

/// A matrix designed for a speaker layout, with the weights that Γ gives its orders.
#[derive(Debug, Clone)]
pub struct Linear {
    matrix: DecodingMatrix,
    taper: Taper,
    covered: MeanEnergy,
    overall: MeanEnergy,
}

impl Linear {
    /// The decoder of Farina and Ugolotti 1998 on a regular layout, and its energy-preserving
    /// counterpart on any other, at the highest order up to `order` that the layout supports. A
    /// speaker layout that cannot carry even the first, such as stereo, gets [`Self::allrad`] at
    /// first order.
    pub fn gamma(layout: &SpeakerLayout, order: usize) -> Self {
        Self::new(layout, gamma::matrix(layout, order.min(MAX_ORDER)))
    }

    /// The all-round decoder of Zotter and Frank 2012, which takes any order to any speaker layout.
    pub fn allrad(layout: &SpeakerLayout, order: usize) -> Self {
        Self::new(layout, allrad::matrix(layout, order.min(MAX_ORDER)))
    }

    /// [`Self::allrad`], refined until its energy vector points at the source, at max-rE weights.
    pub fn optimised(layout: &SpeakerLayout, order: usize) -> Self {
        let (start, gamma) = (Self::allrad(layout, order), (layout.dimensions() as f64).sqrt());
        let (refined, weights) =
            (optimised::refine(layout, &start.weighted(gamma)), start.taper.at(gamma));
        let unweighted = |row, acn| refined.gain(row, acn) / weights[order_of(acn)];
        Self::new(layout, DecodingMatrix::from_fn(refined.rows(), refined.order(), unweighted))
    }

    fn new(layout: &SpeakerLayout, matrix: DecodingMatrix) -> Self {
        Self {
            taper: Taper::new(matrix.order(), layout.dimensions()),
            covered: MeanEnergy::new(&matrix, &layout.covered_grid(DIRECTIONS)),
            overall: MeanEnergy::new(&matrix, &sphere::grid(DIRECTIONS)),
            matrix,
        }
    }

    /// The highest order that is decoded.
    pub fn order(&self) -> usize {
        self.matrix.order()
    }

    /// The gains before the orders are weighted.
    pub fn matrix(&self) -> &DecodingMatrix {
        &self.matrix
    }

    /// A weight for each order, scaled so that plane waves from the directions that the layout
    /// covers have a mean energy of 1. In d dimensions, Γ = 1 is in-phase, √d is max-rE and d is
    /// basic. A frontal layout plays more quietly where that would make the other directions loud.
    pub fn weights(&self, gamma: f64) -> Vec<f64> {
        let mut weights = self.taper.at(gamma);
        let energy = self.covered.with(&weights).max(self.overall.with(&weights) / MOST_OVERALL);
        let scale = if energy > 0.0 { energy.sqrt().recip() } else { 0.0 };
        weights.iter_mut().for_each(|weight| *weight *= scale);
        weights
    }

    /// The gains with [`Self::weights`] applied.
    pub fn weighted(&self, gamma: f64) -> DecodingMatrix {
        let weights = self.weights(gamma);
        DecodingMatrix::from_fn(self.matrix.rows(), self.order(), |row, acn| {
            weights[order_of(acn)] * self.matrix.gain(row, acn)
        })
    }
}

/// The mean products E of the feeds from each two orders, over some sources.
#[derive(Debug, Clone)]
struct MeanEnergy(DMatrix<f64>);

impl MeanEnergy {
    fn new(matrix: &DecodingMatrix, sources: &[Direction]) -> Self {
        let order = matrix.order();
        let mut products = DMatrix::zeros(order + 1, order + 1);
        for &source in sources {
            let mut feeds = DMatrix::<f64>::zeros(matrix.rows(), order + 1);
            for (acn, signal) in harmonics::evaluate(source, order).into_iter().enumerate() {
                let n = order_of(acn);
                (0..matrix.rows())
                    .for_each(|row| feeds[(row, n)] += matrix.gain(row, acn) * signal);
            }
            products += feeds.tr_mul(&feeds) / sources.len() as f64;
        }
        Self(products)
    }

    /// The mean energy with the orders weighted: wᵀ·E·w.
    fn with(&self, weights: &[f64]) -> f64 {
        let columns = self.0.as_slice().chunks_exact(weights.len());
        columns.zip(weights).map(|(column, weight)| weight * level::dot(column, weights)).sum()
    }
}
