//! A loudspeaker's direct sound, freed of the room.
//!
//! A window must close before the first echo, which may be too soon for the lower midrange. But
//! B-format can tell an echo by its direction: the velocity channels, less the direct plane wave,
//! hold only the echoes, and the mix of them that best matches the pressure is taken from it
//! (Griffiths and Jim 1982). The window then closes before the first echo that is left.

use std::ops::Range;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, level, statistics::median, window};
use periphon_spatial::{Direction, harmonics::XYZ};

use super::arrival::{self, Arrival};
use super::tone::FrequencyResponse;

/// The seconds that are kept before the peak, and the most that are kept after it.
const LEAD: f64 = 0.002;
const LONGEST: f64 = 0.02;

/// A window gathers noise in proportion to its length. So many seconds for each unit of the ratio
/// of peak to noise keep it about 30 dB down, but the lower midrange needs a few milliseconds.
const SECONDS_PER_POWER_RATIO: f64 = 8e-8;
const SHORTEST_IN_NOISE: f64 = 0.005;

/// Higher frequencies need no more than this many periods; the rest would add only noise.
const PERIODS: f64 = 16.0;

/// The weakest echo that closes the window, against the direct sound: −30 dB.
const WEAKEST_ECHO: f64 = 0.03;

/// In Hz. Below, a short window resolves nothing; above, a microphone's capsules drift apart.
const DIRECTION_BAND: Range<f64> = 200.0..5000.0;

pub struct Direct {
    pub output: usize,
    /// The sample of the response at which it peaks.
    pub peak: usize,
    /// The windowed pressure, which peaks at `lead`.
    pub pressure: Vec<f64>,
    pub lead: usize,
    /// The length of the window after the peak.
    pub seconds: f64,
    pub direction: Direction,
    /// The velocity along `direction` over the pressure: 1 for a plane wave in ambiX.
    pub velocity: f64,
    /// The share of the velocity's energy that follows the pressure: 1 for a plane wave.
    pub coherence: f64,
    /// Within `pressure`.
    pub arrival: Arrival,
    pub tone: FrequencyResponse,
}

impl Direct {
    pub fn new(output: usize, response: &Signal, peak: usize, window_ms: Option<f64>) -> Self {
        let excerpt = Excerpt::new(response, peak);
        let (rate, lead) = (response.rate(), excerpt.lead);
        let echo = excerpt.first_echo(excerpt.signal.channel(0));
        let (intensity, coherence) = excerpt.intensity(echo.min(lead + excerpt.samples(0.002)));
        let cleaned = excerpt.without_echoes(intensity, echo);
        let remaining = excerpt.first_echo(&cleaned);
        let (clean, end) = match remaining > echo {
            true => (cleaned.as_slice(), remaining),
            false => (excerpt.signal.channel(0), echo),
        };
        let direct = excerpt.gate_by_frequency(clean, end);
        let arrival = arrival::find(&direct, rate);
        let (pressure, end) = match window_ms.map(|ms| lead + excerpt.samples(1e-3 * ms)) {
            Some(end) => (excerpt.gate(&cut(response.channel(0), peak, lead, end), end), end),
            None => (direct, end),
        };
        Self {
            output,
            peak,
            lead,
            seconds: (end - lead) as f64 / rate,
            direction: Direction::from_vector(intensity).unwrap_or_default(),
            velocity: level::energy(&intensity).sqrt(),
            coherence,
            arrival,
            tone: FrequencyResponse::new(&pressure, rate),
            pressure,
        }
    }

    /// The sample of the response at which it arrives.
    pub fn time(&self) -> f64 {
        self.peak as f64 - self.lead as f64 + self.arrival.time
    }
}

/// `length` samples from `lead` before `peak`, with silence where there are none.
fn cut(samples: &[f64], peak: usize, lead: usize, length: usize) -> Vec<f64> {
    let at = |index: usize| samples.get((peak + index).checked_sub(lead)?).copied();
    (0..length).map(|index| at(index).unwrap_or(0.0)).collect()
}

/// The first order of a response, around its peak.
struct Excerpt {
    signal: Signal,
    lead: usize,
}

impl Excerpt {
    fn new(response: &Signal, peak: usize) -> Self {
        let rate = response.rate();
        let [lead, length] = [LEAD, LEAD + LONGEST].map(|seconds| (seconds * rate) as usize);
        let channels = response.iter().take(4).map(|channel| cut(channel, peak, lead, length));
        Self { signal: Signal::new(rate, channels.collect()), lead }
    }

    fn samples(&self, seconds: f64) -> usize {
        (seconds * self.signal.rate()).ceil() as usize
    }

    fn size(&self) -> usize {
        fft::fast_size(2 * self.signal.frames())
    }

    /// The spectrum of `samples`, with each bin multiplied by `weight(hz)`.
    fn weighted(&self, samples: &[f64], weight: impl Fn(f64) -> Complex) -> Vec<Complex> {
        let (size, rate) = (self.size(), self.signal.rate());
        let bins = fft::spectrum(samples, size).into_iter().enumerate();
        bins.map(|(bin, value)| value * weight(fft::bin_frequency(bin, size, rate))).collect()
    }

    /// `samples` from 1 to 8 kHz, where an arrival is brief, and turned in phase by `turn`.
    fn sharpened(&self, samples: &[f64], turn: Complex) -> Vec<f64> {
        let top = (self.signal.rate() / 6.0).min(8000.0);
        let gain = |hz: f64| (-(hz / top).powi(2)).exp() * hz * hz / (hz * hz + 1e6);
        let mut sharp = fft::inverse(&self.weighted(samples, |hz| turn * gain(hz)), self.size());
        sharp.truncate(samples.len());
        sharp
    }

    fn gate(&self, samples: &[f64], end: usize) -> Vec<f64> {
        let mut gated = samples[..end].to_vec();
        window::fade_in(&mut gated[..self.lead / 2]);
        window::fade_out(&mut gated[end - (end - self.lead) / 3..]);
        gated
    }

    /// Gates at `end` in the bass, and at half that for each octave in which [`PERIODS`] fit.
    fn gate_by_frequency(&self, samples: &[f64], end: usize) -> Vec<f64> {
        let mut sum = self.weighted(&self.gate(samples, end), |_| Complex::ONE);
        let mut length = (end - self.lead) / 2;
        while length >= self.samples(0.004) {
            let shorter = self.weighted(&self.gate(samples, self.lead + length), |_| Complex::ONE);
            for (bin, (sum, shorter)) in sum.iter_mut().zip(shorter).enumerate() {
                let periods = (bin * length) as f64 / self.size() as f64;
                *sum += (shorter - *sum) * window::rise(2.0 * periods / PERIODS - 1.0);
            }
            length /= 2;
        }
        let mut gated = fft::inverse(&sum, self.size());
        gated.truncate(end);
        gated
    }

    /// The sample just before the envelope first leaps to twice what it has lately been, which the
    /// ringing of a loudspeaker does not do. Without an echo, it is as late as the noise allows.
    fn first_echo(&self, pressure: &[f64]) -> usize {
        let [real, imaginary] = [Complex::ONE, Complex::I].map(|by| self.sharpened(pressure, by));
        let envelope: Vec<f64> = real.iter().zip(imaginary).map(|(a, b)| a.hypot(b)).collect();
        let (gap, memory) = (self.samples(0.0003), self.samples(0.001));
        let direct = level::peak(&envelope[..self.lead + gap]);
        let noise = median(envelope[..self.lead / 2].iter().copied());
        let least = (WEAKEST_ECHO * direct).max(5.0 * noise);
        let is_echo = |&now: &usize| {
            envelope[now] > least.max(2.0 * level::peak(&envelope[now - memory..now - gap]))
        };
        let quiet = (SECONDS_PER_POWER_RATIO * (direct / noise).powi(2)).max(SHORTEST_IN_NOISE);
        let end = envelope.len().min(self.lead + self.samples(quiet.min(LONGEST)));
        let echo = (self.lead + memory + gap..end - gap).find(is_echo);
        echo.map_or(end, |echo| echo - gap / 2)
    }

    /// The active intensity over the squared pressure, which does not turn with the polarity, and
    /// the coherence of the two.
    fn intensity(&self, end: usize) -> ([f64; 3], f64) {
        let in_band = |hz| Complex::from(f64::from(u8::from(DIRECTION_BAND.contains(&hz))));
        let channel = |acn| {
            let spectrum = self.weighted(&self.gate(self.signal.channel(acn), end), in_band);
            fft::inverse(&spectrum, self.size())
        };
        let (pressure, velocity) = (channel(0), XYZ.map(channel));
        let energy = level::energy(&pressure);
        let intensity = velocity.each_ref().map(|axis| level::dot(&pressure, axis) / energy);
        let kinetic: f64 = velocity.iter().map(|axis| level::energy(axis)).sum();
        (intensity, level::energy(&intensity) * energy / kinetic)
    }

    /// The pressure, less what comes from other directions from sample `echo` on.
    fn without_echoes(&self, intensity: [f64; 3], echo: usize) -> Vec<f64> {
        /// Enough for three unknowns, unless an echo is too near the source to be told from it.
        const SWEEPS: usize = 200;
        let mut pressure = self.signal.channel(0).to_vec();
        let blocked = [0, 1, 2].map(|axis| {
            let velocity = self.signal.channel(XYZ[axis]).iter().zip(&pressure);
            velocity.map(|(v, p)| v - intensity[axis] * p).collect::<Vec<f64>>()
        });
        // The loudspeaker's own tail is mostly bass, so the fit goes by the treble.
        let late = |samples: &[f64]| self.sharpened(samples, Complex::ONE).split_off(echo);
        let (wanted, references) = (late(&pressure), blocked.each_ref().map(|each| late(each)));
        let ridge = 1e-3 * level::energy(&wanted) + f64::MIN_POSITIVE;
        let cross = references.each_ref().map(|each| level::dot(each, &wanted));
        let gram = references.each_ref().map(|a| references.each_ref().map(|b| level::dot(a, b)));
        let mut mix = [0.0; 3];
        for axis in (0..3).cycle().take(3 * SWEEPS) {
            mix[axis] = 0.0;
            mix[axis] = (cross[axis] - level::dot(&gram[axis], &mix)) / (gram[axis][axis] + ridge);
        }
        // The direct sound itself stays as the pressure channel heard it.
        let fade = self.samples(0.0005);
        for (index, sample) in pressure.iter_mut().enumerate().skip(echo - fade) {
            let echoes = level::dot(&mix, &blocked.each_ref().map(|each| each[index]));
            *sample -= window::rise((index + fade - echo) as f64 / fade as f64) * echoes;
        }
        pressure
    }
}
