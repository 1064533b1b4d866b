//! ambiX from microphone arrays. The time origin and the length are kept.

mod capsule_tables;
mod check;
mod omnis;
mod sphere;
#[cfg(test)]
mod tests;
mod tetrahedron;

use std::ops::RangeInclusive;

use periphon_dsp::{Signal, level};

pub use check::{Doubt, check_timing, mend_capsules};
pub use omnis::{SEVEN_POSITIONS, SPACINGS, intensity_probe, seven_omnis};
pub use sphere::SphericalArray;
pub use tetrahedron::{Tetrahedron, tetrahedral};

/// Why an array's signals cannot be converted.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// There are too few channels or too many.
    #[error("this array has {} channels, not {found}; give {}, in that order", names.len(), names.join(" "))]
    Channels {
        /// The channels given.
        found: usize,
        /// The channels needed.
        names: &'static [&'static str],
    },
    /// A spherical microphone has another number of capsules.
    #[error("the {} has {} channels, not {found}; give them all, in its own order", array.name(), array.capsules().len())]
    Capsules {
        /// The channels given.
        found: usize,
        /// The microphone.
        array: SphericalArray,
    },
    /// A microphone gave nothing.
    #[error("position {name} is silent or damaged; measure it again")]
    Silent {
        /// Counted from 0.
        channel: usize,
        /// The position's name.
        name: &'static str,
    },
    /// A dimension is not that of a real array.
    #[error("the {what} is {value}; give a value from {} to {}", range.start(), range.end())]
    Range {
        /// The dimension, with its unit.
        what: &'static str,
        /// What was given.
        value: f64,
        /// What is accepted.
        range: RangeInclusive<f64>,
    },
}

fn check_channels(signal: &Signal, names: &'static [&'static str]) -> Result<(), Error> {
    if signal.channels() != names.len() {
        return Err(Error::Channels { found: signal.channels(), names });
    }
    match signal.iter().position(|channel| !level::energy(channel).is_normal()) {
        Some(channel) => Err(Error::Silent { channel, name: names[channel] }),
        None => Ok(()),
    }
}

fn check_range(what: &'static str, value: f64, range: RangeInclusive<f64>) -> Result<(), Error> {
    if range.contains(&value) { Ok(()) } else { Err(Error::Range { what, value, range }) }
}

/// The spherical Bessel functions j₀(x) and j₁(x) / x, which are what an open sphere passes of
/// orders 0 and 1.
fn bessel(x: f64) -> [f64; 2] {
    let x = x.max(1e-3);
    [x.sin() / x, (x.sin() - x * x.cos()) / x.powi(3)]
}
