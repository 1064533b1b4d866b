//! From a recording of an excitation to an impulse response.

mod causal;
mod distortion;
mod divider;
mod error;
mod faults;
mod job;
mod noise;
mod schedule;
#[cfg(test)]
mod tests;
mod verdict;

use periphon_dsp::{Signal, to_frames};

pub use self::{distortion::Harmonic, error::Error, faults::Fault, noise::fade_noise};
use self::{job::Job, schedule::Schedule};
use crate::{channels::loudest, excitation::Excitation};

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

/// The response in a `take` of any program's `sweep`, of whose channels the loudest counts.
///
/// The take may start long before the sweep. The response goes on for as long as the take does
/// after the sweep, or, if the file holds repeats, for as long as their gap.
pub fn from_file(sweep: &Signal, take: &Signal, options: &Options) -> Result<Measured, Error> {
    if sweep.rate() != take.rate() {
        return Err(Error::SampleRate { take: take.rate(), sweep: sweep.rate() });
    }
    if sweep.iter().flatten().any(|sample| !sample.is_finite()) {
        return Err(Error::NotFinite);
    }
    let file = sweep.channel(loudest(sweep).ok_or(Error::NoSweep)?);
    Job::new(&Schedule::read(file, sweep.rate())?, take, options)?.run(None)
}
