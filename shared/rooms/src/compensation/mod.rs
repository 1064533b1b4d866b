//! Shapes a hall so that it is heard as itself in a room that adds reverberation of its own
//! (Farina, Glasgal, Armelloni and Torger 2001, §4.3).
//!
//! The two responses are unrelated noises, so it is their energy envelopes that convolve. The
//! shaping is solved on those, octave by octave, and holds at any seat.

mod envelope;
mod room;
#[cfg(test)]
mod tests;

use periphon_dsp::bands::{self, Splitter};
use periphon_dsp::{Signal, decay, level};

use envelope::{Envelope, Shaping};
pub use room::{Error, ListeningRoom};

/// What [`compensate`] could not do.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Compensation {
    /// The octaves, in Hz, in which the room rings for longer than the hall.
    pub outlasted: Vec<f64>,
}

impl Compensation {
    /// A sentence for the user, if the room outlasts the hall anywhere.
    pub fn warning(&self) -> Option<String> {
        let octaves = match self.outlasted.len() {
            0 => return None,
            all if all == ListeningRoom::OCTAVES.len() => "in every octave".into(),
            _ => {
                let centres: Vec<String> = self.outlasted.iter().map(f64::to_string).collect();
                format!("at {} Hz", centres.join(", "))
            }
        };
        Some(format!(
            "The listening room is more reverberant than the hall {octaves}, which compensation \
             cannot undo; choose a longer hall, or damp the room."
        ))
    }
}

/// Shapes all channels of `hall` alike, so that their decay in `room` is nearest to their own.
///
/// Each octave keeps its energy and no gain passes ±12 dB. An octave whose centre time or early
/// decay time would be no nearer for it is left alone, and so is silence before the first sound.
pub fn compensate(hall: &mut Signal, room: &ListeningRoom) -> Result<Compensation, Error> {
    room.check()?;
    let mut compensation = Compensation::default();
    let Some(onset) = onset(hall) else { return Ok(compensation) };
    let rate = hall.rate();
    let [lowest, .., highest] = ListeningRoom::OCTAVES;
    let octaves = Splitter::new(rate, hall.frames(), &bands::octaves(lowest, highest));

    let mut envelopes = vec![Envelope::silent(rate, hall.frames() - onset); room.times.len()];
    for channel in hall.iter() {
        for (envelope, octave) in envelopes.iter_mut().zip(octaves.split(channel)) {
            envelope.add(&octave[onset..]);
        }
    }

    let mut gains = Vec::new();
    for (octave, envelope) in envelopes.iter().enumerate() {
        let (hz, time) = (ListeningRoom::OCTAVES[octave], room.times[octave]);
        let direct_share = 1.0 / (1.0 + level::energy_from_db(-room.ratios_db()[octave]));
        if hz < rate / 2.0 && envelope.reverberation_time().is_some_and(|own| own < time) {
            compensation.outlasted.push(hz);
        }
        let shaping = Shaping::solve(envelope, time, direct_share);
        let gain = |frame: usize| shaping.at(frame.saturating_sub(onset) as f64 / rate).sqrt();
        gains.push((0..hall.frames()).map(gain).collect::<Vec<_>>());
    }

    for channel in hall.iter_mut() {
        let silence = channel.iter().take_while(|&&sample| sample == 0.0).count();
        for (gains, octave) in gains.iter().zip(octaves.split(channel)) {
            for frame in silence..channel.len() {
                channel[frame] += (gains[frame] - 1.0) * octave[frame];
            }
        }
    }
    Ok(compensation)
}

/// Where the channels, taken together, begin.
fn onset(hall: &Signal) -> Option<usize> {
    let magnitude = |frame| hall.iter().map(|channel| channel[frame]).fold(0.0, f64::hypot);
    decay::onset(&(0..hall.frames()).map(magnitude).collect::<Vec<_>>())
}
