//! What the editor draws of a measurement.

use periphon_dsp::{PowerSpectrum, Signal, fft, level};
use periphon_measurement::{
    acoustics::{self, Analysis, Channels, Comparison},
    deconvolution::{self, Harmonic},
    probe::SEVEN_POSITIONS,
};
use periphon_recipe::Port;
use periphon_responses::{ImpulseResponse, check_length};

use super::{Measurement, Microphone, Reading, Take};

/// Points along the time axis of an envelope.
const POINTS: usize = 1024;

/// A spectrum's points in each octave, and the width that each is smoothed over.
const POINTS_PER_OCTAVE: f64 = 24.0;
const SMOOTHING_OCTAVES: f64 = 1.0 / 6.0;
const LOWEST_HZ: f64 = 15.0;

/// Stands for silence, so that every level can be drawn.
const SILENCE_DB: f64 = -200.0;

/// A measurement in pictures and figures.
#[derive(Debug, Clone, Default)]
pub struct Results {
    /// What the channels of each response are.
    pub channels: Port,
    /// In the order in which they played. It is empty before the first measurement.
    pub loudspeakers: Vec<Loudspeaker>,
    /// Where the reading could not be followed, and why.
    pub warnings: Vec<String>,
}

/// The response of one loudspeaker.
#[derive(Debug, Clone)]
pub struct Loudspeaker {
    /// Its output, from 0.
    pub output: usize,
    /// The length of the response, which each envelope spans.
    pub seconds: f64,
    /// When the response peaks, in seconds.
    pub arrival: f64,
    /// When the noise begins to be faded out, in seconds.
    pub fade: Option<f64>,
    /// One for each channel.
    pub traces: Vec<Trace>,
    /// One for each plain channel, or one for the whole of a scene or a pair of ears.
    pub figures: Vec<RoomParameters>,
    /// The harmonics in the loudest channel. A sequence gives none.
    pub distortion: Vec<Harmonic>,
    /// The drift that was corrected, if it could be estimated.
    pub drift_ppm: Option<f64>,
    /// The peak over the noise, in the worst channel.
    pub peak_to_noise_db: f64,
    /// What may have spoilt it, as sentences.
    pub faults: Vec<String>,
}

/// The outline of one channel. Levels are in dB, where a plain cable has 0.
#[derive(Debug, Clone)]
pub struct Trace {
    /// The name of the channel.
    pub name: String,
    /// The highest level in each of equal stretches of time.
    pub envelope_db: Vec<f32>,
    /// The RMS level of the last tenth, before any fade.
    pub noise_floor_db: f64,
    /// Frequencies in Hz with their levels, smoothed over a sixth of an octave.
    pub spectrum: Vec<[f64; 2]>,
}

/// The ISO 3382 analysis of a response.
#[derive(Debug, Clone)]
pub struct RoomParameters {
    /// The indices and decay curves, or why there are none.
    pub analysis: Result<Analysis, String>,
    /// This response less the one to compare with, in JNDs.
    pub comparison: Option<Comparison>,
}

impl Loudspeaker {
    /// The figures that go with a channel's trace.
    pub fn figures_of(&self, channel: usize) -> &RoomParameters {
        self.figures.get(channel).unwrap_or(&self.figures[0])
    }
}

impl Results {
    pub(super) fn new(measurement: &Measurement, reading: &Reading) -> Self {
        Self::with(measurement, reading, reading.microphone).unwrap_or_else(|error| {
            let mut plain = Self::with(measurement, reading, Microphone::Plain).unwrap_or_default();
            if !measurement.awaits_positions(reading.microphone) {
                plain.warnings.insert(0, format!("{error} The channels are shown as they came."));
            }
            plain
        })
    }

    fn with(
        measurement: &Measurement,
        reading: &Reading,
        microphone: Microphone,
    ) -> periphon_recipe::Result<Self> {
        for other in reading.reference.iter().chain(&reading.comparison) {
            check_length(&other.name, &other.audio)?;
        }
        let mut results = Self::default();
        let analyst = Analyst::new(reading, microphone, &mut results.warnings);
        for output in measurement.outputs() {
            measurement
                .takes(output)
                .try_for_each(|take| check_length("A take", &take.response))?;
            let mut response = reading.interpret(measurement.raw(output), microphone)?;
            results.channels = microphone.port(response.channels());
            let figures = analyst.figures(&response);
            let noise_floors: Vec<f64> = response.iter().map(noise_floor_db).collect();
            let fade = reading.fade_noise.then(|| deconvolution::fade_noise(&mut response));

            let names = results.channels.channels.iter().cloned();
            let trace = |((name, noise_floor_db), samples)| Trace {
                name,
                envelope_db: envelope_db(samples),
                noise_floor_db,
                spectrum: spectrum(samples, response.rate()),
            };
            let takes: Vec<&Take> = measurement.takes(output).collect();
            results.loudspeakers.push(Loudspeaker {
                output,
                seconds: response.seconds(),
                arrival: peak_frame(&response) as f64 / response.rate(),
                fade: fade.flatten(),
                traces: names.zip(noise_floors).zip(response.iter()).map(trace).collect(),
                figures,
                distortion: takes[0].distortion.clone(),
                drift_ppm: takes[0].drift_ppm,
                peak_to_noise_db: takes
                    .iter()
                    .map(|take| take.peak_to_noise_db)
                    .fold(f64::MAX, f64::min),
                faults: takes.iter().flat_map(|take| faults(take)).collect(),
            });
        }
        Ok(results)
    }
}

/// Analyses responses alike, against the same reference and the same other response.
struct Analyst {
    resolution: acoustics::Resolution,
    whole: Option<Channels>,
    reference: Option<Signal>,
    other: Option<Analysis>,
}

impl Analyst {
    fn new(reading: &Reading, microphone: Microphone, warnings: &mut Vec<String>) -> Self {
        // Where a convention does not fit, the first channel is still the pressure.
        let signal = |response: &ImpulseResponse| {
            response.ambix().unwrap_or_else(|_| response.audio.signal())
        };
        let (resolution, whole) = (reading.resolution, microphone.whole());
        let reference = reading.reference.as_ref().map(signal);
        let mut analyst = Self { resolution, whole, reference, other: None };
        if let Some(other) = &reading.comparison {
            let channels = match (other.convention, other.audio.channels()) {
                (Some(_), 3..) => Channels::Ambix,
                (None, 2) if whole == Some(Channels::Ears) => Channels::Ears,
                _ => Channels::Omni(0),
            };
            match analyst.analyse(&signal(other), channels) {
                Ok(analysis) => analyst.other = Some(analysis),
                Err(cause) => warnings.push(format!("{} cannot be compared: {cause}.", other.name)),
            }
        }
        analyst
    }

    fn analyse(&self, response: &Signal, channels: Channels) -> Result<Analysis, String> {
        let (resolution, reference) = (self.resolution, self.reference.as_ref());
        let options = acoustics::Options { resolution, channels, reference };
        acoustics::analyse(response, &options).map_err(|error| error.to_string())
    }

    fn figures(&self, response: &Signal) -> Vec<RoomParameters> {
        let figures = |channels| {
            let analysis = self.analyse(response, channels);
            let pair = self.other.as_ref().zip(analysis.as_ref().ok());
            RoomParameters {
                comparison: pair.map(|(other, own)| acoustics::compare(other, own)),
                analysis,
            }
        };
        match self.whole {
            Some(channels) => vec![figures(channels)],
            None => (0..response.channels()).map(Channels::Omni).map(figures).collect(),
        }
    }
}

fn faults(take: &Take) -> impl Iterator<Item = String> {
    let position = take.position.and_then(|position| SEVEN_POSITIONS.get(position));
    let prefix = position.map_or_else(String::new, |name| format!("Position {name}: "));
    take.faults.iter().map(move |fault| format!("{prefix}{fault}"))
}

fn peak_frame(response: &Signal) -> usize {
    let peak = response.peak();
    let at_peak = |samples: &[f64]| samples.iter().position(|sample| sample.abs() == peak);
    response.iter().find_map(at_peak).unwrap_or(0)
}

fn envelope_db(samples: &[f64]) -> Vec<f32> {
    level::peaks(samples, POINTS).map(|peak| level::to_db(peak).max(SILENCE_DB) as f32).collect()
}

fn noise_floor_db(samples: &[f64]) -> f64 {
    level::energy_to_db(level::power(&samples[9 * samples.len() / 10..])).max(SILENCE_DB)
}

fn spectrum(samples: &[f64], rate: f64) -> Vec<[f64; 2]> {
    let size = fft::fast_size(samples.len().max(rate as usize));
    let spectrum = PowerSpectrum::new(samples, rate, size);
    let point =
        |hz| [hz, level::energy_to_db(spectrum.around(hz, SMOOTHING_OCTAVES)).max(SILENCE_DB)];
    let frequencies = (0..).map(|step| LOWEST_HZ * (f64::from(step) / POINTS_PER_OCTAVE).exp2());
    frequencies.take_while(|&hz| hz < rate / 2.0).map(point).collect()
}
