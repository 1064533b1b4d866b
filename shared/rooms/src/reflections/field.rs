//! The intensity of a first-order sound field (Espitia Hurtado, Polack and Warusfel, §2.1).

use std::ops::Range;

use periphon_dsp::{Signal, level, window};
use periphon_spatial::{Direction, harmonics::XYZ};

use super::frames;

/// Seconds either side that a sample is averaged over. This is 6 dB down at 4 kHz, above which a
/// microphone's capsules are not coincident.
const LOW_PASS: f64 = 0.000_125;
/// Seconds either side over which the intensity is smoothed.
const SMOOTHING: f64 = 0.000_25;
/// Seconds either side of a peak that give its direction.
const AIMING: f64 = 0.000_4;

/// The start of a response, in the band where its directions hold.
pub struct Field {
    rate: f64,
    pressure: Vec<f64>,
    /// X, Y and Z, which point to the source.
    velocity: [Vec<f64>; 3],
}

/// The net flow of energy around a peak.
pub struct Flow {
    pub direction: Direction,
    pub diffuseness: f64,
}

impl Field {
    /// The first `length` frames, or as many as there are.
    pub fn new(response: &Signal, length: usize) -> Self {
        let (rate, length) = (response.rate(), length.min(response.frames()));
        let channel = |acn| smooth(&response.channel(acn)[..length], frames(LOW_PASS, rate));
        Self { rate, pressure: channel(0), velocity: XYZ.map(channel) }
    }

    /// The smoothed modulus of the intensity.
    pub fn envelope(&self) -> Vec<f64> {
        let modulus = |frame| level::energy(&self.intensity(frame)).sqrt();
        let moduli: Vec<f64> = (0..self.pressure.len()).map(modulus).collect();
        smooth(&moduli, frames(SMOOTHING, self.rate))
    }

    /// The direction of I and ψ = 1 − |I| / E, with I and E averaged over a peak, as the
    /// diffuseness of one sample is noise.
    pub fn flow(&self, peak: usize, span: &Range<usize>) -> Option<Flow> {
        let (mut intensity, mut energy) = ([0.0; 3], 0.0);
        for frame in span.clone() {
            let weight = bell(frame.abs_diff(peak), frames(AIMING, self.rate));
            for (sum, part) in intensity.iter_mut().zip(self.intensity(frame)) {
                *sum += weight * part;
            }
            energy += weight * self.energy(frame);
        }
        let diffuseness = (1.0 - level::energy(&intensity).sqrt() / energy).clamp(0.0, 1.0);
        Some(Flow { direction: Direction::from_vector(intensity)?, diffuseness })
    }

    fn intensity(&self, frame: usize) -> [f64; 3] {
        self.velocity.each_ref().map(|axis| self.pressure[frame] * axis[frame])
    }

    fn energy(&self, frame: usize) -> f64 {
        let channels = self.velocity.iter().chain([&self.pressure]);
        channels.map(|channel| channel[frame].powi(2)).sum::<f64>() / 2.0
    }
}

/// A Hann window that falls from 1 to 0 over `reach` frames.
fn bell(distance: usize, reach: usize) -> f64 {
    window::rise(reach.saturating_sub(distance) as f64 / reach as f64)
}

/// A moving average under a [`bell`], without delay.
fn smooth(samples: &[f64], reach: usize) -> Vec<f64> {
    let weight = |tap: usize| bell(tap.abs_diff(reach), reach) / reach as f64;
    let kernel: Vec<f64> = (0..=2 * reach).map(weight).collect();
    let margin = vec![0.0; reach];
    let padded = [&margin, samples, &margin].concat();
    padded.windows(kernel.len()).map(|near| level::dot(near, &kernel)).collect()
}
