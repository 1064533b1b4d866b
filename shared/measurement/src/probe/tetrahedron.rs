//! A-format: four directional capsules on the faces of a tetrahedron (Gerzon 1975).

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{FilterMatrix, Signal, window};
use periphon_spatial::SPEED_OF_SOUND;
use serde::{Deserialize, Serialize};

use super::{Error, bessel, check_channels, check_range};

/// Each capsule's share in W, Y, Z and X.
const SIGNS: [[f64; 4]; 4] =
    [[1.0, 1.0, 1.0, 1.0], [1.0, -1.0, -1.0, 1.0], [1.0, 1.0, -1.0, -1.0], [1.0, -1.0, 1.0, -1.0]];

/// A tetrahedral microphone with matched capsules.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tetrahedron {
    /// Metres from the centre to each capsule. At 0 the conversion is a plain matrix.
    pub radius: f64,
    /// Of the capsules, where 0 would be an omni, 1 is a cardioid and 2 a figure of eight.
    pub directivity: f64,
}

impl Default for Tetrahedron {
    fn default() -> Self {
        Self { radius: 0.0147, directivity: 1.0 }
    }
}

impl Tetrahedron {
    /// The order of the channels: front left up, front right down, back left down, back right up.
    pub const CAPSULES: [&str; 4] = ["FLU", "FRD", "BLD", "BRU"];
    /// Well-known microphones, with the radii that SPARTA uses for them. They are not the makers' figures.
    pub const NAMED: [(&str, Self); 3] = [
        ("Sennheiser Ambeo", Self { radius: 0.014, directivity: 1.0 }),
        ("Zoom H3-VR", Self { radius: 0.012, directivity: 1.0 }),
        ("TetraMic, SPS200", Self { radius: 0.02, directivity: 1.0 }),
    ];
    /// The radii accepted.
    pub const RADII: RangeInclusive<f64> = 0.0..=0.05;
    /// The directivities accepted.
    pub const DIRECTIVITIES: RangeInclusive<f64> = 0.5..=1.5;

    /// Refuses dimensions outside the accepted ranges.
    pub fn check(self) -> Result<(), Error> {
        check_range("radius in metres", self.radius, Self::RADII)?;
        check_range("capsules' directivity", self.directivity, Self::DIRECTIVITIES)
    }

    /// The delay of [`filters`](Self::filters) in samples: half a millisecond for any microphone.
    pub fn latency(rate: f64) -> usize {
        (rate / 2000.0).ceil() as usize
    }

    /// Causal filters from the four capsules to ambiX.
    pub fn filters(self, rate: f64) -> Result<FilterMatrix, Error> {
        self.check()?;
        let latency = Self::latency(rate);
        let taps = [0, 1].map(|order| {
            let size = fft::fast_size(32 * latency);
            let bin = |bin: usize| {
                let kr = TAU * fft::bin_frequency(bin, size, rate) * self.radius / SPEED_OF_SOUND;
                self.equaliser(order, kr)
            };
            let mut taps = fft::inverse(&(0..=size / 2).map(bin).collect::<Vec<_>>(), size);
            taps.rotate_right(latency);
            taps.truncate(4 * latency);
            window::fade_in(&mut taps[..latency / 2]);
            window::fade_out(&mut taps[2 * latency..]);
            taps
        });
        let mut matrix = FilterMatrix::new(rate, 4, 4);
        for (capsule, signs) in SIGNS.iter().enumerate() {
            for (acn, sign) in signs.iter().enumerate() {
                let signed: Vec<f64> = taps[acn.min(1)].iter().map(|tap| sign * tap).collect();
                matrix.add(capsule, acn, 0, &signed);
            }
        }
        Ok(matrix)
    }

    /// What follows the signed sum of the capsules. It gives a diffuse field its true level at all
    /// frequencies, and undoes the phase of an open sphere of such capsules until they alias.
    fn equaliser(self, order: usize, kr: f64) -> Complex {
        let (pressure, gradient) = (1.0 - self.directivity / 2.0, self.directivity / 2.0);
        let held = kr.min(2.0);
        let [j0, j1_over_x] = bessel(held);
        let j1 = held * j1_over_x;
        let mode = match order {
            0 => Complex::new(pressure * j0, gradient * j1),
            _ => Complex::new(gradient * (j0 - 2.0 * j1_over_x), pressure * j1),
        };
        let phase = mode.arg() * (1.0 - window::rise((kr - 2.0) / 3.0));

        // The diffuse-field power of one capsule, and its cross-power with another: they are
        // √(8/3) radii apart, and their axes have cosines of ±√(2/3) with the line between them.
        let apart = (8.0f64 / 3.0).sqrt() * kr;
        let [j0, j1_over_x] = bessel(apart);
        let own = pressure.powi(2) + gradient.powi(2) / 3.0;
        let shared = pressure.powi(2) * j0
            + gradient.powi(2) * (2.0 * (3.0 * j1_over_x - j0) - j1_over_x) / 3.0;
        let power = if order == 0 { 4.0 * own + 12.0 * shared } else { 12.0 * (own - shared) };
        Complex::from_polar(power.sqrt().recip(), -phase)
    }
}

/// From the [`Tetrahedron::CAPSULES`] of a microphone.
pub fn tetrahedral(capsules: &Signal, microphone: Tetrahedron) -> Result<Signal, Error> {
    check_channels(capsules, &Tetrahedron::CAPSULES)?;
    let filters = microphone.filters(capsules.rate())?;
    let latency = Tetrahedron::latency(capsules.rate());
    let mut scene = filters.apply(capsules);
    scene.resize(latency + capsules.frames());
    Ok(Signal::new(scene.rate(), scene.iter().map(|channel| channel[latency..].into()).collect()))
}
