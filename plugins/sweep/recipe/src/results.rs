//! What the editor draws of a measurement.

use periphon_dsp::{Signal, level};
use periphon_measurement::{
    acoustics::{self, Analysis, Channels, Comparison, Index, SpeechLevels},
    deconvolution::{self, Fault, Harmonic},
    probe::SEVEN_POSITIONS,
    spectra::{self, Curve, Spectra},
};
use periphon_recipe::Port;
use periphon_responses::{ImpulseResponse, check_length};

use super::{Measurement, Microphone, Reading, Take};

/// The slices of a waterfall.
const SLICES: usize = 24;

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
    /// The length of the response.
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
    /// What was found and done that spoils nothing.
    pub notes: Vec<String>,
    /// The seconds between the slices of each waterfall.
    pub waterfall_step: f64,
}

/// One channel. Levels are in dB, where a plain cable has 0.
#[derive(Debug, Clone)]
pub struct Trace {
    /// The name of the channel.
    pub name: String,
    /// The response itself.
    pub samples: Vec<f32>,
    /// The RMS level of the last tenth, before any fade.
    pub noise_floor_db: f64,
    /// Gated and smoothed as the reading asks.
    pub spectra: Spectra,
    /// The spectrum of what is left, from the peak on.
    pub waterfall: Vec<Curve>,
}

/// The ISO 3382 analysis of a response.
#[derive(Debug, Clone)]
pub struct RoomParameters {
    /// The indices and decay curves, or why there are none.
    pub analysis: Result<Analysis, String>,
    /// This response less the one to compare with, in JNDs.
    pub comparison: Option<Comparison>,
    /// The levels at which STI is given.
    pub speech: Option<SpeechLevels>,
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
            let (mut response, doubts) = reading.interpret(measurement.raw(output), microphone)?;
            results.channels = microphone.port(response.channels());
            let figures = analyst.figures(&response);
            let noise_floors: Vec<f64> = response.iter().map(noise_floor_db).collect();
            let fade = reading.fade_noise.then(|| deconvolution::fade_noise(&mut response));

            let names = results.channels.channels.iter().cloned();
            let (rate, peak) = (response.rate(), peak_frame(&response));
            let octaves = f64::from(reading.smoothing.unwrap_or(6).max(1)).recip();
            let gate = reading.gate.map(|seconds| periphon_dsp::within(0.0005..=1.0, seconds));
            // Down to about 45 dB, or else through a loudspeaker's own ringing.
            let time = figures[0].analysis.as_ref().ok().and_then(|it| it.average(Index::T20).ok());
            let waterfall_step = (0.75 * time.unwrap_or(0.0)).clamp(0.012, 3.0) / SLICES as f64;
            let trace = |((name, noise_floor_db), samples): (_, &[f64])| Trace {
                name,
                samples: samples.iter().map(|&sample| sample as f32).collect(),
                noise_floor_db,
                spectra: Spectra::new(samples, rate, peak, gate, octaves),
                waterfall: spectra::waterfall(samples, rate, peak, waterfall_step, SLICES),
            };
            let analyses = figures.iter().filter_map(|it| it.analysis.as_ref().ok());
            let mut doubts =
                [doubts, analyses.flat_map(|it| it.warnings.clone()).collect()].concat();
            doubts.dedup();
            let takes: Vec<&Take> = measurement.takes(output).collect();
            results.loudspeakers.push(Loudspeaker {
                output,
                seconds: response.seconds(),
                arrival: peak as f64 / rate,
                fade: fade.flatten(),
                traces: names.zip(noise_floors).zip(response.iter()).map(trace).collect(),
                figures,
                distortion: takes[0].distortion.clone(),
                drift_ppm: takes[0].drift_ppm,
                peak_to_noise_db: takes
                    .iter()
                    .map(|take| take.peak_to_noise_db)
                    .fold(f64::MAX, f64::min),
                faults: takes.iter().flat_map(|take| faults(take)).chain(doubts).collect(),
                notes: takes[0].notes.clone(),
                waterfall_step,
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
    speech: Option<SpeechLevels>,
}

impl Analyst {
    fn new(reading: &Reading, microphone: Microphone, warnings: &mut Vec<String>) -> Self {
        // Where a convention does not fit, the first channel is still the pressure.
        let signal = |response: &ImpulseResponse| {
            response.ambix().unwrap_or_else(|_| response.audio.signal())
        };
        let (resolution, whole) = (reading.resolution, microphone.whole());
        let reference = reading.reference.as_ref().map(signal);
        let mut analyst =
            Self { resolution, whole, reference, other: None, speech: reading.speech };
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
                speech: self.speech,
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
    // The analysis says the same.
    let faults = take.faults.iter().filter(|fault| !matches!(fault, Fault::LateSound { .. }));
    faults.map(move |fault| format!("{prefix}{fault}"))
}

fn peak_frame(response: &Signal) -> usize {
    let peak = response.peak();
    let at_peak = |samples: &[f64]| samples.iter().position(|sample| sample.abs() == peak);
    response.iter().find_map(at_peak).unwrap_or(0)
}

fn noise_floor_db(samples: &[f64]) -> f64 {
    level::energy_to_db(level::power(&samples[9 * samples.len() / 10..])).max(SILENCE_DB)
}
