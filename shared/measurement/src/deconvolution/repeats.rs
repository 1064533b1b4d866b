//! Holding the repeats of a take against each other: for drift, lost samples and missing sound.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{level, statistics::median};

use super::{Drift, Fault, divider::Deconvolver, faults, schedule::Schedule};
use crate::drift;

/// No crystal is this many ppm out, so lost samples are suspected.
const DOUBTFUL_PPM: f64 = 100.0;
/// A repeat that is so many frames out of step has jumped. Less is aligned without a word.
const JUMP: f64 = 2.0;
/// A repeat with less than this share of the loudest's energy is left out: 1.5 dB down.
const WEAK: f64 = 0.7;

/// How to take the repeats of every channel.
#[derive(Debug, Clone, Default)]
pub struct Repeats {
    pub drift_ppm: Option<f64>,
    /// The number of each repeat that counts, and by how many frames it is late once the drift is out.
    pub kept: Vec<(usize, f64)>,
    pub faults: Vec<Fault>,
}

impl Repeats {
    /// All of them, as they lie.
    pub fn plain(schedule: &Schedule, drift_ppm: Option<f64>) -> Self {
        let kept =
            (usize::from(schedule.steady)..schedule.periods).map(|repeat| (repeat, 0.0)).collect();
        Self { drift_ppm, kept, faults: Vec::new() }
    }

    /// From one channel of a `take` in which the first sound is about `delay` frames late.
    pub fn inspect(
        schedule: &Schedule,
        take: &[f64],
        rate: f64,
        delay: usize,
        asked: Drift,
    ) -> Self {
        let drift_ppm = match asked {
            Drift::Estimate => drift::from_period(take, schedule.period),
            Drift::Known(ppm) => Some(ppm),
            Drift::Off => None,
        };
        let mut repeats = Self::plain(schedule, drift_ppm);
        if schedule.steady {
            return repeats;
        }
        let (period, sound) = (schedule.period, &schedule.sound[schedule.start..]);
        let first = (schedule.start + delay).saturating_sub((period - sound.len()) / 8);
        let chunk = |repeat: usize| {
            let rest = take.get(first + repeat * period..).unwrap_or_default();
            &rest[..period.min(rest.len())]
        };
        let deconvolver = Deconvolver::new(sound, fft::fast_size(period + period / 8), rate);
        let response = |samples: &[f64]| {
            let mut work = deconvolver.workspace();
            work.samples[..samples.len()].copy_from_slice(samples);
            deconvolver.divide(&mut work);
            work.samples
        };
        let responses = Vec::from_iter((0..schedule.periods).map(|repeat| response(chunk(repeat))));
        repeats.leave_out_weak(&responses, rate);
        let dropout = |&(repeat, _): &(usize, f64)| {
            let span = schedule.spans(delay).nth(repeat)?;
            let is_smooth = schedule.tonal && faults::clipping(take, 1.0, true).is_none();
            faults::hole(take, span.clone())
                .or_else(|| is_smooth.then(|| faults::click(take, span))?)
        };
        let dropouts =
            Vec::from_iter(repeats.kept.iter().filter_map(|it| Some((it.0, dropout(it)?))));
        if dropouts.len() < repeats.kept.len() {
            for (repeat, frame) in dropouts {
                repeats.kept.retain(|it| it.0 != repeat);
                repeats.faults.push(Fault::BrokenRepeat { repeat, seconds: frame as f64 / rate });
            }
        }

        let reference = repeats.kept[0].0;
        let lags = Vec::from_iter(
            repeats
                .kept
                .iter()
                .map(|&(repeat, _)| (repeat, lag(&responses[reference], &responses[repeat]))),
        );
        let to_ppm = |pair: &[(usize, f64)]| {
            1e6 * (pair[1].1 - pair[0].1) / ((pair[1].0 - pair[0].0) * period) as f64
        };
        if asked == Drift::Estimate {
            let steps = Vec::from_iter(lags.windows(2).map(to_ppm));
            // Drift stretches every sweep, so taking it out sharpens the response. A jump does not.
            let is_drift = |ppm: f64| {
                let frames = 1e-6 * ppm * period as f64;
                let is_buffer =
                    frames.abs() > 15.0 && (frames - 16.0 * (frames / 16.0).round()).abs() < 0.02;
                let sharpens = || {
                    sharpness(&response(&drift::corrected(chunk(reference), ppm)))
                        > sharpness(&responses[reference])
                };
                ppm.abs() <= drift::MOST_PPM
                    && (ppm.abs() < DOUBTFUL_PPM && !is_buffer || sharpens())
            };
            let is_shared = |ppm: f64| {
                2 * steps
                    .iter()
                    .filter(|&&step| 1e-6 * (step - ppm).abs() * (period as f64) < JUMP)
                    .count()
                    > steps.len()
            };
            let least = steps.iter().copied().min_by(|a, b| a.abs().total_cmp(&b.abs()));
            repeats.drift_ppm =
                drift_ppm.filter(|&ppm| is_shared(ppm)).or(least).filter(|&ppm| is_drift(ppm));
        }
        repeats.align(&lags, period, asked == Drift::Off);
        repeats
    }

    /// A loudspeaker that was muted or turned down spoils the mean, and is no noise.
    fn leave_out_weak(&mut self, responses: &[Vec<f64>], rate: f64) {
        let direct = |response: &Vec<f64>| {
            let (peak, reach) = (level::peak_index(response), (0.02 * rate) as usize);
            level::energy(&response[peak.saturating_sub(reach)..response.len().min(peak + reach)])
        };
        let energies = Vec::from_iter(responses.iter().map(direct));
        let usual = if energies.len() > 2 {
            median(energies.iter().copied())
        } else {
            level::peak(&energies)
        };
        for (repeat, energy) in
            energies.into_iter().enumerate().filter(|&(_, it)| it < WEAK * usual)
        {
            self.kept.retain(|it| it.0 != repeat);
            self.faults.push(Fault::WeakRepeat {
                repeat,
                db: level::energy_to_db(energy / usual).max(-200.0),
            });
        }
    }

    /// Finds what is left of the `lags` once the drift is out.
    fn align(&mut self, lags: &[(usize, f64)], period: usize, keeps_drift: bool) {
        let stretch = 1e-6 * self.drift_ppm.unwrap_or(0.0);
        let mut before = 0.0;
        for ((repeat, late), &(_, lag)) in self.kept.iter_mut().zip(lags) {
            let rest = (lag - stretch * ((*repeat - lags[0].0) * period) as f64) / (1.0 + stretch);
            let jump = rest - before;
            let is_clock = keeps_drift && jump.abs() < 1e-6 * DOUBTFUL_PPM * period as f64;
            if jump.abs() > JUMP && !is_clock {
                self.faults.push(Fault::Jump { repeat: *repeat, frames: jump });
            }
            *late = if rest.abs() > 0.25 && !is_clock { rest } else { 0.0 };
            before = rest;
        }
    }
}

/// The frames by which one circular response follows another.
fn lag(first: &[f64], second: &[f64]) -> f64 {
    let size = first.len();
    let bins = fft::spectrum(first, size).into_iter().zip(fft::spectrum(second, size));
    let cross: Vec<Complex> = bins.map(|(first, second)| second * first.conj()).collect();
    let correlation = fft::inverse(&cross, size);
    let peak = (0..size).max_by(|&a, &b| correlation[a].total_cmp(&correlation[b])).unwrap_or(0);
    drift::peak_near(&cross, if peak > size / 2 { peak as f64 - size as f64 } else { peak as f64 })
}

/// Σh⁴ / (Σh²)², which falls as the arrivals are smeared.
fn sharpness(response: &[f64]) -> f64 {
    response.iter().map(|sample| sample.powi(4)).sum::<f64>() / level::energy(response).powi(2)
}
