//! The decoder of Farina and Ugolotti 1998, eq. 3, for any order and any speaker layout.
//!
//! On a regular layout that decoder is the transpose of the harmonics sampled at the loudspeakers,
//! and those samples are orthonormal. On other layouts they are not, and the nearest matrix that is
//! takes their place: the energy-preserving decoder of Zotter, Pomberger and Noisternig 2012.

use nalgebra::{DMatrix, DVector};

use super::{DecodingMatrix, allrad};
use crate::harmonics::{self, MAX_ORDER};
use crate::{Direction, SpeakerLayout};

/// A speaker layout supports an order when no singular value is below this. On a regular layout all
/// are 1.
const WEAKEST_SUPPORTED: f64 = 0.5;
/// Below this a speaker layout misses a first-order pattern altogether, as stereo and every flat
/// layout that is not a horizontal ring do. Its energy cannot be preserved, and some directions
/// would fall silent.
const WEAKEST_PLAYED: f64 = 0.2;
/// How far from 1 a regular layout's singular values may be, for each order and one more. It admits
/// loudspeakers that are about 4° out of place.
const REGULAR_WITHIN: f64 = 0.04;

/// Whether the loudspeakers are spread evenly enough, give or take a few degrees, for
/// [`Linear::gamma`](super::Linear::gamma) to be the best choice.
pub fn is_regular(layout: &SpeakerLayout) -> bool {
    is_regular_up_to(layout, supported_order(layout))
}

pub(super) fn matrix(layout: &SpeakerLayout, order: usize) -> DecodingMatrix {
    let order = order.min(supported_order(layout));
    let samples = Samples::new(layout, order);
    if samples.singular_values().min() < WEAKEST_PLAYED {
        return allrad::matrix(layout, order);
    }
    // With samples = U·S·Vᵀ, the decoder is U·Vᵀ = samples·V·S⁻¹·Vᵀ.
    let mut eigen = samples.gram().symmetric_eigen();
    eigen.eigenvalues.apply(|square| *square = square.sqrt().recip());
    let decoder = &samples.values * eigen.recompose() / (layout.loudspeakers.len() as f64).sqrt();
    DecodingMatrix::from_fn(layout.loudspeakers.len(), order, |row, acn| {
        let column = samples.modes.iter().position(|mode| mode.acn == acn);
        column.map_or(0.0, |column| decoder[(row, column)] * samples.modes[column].scale)
    })
}

/// The highest order that the layout can play. Every layout is given the first.
fn supported_order(layout: &SpeakerLayout) -> usize {
    let supports =
        |&order: &usize| Samples::new(layout, order).singular_values().min() >= WEAKEST_SUPPORTED;
    let highest = (2..=MAX_ORDER).take_while(supports).last().unwrap_or(1);
    // One more order is not worth a regular layout's exactness: a dodecahedron plays the second.
    let spoils =
        highest > 2 && is_regular_up_to(layout, highest - 1) && !is_regular_up_to(layout, highest);
    highest - usize::from(spoils)
}

fn is_regular_up_to(layout: &SpeakerLayout, highest: usize) -> bool {
    (1..=highest).all(|order| {
        let tolerance = REGULAR_WITHIN * (order + 1) as f64;
        Samples::new(layout, order)
            .singular_values()
            .iter()
            .all(|value| (value - 1.0).abs() < tolerance)
    })
}

/// The harmonics that a speaker layout plays, at its loudspeakers.
struct Samples {
    modes: Vec<Mode>,
    /// A row for each loudspeaker and a column for each mode. A regular layout's are orthonormal.
    values: DMatrix<f64>,
}

struct Mode {
    acn: usize,
    /// What gives the harmonic a mean square of 1, over the ring or the sphere.
    scale: f64,
}

impl Samples {
    fn new(layout: &SpeakerLayout, order: usize) -> Self {
        let horizontal = layout.dimensions() == 2;
        let modes = if horizontal { circular_modes(order) } else { spherical_modes(order) };
        let count = layout.loudspeakers.len();
        let mut values = DMatrix::zeros(count, modes.len());
        for (row, place) in layout.directions().enumerate() {
            let place =
                if horizontal { Direction::from_degrees(place.azimuth(), 0.0) } else { place };
            let all = harmonics::evaluate(place, order);
            for (column, mode) in modes.iter().enumerate() {
                values[(row, column)] = mode.scale * all[mode.acn] / (count as f64).sqrt();
            }
        }
        Self { modes, values }
    }

    fn gram(&self) -> DMatrix<f64> {
        self.values.tr_mul(&self.values)
    }

    /// One for each mode, so some are zero when there are too few loudspeakers.
    fn singular_values(&self) -> DVector<f64> {
        self.gram().symmetric_eigen().eigenvalues.map(|square| square.max(0.0).sqrt())
    }
}

fn spherical_modes(order: usize) -> Vec<Mode> {
    let mode = |acn| Mode { acn, scale: ((2 * harmonics::order_of(acn) + 1) as f64).sqrt() };
    (0..harmonics::channels(order)).map(mode).collect()
}

/// W, and the first and last harmonic of each order, which on the horizon are sin nφ and cos nφ.
fn circular_modes(order: usize) -> Vec<Mode> {
    let peaks = harmonics::evaluate(Direction::FRONT, order);
    let pair = |n: usize| {
        let (sine, cosine) = (n * n, n * n + 2 * n);
        [sine, cosine].map(|acn| Mode { acn, scale: 2f64.sqrt() / peaks[cosine] })
    };
    [Mode { acn: 0, scale: 1.0 }].into_iter().chain((1..=order).flat_map(pair)).collect()
}
