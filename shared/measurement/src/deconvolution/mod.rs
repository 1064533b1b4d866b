//! From a recording of an excitation to an impulse response.

mod averaging;
mod causal;
mod contents;
mod distortion;
mod divider;
mod error;
mod faults;
mod job;
mod locate;
mod noise;
pub(crate) mod recorder;
mod recording;
mod repeats;
mod schedule;
#[cfg(test)]
mod spoilt_tests;
#[cfg(test)]
mod tests;
mod verdict;

use periphon_dsp::{Signal, to_frames};

pub use self::{
    distortion::Harmonic,
    error::Error,
    faults::Fault,
    noise::{fade_noise, trim},
    recording::from_file,
};
use self::{job::Job, schedule::Schedule};
use crate::excitation::Excitation;

/// What to do about the difference between the playing and the recording clock.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Drift {
    /// Nothing.
    Off,
    /// Estimate it, if there are repeats, and correct it.
    #[default]
    Estimate,
    /// Correct this many parts per million; see [`crate::drift`].
    Known(f64),
}

/// How a take was recorded.
#[derive(Debug, Clone, Copy)]
pub struct Options<'a> {
    /// The output wired straight to an input, recorded along with the take. The interface's delay,
    /// gain and frequency response are then removed.
    pub loopback: Option<&'a [f64]>,
    /// What to do about the clocks.
    pub drift: Drift,
    /// The value at which the input clips: 1, unless the take has been scaled since.
    pub full_scale: f64,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self { loopback: None, drift: Drift::default(), full_scale: 1.0 }
    }
}

/// The outcome of a take.
#[derive(Debug, Clone, PartialEq)]
pub struct Measured {
    /// The linear response at true gain. Sample 0 is where the excitation began.
    pub response: Signal,
    /// The harmonics in the loudest channel. Only an exponential sweep has any.
    pub distortion: Vec<Harmonic>,
    /// The drift that was corrected, if it was given or could be estimated.
    pub drift_ppm: Option<f64>,
    /// The response's peak over the RMS of its noise, in the worst channel that is not silent.
    pub peak_to_noise_db: f64,
    /// What may have spoilt the response.
    pub faults: Vec<Fault>,
    /// What was found and done that spoils nothing, as sentences.
    pub notes: Vec<String>,
}

/// The response in a `take` of [`Excitation::signal`], played at unit level. It is as long as the
/// gap, and the repeats are averaged.
pub fn measure(
    excitation: &Excitation,
    take: &Signal,
    options: &Options,
) -> Result<Measured, Error> {
    excitation.check(take.rate())?;
    let schedule = Schedule::of(excitation, take.rate());
    let frames = match to_frames(excitation.gap, take.rate()) {
        0 if schedule.steady => schedule.period,
        gap => gap.min(schedule.period),
    };
    Job::new(&schedule, take, options)?.run(Some(frames))
}

/// The peak of a response over the RMS of the noise at its end, in dB.
pub fn peak_to_noise_db(response: &[f64]) -> f64 {
    faults::Ending::of(&response[periphon_dsp::level::peak_index(response)..]).peak_to_noise_db
}
