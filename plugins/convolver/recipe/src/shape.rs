//! Edits to the responses: trim, fade, the direct sound and the level.

use periphon_dsp::{level, window};
use periphon_recipe::{Result, refuse};
use serde::{Deserialize, Serialize};

use super::{Report, gather::Seats};

/// How long a cut into a response is softened for, in seconds.
const EDGE_SECONDS: f64 = 0.001;

/// Edits that apply to all responses alike. Times count from the start of the file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shape {
    /// The seconds cut from the start. What follows sounds that much earlier.
    pub trim: f64,
    /// A fade-out, after which the rest is cut.
    pub fade: Option<Fade>,
    /// Whether the direct sound is silenced, leaving the reflections where they are.
    pub silence_direct: bool,
    /// Whether one gain brings the loudest channel to unity, unless a hall is given a loudness.
    pub normalise: bool,
}

/// An added decay of 60 dB. Being exponential, it sounds like a drier room and not like a gate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Fade {
    /// When it begins, in seconds.
    pub start: f64,
    /// When it reaches silence, in seconds.
    pub end: f64,
}

impl Fade {
    /// The amplitude that it leaves at a time in seconds.
    pub fn gain(&self, time: f64) -> f64 {
        const FLOOR: f64 = 1e-3;
        if time >= self.end {
            0.0
        } else if time <= self.start {
            1.0
        } else {
            (FLOOR.powf((time - self.start) / (self.end - self.start)) - FLOOR) / (1.0 - FLOOR)
        }
    }
}

impl Shape {
    /// The amplitude that the trim and the fade leave at a time in seconds.
    pub fn gain(&self, time: f64) -> f64 {
        let trimmed = if self.trim > 0.0 { edge(time - self.trim) } else { 1.0 };
        trimmed * self.fade.map_or(1.0, |fade| fade.gain(time))
    }

    /// Edits `seats`, which `report` describes and has found the gain for.
    pub(super) fn apply(
        &self,
        seats: &mut Seats,
        report: &Report,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let gain = level::from_db(report.loudness.gain_db);
        if *self != Self::default() || gain != 1.0 {
            let rate = seats.matrix.rate();
            let frame = |time: f64| ((time * rate).round() as usize).min(seats.frames);
            let kept = frame(self.trim)..self.fade.map_or(seats.frames, |fade| frame(fade.end));
            if kept.is_empty() {
                refuse!(
                    "The trim at {:.3} s leaves nothing of a response that ends at {:.3} s; move it earlier.",
                    self.trim,
                    kept.end as f64 / rate
                );
            }
            let envelope: Vec<f64> =
                kept.clone().map(|n| gain * self.gain(n as f64 / rate)).collect();
            seats.matrix.rewrite(|seat, mut taps| {
                if self.silence_direct
                    && let Some(direct) = &report.seats[seat].direct
                {
                    let early = taps.iter_mut().take(frame(direct.end + EDGE_SECONDS));
                    early
                        .enumerate()
                        .for_each(|(n, tap)| *tap *= edge(n as f64 / rate - direct.end));
                }
                taps.iter().skip(kept.start).zip(&envelope).map(|(tap, gain)| tap * gain).collect()
            });
            seats.frames = kept.len();
        }
        if seats.matrix.frames() == 0 {
            warnings.push("The wet sound is silent: nothing is left of the filters.".into());
        }
        Ok(())
    }
}

/// A half cosine that rises from 0 at time zero.
fn edge(time: f64) -> f64 {
    window::rise(time / EDGE_SECONDS)
}
