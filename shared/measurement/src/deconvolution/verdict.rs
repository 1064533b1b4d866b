//! Tells whether a take holds the excitation at all.
//!
//! However noisy or reverberant a room is, its response starts at one time in all octaves. What
//! another sweep leaves after deconvolution is itself a sweep, which starts at a different time in
//! each. Octaves that are not clear of the noise have no say.

use std::ops::RangeInclusive;

use periphon_dsp::{PowerSpectrum, bands, level, statistics::median, to_frames, window};

use super::Error;
use super::faults::NOISE_CREST_DB;

/// The resolution in time, which is rounded up to a power of two of frames.
const HOP_SECONDS: f64 = 0.005;
/// How far an octave's peak must be above its median power to be clear: 15 dB.
const CLEAR: f64 = 30.0;
/// An octave this far below the strongest may hold only distortion: 30 dB.
const WEAK: f64 = 1e-3;
/// Loudspeakers and rooms do delay the octaves below this.
const LOWEST_HZ: f64 = 200.0;
/// From one octave to the next, no room's start moves by this many seconds as a rule…
const USUAL_STEP: f64 = 0.04;
/// …nor by this many every time, and always the same way.
const STEADY_STEP: f64 = 0.005;

/// The power in one octave over time.
struct Envelope {
    hz: f64,
    powers: Vec<f64>,
}

/// Judges a response whose negative time is wrapped around to its end.
pub fn check(circular: &[f64], band: &RangeInclusive<f64>, rate: f64) -> Result<(), Error> {
    let hop = to_frames(HOP_SECONDS, rate).next_power_of_two();
    let mut clear = envelopes(circular, band, hop, rate);
    clear.retain(|octave| {
        level::peak(&octave.powers) > CLEAR * median(octave.powers.iter().copied())
    });
    if clear.is_empty() {
        let crest_db = level::energy_to_db(level::peak(circular).powi(2) / level::power(circular));
        return if crest_db > NOISE_CREST_DB { Ok(()) } else { Err(Error::OnlyNoise) };
    }
    let top = clear.iter().map(|octave| level::peak(&octave.powers)).fold(0.0, f64::max);
    clear.retain(|octave| octave.hz > LOWEST_HZ && level::peak(&octave.powers) > WEAK * top);

    let (hop_seconds, whole) = (hop as f64 / rate, circular.len() as f64 / rate);
    let starts: Vec<f64> = clear.iter().map(|octave| octave.start(hop_seconds)).collect();
    let around = |step: f64| step - whole * (step / whole).round();
    let steps: Vec<f64> = starts.windows(2).map(|pair| around(pair[1] - pair[0])).collect();
    let large = steps.iter().filter(|step| step.abs() > USUAL_STEP).count();
    let scattered = large >= 3 && 2 * large > steps.len();
    let steady = |sign: f64| steps.len() >= 5 && steps.iter().all(|s| sign * s > STEADY_STEP);
    if scattered || steady(1.0) || steady(-1.0) { Err(Error::WrongSweep) } else { Ok(()) }
}

impl Envelope {
    /// When the power first comes within 7 dB of its peak, in the second before that.
    fn start(&self, hop_seconds: f64) -> f64 {
        let (count, peak) = (self.powers.len(), level::peak_index(&self.powers));
        let near =
            |back: &usize| self.powers[(peak + count - back) % count] > self.powers[peak] / 5.0;
        let back = (0..(count / 4).min((1.0 / hop_seconds) as usize)).rfind(near).unwrap_or(0);
        (peak as f64 - back as f64) * hop_seconds
    }
}

fn envelopes(circular: &[f64], band: &RangeInclusive<f64>, hop: usize, rate: f64) -> Vec<Envelope> {
    let size = 4 * hop;
    let mut octaves = bands::octaves(63.0, 16_000.0);
    octaves.retain(|octave| band.contains(&octave.centre()));
    let mut envelopes: Vec<Envelope> =
        octaves.iter().map(|octave| Envelope { hz: octave.centre(), powers: Vec::new() }).collect();
    let hann = window::hann(size);
    for start in (0..circular.len()).step_by(hop) {
        let samples = circular[start..].iter().chain(circular);
        let frame: Vec<f64> = samples.zip(&hann).map(|(sample, hann)| sample * hann).collect();
        let spectrum = PowerSpectrum::new(&frame, rate, size);
        for (envelope, octave) in envelopes.iter_mut().zip(&octaves) {
            envelope.powers.push(spectrum.mean(octave.lower()..octave.upper().min(*band.end())));
        }
    }
    envelopes
}
