//! What a tracker has sent, in our axes.

use periphon_spatial::Rotation;
use serde::{Deserialize, Serialize};

/// The form in which a reading came.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Protocol {
    /// The angles of IEM's SceneRotator.
    Iem,
    /// Those of the ambix rotator.
    Ambix,
    /// Those of SPARTA's plugins.
    Sparta,
    /// The listener of ADM-OSC.
    Adm,
    /// opentrack's own packet.
    Opentrack,
    /// A quaternion for any of the plugins.
    Quaternion,
    /// Android's rotation vector.
    Phone,
}

impl Protocol {
    const ALL: [Self; 7] = [
        Self::Iem,
        Self::Ambix,
        Self::Sparta,
        Self::Adm,
        Self::Opentrack,
        Self::Quaternion,
        Self::Phone,
    ];

    /// What the user calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Iem => "angles for IEM",
            Self::Ambix => "angles for ambix",
            Self::Sparta => "angles for SPARTA",
            Self::Adm => "ADM-OSC",
            Self::Opentrack => "opentrack",
            Self::Quaternion => "quaternions",
            Self::Phone => "a phone's rotation",
        }
    }
}

/// One whole orientation, before any calibration.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// How it came.
    pub protocol: Protocol,
    /// Yaw, pitch and roll in half turns, or the head's quaternion. Each is within ±1.
    values: [f64; 4],
}

/// A value takes this many bits of a word, which resolves 0.011°.
const BITS: u32 = 15;
const UNIT: f64 = ((1 << (BITS - 1)) - 1) as f64;

impl Reading {
    /// Degrees as [`Rotation::from_degrees`] takes them: of the scene for IEM and ambix, and else of the head.
    pub(crate) fn angles(protocol: Protocol, degrees: [f64; 3]) -> Self {
        let [yaw, pitch, roll] = degrees.map(|it| (it / 180.0 + 1.0).rem_euclid(2.0) - 1.0);
        Self { protocol, values: [yaw, pitch, roll, 0.0] }
    }

    /// The head's w, x, y and z, unless they are far from a rotation.
    pub(crate) fn quaternion(protocol: Protocol, parts: [f64; 4]) -> Option<Self> {
        let length = parts.iter().map(|it| it * it).sum::<f64>().sqrt();
        (0.1..10.0)
            .contains(&length)
            .then(|| Self { protocol, values: parts.map(|it| it / length) })
    }

    /// The head, with the sense of its turn, nod and tilt `reversed` or not.
    pub(crate) fn head(self, reversed: [bool; 3]) -> Rotation {
        let [turn, nod, tilt] = reversed.map(|it| if it { -1.0 } else { 1.0 });
        let [yaw, pitch, roll, _] = self.values.map(|it| 180.0 * it);
        match self.protocol {
            Protocol::Quaternion | Protocol::Phone => {
                let [w, x, y, z] = self.values;
                Rotation::from_quaternion([w, tilt * x, nod * y, turn * z])
            }
            // A sender whose yaw is reversed gives the head's angles, which apply in the other order.
            Protocol::Iem | Protocol::Ambix if reversed[0] => {
                Rotation::from_degrees(yaw, -nod * pitch, -tilt * roll)
            }
            Protocol::Iem | Protocol::Ambix => {
                Rotation::from_degrees(yaw, nod * pitch, tilt * roll).inverse()
            }
            _ => Rotation::from_degrees(turn * yaw, nod * pitch, tilt * roll),
        }
    }

    /// As one word, which is never zero, so that a thread can hand it over without a lock.
    pub(crate) fn pack(self) -> u64 {
        let append = |word: u64, value: &f64| word << BITS | ((value + 1.0) * UNIT).round() as u64;
        self.values.iter().fold(self.protocol as u64 + 1, append)
    }

    pub(crate) fn unpack(word: u64) -> Option<Self> {
        let protocol = *Protocol::ALL.get((word >> (4 * BITS)).checked_sub(1)? as usize)?;
        let value = |place: u32| (word >> (place * BITS) & ((1 << BITS) - 1)) as f64 / UNIT - 1.0;
        Some(Self { protocol, values: [3, 2, 1, 0].map(value) })
    }
}
