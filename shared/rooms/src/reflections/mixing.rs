//! When reflections become too dense to tell apart.

use periphon_dsp::level;
use serde::{Deserialize, Serialize};

use super::frames;

/// The longest mixing time in seconds that can be asked for.
const LONGEST: f64 = 1.0;
/// The bounds of an estimate in seconds: those of rooms of 400 and 40,000 m³.
const ESTIMATES: [f64; 2] = [0.02, 0.2];
/// The seconds over which echo density is measured, and between its measurements.
const WINDOW: f64 = 0.02;
const HOP: f64 = 0.002;
/// The seconds over which it must stay high, so that the noise in one gap does not count.
const LASTING: f64 = 0.03;
/// The echo density of a mixed field.
const DENSE: f64 = 0.95;

/// Where the mixing time comes from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mixing {
    /// From the response's echo density.
    #[default]
    Estimated,
    /// From the room's volume V in m³: √V ms (Defrance and Polack 2008).
    Volume(f64),
    /// In seconds after the direct sound.
    Time(f64),
}

impl Mixing {
    /// The mixing time of a `pressure` response that begins at its direct sound.
    pub(super) fn seconds(self, pressure: &[f64], rate: f64) -> f64 {
        let seconds = match self {
            Self::Estimated => estimate(pressure, rate),
            Self::Volume(volume) => volume.sqrt() / 1000.0,
            Self::Time(seconds) => seconds,
        };
        if seconds > 0.0 { seconds.min(LONGEST) } else { 0.0 }
    }
}

fn estimate(pressure: &[f64], rate: f64) -> f64 {
    let [earliest, latest] = ESTIMATES;
    let windows =
        pressure.windows(frames(WINDOW, rate)).skip(frames(earliest - WINDOW / 2.0, rate));
    let hops = |seconds: f64| (seconds / HOP).round() as usize;
    let windows = windows.step_by(frames(HOP, rate)).take(hops(latest - earliest + LASTING));
    let densities: Vec<f64> = windows.map(echo_density).collect();
    let is_dense = |run: &[f64]| run.iter().sum::<f64>() >= DENSE * run.len() as f64;
    let first = densities.windows(hops(LASTING)).position(is_dense);
    first.map_or(latest.min(pressure.len() as f64 / rate), |hop| earliest + hop as f64 * HOP)
}

/// The share of samples beyond one standard deviation, against that of Gaussian noise (Abel and
/// Huang 2006).
fn echo_density(samples: &[f64]) -> f64 {
    /// erfc(1 / √2).
    const GAUSSIAN: f64 = 0.317_310_5;
    let count = samples.len() as f64;
    let variance = level::power(samples);
    samples.iter().filter(|&sample| sample * sample > variance).count() as f64 / count / GAUSSIAN
}
