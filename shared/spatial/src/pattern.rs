//! Patterns that are symmetric about an axis: the beams of microphones and the spread of sources.

use std::{
    array,
    f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2},
};

use periphon_dsp::realtime::Interpolate;

use crate::{
    Direction,
    decoder::weights,
    harmonics::{self, MAX_ORDER, order_of},
};

/// A weight aₙ for each order. Aimed along an axis, it is a set of ambiX gains, whose response to
/// a plane wave at an angle θ from that axis is Σ aₙ Pₙ(cos θ).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pattern([f64; MAX_ORDER + 1]);

impl Pattern {
    /// W alone.
    pub const OMNI: Self = {
        let mut weights = [0.0; MAX_ORDER + 1];
        weights[0] = 1.0;
        Self(weights)
    };

    /// A source that is a plane wave at a `spread` of 0, and comes from all around at 1.
    ///
    /// It is blurred as heat diffuses over a sphere, aₙ = ρ^(n(n + 1)/2), which leaves no ripples.
    /// ρ is the velocity vector of a cap that is `spread` × 360° across. W does not change.
    pub fn spread(spread: f64) -> Self {
        let rho = (spread * FRAC_PI_2).cos().powi(2);
        let weight = |n: usize| rho.powi((n * (n + 1) / 2) as i32);
        // Weights too small to hear would become denormal products.
        Self(array::from_fn(weight).map(|weight| if weight < 1e-9 { 0.0 } else { weight }))
    }

    /// The beam of a decoder's order weights gₙ: aₙ ∝ (2n + 1) gₙ, with unity on the axis.
    fn beam(order_weights: &[f64]) -> Self {
        let weight = |n: usize| (2 * n + 1) as f64 * order_weights.get(n).unwrap_or(&0.0);
        let beam = Self(array::from_fn(weight));
        beam.scaled(beam.response(1.0).recip())
    }

    /// This pattern times cos θ, by Bonnet's recursion. Its highest weight must be zero.
    fn times_cosine(self) -> Self {
        let share = |n: usize| self.0.get(n).unwrap_or(&0.0) / (2 * n + 1) as f64;
        Self(array::from_fn(|n| {
            n as f64 * share(n.saturating_sub(1)) + (n + 1) as f64 * share(n + 1)
        }))
    }

    /// The same shape at another level.
    pub fn scaled(self, gain: f64) -> Self {
        Self(self.0.map(|weight| weight * gain))
    }

    /// The pattern as `beam` finds it, when that is swept over the sphere.
    pub fn seen_by(self, beam: Self) -> Self {
        Self(array::from_fn(|n| self.0[n] * beam.0[n]))
    }

    /// Σ aₙ Pₙ(`cosine`).
    pub fn response(&self, cosine: f64) -> f64 {
        self.0.iter().zip(harmonics::legendre(cosine)).map(|(weight, p)| weight * p).sum()
    }

    /// The angle in degrees across the main lobe where it is 3 dB down, if it ever is.
    pub fn width(&self) -> Option<f64> {
        let edge = self.response(1.0) * FRAC_1_SQRT_2;
        let mut angles = (0..=1800).map(|tenths| f64::from(tenths) / 10.0);
        angles.find(|angle| self.response(angle.to_radians().cos()) < edge).map(|half| 2.0 * half)
    }

    /// Fills `gains` with the first ambiX gains of the pattern along `axis`, without allocating.
    pub fn aim_into(&self, axis: Direction, gains: &mut [f64]) {
        harmonics::evaluate_into(axis, gains);
        for (acn, gain) in gains.iter_mut().enumerate().take(harmonics::MAX_CHANNELS) {
            *gain *= self.0[order_of(acn)];
        }
    }
}

impl Interpolate for Pattern {
    fn towards(self, other: Self, share: f64) -> Self {
        Self(array::from_fn(|n| self.0[n].towards(other.0[n], share)))
    }
}

/// The patterns of a virtual microphone, which all have unity gain on the axis.
///
/// At first order they are ((2 − D) + D cos θ) / 2 (Farina, Glasgal, Armelloni and Torger 2001,
/// eq. 8). As the directivity D rises, that passes through five well-known patterns. Each higher
/// order passes through its own five at the same values of D, and blends between them.
#[derive(Debug, Clone)]
pub struct Beams {
    /// For each order from 1, the patterns at the [`LANDMARKS`](Self::LANDMARKS).
    orders: Vec<[Pattern; 5]>,
}

impl Beams {
    /// The directivity with the longest energy vector, 3 − √3.
    pub const MAX_RE: f64 = 1.267_949_192_431_122_8;

    /// The directivity that Farina et al. (2001) chose by ear for feeding loudspeakers.
    pub const FOR_LOUDSPEAKERS: f64 = 1.4;

    /// Omnidirectional, cardioid, max-rE, hypercardioid and figure-of-eight.
    const LANDMARKS: [f64; 5] = [0.0, 1.0, Self::MAX_RE, 1.5, 2.0];

    /// The patterns that a scene of `order` allows.
    pub fn up_to(order: usize) -> Self {
        let landmarks = |order: usize| {
            [
                Pattern::OMNI,
                Pattern::beam(&weights::in_phase(order, 3)),
                Pattern::beam(&weights::max_re(order, 3)),
                Pattern::beam(&vec![1.0; order + 1]),
                (0..order).fold(Pattern::OMNI, |power, _| power.times_cosine()),
            ]
        };
        Self { orders: (1..=order.clamp(1, MAX_ORDER)).map(landmarks).collect() }
    }

    /// The highest order on offer.
    pub fn order(&self) -> usize {
        self.orders.len()
    }

    /// The pattern for a `directivity` from 0 to 2. A fractional `order` blends its neighbours, and
    /// one that is too high counts as the highest. Does not allocate.
    pub fn pattern(&self, directivity: f64, order: f64) -> Pattern {
        let stops = Self::LANDMARKS;
        let span = stops[1..4].partition_point(|&stop| stop <= directivity);
        let share = (directivity - stops[span]) / (stops[span + 1] - stops[span]);
        let of_order = |order: f64| {
            let patterns = &self.orders[order as usize - 1];
            patterns[span].towards(patterns[span + 1], share)
        };
        let order = order.max(1.0).min(self.order() as f64);
        of_order(order.floor()).towards(of_order(order.ceil()), order.fract())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn steps(count: u32, end: f64) -> impl Iterator<Item = f64> {
        (0..=count).map(move |step| end * f64::from(step) / f64::from(count))
    }

    #[test]
    fn cardioids_and_figures_of_eight_are_powers_of_the_first_order_ones() {
        let beams = Beams::up_to(7);
        for order in 1..=7 {
            for cosine in steps(20, 2.0).map(|x| x - 1.0) {
                let response = |d| beams.pattern(d, f64::from(order)).response(cosine);
                assert!((response(1.0) - (0.5 + 0.5 * cosine).powi(order)).abs() < 1e-12);
                assert!((response(2.0) - cosine.powi(order)).abs() < 1e-12);
            }
        }
    }

    #[test]
    fn a_hypercardioid_has_a_directivity_factor_of_its_number_of_channels() {
        for order in 1..=7 {
            let Pattern(weights) = Beams::up_to(7).pattern(1.5, order as f64);
            let power: f64 = (0..8).map(|n| weights[n].powi(2) / (2 * n + 1) as f64).sum();
            assert!((power * harmonics::channels(order) as f64 - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn every_beam_has_unity_on_its_axis_and_narrows_as_the_order_rises() {
        let (beams, nearby) = (Beams::up_to(7), 20f64.to_radians().cos());
        for directivity in steps(40, 2.0).skip(1) {
            let patterns: Vec<_> =
                steps(12, 6.0).map(|more| beams.pattern(directivity, 1.0 + more)).collect();
            assert!(patterns.iter().all(|pattern| (pattern.response(1.0) - 1.0).abs() < 1e-12));
            assert!(patterns.is_sorted_by(|a, b| a.response(nearby) > b.response(nearby)));
        }
    }

    #[test]
    fn a_cardioid_is_131_degrees_wide_and_an_omni_has_no_edge() {
        assert_eq!(Beams::up_to(1).pattern(1.0, 1.0).width().map(f64::round), Some(131.0));
        assert_eq!(Pattern::OMNI.width(), None);
    }

    #[test]
    fn spread_lowers_every_order_steadily_from_a_plane_wave_to_w_alone() {
        assert_eq!(Pattern::spread(0.0), Pattern([1.0; 8]));
        assert_eq!(Pattern::spread(1.0), Pattern::OMNI);
        for n in 0..=MAX_ORDER {
            assert!(steps(100, 1.0).map(|x| Pattern::spread(x).0[n]).is_sorted_by(|a, b| a >= b));
        }
    }
}
