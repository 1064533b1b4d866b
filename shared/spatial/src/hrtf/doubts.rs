//! Signs that a set of responses is not the HRTF that it claims to be.

use periphon_dsp::level;

use super::{Ear, HrirSet};
use crate::Direction;

/// A free-field response has died away this many seconds after it began.
const FREE_FIELD_SECONDS: f64 = 0.008;
/// A room leaves more than this share of the energy after that.
const ROOM_SHARE: f64 = 0.02;

impl HrirSet {
    /// Whether sources on the left are louder at the right ear, and the other way round.
    pub fn is_mirrored(&self) -> bool {
        // Taking one side from the other cancels any difference between the two microphones.
        let contrast = |azimuth: f64| {
            let [left, right] = [azimuth, -azimuth].map(|it| {
                let index = self.nearest(Direction::from_degrees(it, 0.0));
                let [left, right] = Ear::BOTH.map(|ear| level::energy(&self.response(index, ear)));
                level::energy_to_db(left / right)
            });
            left - right
        };
        [60.0, 90.0, 120.0].map(contrast).iter().sum::<f64>() < -6.0
    }

    /// The same responses, with left and right exchanged among their directions.
    pub fn mirrored(&self) -> Self {
        let image = |it: &Direction| Direction::from_degrees(-it.azimuth(), it.elevation());
        Self { directions: self.directions.iter().map(image).collect(), ..self.clone() }
    }

    /// What its user should know, as sentences.
    pub fn doubts(&self) -> Vec<String> {
        let index = self.nearest(Direction::FRONT);
        let response = self.response(index, Ear::Left);
        let end = self.onset(index, Ear::Left) + (FREE_FIELD_SECONDS * self.rate) as usize;
        let late = level::energy(response.get(end..).unwrap_or_default());
        let name = &self.name;
        let doubts = [
            self.is_mirrored().then(|| format!(
                "{name} is mirrored: sources on the left are louder at the right ear. Press Mirror, or give --mirror-hrtf."
            )),
            (late > ROOM_SHARE * level::energy(&response)).then(|| format!(
                "{name} holds room responses, which are cut to their first milliseconds as an HRTF. To hear the room, open it in the Convolver."
            )),
        ];
        doubts.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exchanged_ears_are_named_and_mended_by_mirroring() {
        let kemar = HrirSet::kemar();
        assert_eq!(kemar.doubts(), [""; 0]);
        let ears =
            kemar.samples.chunks(2 * kemar.frames()).map(|pair| pair.split_at(kemar.frames()));
        let samples = ears
            .flat_map(|(left, right)| right.iter().map(|it| 3.0 * it).chain(left.iter().copied()));
        let exchanged = HrirSet { samples: samples.collect(), ..kemar.clone() };
        assert!(exchanged.doubts()[0].contains("mirrored"));
        assert!(!exchanged.mirrored().is_mirrored());
    }

    #[test]
    fn a_late_reflection_shows_a_room() {
        let mut samples = vec![0.0; 4000];
        (samples[10], samples[1500], samples[2010]) = (1.0, 0.3, 1.0);
        let room = HrirSet::new("room", 48_000.0, 2.0, vec![Direction::FRONT], samples).unwrap();
        assert!(room.doubts()[0].contains("cut"));
    }
}
