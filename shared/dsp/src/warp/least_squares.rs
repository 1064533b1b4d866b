//! Weighted least squares on the warped frequency axis.
//!
//! There a warped filter is a plain one, so its normal equations are Toeplitz: two transforms set
//! them up, and Levinson's recursion solves them.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use super::separation::Coupling;
use super::{log_spaced, warped_angle};
use crate::fft::{self, Complex};
use crate::{level, statistics, toeplitz};

/// Errors are relative to the target, down to this share of its median power.
const POWER_FLOOR: f64 = 1e-2;

/// Every octave above this frequency, in Hz, counts alike.
const LOWEST_OCTAVE: f64 = 50.0;

/// No node weighs less than this share of the mean, which bounds the equations' condition number.
const LEAST_WEIGHT: f64 = 1e-7;

/// Where a target is sampled: nodes at equal steps of warped frequency, each the mean of as many
/// points as it takes to miss none of the target's detail.
pub(super) struct Grid {
    rate: f64,
    taps: usize,
    nodes: usize,
    points: Vec<Point>,
}

struct Point {
    node: usize,
    /// In radians per sample.
    angle: f64,
    width: f64,
}

impl Grid {
    /// For a target that is `frames` long.
    pub fn new(rate: f64, lambda: f64, taps: usize, frames: usize) -> Self {
        // A delay of `frames` at the slowest frequency must not wrap round into the taps.
        let stretch = (1.0 + lambda.abs()) / (1.0 - lambda.abs());
        let wanted = ((frames as f64 * stretch) as usize).clamp(2048, 8192);
        let nodes = wanted.max(8 * taps).next_power_of_two();
        let edge = |node: usize| warped_angle(PI * node as f64 / nodes as f64, -lambda);
        let mut points = Vec::new();
        for node in 0..nodes {
            let span = edge(node + 1) - edge(node);
            let count = (span * frames as f64 / 2.0).ceil().max(1.0);
            let first = node as f64 + 0.5 / count;
            points.extend((0..count as usize).map(|point| {
                let warped = PI * (first + point as f64 / count) / nodes as f64;
                let angle = warped_angle(warped, -lambda);
                Point { node, angle, width: span / count }
            }));
        }
        Self { rate, taps, nodes, points }
    }

    /// The frequency of each point, in radians per sample.
    pub fn angles(&self) -> impl Iterator<Item = f64> {
        self.points.iter().map(|point| point.angle)
    }

    /// The response of warped `taps` at each point's node.
    pub fn response(&self, taps: &[f64]) -> Vec<Complex> {
        let bins = fft::spectrum(taps, 4 * self.nodes);
        self.points.iter().map(|point| bins[2 * point.node + 1]).collect()
    }

    /// `Re Σ value · exp(jkθ)` for each tap k, where θ is the warped frequency of a point's node.
    fn correlate(&self, values: impl Iterator<Item = Complex>) -> Vec<f64> {
        let mut bins = vec![Complex::ZERO; 2 * self.nodes + 1];
        self.points.iter().zip(values).for_each(|(point, value)| bins[2 * point.node + 1] += value);
        let mut lags = fft::inverse(&bins, 4 * self.nodes);
        lags.truncate(self.taps);
        lags.iter().map(|lag| lag * (2 * self.nodes) as f64).collect()
    }
}

/// Filters that are fitted under one weighting, so that their errors keep in step.
pub(super) struct Problem<'a> {
    grid: &'a Grid,
    /// Each filter's target at the grid's points.
    targets: Vec<Vec<Complex>>,
    weights: Vec<f64>,
    autocorrelation: Vec<f64>,
}

/// The taps of each filter of a [`Problem`].
pub(super) struct Solution {
    pub taps: Vec<Vec<f64>>,
    /// The weighted squared error, as a share of the targets' weighted energy.
    pub residual: f64,
}

impl<'a> Problem<'a> {
    /// Weighs relative error on a logarithmic frequency axis. Above `band`, in Hz, errors count
    /// for only the share `beyond`.
    pub fn new(grid: &'a Grid, targets: Vec<Vec<Complex>>, band: Range<f64>, beyond: f64) -> Self {
        let power = |point: usize| targets.iter().map(|target| target[point].norm_sqr()).sum();
        let powers: Vec<f64> = (0..grid.points.len()).map(power).collect();
        let hz = |point: &Point| point.angle * grid.rate / TAU;
        let probes = log_spaced(band.clone(), 101)
            .map(|probe| grid.points.partition_point(|point| hz(point) < probe))
            .map(|point| powers[point.min(powers.len() - 1)]);
        let usual = statistics::median(probes);
        let floor = (POWER_FLOOR * usual).max(1e-6 * level::peak(&powers)).max(1e-100);

        let weigh = |(point, power): (&Point, &f64)| {
            let share = if hz(point) > band.end { beyond } else { 1.0 };
            share * point.width / (hz(point) + LOWEST_OCTAVE) / (power + floor)
        };
        let mut weights: Vec<f64> = grid.points.iter().zip(&powers).map(weigh).collect();
        let mean = statistics::mean(&weights);
        weights.iter_mut().for_each(|weight| *weight = *weight / mean + LEAST_WEIGHT);
        let autocorrelation = grid.correlate(weights.iter().map(Complex::from));
        Self { grid, targets, weights, autocorrelation }
    }

    /// Fits the targets as they would be `advance` samples earlier.
    pub fn solve(&self, advance: usize) -> Solution {
        let turns = self.grid.angles().map(|angle| Complex::cis(angle * advance as f64));
        self.solve_turned(&turns.collect::<Vec<_>>())
    }

    /// As [`solve`](Self::solve), but holds on to the ratio within each pair of targets.
    pub fn solve_pairs(&self, advance: usize) -> Vec<Vec<f64>> {
        let mut taps = Vec::new();
        for pair in self.targets.as_chunks::<2>().0 {
            let mut coupling = Coupling::new(self.grid.nodes);
            for (index, point) in self.grid.points.iter().enumerate() {
                coupling.add(point.node, self.weights[index], [pair[0][index], pair[1][index]]);
            }
            let cross = pair.iter().flat_map(|target| {
                let points = target.iter().zip(&self.weights).zip(self.grid.angles());
                let turn = |angle: f64| Complex::cis(angle * advance as f64);
                self.grid.correlate(points.map(|((h, weight), angle)| h * weight * turn(angle)))
            });
            taps.extend(coupling.solve(cross.collect()).chunks(self.grid.taps).map(Vec::from));
        }
        taps
    }

    /// Fits the targets with the phase, common to all, that `earlier` came nearest to. Repeating
    /// this gives up phase for magnitude (Kassakian 2006), but not the phase between filters.
    pub fn relax_phase(&self, earlier: &Solution) -> Solution {
        let mut turns = vec![Complex::ZERO; self.weights.len()];
        for (taps, target) in earlier.taps.iter().zip(&self.targets) {
            for ((turn, found), wanted) in
                turns.iter_mut().zip(self.grid.response(taps)).zip(target)
            {
                *turn += found * wanted.conj();
            }
        }
        turns.iter_mut().for_each(|turn| *turn /= turn.norm_sqr().sqrt().max(1e-300));
        self.solve_turned(&turns)
    }

    /// Fits the targets with their phase turned at each point.
    pub fn solve_turned(&self, turns: &[Complex]) -> Solution {
        let (mut energy, mut explained) = (f64::MIN_POSITIVE, 0.0);
        let fit = |target: &Vec<Complex>| {
            let weighted = target.iter().zip(&self.weights);
            energy += weighted.clone().map(|(h, weight)| h.norm_sqr() * weight).sum::<f64>();
            let cross = self
                .grid
                .correlate(weighted.zip(turns).map(|((h, weight), turn)| h * turn * weight));
            let taps = toeplitz::solve(&self.autocorrelation, &cross);
            explained += level::dot(&taps, &cross);
            taps
        };
        let taps = self.targets.iter().map(fit).collect();
        Solution { taps, residual: 1.0 - explained / energy }
    }
}

/// The input and output of the cells that share a weighting: all of a matrix that mixes channels,
/// and otherwise each alone.
pub(super) fn groups(filters: &crate::FilterMatrix) -> Vec<Vec<[usize; 2]>> {
    let cells: Vec<_> = filters.iter().map(|(input, output, _)| [input, output]).collect();
    if cells.iter().any(|[input, output]| input != output) {
        return vec![cells];
    }
    cells.into_iter().map(|cell| vec![cell]).collect()
}
