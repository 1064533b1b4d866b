//! Playing any hall at one loudness, as the Convolver and the Auralizer do.

use std::ops::RangeInclusive;

use periphon_dsp::{level, within};
use periphon_recipe::{Controls, Parameter};

/// The loudness that settings may ask for, in LU above the usual one.
const RANGE: RangeInclusive<f64> = -120.0..=120.0;

/// What a design has done about the loudness of its hall.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Loudness {
    /// The gain that normalising added, in dB.
    pub gain_db: f64,
    /// How loud the hall then plays, in LU above the usual. A filter that is no hall has none.
    pub heard: Option<f64>,
}

impl Loudness {
    /// For a hall with `ratio` times the usual energy at the ears, once `given_db` has been added.
    /// It is brought to the `wanted` loudness, if any.
    pub fn of_hall(ratio: f64, given_db: f64, wanted: Option<f64>) -> Self {
        let found = Some(level::energy_to_db(ratio)).filter(|lu| lu.is_finite());
        let heard = found.map(|found| wanted.map_or(found, |wanted| within(RANGE, wanted)));
        Self { gain_db: given_db + heard.unwrap_or(0.0) - found.unwrap_or(0.0), heard }
    }

    /// Moves `gain` so that switching normalising brings no blast. Off, it makes up for a louder
    /// hall. On, it returns towards 0 dB as far as the hall's loudness changes.
    pub fn make_up(self, on: bool, gain: Parameter, controls: &mut Controls) {
        let now = controls.get(gain);
        match on {
            false => controls.turn_down(gain, -self.gain_db),
            true if now > gain.min => {
                let moved = now + self.heard.unwrap_or(0.0);
                controls.set(gain, moved.clamp(now.min(0.0), now.max(0.0)));
            }
            true => {}
        }
    }
}
