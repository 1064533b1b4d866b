//! How the propagating and the remaining energy are shared among the loudspeakers.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Vector3};

use super::{Options, field::SILENCE};
use crate::{Direction, SpeakerLayout, vbap::Panner};

/// Directions in which the layout's shortest energy vector is sought.
const SEARCHED_DIRECTIONS: usize = 1000;
/// A wide gap in a speaker layout must not blur every other direction beyond this energy vector.
const SHORTEST_VECTOR: f64 = 0.5;
/// No loudspeaker gets less than this part of an even share of polarised energy.
const LEAST_SHARE: f64 = 0.05;

pub(super) struct Panning {
    panner: Panner,
    /// Unit vectors towards the loudspeakers.
    pub loudspeakers: Box<[Vector3<f64>]>,
    horizontal: bool,
    directional: bool,
    /// The length at which the energy vector is held, if it is.
    constant_length: Option<f64>,
    ring: Box<[f64]>,
    point: Box<[f64]>,
}

impl Panning {
    pub fn new(layout: &SpeakerLayout, options: Options) -> Self {
        let count = layout.loudspeakers.len();
        let mut panning = Self {
            panner: Panner::new(layout),
            loudspeakers: layout
                .loudspeakers
                .iter()
                .map(|each| each.direction.vector().into())
                .collect(),
            horizontal: layout.dimensions() == 2,
            directional: options.directional,
            constant_length: None,
            ring: vec![0.0; count].into(),
            point: vec![0.0; count].into(),
        };
        panning.constant_length = options.constant_beta.then(|| panning.shortest_vector(layout));
        panning
    }

    /// The shares of a wave's energy, which add up to 1.
    pub fn propagating(&mut self, direction: Vector3<f64>, shares: &mut [f64]) {
        let aim = self.aim(direction);
        pan(&self.panner, aim, shares);
        if let Some(length) = self.constant_length {
            self.widen(aim, length, shares);
        }
        if self.horizontal {
            // Sound from overhead has no azimuth, so it opens out to the whole ring as it rises.
            let (focus, even) = (direction.xy().norm().min(1.0), (shares.len() as f64).recip());
            shares.iter_mut().for_each(|share| *share = even + focus * (*share - even));
        }
    }

    /// The shares of the energy that does not propagate, which add up to 1.
    ///
    /// On a regular layout the directional ones reproduce the ellipsoid of `polarisation`, as far
    /// as positive energies can.
    pub fn remaining(&self, polarisation: &Matrix3<f64>, shares: &mut [f64]) {
        shares.fill(1.0);
        let total = polarisation.trace();
        if self.directional && total > SILENCE {
            // In d dimensions the fourth moments of a sphere give the contrast d (d + 2) / 2.
            let (mean, contrast) = match self.horizontal {
                true => ((total - polarisation.m33) / 2.0, 4.0),
                false => (total / 3.0, 7.5),
            };
            for (share, towards) in shares.iter_mut().zip(&self.loudspeakers) {
                let excess = (towards.dot(&(polarisation * towards)) - mean) / total;
                *share = (1.0 + contrast * excess).max(LEAST_SHARE);
            }
        }
        normalise(shares);
    }

    /// The direction within the layout's dimensions.
    fn aim(&self, direction: Vector3<f64>) -> Vector3<f64> {
        match self.horizontal {
            true => direction.xy().push(0.0).try_normalize(1e-9).unwrap_or_else(Vector3::x),
            false => direction,
        }
    }

    fn energy_vector(&self, shares: &[f64]) -> Vector3<f64> {
        self.loudspeakers.iter().zip(shares).map(|(towards, share)| towards * *share).sum()
    }

    /// The layout's worst case among the directions that it covers.
    fn shortest_vector(&mut self, layout: &SpeakerLayout) -> f64 {
        let mut shortest = 1.0_f64;
        for direction in layout.covered_grid(SEARCHED_DIRECTIONS) {
            pan(&self.panner, direction.vector().into(), &mut self.point);
            shortest = shortest.min(self.energy_vector(&self.point).norm());
        }
        shortest.max(SHORTEST_VECTOR)
    }

    /// Moves energy to a ring round `aim` until the energy vector is no longer than `length`.
    fn widen(&mut self, aim: Vector3<f64>, length: f64, shares: &mut [f64]) {
        let across = Vector3::z().cross(&aim).try_normalize(1e-9).unwrap_or_else(Vector3::y);
        let (above, radius) = (aim.cross(&across), (1.0 - length * length).sqrt());
        let points = if self.horizontal { 2 } else { 6 };
        self.ring.fill(0.0);
        for point in 0..points {
            let (sin, cos) = (TAU * f64::from(point) / f64::from(points)).sin_cos();
            pan(
                &self.panner,
                length * aim + radius * (cos * across + sin * above),
                &mut self.point,
            );
            // With vectors of equal length, opposite points cancel and the ring keeps the aim.
            let weight = self.energy_vector(&self.point).norm().max(SHORTEST_VECTOR).recip();
            self.ring.iter_mut().zip(&self.point).for_each(|(ring, point)| *ring += weight * point);
        }
        normalise(&mut self.ring);
        let [narrow, wide] =
            [&*shares, &self.ring].map(|shares| self.energy_vector(shares).dot(&aim));
        if narrow > length.max(wide) {
            let moved = ((narrow - length) / (narrow - wide)).min(1.0);
            shares
                .iter_mut()
                .zip(&self.ring)
                .for_each(|(share, ring)| *share += moved * (ring - *share));
        }
    }
}

/// Shares that aim the energy vector.
fn pan(panner: &Panner, towards: Vector3<f64>, shares: &mut [f64]) {
    panner.energy_gains(Direction::from_vector(towards.into()).unwrap_or(Direction::FRONT), shares);
    shares.iter_mut().for_each(|gain| *gain *= *gain);
    normalise(shares);
}

/// Scales to a sum of 1. Sound that no loudspeaker claims goes to all.
fn normalise(shares: &mut [f64]) {
    let (sum, even) = (shares.iter().sum::<f64>(), (shares.len() as f64).recip());
    shares.iter_mut().for_each(|share| *share = if sum > SILENCE { *share / sum } else { even });
}
