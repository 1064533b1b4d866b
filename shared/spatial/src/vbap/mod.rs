//! Vector-base amplitude panning (Pulkki 1997) on any speaker layout.
//!
//! Imaginary loudspeakers close the gaps of a speaker layout and pass their feed to their real
//! neighbours (Zotter and Frank 2019), so every direction plays. A face with more than three
//! corners is panned through its centre, so no diagonal is favoured.

mod hull;
#[cfg(test)]
mod tests;

use hull::{Face, Point};
use nalgebra::Matrix3;

use crate::{Direction, Imaginary, SpeakerLayout};

/// An imaginary loudspeaker passes on at least this much, or its own direction would have no gains.
const LEAST_GAIN: f64 = 0.02;
/// An imaginary loudspeaker is left out when the cosine to another point exceeds this: within 1°.
const COINCIDENT: f64 = 0.999_85;

/// Finds the loudspeaker gains for a direction, without allocating.
#[derive(Debug, Clone)]
pub struct Panner {
    triangles: Vec<Triangle>,
    corners: Vec<Corner>,
}

#[derive(Debug, Clone)]
struct Triangle {
    corners: [usize; 3],
    /// Turns a direction into the weights of the corners.
    inverse: Matrix3<f64>,
}

/// A real or imaginary loudspeaker, or the centre of a face.
#[derive(Debug, Clone, Default)]
struct Corner {
    /// The real loudspeakers that play for it.
    shares: Vec<Share>,
    /// Whether it is real, or lies between real loudspeakers only.
    is_real: bool,
    /// The share of its feed that the layout asks to have dropped.
    loss: f64,
}

#[derive(Debug, Clone, Copy)]
struct Share {
    loudspeaker: usize,
    weight: f64,
}

impl Panner {
    /// Triangulates the layout.
    pub fn new(layout: &SpeakerLayout) -> Self {
        Self::between(layout.directions().collect(), &layout.imaginary)
    }

    pub(crate) fn between(loudspeakers: Vec<Direction>, imaginary: &[Imaginary]) -> Self {
        let mut geometry = Layout::new(loudspeakers);
        for each in imaginary {
            let gain = each.gain.clamp(0.0, 1.0);
            geometry.imagine(each.direction.vector().into(), gain, 1.0 - gain);
        }
        geometry.close_gaps();
        let faces = hull::faces(&geometry.points);
        let corners =
            (0..geometry.points.len()).map(|index| geometry.corner(index, &faces)).collect();
        let mut panner = Self { triangles: Vec::new(), corners };
        faces.iter().for_each(|face| panner.add(face, &geometry.points));
        panner
    }

    /// Gains of unit energy that aim the velocity vector, one for each loudspeaker of the layout.
    pub fn amplitude_gains(&self, direction: Direction, gains: &mut [f64]) {
        self.weights(direction, gains);
        let length =
            gains.iter().map(|gain| gain * gain).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        gains.iter_mut().for_each(|gain| *gain /= length);
    }

    /// Gains of unit energy that aim the energy vector, which counts above the bass (Pernaux,
    /// Boussard and Jot 1998).
    pub fn energy_gains(&self, direction: Direction, gains: &mut [f64]) {
        self.weights(direction, gains);
        let sum = gains.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        gains.iter_mut().filter(|gain| **gain > 0.0).for_each(|gain| *gain = (*gain / sum).sqrt());
    }

    /// Whether a direction lies between real loudspeakers.
    pub(crate) fn covers(&self, direction: Direction) -> bool {
        self.locate(direction).all(|(corner, _)| corner.is_real)
    }

    /// The amplitude that the gains of the layout's imaginary loudspeakers leave to a direction.
    pub(crate) fn kept(&self, direction: Direction) -> f64 {
        let (kept, all) =
            self.locate(direction).fold((0.0, 0.0), |(kept, all), (corner, weight)| {
                (kept + (weight * (1.0 - corner.loss)).powi(2), all + weight * weight)
            });
        (kept / f64::max(all, f64::MIN_POSITIVE)).sqrt()
    }

    fn weights(&self, direction: Direction, weights: &mut [f64]) {
        weights.fill(0.0);
        for (corner, weight) in self.locate(direction) {
            for share in &corner.shares {
                weights[share.loudspeaker] += weight * share.weight;
            }
        }
    }

    /// The corners around a direction, with the weights by which they sum to it.
    fn locate(&self, direction: Direction) -> impl Iterator<Item = (&Corner, f64)> {
        let target = Point::from(direction.vector());
        let found = self.triangles.iter().find_map(|triangle| {
            let weights: [f64; 3] = (triangle.inverse * target).into();
            weights
                .iter()
                .all(|&weight| weight > -1e-9)
                .then(|| triangle.corners.into_iter().zip(weights))
        });
        found.into_iter().flatten().map(|(corner, weight)| (&self.corners[corner], weight.max(0.0)))
    }

    fn add(&mut self, face: &Face, points: &[Point]) {
        if let [[a, b], ..] = face.edges[..]
            && face.edges.len() == 3
        {
            let third = face.corners().filter(|&c| c != a && c != b);
            self.triangles
                .extend(third.filter_map(|c| Triangle::new([a, b, c], points, points[c])));
            return;
        }
        let part = 1.0 / face.edges.len() as f64;
        let mut centre = Corner { is_real: true, ..Corner::default() };
        for corner in face.corners().map(|index| &self.corners[index]) {
            let scaled = |share: &Share| Share { weight: part * share.weight, ..*share };
            centre.shares.extend(corner.shares.iter().map(scaled));
            centre.is_real &= corner.is_real;
            centre.loss += part * corner.loss;
        }
        let (index, apex) = (self.corners.len(), face.centre(points));
        self.corners.push(centre);
        let fan =
            face.edges.iter().filter_map(|&[a, b]| Triangle::new([a, b, index], points, apex));
        self.triangles.extend(fan);
    }
}

impl Triangle {
    /// The first two corners are among `points`, and the third is at `apex`.
    fn new(corners: [usize; 3], points: &[Point], apex: Point) -> Option<Self> {
        let base = Matrix3::from_columns(&[points[corners[0]], points[corners[1]], apex]);
        Some(Self { corners, inverse: base.try_inverse()? })
    }
}

/// The real loudspeakers, followed by the imaginary ones.
struct Layout {
    points: Vec<Point>,
    real: usize,
    imaginary: Vec<Passing>,
}

/// What an imaginary loudspeaker does with its feed.
struct Passing {
    gain: f64,
    loss: f64,
}

impl Layout {
    fn new(loudspeakers: Vec<Direction>) -> Self {
        let points: Vec<Point> =
            loudspeakers.into_iter().map(|each| each.vector().into()).collect();
        Self { real: points.len(), points, imaginary: Vec::new() }
    }

    fn imagine(&mut self, place: Point, gain: f64, loss: f64) {
        if self.points.iter().all(|point| point.dot(&place) < COINCIDENT) {
            self.points.push(place);
            self.imaginary.push(Passing { gain: gain.max(LEAST_GAIN), loss });
        }
    }

    fn close_gaps(&mut self) {
        loop {
            let before = self.points.len();
            for gap in hull::largest_gaps(&self.points) {
                // Behind a frontal layout the point counts for less, so that a source beside the
                // layout stays at its edge.
                self.imagine(gap.centre, 1.0 - gap.cosine.min(0.0).powi(2), 0.0);
            }
            if self.points.len() == before {
                return;
            }
        }
    }

    fn corner(&self, index: usize, faces: &[Face]) -> Corner {
        let Some(imaginary) = index.checked_sub(self.real) else {
            let shares = vec![Share { loudspeaker: index, weight: 1.0 }];
            return Corner { shares, is_real: true, loss: 0.0 };
        };
        let Passing { gain, loss } = self.imaginary[imaginary];
        let neighbours = self.real_neighbours(index, faces);
        let weight = gain / neighbours.len() as f64;
        let shares = neighbours.into_iter().map(|loudspeaker| Share { loudspeaker, weight });
        Corner { shares: shares.collect(), is_real: false, loss }
    }

    /// The real loudspeakers that share a face with a point, or else those nearest to it.
    fn real_neighbours(&self, index: usize, faces: &[Face]) -> Vec<usize> {
        let touching = faces.iter().filter(|face| face.corners().any(|corner| corner == index));
        let mut neighbours: Vec<_> =
            touching.flat_map(Face::corners).filter(|&corner| corner < self.real).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        if neighbours.is_empty() {
            let closeness = |other: usize| self.points[other].dot(&self.points[index]);
            let nearest = (0..self.real).map(closeness).fold(-1.0, f64::max);
            neighbours.extend((0..self.real).filter(|&other| closeness(other) > nearest - 1e-6));
        }
        neighbours
    }
}
