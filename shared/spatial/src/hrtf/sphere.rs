//! A rigid sphere as a head.

use std::f64::consts::TAU;

use periphon_dsp::fft::Complex;

use crate::{SPEED_OF_SOUND, harmonics};

/// The series ends at the first term past `ka` that is smaller than this.
const NEGLIGIBLE: f64 = 1e-7;
/// Enough for a source a tenth of the radius from the surface.
const MOST_TERMS_PAST_KA: usize = 200;

/// A rigid sphere.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sphere {
    /// In metres.
    pub diameter: f64,
}

impl Default for Sphere {
    fn default() -> Self {
        Self { diameter: Self::DIAMETER }
    }
}

impl Sphere {
    /// The usual [`diameter`](Self::diameter), which is that of a head.
    pub const DIAMETER: f64 = 0.18;

    /// The pressure on the surface, over that at the centre with the sphere taken away (Duda and
    /// Martens 1998, eq. 7 and 8). The source is `distance` metres from the centre, outside the
    /// sphere, and `cosine` is that of the angle between it and the point on the surface.
    pub fn response(self, hz: f64, distance: f64, cosine: f64) -> Complex {
        let radius = self.diameter / 2.0;
        let mu = (TAU * hz * radius / SPEED_OF_SOUND).max(1e-6);
        let rho = distance / radius;
        // Hankel functions overflow, so only ratios are kept: hₘ/hₘ₋₁ at the surface and at the
        // source, and hₘ(μρ)/hₘ(μ) over its value for m = 0.
        let (mut surface, mut source, mut radial) = (-Complex::I, -Complex::I, Complex::ONE);
        let mut sum = Complex::ZERO;
        let orders = (0..mu as usize + MOST_TERMS_PAST_KA).map(|m| m as f64);
        for (m, legendre) in orders.zip(harmonics::legendre(cosine)) {
            let odd = 2.0 * m + 1.0;
            let term = odd * radial / (m + 1.0 - mu * surface.inv());
            sum += legendre * term;
            if m > mu && term.l1_norm() < NEGLIGIBLE {
                break;
            }
            surface = odd / mu - surface.inv();
            source = odd / (mu * rho) - source.inv();
            radial *= source / surface;
        }
        // The paper's time runs as exp(−iωt), and that of our transforms as exp(iωt).
        (sum * Complex::cis(-mu)).conj()
    }
}

#[cfg(test)]
mod tests {
    use periphon_dsp::level;

    use super::*;

    const FAR: f64 = 1e3;

    #[test]
    fn a_sphere_is_transparent_in_the_bass_and_doubles_the_treble_that_faces_it() {
        let db = |hz, cosine| level::to_db(Sphere::default().response(hz, FAR, cosine).norm());
        assert!([-1.0, 0.0, 1.0].iter().all(|&cosine| db(20.0, cosine).abs() < 0.01));
        assert!((db(20e3, 1.0) - 6.02).abs() < 0.1);
    }

    #[test]
    fn a_near_source_has_the_bass_of_the_static_solution() {
        // Σ (2m + 1) / (m + 1) · ρ⁻ᵐ at ρ = 2.
        let expected = 4.0 - 2.0 * 2f64.ln();
        assert!((Sphere::default().response(0.0, 0.18, 1.0) - expected).norm() < 1e-4);
    }

    #[test]
    fn the_treble_reaches_the_far_ear_as_late_as_woodworth_says() {
        for azimuth in [10f64, 30.0, 60.0].map(f64::to_radians) {
            let ear = |hz, side: f64| Sphere::default().response(hz, FAR, side * azimuth.sin());
            let interaural = |step: i32| {
                let hz = 5e3 + 100.0 * f64::from(step);
                ear(hz, 1.0) / ear(hz, -1.0)
            };
            let phase: f64 = (0..150).map(|n| (interaural(n + 1) / interaural(n)).arg()).sum();
            let woodworth = 0.09 * (azimuth + azimuth.sin()) / SPEED_OF_SOUND;
            assert!((phase / (TAU * 15e3) / woodworth - 1.0).abs() < 0.04);
        }
    }
}
