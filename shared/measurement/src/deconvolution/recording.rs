//! Any program's sweep file and any recording of it, brought to the plain form that a [`Job`] takes:
//! one loudspeaker, and nothing played but evenly repeated sweeps.

use std::ops::Range;

use periphon_dsp::{Signal, resample, to_frames, window};

use super::contents::{Contents, Kind, Sound};
use super::locate::Arrivals;
use super::{Drift, Error, Measured, Options, job::Job, schedule::Schedule};
use crate::{channels::loudest, drift};

/// The seconds kept before a sound whose true delay is not known. A loudspeaker may be 17 m nearer
/// than the one that played the timing chirp.
const LEAD: f64 = 0.05;

/// The response of each loudspeaker that played the `sweep` in turn in a `take`.
///
/// The take may start long before the sweep, or within the file's padding, and have another sample
/// rate. A response goes on for as long as the take does after the sweep or, if the file holds
/// repeats, for as long as their gap.
pub fn from_file(sweep: &Signal, take: &Signal, options: &Options) -> Result<Vec<Measured>, Error> {
    if [sweep, take].iter().any(|it| it.iter().flatten().any(|sample| !sample.is_finite())) {
        return Err(Error::NotFinite);
    }
    let channel = loudest(sweep).ok_or(Error::NoSweep)?;
    let contents = Contents::of(sweep);
    if sweep.rate() != take.rate() {
        return at_one_rate(sweep, take, options, contents.is_some());
    }
    let file = sweep.channel(contents.as_ref().map_or(channel, |it| it.channel));
    let schedule = Schedule::read(file, take.rate())?;
    let whole = |schedule: &Schedule| Ok(vec![Job::new(schedule, take, options)?.run(None)?]);
    let Some(contents) = contents.filter(|_| !schedule.steady) else { return whole(&schedule) };

    let sweeps = contents.all(Kind::Sweep);
    let first = sweeps[0].frames.clone();
    let offsets = Vec::from_iter(sweeps.iter().map(|it| it.frames.start - first.start));
    let length = offsets[offsets.len() - 1] + first.len();
    // A timing chirp is much like the top of a sweep, and would pass for a loudspeaker.
    let below_chirps = (!contents.all(Kind::Chirp).is_empty()).then(|| {
        let mut lower = file[first.start..][..first.len() * 7 / 10].to_vec();
        window::fade_out(&mut lower[first.len() * 6 / 10..]);
        Arrivals::find(&lower, take)
    });
    let Some(arrivals) =
        below_chirps.flatten().or_else(|| Arrivals::find(&file[first.clone()], take))
    else {
        return whole(&schedule);
    };
    let mut starts = arrivals.all(&offsets, length - length / 20);
    let is_cut =
        |start: isize| start + (length - first.len() / 50) as isize > take.frames() as isize;
    if starts.len() > 1 {
        starts.retain(|&start| start > -(first.len() as isize) / 50 && !is_cut(start));
    }
    let is_plain = !contents.has_extras() && schedule.periods == sweeps.len();
    match starts[..] {
        [start] if start < -(first.len() as isize) / 50 || is_cut(start) => {
            return whole(&schedule).and(Err(Error::TooShort));
        }
        [start] if is_plain && start >= first.start as isize => return whole(&schedule),
        [] => return whole(&schedule),
        _ => {}
    }

    let played = Played { file: sweep, contents: &contents, first, offsets };
    let ends = starts.iter().skip(1).copied().chain([isize::MAX]);
    let turn = |(&start, end)| played.measure(take, options, start..end, starts.len() > 1);
    let mut all: Vec<Measured> = starts.iter().zip(ends).map(turn).collect::<Result<_, _>>()?;
    if all.len() > 1 {
        let note = format!(
            "The take holds {} loudspeakers in turn. Their levels compare, but their delays are not known.",
            all.len()
        );
        all[0].notes.push(note);
    }
    if !is_plain {
        all[0].notes.insert(0, contents.to_string());
    }
    Ok(all)
}

/// A sweep is resampled, so that the take's faults still show. A sequence would cease to be one.
fn at_one_rate(
    sweep: &Signal,
    take: &Signal,
    options: &Options,
    is_sweep: bool,
) -> Result<Vec<Measured>, Error> {
    let mut all = if is_sweep {
        from_file(&resample::signal(sweep, take.rate()), take, options)?
    } else {
        let loopback = options
            .loopback
            .map(|it| resample::signal(&Signal::mono(take.rate(), it.into()), sweep.rate()));
        let options = Options { loopback: loopback.as_ref().map(|it| it.channel(0)), ..*options };
        from_file(sweep, &resample::signal(take, sweep.rate()), &options)?
    };
    let (take, sweep, used) = (take.rate(), sweep.rate(), all[0].response.rate());
    all[0].notes.push(format!("The take is at {take} Hz and the sweep at {sweep} Hz, so the response is made at {used} Hz."));
    Ok(all)
}

struct Played<'a> {
    file: &'a Signal,
    contents: &'a Contents,
    /// The frames of the first sweep in the file.
    first: Range<usize>,
    /// From the start of that to the start of each.
    offsets: Vec<usize>,
}

impl Played<'_> {
    fn samples(&self, sound: &Sound) -> &[f64] {
        &self.file.channel(sound.channel)[sound.frames.clone()]
    }

    /// Deconvolves the loudspeaker whose first sweep arrives at the start of `turn`.
    fn measure(
        &self,
        take: &Signal,
        options: &Options,
        turn: Range<isize>,
        is_one_of_several: bool,
    ) -> Result<Measured, Error> {
        let (rate, length) = (take.rate(), self.first.len());
        let lead = to_frames(LEAD, rate) as isize;
        let reference = self
            .timing(take, turn.start)
            .filter(|_| options.loopback.is_none() && !is_one_of_several);
        let (origin, note) = match &reference {
            Some(timing) if turn.start > timing.arrival - lead => (
                timing.arrival - lead,
                "Time zero is 50 ms before the sound of the timing chirp's loudspeaker.",
            ),
            _ if !is_one_of_several && turn.start >= self.first.start as isize + lead => {
                (self.first.start as isize, "")
            }
            _ => (turn.start - lead, "Time zero is 50 ms before the response's peak."),
        };
        // The loopback has the sound before the microphone does.
        let origin = if options.loopback.is_some() { origin - 4 * lead } else { origin };

        let sweeps = self.contents.all(Kind::Sweep);
        let period = self.offsets.windows(2).map(|pair| pair[1] - pair[0]).min();
        // Each repeat counts until the next sound begins.
        let heard = |index: usize| {
            let begin = turn.start + self.offsets[index] as isize;
            let pause = self.contents.pause_after(sweeps[index].frames.end);
            let end =
                pause.map_or(turn.end, |pause| turn.end.min(begin + (length + pause) as isize));
            begin - 4 * lead..end.saturating_sub(lead).min(take.frames() as isize)
        };
        let (delay, last) = ((turn.start - origin) as usize, sweeps.len() - 1);
        let frames = match (period, heard(0)) {
            (Some(period), _) => delay + sweeps.len() * period,
            (None, all) if all.end == take.frames() as isize => (all.end - origin) as usize,
            // The lower octaves had ended well before the next sound, so their decay goes on.
            (None, cut) => (cut.end - origin) as usize + length / 4,
        };
        let rearrange = |samples: &[f64]| {
            let mut plain = vec![0.0; frames];
            for index in 0..=last {
                let (from, shift) = (
                    heard(index),
                    origin + self.offsets[index] as isize - (index * period.unwrap_or(0)) as isize,
                );
                let start = from.start.max(0).max(
                    shift
                        + if index > 0 {
                            (delay + index * period.unwrap_or(0)) as isize - lead
                        } else {
                            0
                        },
                );
                let end = from.end.min(shift + frames as isize).max(start);
                let to = &mut plain[(start - shift) as usize..(end - shift) as usize];
                to.copy_from_slice(&samples[start as usize..end as usize]);
                let fade = to.len().saturating_sub(lead as usize / 8);
                if period.is_none() && end < take.frames() as isize {
                    window::fade_out(&mut to[fade..]);
                }
            }
            plain
        };

        let sound = self.file.channel(self.contents.channel)[self.first.clone()].to_vec();
        let schedule = Schedule {
            sound,
            start: 0,
            period: period.unwrap_or(length),
            periods: sweeps.len(),
            steady: false,
            tonal: true,
        };
        let drift = match (options.drift, reference.and_then(|it| it.drift_ppm)) {
            (Drift::Estimate, Some(ppm)) if period.is_none() => Drift::Known(ppm),
            (asked, _) => asked,
        };
        let loopback = options.loopback.map(rearrange);
        let options = Options { loopback: loopback.as_deref(), drift, ..*options };
        let plain = Signal::new(rate, take.iter().map(rearrange).collect());
        let mut measured = Job::new(&schedule, &plain, &options)?.run(None)?;
        measured.faults.iter_mut().for_each(|fault| fault.delay(origin as f64 / rate));
        if !note.is_empty() && loopback.is_none() {
            measured.notes.push(note.into());
        }
        Ok(measured)
    }

    /// What the chirps say of a take in which the first sweep arrives at `start`.
    fn timing(&self, take: &Signal, start: isize) -> Option<Timing> {
        let (chirps, reach) =
            (self.contents.all(Kind::Chirp), to_frames(0.25, take.rate()) as isize);
        let expected =
            |chirp: &Sound| start + chirp.frames.start as isize - self.first.start as isize;
        let around = |chirp: &Sound| {
            let from = (expected(chirp) - 4 * reach).max(0);
            let cut = |samples: &[f64]| {
                samples
                    .iter()
                    .skip(from as usize)
                    .take(chirp.frames.len() + 6 * reach as usize)
                    .copied()
                    .collect()
            };
            (from, Signal::new(take.rate(), take.iter().map(cut).collect()))
        };
        let arrival = chirps.iter().find_map(|chirp| {
            let (from, excerpt) = around(chirp);
            let at = expected(chirp) - from;
            let found =
                Arrivals::find(self.samples(chirp), &excerpt)?.first_in(at - reach..at + reach)?;
            Some(start + found - at)
        })?;
        let drift_ppm = match chirps[..] {
            [first, .., last]
                if first.frames.len().abs_diff(last.frames.len()) < 4 && expected(first) > 0 =>
            {
                let (period, samples) =
                    (last.frames.start - first.frames.start, take.channel(loudest(take)?));
                let mut alone = vec![0.0; samples.len()];
                for chirp in [first, last] {
                    let frames = (expected(chirp) as usize..samples.len()).take(chirp.frames.len());
                    frames.for_each(|frame| alone[frame] = samples[frame]);
                }
                drift::from_period(&alone, period)
            }
            _ => None,
        };
        Some(Timing { arrival, drift_ppm })
    }
}

struct Timing {
    /// The frame at which the sweep would have arrived from the chirp's loudspeaker.
    arrival: isize,
    /// From the first chirp to the last.
    drift_ppm: Option<f64>,
}
