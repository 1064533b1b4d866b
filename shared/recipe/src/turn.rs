//! The parameters that turn a scene.

use periphon_spatial::Rotation;

use crate::{Controls, Parameter};

/// Yaw, pitch and roll: three parameters that together turn a scene.
#[derive(Debug, Clone, Copy)]
pub struct RotationParameters {
    /// About the vertical axis.
    pub yaw: Parameter,
    /// About the axis through the ears.
    pub pitch: Parameter,
    /// About the axis through the nose.
    pub roll: Parameter,
}

impl RotationParameters {
    /// The three parameters, in `slot` and the two after it.
    pub const fn new(slot: usize) -> Self {
        Self {
            yaw: angle(slot, "yaw", "Yaw").help("Turns the scene to the left."),
            pitch: angle(slot + 1, "pitch", "Pitch").help("Lifts the front of the scene."),
            roll: angle(slot + 2, "roll", "Roll").help("Lifts the left side of the scene."),
        }
    }

    /// Those of the listener's head, which the scene is turned against.
    pub const fn of_head(slot: usize) -> Self {
        Self {
            yaw: angle(slot, "head_turn", "Head turn").help("Turns your head to the left."),
            pitch: angle(slot + 1, "head_nod", "Head nod").help("Lifts your nose."),
            roll: angle(slot + 2, "head_tilt", "Head tilt").help("Tilts your head to the right."),
        }
    }

    /// The parameters in the order of their slots.
    pub fn parameters(&self) -> [Parameter; 3] {
        [self.yaw, self.pitch, self.roll]
    }

    /// The rotation that the parameters are set to.
    pub fn rotation(&self, controls: &Controls) -> Rotation {
        let [yaw, pitch, roll] = self.parameters().map(|angle| controls.get(angle));
        Rotation::from_degrees(yaw, pitch, roll)
    }
}

const fn angle(slot: usize, id: &'static str, name: &'static str) -> Parameter {
    Parameter::number(slot, id, name, -180.0..=180.0, 0.0, "°")
}
