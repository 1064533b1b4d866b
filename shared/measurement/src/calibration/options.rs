//! The choices that a calibration offers.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Error;

/// How a loudspeaker's inverse is designed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Inversion {
    /// Magnitude and phase, by regularised division.
    #[default]
    Kirkeby,
    /// Magnitude only, with next to no latency (Neely and Allen).
    MinimumPhase,
    /// Magnitude and phase, by least squares in time (Mourjopoulos).
    LeastSquares,
}

/// How to calibrate. Layout files hold this, so its fields keep their names.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// How the inverses are designed.
    pub inversion: Inversion,
    /// The most by which a filter may raise any frequency over its loudspeaker's mean level.
    pub max_boost_db: f64,
    /// Below this, or the loudspeaker's own band, the boost is withdrawn.
    pub from_hz: f64,
    /// Above this, or the loudspeaker's own band, the boost is withdrawn.
    pub to_hz: f64,
    /// How much of each response to invert, echoes and all, or `None` for its direct sound.
    pub window_ms: Option<f64>,
    /// The distance of the nearest loudspeaker, which the interface's unknown delay hides.
    pub nearest_metres: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            inversion: Inversion::Kirkeby,
            max_boost_db: 12.0,
            from_hz: 40.0,
            to_hz: 16_000.0,
            window_ms: None,
            nearest_metres: 2.0,
        }
    }
}

impl Options {
    /// The values of `max_boost_db`.
    pub const BOOST_DB: RangeInclusive<f64> = 0.0..=24.0;
    /// The values of `from_hz`.
    pub const FROM_HZ: RangeInclusive<f64> = 20.0..=1000.0;
    /// The values of `to_hz`.
    pub const TO_HZ: RangeInclusive<f64> = 2000.0..=20_000.0;
    /// The values of `window_ms`.
    pub const WINDOW_MS: RangeInclusive<f64> = 1.0..=100.0;
    /// The values of `nearest_metres`.
    pub const NEAREST_METRES: RangeInclusive<f64> = 0.3..=30.0;

    pub(super) fn check(&self) -> Result<(), Error> {
        let values = [
            ("the limit on boost", Some(self.max_boost_db), Self::BOOST_DB, "dB"),
            ("the foot of the band", Some(self.from_hz), Self::FROM_HZ, "Hz"),
            ("the top of the band", Some(self.to_hz), Self::TO_HZ, "Hz"),
            ("the window", self.window_ms, Self::WINDOW_MS, "ms"),
            ("the nearest distance", Some(self.nearest_metres), Self::NEAREST_METRES, "m"),
        ];
        for (name, value, range, unit) in values {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (least, most) = range.into_inner();
                let message = format!("{name} is {value} {unit}; give {least} to {most} {unit}");
                return Err(Error::general(message));
            }
        }
        Ok(())
    }
}
