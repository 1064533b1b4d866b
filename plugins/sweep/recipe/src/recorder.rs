//! Turns a recording, our own or a file, into the takes of its loudspeakers.

use std::{ops::Range, path::Path, sync::Arc};

use periphon_dsp::{Signal, fft, level};
use periphon_formats::{audio, file};
use periphon_measurement::{
    deconvolution::{self, Drift, Options},
    drift,
    probe::SEVEN_POSITIONS,
};
use periphon_recipe::{Controls, Error, Job, Outcome, Result, refuse};

use super::{
    Excitation, Kind, LEVEL, Microphone, Sweep, Take,
    live::{Ending, Live, RecordBuffer},
};

/// The settings that a recording was made with.
#[derive(Debug, Clone)]
pub(super) struct Recorder {
    pub excitation: Excitation,
    rate: f64,
    outputs: Vec<usize>,
    position: Option<usize>,
    /// Whether the last track is a loopback.
    has_loopback: bool,
    correct_drift: bool,
}

/// Gives the tape back however the work on it ends.
struct Loan {
    live: Arc<Live>,
    record_buffer: Option<Box<RecordBuffer>>,
}

impl Drop for Loan {
    fn drop(&mut self) {
        if let Some(record_buffer) = self.record_buffer.take() {
            self.live.blank.replace(record_buffer);
        }
        self.live.set_deconvolving(false);
    }
}

impl Recorder {
    pub fn new(settings: &Sweep, rate: f64) -> Result<Self> {
        let is_moved = matches!(settings.reading.microphone, Microphone::SevenOmnis { .. });
        Ok(Self {
            excitation: settings.excitation_at(rate)?,
            rate,
            outputs: settings.outputs.clone(),
            position: is_moved.then_some(settings.position.min(SEVEN_POSITIONS.len() - 1)),
            has_loopback: settings.loopback.is_some(),
            correct_drift: settings.correct_drift,
        })
    }

    /// The work on a take that has been played to its end, if there is one.
    pub fn job(&self, live: &Arc<Live>) -> Option<Job<Sweep>> {
        let loan = Loan { record_buffer: Some(live.recorded.take()?), live: live.clone() };
        let recorder = self.clone();
        Some(Box::new(move || {
            let loan = loan;
            let record_buffer =
                loan.record_buffer.as_ref().expect("the buffer is out until the loan ends");
            let tracks: Vec<&[f32]> =
                record_buffer.samples.chunks(loan.live.schedule().frames()).collect();
            let takes = recorder.in_turn(&tracks, record_buffer.amplitude.into());
            let takes = takes.inspect_err(|_| loan.live.set_ending(Some(Ending::Failed)))?;
            Ok(Outcome::Edit(Box::new(|settings: &mut Sweep| settings.keep(takes))))
        }))
    }

    /// Deconvolves the loudspeakers' turns, of which the first begins with the tracks.
    fn in_turn<S: Copy + Into<f64>>(&self, tracks: &[&[S]], amplitude: f64) -> Result<Vec<Take>> {
        let drift_ppm = self.correct_drift.then(|| self.drift_ppm(tracks)).flatten();
        // Lost samples can pass for a large drift. Each turn then tells the two apart for itself.
        let is_doubtful = drift_ppm.is_none_or(|ppm| ppm.abs() > 100.0 || self.outputs.len() == 1);
        let frames = self.excitation.frames(self.rate);
        let (mut takes, mut failures) = (Vec::new(), Vec::new());
        for (turn, &output) in self.outputs.iter().enumerate() {
            // On the recorder's clock, later turns begin between samples.
            let start = (turn * frames) as f64 * (1.0 + 1e-6 * drift_ppm.unwrap_or(0.0));
            let first = start.round() as usize;
            let (take, loopback) = self.excerpt(tracks, first..first + frames, amplitude);
            let drift = match drift_ppm {
                _ if self.correct_drift && is_doubtful => Drift::Estimate,
                Some(ppm) => Drift::Known(ppm),
                None => Drift::Off,
            };
            let options =
                Options { loopback: loopback.as_deref(), drift, full_scale: amplitude.recip() };
            match deconvolution::measure(&self.excitation, &take, &options) {
                Ok(mut measured) => {
                    if loopback.is_none() {
                        fft::fractional_delay(&mut measured.response, first as f64 - start);
                    }
                    takes.push(Take::new(output, self.position, measured));
                }
                Err(error) => failures.push((output, error)),
            }
        }
        let Some((_, cause)) = failures.first() else { return Ok(takes) };
        let alike = failures.iter().filter(|(_, error)| error == cause);
        let numbers: Vec<String> = alike.map(|(output, _)| (output + 1).to_string()).collect();
        refuse!(
            "Output{} {}: {cause}",
            if numbers.len() > 1 { "s" } else { "" },
            numbers.join(", ")
        )
    }

    /// One estimate for all loudspeakers, from the loudest track.
    fn drift_ppm<S: Copy + Into<f64>>(&self, tracks: &[&[S]]) -> Option<f64> {
        let energy = |track: &[S]| track.iter().map(|&sample| sample.into().powi(2)).sum::<f64>();
        let energies = tracks.iter().map(|&track| (energy(track), track));
        let (_, loudest) = energies.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let samples = loudest.iter().map(|&sample| sample.into()).collect();
        drift::estimate(&self.excitation, &Signal::mono(self.rate, samples))
    }

    /// The microphone and the loopback, as if the excitation had been played at unit level.
    fn excerpt<S: Copy + Into<f64>>(
        &self,
        tracks: &[&[S]],
        frames: Range<usize>,
        amplitude: f64,
    ) -> (Signal, Option<Vec<f64>>) {
        let part = |track: &&[S]| {
            let sample =
                |frame| track.get(frame).map_or(0.0, |&sample: &S| sample.into() / amplitude);
            frames.clone().map(sample).collect()
        };
        let mut channels: Vec<Vec<f64>> = tracks.iter().map(part).collect();
        let loopback = channels.pop_if(|_| self.has_loopback);
        (Signal::new(self.rate, channels), loopback)
    }
}

impl Sweep {
    /// Deconvolves a take that was recorded elsewhere, for [`keep`](Self::keep). All its channels
    /// are the microphone's, but for the loopback's input.
    ///
    /// Without a `sweep` file, it is a take of our own excitation at the Level in `controls`: of
    /// every output in turn if it is long enough for that, and otherwise of the first.
    pub fn deconvolve(
        &self,
        take: &Path,
        sweep: Option<&Path>,
        controls: &Controls,
    ) -> Result<Vec<Take>> {
        let name = file::name(take);
        let named = |cause: &dyn std::fmt::Display| Error::Settings(format!("{name}: {cause}"));
        let recording = audio::read(take)?.signal;
        let mut tracks: Vec<&[f64]> = recording.iter().collect();
        if let Some(loopback) = self.loopback {
            if loopback.input >= tracks.len() || tracks.len() < 2 {
                refuse!("{name} lacks the loopback or the microphone; turn the loopback off.");
            }
            tracks[loopback.input..].rotate_left(1);
        }
        let mut recorder = Recorder::new(self, recording.rate())?;
        let channels = tracks.len() - usize::from(recorder.has_loopback);
        recorder.position = recorder.position.filter(|_| channels == 1);
        let output = self.outputs.first().copied().unwrap_or(0);

        let played = match sweep {
            Some(sweep) => audio::read(sweep)?.signal,
            None => {
                let (excitation, rate) = (&recorder.excitation, recording.rate());
                excitation.check(rate).map_err(|error| named(&error))?;
                let last_turn = self.outputs.len().saturating_sub(1) * excitation.frames(rate);
                let holds_all = last_turn > 0
                    && recording.frames() > last_turn + excitation.period_frames(rate);
                if holds_all || excitation.kind == Kind::Mls {
                    recorder.outputs = if holds_all { self.outputs.clone() } else { vec![output] };
                    let amplitude = level::from_db(controls.get(LEVEL));
                    return recorder.in_turn(&tracks, amplitude).map_err(|error| named(&error));
                }
                // As a file, it may begin anywhere in the take.
                self.played(rate, controls)?
            }
        };
        let (microphone, loopback) = recorder.excerpt(&tracks, 0..recording.frames(), 1.0);
        let drift = if self.correct_drift { Drift::Estimate } else { Drift::Off };
        let options = Options { loopback: loopback.as_deref(), drift, ..Options::default() };
        let all = deconvolution::from_file(&played, &microphone, &options)
            .map_err(|error| named(&error))?;
        let outputs = if all.len() <= self.outputs.len() {
            self.outputs.clone()
        } else {
            Vec::from_iter(0..all.len())
        };
        Ok(outputs
            .into_iter()
            .zip(all)
            .map(|(output, measured)| Take::new(output, recorder.position, measured))
            .collect())
    }
}
