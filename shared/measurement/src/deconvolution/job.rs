//! The steps of one deconvolution.

use std::borrow::Cow;

use periphon_dsp::{Signal, fft, level, to_frames};

use super::averaging::{self, Flaw};
use super::causal::CausalStart;
use super::distortion::{Harmonic, Harmonics};
use super::divider::{Deconvolver, Workspace};
use super::faults::{self, Ending, Fault};
use super::repeats::Repeats;
use super::schedule::Schedule;
use super::{Drift, Error, Measured, Options, recorder, verdict};
use crate::{acoustics::Extent, channels::each_channel, drift};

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
    repeats: Repeats,
    /// That of each channel, if it has one.
    offsets: Vec<Option<f64>>,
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
        if let Drift::Known(ppm) = options.drift
            && (ppm.abs() > drift::MOST_PPM || ppm.is_nan())
        {
            return Err(Error::Drift(ppm));
        }
        let offsets =
            take.iter().map(|it| recorder::offset(it, 1e-3 * options.full_scale)).collect();
        let mut job =
            Self { schedule, take, options, pilot: 0, repeats: Repeats::default(), offsets };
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
        let (schedule, take, drift) = (self.schedule, self.take.channel(pilot), self.options.drift);
        self.repeats = match drift {
            _ if schedule.periods > 1 => {
                let delay = if schedule.steady { 0 } else { schedule.delay(take) };
                Repeats::inspect(schedule, take, self.take.rate(), delay, drift)
            }
            Drift::Known(ppm) => Repeats::plain(schedule, Some(ppm)),
            Drift::Estimate | Drift::Off => Repeats::plain(schedule, None),
        };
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
            self.divide(loopback, None, &window, &divider, &mut work);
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
            let flaws = self.divide(samples, self.offsets[index], &window, &divider, work);
            let inspection = match index == self.pilot {
                true => self.inspect(&work.samples, &window, &divider, frames.is_some()),
                false => Ok(Vec::new()),
            };
            let arrival = level::peak_index(&work.samples[..window.frames]);
            let end =
                Extent::of(&work.samples[..window.frames], rate).end.filter(|&end| end > arrival);
            let ending = Ending::of(&work.samples[arrival..end.unwrap_or(window.frames)]);
            let mut faults = Vec::from_iter(ending.fault(index));
            if !ending.is_silent() {
                let delay = window.skipped + window.advance + arrival;
                faults.extend(self.damage(index, delay));
                faults.extend(self.handling(index, delay, divider.growth.is_some()));
            }
            if index == self.pilot {
                faults.extend(flaws.into_iter().take(3).map(|flaw| self.describe(flaw, &window)));
                let before = if self.options.loopback.is_none() { window.skipped } else { 0 };
                faults.extend(end.map(|end| Fault::LateSound { at: (before + end) as f64 / rate }));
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
        match self.repeats.drift_ppm {
            Some(ppm) if drift::matters(ppm, samples.len()) => {
                drift::corrected(samples, ppm).into()
            }
            _ => samples.into(),
        }
    }

    fn divide(
        &self,
        samples: &[f64],
        offset: Option<f64>,
        window: &Window,
        divider: &Deconvolver,
        work: &mut Workspace,
    ) -> Vec<Flaw> {
        let centred = offset.map(|offset| Vec::from_iter(samples.iter().map(|it| it - offset)));
        let samples = self.in_time(centred.as_deref().unwrap_or(samples));
        let (schedule, kept) = (self.schedule, &self.repeats.kept);
        let skipped = window.skipped as f64;
        let repeats = Vec::from_iter(
            kept.iter().map(|&(repeat, late)| schedule.repeat(&samples, repeat, skipped + late)),
        );
        // The take may end within the last gap, and a jump brings in the next sweep.
        let last =
            kept.last().map_or(0, |it| window.skipped + schedule.start + it.0 * schedule.period);
        let jump = kept.iter().map(|it| it.1.abs() as usize).max().unwrap_or(0);
        let compared = schedule.period.min(samples.len().saturating_sub(last)).saturating_sub(jump);
        let flaws = averaging::average(&repeats, compared, self.take.rate(), &mut work.samples);
        divider.divide(work);
        flaws
    }

    fn describe(&self, flaw: Flaw, window: &Window) -> Fault {
        match flaw {
            Flaw::Changed(hz) => Fault::RoomChanged { hz },
            Flaw::Noise(index, frames, hz) => {
                let repeat = self.repeats.kept[index].0;
                let start = window.skipped + self.schedule.start + repeat * self.schedule.period;
                let seconds = [frames.start, frames.end]
                    .map(|frame| (start + frame) as f64 / self.take.rate());
                Fault::Disturbance { repeat, seconds, hz: [hz.start, hz.end] }
            }
        }
    }

    /// What the recorder has done to a channel whose sound is `delay` frames late.
    fn handling(
        &self,
        channel: usize,
        delay: usize,
        is_rising: bool,
    ) -> impl Iterator<Item = Fault> {
        const FEWEST_STEPS: f64 = 32.0;
        let (schedule, take) = (self.schedule, self.take.channel(channel));
        let first = &take[..if schedule.periods > 1 {
            take.len().min(delay + schedule.start + schedule.period)
        } else {
            take.len()
        }];
        let sweep = delay + schedule.start..delay + schedule.sound.len();
        let db = recorder::gain_reduction_db(first, sweep, self.take.rate()).filter(|_| is_rising);
        let steps = recorder::steps(take).filter(|&steps| steps < FEWEST_STEPS);
        let bits = steps.map(|steps| Fault::FewBits { channel, bits: steps.log2() + 1.0 });
        db.map(|db| Fault::AutomaticGain { channel, db }).into_iter().chain(bits)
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
        let is_kept =
            |repeat| self.schedule.steady || self.repeats.kept.iter().any(|it| it.0 == repeat);
        let spans = self.schedule.spans(delay).enumerate().filter(|&(repeat, _)| is_kept(repeat));
        let dropped = spans.map(|(_, span)| span).find_map(|span| {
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
        faults.extend(self.repeats.faults.clone());
        let note = |(channel, offset): (usize, &Option<f64>)| {
            let percent = 100.0 * (*offset)? / self.options.full_scale;
            Some(format!(
                "Channel {} had a DC offset of {percent:.1}% of full scale, which was removed.",
                channel + 1
            ))
        };
        let notes = self.offsets.iter().enumerate().filter_map(note).collect();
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
        Ok(Measured {
            response,
            distortion,
            drift_ppm: self.repeats.drift_ppm,
            notes,
            peak_to_noise_db,
            faults,
        })
    }
}

/// The frames that may be missing from the end of a take.
fn tolerance(schedule: &Schedule) -> usize {
    (MISSING * (schedule.sound.len() - schedule.start) as f64) as usize
}
