//! The steps of one deconvolution.

use std::borrow::Cow;

use periphon_dsp::{Signal, fft, level, to_frames};

use super::causal::CausalStart;
use super::distortion::{Harmonic, Harmonics};
use super::divider::{Deconvolver, Workspace};
use super::faults::{self, Ending, Fault};
use super::schedule::Schedule;
use super::{Drift, Error, Measured, Options, verdict};
use crate::{channels::each_channel, drift};

/// The RMS, as a share of full scale, below which there is not even a converter's noise.
const SILENCE: f64 = 1e-9;
/// The share of the sweep that may be missing from the end of a take, as when a track was bounced
/// to the sweep's length. It is the top seventh of an octave or so.
const MISSING: f64 = 0.02;
/// The least that a response goes on for after that.
const LEAST_SECONDS: f64 = 0.1;

/// A take that is ready to be deconvolved.
pub struct Job<'a> {
    schedule: &'a Schedule,
    take: &'a Signal,
    options: &'a Options<'a>,
    /// The loudest channel, which speaks for all on the clocks, the sweep and the distortion.
    pilot: usize,
    drift_ppm: Option<f64>,
}

/// Where the response lies. All is in frames.
struct Window {
    /// How much of the take is passed over, so that no repeat is cut in two.
    skipped: usize,
    /// The length of the response after that.
    frames: usize,
    /// The latest that the sound may arrive.
    latest: usize,
    /// How far the loopback has moved the response ahead of the take.
    advance: usize,
}

/// What one channel gave.
struct Channel {
    response: Vec<f64>,
    ending: Ending,
    /// The verdict and the harmonics, which only the pilot has.
    inspection: Result<Vec<Harmonic>, Error>,
    faults: Vec<Fault>,
}

impl<'a> Job<'a> {
    pub fn new(
        schedule: &'a Schedule,
        take: &'a Signal,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let powers = each_channel(take, || (), |(), _, samples| level::power(samples));
        let loopback = options.loopback.map(level::power);
        if powers.iter().chain(&loopback).any(|power| !power.is_finite()) {
            return Err(Error::NotFinite);
        }
        let silence = (SILENCE * options.full_scale).powi(2);
        if level::peak(&powers) <= silence {
            return Err(Error::Silent);
        }
        if loopback.is_some_and(|power| power <= silence) {
            return Err(Error::SilentLoopback);
        }
        if take.frames() + tolerance(schedule) < schedule.frames() {
            return Err(Error::TooShort);
        }
        let drift_ppm = match options.drift {
            Drift::Known(ppm) if ppm.abs() <= drift::MOST_PPM => Some(ppm),
            Drift::Known(ppm) => return Err(Error::Drift(ppm)),
            Drift::Estimate | Drift::Off => None,
        };
        let mut job = Self { schedule, take, options, pilot: 0, drift_ppm };
        job.choose_pilot(level::peak_index(&powers));
        Ok(job)
    }

    /// Gives a response of `frames`, or of as many as the take holds.
    pub fn run(mut self, frames: Option<usize>) -> Result<Measured, Error> {
        let mut channels = self.channels(frames)?;
        // The loudest channel may be one that only hums.
        if channels[self.pilot].inspection == Err(Error::OnlyNoise) {
            let ratios: Vec<f64> =
                channels.iter().map(|each| each.ending.peak_to_noise_db).collect();
            let clearest = level::peak_index(&ratios);
            if clearest != self.pilot && !channels[clearest].ending.is_silent() {
                channels.clear();
                self.choose_pilot(clearest);
                channels = self.channels(frames)?;
            }
        }
        self.gather(channels)
    }

    fn choose_pilot(&mut self, pilot: usize) {
        self.pilot = pilot;
        if self.options.drift == Drift::Estimate && self.schedule.periods > 1 {
            self.drift_ppm = drift::from_period(self.take.channel(pilot), self.schedule.period);
        }
    }

    fn channels(&self, frames: Option<usize>) -> Result<Vec<Channel>, Error> {
        let (schedule, rate) = (self.schedule, self.take.rate());
        let mut window = frames.map_or_else(
            || self.find_window(),
            |frames| Window { skipped: 0, frames, latest: frames, advance: 0 },
        );
        let sound = &schedule.sound[schedule.start..];
        let mut divider = Deconvolver::new(sound, self.size(&window), rate);
        if let Some(loopback) = self.options.loopback {
            let mut work = divider.workspace();
            self.divide(loopback, &window, &divider, &mut work);
            verdict::check(&work.samples, &divider.band, rate).map_err(|error| match error {
                Error::OnlyNoise => Error::SilentLoopback,
                other => other,
            })?;
            window.advance = level::peak_index(&work.samples);
            if frames.is_none() && schedule.periods == 1 {
                window = self.rest_of_take(window.advance);
            }
            divider.remove(&mut work, rate);
        }
        let clear = divider.growth.map_or(f64::INFINITY, |growth| growth * 2_f64.ln() / 2.0);
        let causal = CausalStart::new(&divider.band, clear, rate);

        let channel = |work: &mut Workspace, index: usize, samples: &[f64]| {
            self.divide(samples, &window, &divider, work);
            let inspection = match index == self.pilot {
                true => self.inspect(&work.samples, &window, &divider, frames.is_some()),
                false => Ok(Vec::new()),
            };
            let arrival = level::peak_index(&work.samples[..window.frames]);
            let ending = Ending::of(&work.samples[arrival..window.frames]);
            let mut faults = Vec::from_iter(ending.fault(index));
            if !ending.is_silent() {
                faults.extend(self.damage(index, window.skipped + window.advance + arrival));
            }
            let mut response = causal.cut(&work.samples, window.frames);
            if self.options.loopback.is_none() {
                response.splice(..0, std::iter::repeat_n(0.0, window.skipped));
            }
            Channel { response, ending, inspection, faults }
        };
        Ok(each_channel(self.take, || divider.workspace(), channel))
    }

    fn find_window(&self) -> Window {
        let (schedule, rest) = (self.schedule, self.rest_of_take(0));
        if schedule.periods == 1 {
            return rest;
        }
        let frames = schedule.longest_response();
        let first = self.options.loopback.unwrap_or(self.take.channel(self.pilot));
        let skipped = schedule.delay(&self.in_time(first)).saturating_sub(frames / 8);
        let latest = rest.latest.saturating_sub(skipped).min(frames);
        Window { skipped, frames, latest, advance: 0 }
    }

    /// All the lags at which the take holds the whole excitation, or a few more if there are few.
    fn rest_of_take(&self, advance: usize) -> Window {
        let (needed, held) = (self.schedule.frames() + advance, self.take.frames() + 1);
        let latest = (held + tolerance(self.schedule)).saturating_sub(needed);
        let least = to_frames(LEAST_SECONDS, self.take.rate());
        let frames = if held > needed + least { held - needed } else { latest + least };
        Window { skipped: 0, frames, latest, advance }
    }

    /// The size of the transforms. It need not hold the whole linear convolution: the harmonics
    /// lie at most a sweep before time zero, and so wrap around to beyond the response.
    fn size(&self, window: &Window) -> usize {
        let schedule = self.schedule;
        if schedule.steady {
            return schedule.period;
        }
        let recorded = if schedule.periods == 1 { self.take.frames() } else { schedule.period };
        let needed = recorded.max(window.frames + schedule.sound.len() - schedule.start);
        fft::fast_size(needed + to_frames(0.5, self.take.rate()))
    }

    fn in_time<'s>(&self, samples: &'s [f64]) -> Cow<'s, [f64]> {
        match self.drift_ppm {
            Some(ppm) if drift::matters(ppm, samples.len()) => {
                drift::corrected(samples, ppm).into()
            }
            _ => samples.into(),
        }
    }

    fn divide(
        &self,
        samples: &[f64],
        window: &Window,
        divider: &Deconvolver,
        work: &mut Workspace,
    ) {
        let samples = self.in_time(samples);
        self.schedule.average(samples.get(window.skipped..).unwrap_or_default(), &mut work.samples);
        divider.divide(work);
    }

    /// Makes sure that the pilot holds the whole of the right excitation, and finds its harmonics.
    fn inspect(
        &self,
        circular: &[f64],
        window: &Window,
        divider: &Deconvolver,
        fixed_gap: bool,
    ) -> Result<Vec<Harmonic>, Error> {
        let (rate, band) = (self.take.rate(), divider.band.clone());
        verdict::check(circular, &band, rate)?;
        // A loudspeaker driven hard can have a harmonic that peaks higher than its response.
        let in_time = &circular[..window.latest.min(circular.len())];
        if level::peak(in_time) < 0.25 * level::peak(circular) {
            return Err(if fixed_gap { Error::Late } else { Error::TooShort });
        }
        let arrival = level::peak_index(in_time);
        let harmonics = |growth| Harmonics { circular, rate, arrival, growth, band }.levels();
        Ok(divider.growth.filter(|_| self.schedule.tonal).map(harmonics).unwrap_or_default())
    }

    /// Clipping and dropouts in a channel of the take, whose sound is `delay` frames late.
    fn damage(&self, channel: usize, delay: usize) -> impl Iterator<Item = Fault> {
        let (take, tonal) = (self.take.channel(channel), self.schedule.tonal);
        let clipped = faults::clipping(take, self.options.full_scale, tonal);
        // The corners of clipping would pass for clicks.
        let smooth = tonal && clipped.is_none();
        let dropped = self.schedule.spans(delay).find_map(|span| {
            faults::hole(take, span.clone())
                .or_else(|| smooth.then(|| faults::click(take, span))?)
        });
        let seconds = |frame: usize| frame as f64 / self.take.rate();
        let clipping = clipped.map(|at| Fault::Clipping { channel, seconds: seconds(at) });
        let dropout = dropped.map(|at| Fault::Dropout { channel, seconds: seconds(at) });
        clipping.into_iter().chain(dropout)
    }

    fn gather(&self, channels: Vec<Channel>) -> Result<Measured, Error> {
        let rate = self.take.rate();
        let mut faults: Vec<Fault> = channels.iter().flat_map(|each| each.faults.clone()).collect();
        let pilot = &channels[self.pilot];
        if pilot.ending.cut_short {
            faults.push(Fault::GapTooShort { seconds: pilot.response.len() as f64 / rate });
        }
        let distortion = pilot.inspection.clone()?;
        let of_pilot = pilot.ending.peak_to_noise_db;
        let sounding = channels.iter().filter(|each| !each.ending.is_silent());
        let peak_to_noise_db =
            sounding.map(|each| each.ending.peak_to_noise_db).fold(of_pilot, f64::min);
        let response = Signal::new(rate, channels.into_iter().map(|each| each.response).collect());
        Ok(Measured { response, distortion, drift_ppm: self.drift_ppm, peak_to_noise_db, faults })
    }
}

/// The frames that may be missing from the end of a take.
fn tolerance(schedule: &Schedule) -> usize {
    (MISSING * (schedule.sound.len() - schedule.start) as f64) as usize
}
