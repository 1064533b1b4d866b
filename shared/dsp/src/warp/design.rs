//! From plain filters to warped ones.

use std::f64::consts::TAU;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::least_squares::{Grid, Problem, groups};
use super::matrix::check;
use super::spectrum::{Spectrum, remove_common_excess_phase};
use super::{Error, MAX_LAMBDA, WarpedMatrix, audible, impulse_response, log_spaced};
use crate::fft::Complex;
use crate::{FilterMatrix, fir, level};

/// What an error above the audible band counts for.
const ULTRASONIC_WEIGHT: f64 = 1e-2;

/// The number of frequencies at which a filter is compared with its target.
const PROBES: usize = 600;

/// How the taps are found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// Warps the response and cuts it short (Farina et al. 2001, §3.2).
    Paper,
    /// Leaves the least relative error on a logarithmic frequency axis.
    #[default]
    LeastSquares,
}

/// What becomes of the target's delay, which uses up taps where the chain is fastest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Timing {
    /// The target is taken as it is.
    Keep,
    /// The silence before the earliest cell begins is taken out of all.
    #[default]
    Trim,
    /// Each cell keeps only its magnitude. This undoes a cross-talk canceller.
    MinimumPhase,
    /// All cells keep as much of the time before their peak as fits best. This is for inverse and
    /// linear-phase filters. A full 2 × 2 matrix is taken for a canceller: it loses the excess
    /// phase that its cells share, and least squares favours separation over tone.
    BestDelay,
}

/// The warped filter that is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Design {
    /// The λ with which it is to be played.
    pub lambda: f64,
    /// The number of taps in each cell.
    pub taps: usize,
    /// How the taps are found.
    pub method: Method,
    /// What becomes of the target's delay.
    pub timing: Timing,
}

/// The outcome of a [`Design`].
#[derive(Debug, Clone, PartialEq)]
pub struct Fitted {
    /// The filter, at the target's rate.
    pub matrix: WarpedMatrix,
    /// By how many samples it is earlier than the target. Zero for minimum phase.
    pub removed: usize,
    /// The sample on which the target's peak now falls. Zero for minimum phase.
    pub latency: usize,
}

impl Design {
    /// Designs the warped filter that stands in for `target`.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the target is silent, not finite or larger than 2 × 2.
    pub fn fit(&self, target: &FilterMatrix) -> Result<Fitted, Error> {
        check(target, self.lambda, self.taps)?;
        Target::new(target, self.timing)?.fit(self)
    }
}

/// The warped taps of a plain response: the impulse response of the filter that has it for taps
/// and the opposite λ (Farina et al. 2001, §3.2).
pub(super) fn prewarp(response: &[f64], lambda: f64, taps: usize) -> Vec<f64> {
    impulse_response(response, -lambda, taps)
}

/// The λ, in hundredths, that leaves the least relative error in magnitude and phase over the
/// audible band.
///
/// # Errors
///
/// As [`Design::fit`].
pub fn best_lambda(
    target: &FilterMatrix,
    taps: usize,
    method: Method,
    timing: Timing,
) -> Result<f64, Error> {
    /// Closer together towards the ends, where a step changes the mapping most.
    const COARSE: [i32; 14] = [0, 25, 45, 60, 72, 81, 87, 92, 95, 98, -30, -60, -85, -95];
    check(target, 0.0, taps)?;
    let target = Target::new(target, timing)?;
    let lambda = |hundredths: i32| (f64::from(hundredths) / 100.0).clamp(-MAX_LAMBDA, MAX_LAMBDA);
    let misfit = |hundredths: i32| {
        let fitted = target.fit(&Design { lambda: lambda(hundredths), taps, method, timing });
        fitted.map_or(f64::INFINITY, |fitted| target.misfit(&fitted))
    };
    Ok(lambda(search(&COARSE, |best| (100 - best.abs()) / 8 + 1, misfit)))
}

/// The greatest difference in level between any cell and its target over `band`, in Hz. Levels
/// more than 40 dB below the target's highest count as being that far down.
pub fn error_db(target: &FilterMatrix, warped: &WarpedMatrix, band: Range<f64>) -> f64 {
    let nyquist = target.rate().min(warped.rate()) / 2.0;
    let band = band.start.max(1.0).min(nyquist)..band.end.max(1.0).min(nyquist);
    let (mut wanted, mut found) = (Vec::new(), Vec::new());
    for (input, output, _) in target.iter() {
        let spectrum = Spectrum::new(&target.response(input, output));
        for hz in log_spaced(band.clone(), PROBES) {
            wanted.push(spectrum.at(TAU * hz / target.rate()).norm());
            found.push(warped.response_at(input, output, hz).norm());
        }
    }
    let floor = (level::from_db(-40.0) * level::peak(&wanted)).max(f64::MIN_POSITIVE);
    let ratios =
        wanted.iter().zip(found).map(|(wanted, found)| found.max(floor) / wanted.max(floor));
    ratios.map(|ratio| level::to_db(ratio).abs()).fold(0.0, f64::max)
}

/// The whole number of least `cost`: the best of `coarse`, improved in steps that halve.
fn search(coarse: &[i32], first_step: impl Fn(i32) -> i32, cost: impl Fn(i32) -> f64) -> i32 {
    let mut best = (f64::INFINITY, 0);
    let consider = |best: &mut (f64, i32), candidate: i32| {
        let cost = cost(candidate);
        if cost < best.0 {
            *best = (cost, candidate);
        }
    };
    coarse.iter().for_each(|&candidate| consider(&mut best, candidate));
    let mut step = first_step(best.1);
    for _ in 0..3 {
        if step > 0 {
            [best.1 - step, best.1 + step].into_iter().for_each(|next| consider(&mut best, next));
        }
        step /= 2;
    }
    best.1
}

/// A target with all that does not depend on λ worked out.
struct Target {
    filters: FilterMatrix,
    /// By input, then output.
    spectra: [[Option<Spectrum>; 2]; 2],
    peak: usize,
    onset: usize,
}

impl Target {
    fn new(filters: &FilterMatrix, timing: Timing) -> Result<Self, Error> {
        let mut filters = filters.clone();
        if timing == Timing::MinimumPhase {
            filters.rewrite(|_, response| fir::to_minimum_phase(&response));
        }
        if timing == Timing::BestDelay && filters.iter().count() == 4 {
            remove_common_excess_phase(&mut filters);
        }
        let mut spectra: [[Option<Spectrum>; 2]; 2] = Default::default();
        let mut envelope = vec![0.0f64; filters.frames()];
        for (input, output, _) in filters.iter() {
            let response = filters.response(input, output);
            envelope.iter_mut().zip(&response).for_each(|(top, tap)| *top = top.max(tap.abs()));
            spectra[input][output] = Some(Spectrum::new(&response));
        }
        let height = level::peak(&envelope);
        let first_above = |db: f64, from: usize| {
            let least = height * level::from_db(db);
            let found = envelope[from..].iter().position(|&value| value >= least);
            found.map(|offset| from + offset).ok_or(Error::Silent)
        };
        // The rise begins shortly before the −20 dB point; what is earlier than that is noise.
        let rise = first_above(-20.0, 0)?.saturating_sub((0.25e-3 * filters.rate()) as usize);
        let onset = first_above(-60.0, rise)?;
        let peak = if timing == Timing::MinimumPhase { 0 } else { first_above(0.0, 0)? };
        Ok(Self { filters, spectra, peak, onset })
    }

    fn at(&self, [input, output]: [usize; 2], angle: f64) -> Complex {
        self.spectra[input][output].as_ref().map_or(Complex::ZERO, |spectrum| spectrum.at(angle))
    }

    fn fit(&self, design: &Design) -> Result<Fitted, Error> {
        let (plain, rate) = (&self.filters, self.filters.rate());
        let grid = Grid::new(rate, design.lambda, design.taps, plain.frames());
        let groups = groups(plain);
        let pose = |cells: &Vec<[usize; 2]>| {
            let sample = |&cell: &_| grid.angles().map(|angle| self.at(cell, angle)).collect();
            Problem::new(
                &grid,
                cells.iter().map(sample).collect(),
                audible(rate),
                ULTRASONIC_WEIGHT,
            )
        };
        let problems: Vec<Problem> = groups.iter().map(pose).collect();
        let removed = match design.timing {
            Timing::Keep | Timing::MinimumPhase => 0,
            Timing::Trim => self.onset,
            Timing::BestDelay => self.best_advance(&problems),
        };

        let mut warped = FilterMatrix::new(rate, plain.inputs(), plain.outputs());
        for (cells, problem) in groups.iter().zip(&problems) {
            let by_paper = |&[input, output]: &[usize; 2]| {
                let response = plain.response(input, output);
                prewarp(response.get(removed..).unwrap_or_default(), design.lambda, design.taps)
            };
            let taps = match design.method {
                Method::Paper => cells.iter().map(by_paper).collect(),
                Method::LeastSquares if design.timing == Timing::BestDelay && cells.len() == 4 => {
                    problem.solve_pairs(removed)
                }
                Method::LeastSquares => problem.solve(removed).taps,
            };
            for (&[input, output], taps) in cells.iter().zip(&taps) {
                warped.add(input, output, 0, taps);
            }
        }
        let matrix = WarpedMatrix::new(warped, design.lambda)?;
        Ok(Fitted { matrix, removed, latency: self.peak - removed })
    }

    /// Too little delay loses what precedes the peak, and too much loses the treble.
    fn best_advance(&self, problems: &[Problem]) -> usize {
        let advance = |latency: i32| self.peak.saturating_sub(latency.max(0) as usize);
        let latencies = [0, 4, 12, 32, 80, 200, 500, 1250, 3000];
        let useful = latencies.partition_point(|&latency| advance(latency) > 0) + 1;
        let residual = |latency: i32| {
            problems.iter().map(|problem| problem.solve(advance(latency)).residual).sum()
        };
        advance(search(&latencies[..useful.min(latencies.len())], |best| best / 2 + 1, residual))
    }

    /// The mean squared relative error.
    fn misfit(&self, fitted: &Fitted) -> f64 {
        let (rate, mut errors, mut powers) = (self.filters.rate(), Vec::new(), Vec::new());
        for hz in log_spaced(audible(rate), PROBES) {
            let (angle, mut error, mut power) = (TAU * hz / rate, 0.0, 0.0);
            for (input, output, _) in self.filters.iter() {
                let wanted =
                    self.at([input, output], angle) * Complex::cis(angle * fitted.removed as f64);
                error += (fitted.matrix.response_at(input, output, hz) - wanted).norm_sqr();
                power += wanted.norm_sqr();
            }
            errors.push(error);
            powers.push(power);
        }
        let floor = 1e-4 * level::peak(&powers);
        let relative = errors.iter().zip(&powers).map(|(error, power)| error / (power + floor));
        relative.sum::<f64>() / PROBES as f64
    }
}
