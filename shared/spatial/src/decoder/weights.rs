//! The weights of the orders that shape a decoder's lobe (Daniel 2001). Each set starts with 1 for
//! order 0, and `dimensions` is 2 or 3.

use std::f64::consts::PI;

use crate::harmonics::legendre;

/// The weights that leave no loudspeaker in opposite phase.
pub fn in_phase(order: usize, dimensions: usize) -> Vec<f64> {
    let mut weights = vec![1.0];
    for n in 1..=order {
        weights.push(weights[n - 1] * (order + 1 - n) as f64 / (order + n + dimensions - 2) as f64);
    }
    weights
}

/// The weights that give the longest energy vector.
pub fn max_re(order: usize, dimensions: usize) -> Vec<f64> {
    if dimensions == 2 {
        return (0..=order).map(|n| (n as f64 * PI / (2 * order + 2) as f64).cos()).collect();
    }
    // rE is the largest root of the next Legendre polynomial. Newton's method starts from the
    // approximation of Zotter and Frank 2012.
    let mut r_e = (137.9_f64.to_radians() / (order as f64 + 1.51)).cos();
    for _ in 0..5 {
        let p: Vec<f64> = legendre(r_e).take(order + 2).collect();
        let slope = (order + 1) as f64 * (p[order] - r_e * p[order + 1]) / (1.0 - r_e * r_e);
        r_e -= p[order + 1] / slope;
    }
    legendre(r_e).take(order + 1).collect()
}

/// Turns Γ into weights: in-phase at 1, max-rE at √d and basic at d.
///
/// On logarithmic axes these three are equally spaced, and at first order they lie on the straight
/// line Γ / d. At higher orders a rising cubic spline joins them, and straight lines continue it.
#[derive(Debug, Clone)]
pub(super) struct Taper {
    /// ln √d, the distance between knots.
    spacing: f64,
    /// For each order from 1.
    splines: Vec<[Knot; 3]>,
}

#[derive(Debug, Clone, Copy)]
struct Knot {
    log_weight: f64,
    /// Per distance between knots.
    slope: f64,
}

impl Taper {
    pub fn new(order: usize, dimensions: usize) -> Self {
        let spacing = (dimensions as f64).ln() / 2.0;
        let (in_phase, max_re) = (in_phase(order, dimensions), max_re(order, dimensions));
        let spline = |n: usize| {
            let (low, middle) = (in_phase[n].ln(), max_re[n].ln());
            let (first, second) = (middle - low, -middle);
            [
                Knot { log_weight: low, slope: first },
                // The harmonic mean keeps the spline from overshooting (Fritsch and Butland 1984).
                Knot { log_weight: middle, slope: 2.0 * first * second / (first + second) },
                // Beyond basic, the highest order grows as Γ / d and no faster.
                Knot { log_weight: 0.0, slope: spacing * n as f64 / order as f64 },
            ]
        };
        Self { spacing, splines: (1..=order).map(spline).collect() }
    }

    pub fn at(&self, gamma: f64) -> Vec<f64> {
        let position = gamma.max(0.0).ln() / self.spacing;
        let log_weight = |&[low, middle, high]: &[Knot; 3]| match position {
            ..0.0 => low.log_weight + low.slope * position,
            ..1.0 => hermite(low, middle, position),
            ..2.0 => hermite(middle, high, position - 1.0),
            _ => high.log_weight + high.slope * (position - 2.0),
        };
        [1.0].into_iter().chain(self.splines.iter().map(|knots| log_weight(knots).exp())).collect()
    }
}

fn hermite(from: Knot, to: Knot, t: f64) -> f64 {
    let rise = to.log_weight - from.log_weight;
    let bend = (1.0 - t) * (from.slope - rise) - t * (to.slope - rise);
    from.log_weight + t * rise + t * (1.0 - t) * bend
}
