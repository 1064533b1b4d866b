//! From a reading to a pose. An address does not settle the signs, so the user does.

use periphon_spatial::Rotation;
use serde::{Deserialize, Serialize};

use crate::Reading;

/// A smaller movement may be unintended.
const CLEAR_DEGREES: f64 = 18.0;

/// What a tracker's readings mean.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Calibration {
    /// The reading with the head straight ahead. It counts for readings of its own protocol.
    pub centre: Option<Reading>,
    /// Whether the turn, the nod and the tilt arrive the other way round.
    pub reversed: [bool; 3],
}

impl Calibration {
    /// One for which these readings are of a head that faces the `front`, and has then `moved` clearly left, up,
    /// and over to the right. Fewer movements ask whether there is one so far.
    pub fn learnt(front: Reading, moved: &[Reading]) -> Option<Self> {
        let mut each = (0..8).map(|bits| Self {
            centre: Some(front),
            reversed: [1, 2, 4].map(|bit| bits & bit > 0),
        });
        each.find(|calibration| {
            (0..3).zip(moved).all(|(axis, &reading)| {
                let angles = calibration.pose(reading).degrees();
                angles.iter().all(|it| angles[axis] >= it.abs().max(CLEAR_DEGREES))
            })
        })
    }

    /// The head against straight ahead.
    pub fn pose(&self, reading: Reading) -> Rotation {
        let centre = self.centre.filter(|it| it.protocol == reading.protocol);
        let centre = centre.map_or(Rotation::IDENTITY, |it| it.head(self.reversed));
        reading.head(self.reversed).then(centre.inverse())
    }
}
