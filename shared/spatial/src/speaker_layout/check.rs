//! What makes a speaker layout unplayable.

use std::ops::RangeInclusive;

use super::SpeakerLayout;

const MOST: usize = SpeakerLayout::MAX_LOUDSPEAKERS;
/// Loudspeakers closer than this, in degrees, count as one.
const LEAST_SEPARATION: f64 = 0.5;
const METRES: RangeInclusive<f64> = 0.1..=100.0;

/// Why a speaker layout cannot play. The message counts loudspeakers and outputs from 1.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SpeakerLayoutError {
    message: String,
    loudspeaker: Option<usize>,
}

impl SpeakerLayoutError {
    /// The index of the loudspeaker at fault. Of two that clash, it is the later.
    pub fn loudspeaker(&self) -> Option<usize> {
        self.loudspeaker
    }
}

impl SpeakerLayout {
    /// Finds the first fault that would keep the layout from playing.
    pub fn check(&self) -> Result<(), SpeakerLayoutError> {
        if let Some(message) = self.general_fault() {
            return Err(SpeakerLayoutError { message, loudspeaker: None });
        }
        (0..self.loudspeakers.len()).try_for_each(|index| {
            let Some(fault) = self.fault_of(index) else { return Ok(()) };
            let message = format!("{} {fault}", self.label(index));
            Err(SpeakerLayoutError { message, loudspeaker: Some(index) })
        })
    }

    fn general_fault(&self) -> Option<String> {
        let count = self.loudspeakers.len();
        if count < 2 {
            return Some(format!(
                "a speaker layout needs 2 loudspeakers and this has {count}; add more"
            ));
        }
        for (count, kind) in [(count, ""), (self.imaginary.len(), "imaginary ")] {
            if count > MOST {
                return Some(format!(
                    "the layout has {count} {kind}loudspeakers; remove some to leave {MOST} at most"
                ));
            }
        }
        if let Some(output) = self.subwoofer.filter(|&output| output >= MOST) {
            let output = output.saturating_add(1);
            return Some(format!("the subwoofer is on output {output}; choose 1 to {MOST}"));
        }
        let broken = self.imaginary.iter().position(|each| {
            !(each.direction.azimuth().is_finite() && each.gain.is_finite() && each.gain >= 0.0)
        })?;
        Some(format!(
            "imaginary loudspeaker {} has no usable direction or gain; give its angles in degrees \
             and a gain from 0 to 1",
            broken + 1
        ))
    }

    fn fault_of(&self, index: usize) -> Option<String> {
        let (this, earlier) = (&self.loudspeakers[index], &self.loudspeakers[..index]);
        let output = this.channel.saturating_add(1);
        let same_place = earlier
            .iter()
            .position(|each| each.direction.angle_to(this.direction) < LEAST_SEPARATION);
        let same_output = earlier.iter().position(|each| each.channel == this.channel);
        Some(if !this.direction.azimuth().is_finite() {
            "has no direction; give its azimuth and elevation in degrees".into()
        } else if let Some(other) = same_place {
            format!("is in the same direction as {}; move or remove one of them", self.label(other))
        } else if output > MOST {
            format!("is on output {output}; choose 1 to {MOST}")
        } else if let Some(other) = same_output {
            format!("shares output {output} with {}; give each its own", self.label(other))
        } else if self.subwoofer == Some(this.channel) {
            format!("shares output {output} with the subwoofer; give each its own")
        } else if !this.gain.is_finite() {
            format!("has a gain of {}; give a finite one", this.gain)
        } else if !METRES.contains(&this.distance) {
            let (near, far) = METRES.into_inner();
            format!("is {} m away; give a distance from {near} to {far} m", this.distance)
        } else {
            return None;
        })
    }

    fn label(&self, index: usize) -> String {
        match self.loudspeakers[index].name.trim() {
            "" => format!("loudspeaker {}", index + 1),
            name => format!("loudspeaker {} ({name})", index + 1),
        }
    }
}
