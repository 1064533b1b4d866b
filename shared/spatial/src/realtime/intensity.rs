//! The running sound intensity of a scene.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;
use periphon_dsp::{Block, realtime::samples};

use crate::{Direction, harmonics};

/// The time over which the intensity is averaged, in seconds.
const AVERAGING_SECONDS: f64 = 0.12;

/// The mean square below which nothing is shown: −90 dBFS.
const QUIET: f32 = 1e-9;

/// Running averages, which the audio thread writes and the editor reads.
#[derive(Debug, Default)]
pub struct IntensityMeter {
    /// Pressure times each of X, Y and Z (Farina and Ugolotti 1999, eq. 9).
    intensity: [AtomicF32; 3],
    /// The energy density (eq. 8).
    density: AtomicF32,
    /// For each order, how much of the recent past it has sounded in.
    presence: [AtomicF32; harmonics::MAX_ORDER + 1],
}

impl IntensityMeter {
    /// Where the energy is flowing from, and β (eq. 11): 1 for a plane wave, 0 for a diffuse field.
    pub fn direction(&self) -> Option<(Direction, f64)> {
        let density = self.density.load(Relaxed);
        let beta = self.intensity.each_ref().map(|axis| f64::from(axis.load(Relaxed) / density));
        let length = beta.iter().map(|axis| axis * axis).sum::<f64>().sqrt();
        Direction::from_vector(beta).filter(|_| density > QUIET).map(|from| (from, length.min(1.0)))
    }

    /// The highest order that sounds, unless the scene is silent.
    pub fn sounding_order(&self) -> Option<usize> {
        self.presence.iter().rposition(|order| order.load(Relaxed) > 0.01)
    }

    /// Takes in a block of ambiX.
    pub fn listen(&self, scene: &Block, rate: f64) {
        let frames = scene.frames().max(1) as f32;
        let weight = (frames / (AVERAGING_SECONDS * rate) as f32).min(1.0);
        let average = |mean: &AtomicF32, now: f32| {
            mean.store(mean.load(Relaxed) * (1.0 - weight) + now * weight, Relaxed);
        };
        let mean = |a: usize, b: usize| samples::dot(scene.channel(a), scene.channel(b)) / frames;
        for (axis, acn) in self.intensity.iter().zip(harmonics::XYZ) {
            average(axis, mean(0, acn));
        }
        average(&self.density, (0..4).map(|acn| mean(acn, acn)).sum::<f32>() / 2.0);
        for (order, presence) in self.presence.iter().enumerate() {
            let mut channels = scene.iter().take(harmonics::channels(order)).skip(order * order);
            average(presence, f32::from(u8::from(!channels.all(samples::is_silent))));
        }
    }

    /// Returns to silence.
    pub fn clear(&self) {
        let all = self.intensity.iter().chain(&self.presence).chain([&self.density]);
        all.for_each(|mean| mean.store(0.0, Relaxed));
    }
}
