//! The plane waves that explain one band's covariance.
//!
//! The covariance C is fitted by R = Σ p·y·yᵀ, with a power p for each direction y of a fixed grid. The
//! powers start from Capon's spectrum (1969), and are refined by the multiplicative rule for the
//! Itakura-Saito divergence (Févotte, Bertin and Durrieu 2009). All of it is in N3D, where a diffuse field
//! has a covariance of 1.

use std::array;

use nalgebra::{Matrix4, Vector4};

use crate::Direction;

/// The size of the grid.
pub(super) const WAVES: usize = 96;
/// Its circles of latitude, as degrees and points. The horizon has most, since most sources are there.
const CIRCLES: [(f64, usize); 5] = [(0.0, 24), (22.0, 18), (45.0, 12), (68.0, 5), (90.0, 1)];

/// The share of the energy that is taken to be diffuse in any case. It keeps R invertible.
const FLOOR: f32 = 1e-3;
const REFINEMENTS: usize = 3;

/// The elements of a symmetric matrix.
const ELEMENTS: [(usize, usize); 10] =
    [(0, 0), (1, 1), (2, 2), (3, 3), (1, 0), (2, 0), (3, 0), (2, 1), (3, 1), (3, 2)];

/// A value for each direction.
pub(super) type PerWave = [f32; WAVES];

pub(super) fn directions() -> Vec<Direction> {
    let both = CIRCLES.into_iter().chain(CIRCLES[1..].iter().map(|&(up, count)| (-up, count)));
    let circle = |(elevation, count): (f64, usize)| {
        (0..count)
            .map(move |step| Direction::from_degrees(360.0 * step as f64 / count as f64, elevation))
    };
    both.flat_map(circle).collect()
}

pub(super) struct Grid {
    /// W, Y, Z and X of each wave.
    vectors: [PerWave; 4],
    /// The [`ELEMENTS`] of y·yᵀ.
    products: [PerWave; 10],
}

/// The beams p·yᵀ·R⁻¹, which are Wiener's estimates of the waves. Encoded again, they add up to the scene.
pub(super) struct Beams {
    /// p·y.
    weighted: [PerWave; 4],
    inverse: Matrix4<f32>,
    /// From 0, for up to three waves, to 1.
    pub diffuseness: f32,
}

impl Beams {
    /// The mean of some `values`, by the powers of the waves.
    #[inline(always)]
    pub fn mean(&self, values: &PerWave) -> f32 {
        dot(&self.weighted[0], values)
    }

    /// The gains from the scene to an output that has these `gains` for the waves.
    #[inline(always)]
    pub fn mixed(&self, gains: &PerWave) -> Vector4<f32> {
        self.inverse * Vector4::from_fn(|channel, _| dot(&self.weighted[channel], gains))
    }
}

impl Grid {
    pub fn new() -> Self {
        let directions = directions();
        let n3d = |channel: usize, wave: usize| {
            let [x, y, z] = directions[wave].vector().map(|it| it * 3f64.sqrt());
            [1.0, y, z, x][channel] as f32
        };
        Self {
            vectors: array::from_fn(|channel| array::from_fn(|wave| n3d(channel, wave))),
            products: ELEMENTS
                .map(|(row, column)| array::from_fn(|wave| n3d(row, wave) * n3d(column, wave))),
        }
    }

    /// For a `covariance` whose trace is 4.
    #[inline(always)]
    pub fn separate(&self, covariance: &Matrix4<f32>) -> Beams {
        let covariance = covariance + Matrix4::from_diagonal_element(FLOOR);
        let mut powers = self.forms(&invert(covariance));
        powers.iter_mut().for_each(|power| *power = (*power * *power).recip());
        let mut inverse = self.inverse_model(&mut powers);
        for _ in 0..REFINEMENTS {
            let (found, modelled) =
                (self.forms(&(inverse * covariance * inverse)), self.forms(&inverse));
            for wave in 0..WAVES {
                powers[wave] *= (found[wave] / modelled[wave]).max(0.0);
            }
            inverse = self.inverse_model(&mut powers);
        }
        let mut weighted = self.vectors;
        for channel in &mut weighted {
            channel.iter_mut().zip(&powers).for_each(|(it, power)| *it *= power);
        }
        Beams { weighted, inverse, diffuseness: 4.0 / inverse.trace() }
    }

    /// Brings the powers to a sum of 1 above the floor, and returns R⁻¹.
    #[inline(always)]
    fn inverse_model(&self, powers: &mut PerWave) -> Matrix4<f32> {
        let scale = dot(powers, &self.vectors[0]).max(f32::MIN_POSITIVE).recip();
        powers.iter_mut().for_each(|power| *power = *power * scale + FLOOR / WAVES as f32);
        let mut model = Matrix4::zeros();
        for ((row, column), products) in ELEMENTS.into_iter().zip(&self.products) {
            let sum = dot(powers, products);
            (model[(row, column)], model[(column, row)]) = (sum, sum);
        }
        invert(model)
    }

    /// yᵀ·A·y for each wave.
    #[inline(always)]
    fn forms(&self, matrix: &Matrix4<f32>) -> PerWave {
        let mut forms = [0.0; WAVES];
        for ((row, column), products) in ELEMENTS.into_iter().zip(&self.products) {
            let element = if row == column {
                matrix[(row, row)]
            } else {
                matrix[(row, column)] + matrix[(column, row)]
            };
            forms.iter_mut().zip(products).for_each(|(form, product)| *form += element * product);
        }
        forms
    }
}

/// A lone wave leaves the matrix too near to singular for single precision.
#[inline(always)]
fn invert(matrix: Matrix4<f32>) -> Matrix4<f32> {
    matrix.cast::<f64>().try_inverse().map_or_else(Matrix4::identity, Matrix4::cast)
}

/// In a fixed order, so that every processor gives the same.
#[inline(always)]
fn dot(a: &PerWave, b: &PerWave) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let quarters: [f32; 4] =
        array::from_fn(|at| (sums[at] + sums[at + 4]) + (sums[at + 8] + sums[at + 12]));
    (quarters[0] + quarters[1]) + (quarters[2] + quarters[3])
}
