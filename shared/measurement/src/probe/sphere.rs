//! Higher-order microphones: omnidirectional capsules on a rigid sphere (Meyer and Elko 2002;
//! Moreau, Daniel and Bertet 2006).
//!
//! A plane wave from u gives the capsule at q the pressure Σₙ (2n + 1)·bₙ(kr)·Σₘ Yₙₘ(q)·Yₙₘ(u), in
//! SN3D. So the harmonics are the pseudo-inverse of Y(q) times the capsules, over (2n + 1)·bₙ.

use std::f64::consts::TAU;

use nalgebra::DMatrix;
use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{FilterMatrix, Signal, level, to_frames, window};
use periphon_spatial::{Direction, SPEED_OF_SOUND, harmonics};
use serde::{Deserialize, Serialize};

use super::{Error, capsule_tables};

/// The most by which an order's filter raises the capsules' own noise, in dB.
const MOST_NOISE_GAIN_DB: f64 = 15.0;
/// The orders of the sound field that matter on these spheres up to 24 kHz.
const FIELD_ORDERS: usize = 32;

/// A spherical microphone.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SphericalArray {
    /// The Zylia ZM-1.
    Zm1,
    /// The Eigenmike em32.
    Em32,
    /// The Eigenmike em64.
    Em64,
}

impl SphericalArray {
    /// From the smallest.
    pub const ALL: [Self; 3] = [Self::Zm1, Self::Em32, Self::Em64];

    /// What its maker calls it.
    pub fn name(self) -> &'static str {
        ["Zylia ZM-1", "Eigenmike em32", "Eigenmike em64"][self as usize]
    }

    /// The highest Ambisonic order that it gives.
    pub fn order(self) -> usize {
        [3, 4, 6][self as usize]
    }

    /// In metres.
    pub fn radius(self) -> f64 {
        [0.049, 0.042, 0.042][self as usize]
    }

    /// In the order of the channels.
    pub fn capsules(self) -> Vec<Direction> {
        let tables: [&[[f64; 2]]; 3] =
            [&capsule_tables::ZM1, &capsule_tables::EM32, &capsule_tables::EM64];
        tables[self as usize]
            .iter()
            .map(|&[azimuth, elevation]| Direction::from_degrees(azimuth, elevation))
            .collect()
    }

    /// The delay of the [radial filters](Self::radial_filters) in frames: 20 ms.
    pub fn latency(rate: f64) -> usize {
        to_frames(0.02, rate).max(1)
    }

    /// For each ambiX channel, the gain of each capsule.
    pub fn gains(self) -> Vec<Vec<f64>> {
        let rows = Vec::from_iter(
            self.capsules().into_iter().map(|at| harmonics::evaluate(at, self.order())),
        );
        let sampled =
            DMatrix::from_fn(rows.len(), rows[0].len(), |capsule, acn| rows[capsule][acn]);
        let inverse = sampled.pseudo_inverse(1e-9).expect("the tolerance is positive");
        let row = |acn: usize| {
            inverse
                .row(acn)
                .iter()
                .map(|gain| gain / (2 * harmonics::order_of(acn) + 1) as f64)
                .collect()
        };
        (0..rows[0].len()).map(row).collect()
    }

    /// The filter of each order, which follows the [gains](Self::gains). It is 1/bₙ, limited in the
    /// bass, and lowered where the capsules alias so that a diffuse field keeps its level.
    pub fn radial_filters(self, rate: f64) -> Vec<Vec<f64>> {
        let (latency, leaks) = (Self::latency(rate), self.leaks());
        let size = fft::fast_size(16 * latency);
        let floor =
            (self.capsules().len() as f64 * level::energy_from_db(MOST_NOISE_GAIN_DB)).recip();
        let kr = |bin| {
            (TAU * fft::bin_frequency(bin, size, rate) * self.radius() / SPEED_OF_SOUND).max(1e-4)
        };
        let modes = Vec::from_iter((0..=size / 2).map(|bin| modal_gains(kr(bin))));
        let filter = |(order, leaks): (usize, &Vec<f64>)| {
            let bin = |modes: &Vec<Complex>| {
                let power: f64 =
                    modes.iter().zip(leaks).map(|(mode, leak)| leak * mode.norm_sqr()).sum();
                let lack = (1.0 - power / floor).max(0.0);
                Complex::from_polar(
                    power.sqrt() / (power + floor * lack * lack),
                    -modes[order].arg(),
                )
            };
            let mut bins = Vec::from_iter(modes.iter().map(bin));
            [0, size / 2].into_iter().for_each(|edge| bins[edge].im = 0.0);
            let mut taps = fft::inverse(&bins, size);
            taps.rotate_right(latency);
            taps.truncate(2 * latency + 1);
            window::fade_in(&mut taps[..latency / 2]);
            window::fade_out(&mut taps[3 * latency / 2..]);
            taps
        };
        leaks.iter().enumerate().map(filter).collect()
    }

    /// For each order of the output, the share that it takes of each order of a diffuse field.
    fn leaks(self) -> Vec<Vec<f64>> {
        let (capsules, gains) = (self.capsules(), self.gains());
        let of_order = |order: usize| {
            let mut leaks = vec![0.0; FIELD_ORDERS];
            for (a, from) in capsules.iter().enumerate() {
                for (b, other) in capsules.iter().enumerate() {
                    let weight: f64 =
                        harmonics::of_order(order).map(|acn| gains[acn][a] * gains[acn][b]).sum();
                    let (cosine, mut legendre, mut before) = (from.dot(*other), 1.0, 0.0);
                    for (n, leak) in (0..).map(f64::from).zip(&mut leaks) {
                        *leak += weight * (2.0 * n + 1.0) * legendre;
                        (before, legendre) = (
                            legendre,
                            ((2.0 * n + 1.0) * cosine * legendre - n * before) / (n + 1.0),
                        );
                    }
                }
            }
            // The lower orders are rejected exactly, but for rounding that their size would magnify.
            leaks[..order].fill(0.0);
            leaks
        };
        (0..=self.order()).map(of_order).collect()
    }

    /// From its capsules to ambiX of its full order. The time origin and the length are kept.
    pub fn encode(self, capsules: &Signal) -> Result<Signal, Error> {
        let (rate, gains) = (capsules.rate(), self.gains());
        if capsules.channels() != gains[0].len() {
            return Err(Error::Capsules { found: capsules.channels(), array: self });
        }
        let mix = |gains: &Vec<f64>| {
            let mut sum = vec![0.0; capsules.frames()];
            for (capsule, gain) in capsules.iter().zip(gains) {
                sum.iter_mut().zip(capsule).for_each(|(sum, sample)| *sum += gain * sample);
            }
            sum
        };
        let mut scene = self
            .radial_matrix(rate, self.order())
            .apply(&Signal::new(rate, gains.iter().map(mix).collect()))
            .skip(Self::latency(rate));
        scene.resize(capsules.frames());
        Ok(scene)
    }

    /// The radial filters as a diagonal matrix, up to an `order` that it has.
    pub fn radial_matrix(self, rate: f64, order: usize) -> FilterMatrix {
        let (channels, filters) = (harmonics::channels(order), self.radial_filters(rate));
        let mut matrix = FilterMatrix::new(rate, channels, channels);
        (0..channels).for_each(|acn| matrix.add(acn, acn, 0, &filters[harmonics::order_of(acn)]));
        matrix
    }
}

/// bₙ(x) = −iⁿ⁺¹ / (x²·hₙ′(x)) on a rigid sphere, where hₙ is the spherical Hankel function of the
/// second kind (Rafaely 2015, eq. 2.62, with the Wronskian).
fn modal_gains(x: f64) -> Vec<Complex> {
    let (mut hankel, mut before) = (Complex::I * Complex::cis(-x) / x, Complex::cis(-x) / x);
    let gain = |n: usize| {
        let slope = before - (n + 1) as f64 / x * hankel;
        (before, hankel) = (hankel, (2 * n + 1) as f64 / x * hankel - before);
        let (size, angle) = slope.to_polar();
        -Complex::I.powu(n as u32 + 1) * Complex::from_polar((x * x * size).recip(), -angle)
    };
    (0..FIELD_ORDERS).map(gain).collect()
}

#[cfg(test)]
mod tests {
    use periphon_spatial::{hrtf::sphere::Sphere, sphere};

    use super::*;

    /// The capsules hear the crosstalk canceller's model of a head, which is derived apart.
    #[test]
    fn on_a_rigid_sphere_each_order_is_within_1_db_and_3_degrees_over_its_usable_band() {
        let bands: [(&[f64], f64); 3] = [
            (&[91.0, 91.0, 684.0, 1551.0], 3300.0),
            (&[82.0, 82.0, 698.0, 1650.0, 2742.0], 5200.0),
            (&[58.0, 58.0, 585.0, 1462.0, 2498.0, 3628.0, 4800.0], 7800.0),
        ];
        let mut faults = Vec::new();
        for (array, (lowest, highest)) in SphericalArray::ALL.into_iter().zip(bands) {
            let (gains, filters, capsules) =
                (array.gains(), array.radial_filters(48e3), array.capsules());
            let (model, sources) = (Sphere { diameter: 2.0 * array.radius() }, sphere::grid(120));
            for (order, &lowest) in lowest.iter().enumerate() {
                let radial = fft::spectrum(&filters[order], 48_000);
                assert!(
                    radial.iter().all(|it| it.norm()
                        < 1.2 * (capsules.len() as f64).sqrt() * level::from_db(15.0))
                );
                let mut worst = [0.0_f64; 2];
                for hz in (0..=5)
                    .map(|step| (lowest * (highest / lowest).powf(f64::from(step) / 5.0)).round())
                {
                    let filter = radial[hz as usize] * Complex::cis(TAU * hz * 0.02);
                    // The part of the output that has the order's own pattern, over all directions.
                    let mut gain = Complex::ZERO;
                    for &from in &sources {
                        let heard = Vec::from_iter(
                            capsules.iter().map(|at| model.response(hz, 1e4, at.dot(from))),
                        );
                        let ideal = harmonics::evaluate(from, order);
                        for acn in harmonics::of_order(order) {
                            let found: Complex =
                                heard.iter().zip(&gains[acn]).map(|(it, gain)| it * gain).sum();
                            gain += filter * found * ideal[acn] / sources.len() as f64;
                        }
                    }
                    worst = [
                        worst[0].max(level::to_db(gain.norm()).abs()),
                        worst[1].max(gain.arg().to_degrees().abs()),
                    ];
                }
                println!("{array:?}, order {order}: {worst:.2?}");
                faults.extend((worst[0] > 1.0 || worst[1] > 3.0).then_some((array, order, worst)));
            }
        }
        assert!(faults.is_empty(), "{faults:?}");
    }
}
