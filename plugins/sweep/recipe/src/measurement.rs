//! The raw responses that the state keeps.

use std::sync::{Arc, Mutex, PoisonError};

use periphon_dsp::Signal;
use periphon_formats::embedded::EmbeddedSignal;
use periphon_measurement::{
    deconvolution::{self, Fault, Harmonic, Measured},
    probe::SEVEN_POSITIONS,
};
use periphon_responses::ImpulseResponse;
use serde::{Deserialize, Serialize};

use super::{Microphone, Reading, Results, Sweep};

/// The responses of one or more loudspeakers, with one time origin and one gain.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Measurement {
    /// What the list of takes calls it.
    #[serde(default)]
    pub name: String,
    /// Whether it is drawn behind the one that is shown.
    #[serde(default)]
    pub is_overlaid: bool,
    /// The microphone that it was made with, or last read with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    microphone: Option<Microphone>,
    takes: Arc<Vec<Take>>,
    /// The newest results and what they were for. Every edit makes a design, and few change these.
    #[serde(skip)]
    memo: Arc<Mutex<Option<Memo>>>,
}

#[derive(Debug)]
struct Memo {
    reading: Reading,
    results: Arc<Results>,
}

/// What one loudspeaker gave, as it came from the microphone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Take {
    /// The loudspeaker's output, from 0.
    pub output: usize,
    /// Which of the seven positions a single omni was in.
    pub position: Option<usize>,
    /// A channel for each input, at true gain.
    pub response: EmbeddedSignal,
    /// The harmonics in the loudest channel.
    pub distortion: Vec<Harmonic>,
    /// The drift that was corrected.
    pub drift_ppm: Option<f64>,
    /// The peak over the noise, in the worst channel.
    pub peak_to_noise_db: f64,
    /// What may have spoilt it.
    pub faults: Vec<Fault>,
    /// What was found and done that spoils nothing.
    #[serde(default)]
    pub notes: Vec<String>,
}

impl Take {
    pub(super) fn new(output: usize, position: Option<usize>, measured: Measured) -> Self {
        let Measured { mut response, distortion, drift_ppm, peak_to_noise_db, faults, notes } =
            measured;
        // As it will be played, which halves its size in the project.
        response.iter_mut().flatten().for_each(|sample| *sample = f64::from(*sample as f32));
        let response = EmbeddedSignal::new(&response);
        Self { output, position, response, distortion, drift_ppm, peak_to_noise_db, faults, notes }
    }
}

impl PartialEq for Measurement {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.is_overlaid, &self.takes)
            == (&other.name, other.is_overlaid, &other.takes)
    }
}

impl Measurement {
    /// Whether nothing has been measured.
    pub fn is_empty(&self) -> bool {
        self.takes.is_empty()
    }

    /// Its loudspeakers, channels and length, in a few words.
    pub fn summary(&self) -> String {
        let Some(first) = self.takes.first().map(|take| &take.response) else {
            return String::new();
        };
        let count =
            |count: usize, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let seconds = first.frames() as f64 / first.rate();
        format!(
            "{}, {}, {seconds:.1} s",
            count(self.outputs().len(), "loudspeaker"),
            count(first.channels(), "channel")
        )
    }

    /// About how many bytes it takes in a project.
    pub(super) fn saved_bytes(&self) -> usize {
        self.takes.iter().map(|take| take.response.stored_bytes()).sum::<usize>() * 4 / 3
    }

    /// The outputs that were measured, in the order in which they played.
    pub fn outputs(&self) -> Vec<usize> {
        let mut outputs = Vec::new();
        for take in self.takes.iter() {
            if !outputs.contains(&take.output) {
                outputs.push(take.output);
            }
        }
        outputs
    }

    /// The takes of an output: one, or one for each position of an omni.
    pub fn takes(&self, output: usize) -> impl Iterator<Item = &Take> {
        self.takes.iter().filter(move |take| take.output == output)
    }

    /// Whether this one of the seven positions has been measured.
    pub fn has_position(&self, position: usize) -> bool {
        self.takes.iter().any(|take| take.position == Some(position))
    }

    /// Whether `microphone` is on its way through the seven positions.
    pub(super) fn awaits_positions(&self, microphone: Microphone) -> bool {
        let measured = (0..SEVEN_POSITIONS.len()).filter(|&each| self.has_position(each)).count();
        matches!(microphone, Microphone::SevenOmnis { .. })
            && (1..SEVEN_POSITIONS.len()).contains(&measured)
    }

    /// The channels of an output's takes, side by side.
    pub(super) fn raw(&self, output: usize) -> Signal {
        let rate = self.takes.first().map_or(1.0, |take| take.response.rate());
        let channels = self.takes(output).flat_map(|take| take.response.signal().into_channels());
        Signal::new(rate, channels.collect())
    }

    pub(super) fn results(&self, reading: &Reading) -> Arc<Results> {
        let mut memo = self.memo.lock().unwrap_or_else(PoisonError::into_inner);
        memo.take_if(|memo| memo.reading != *reading);
        let fresh =
            || Memo { reading: reading.clone(), results: Results::new(self, reading).into() };
        memo.get_or_insert_with(fresh).results.clone()
    }

    /// The results of an earlier measurement, which keeps its own microphone.
    pub(super) fn earlier_results(&self, reading: &Reading) -> Arc<Results> {
        self.results(&Reading {
            microphone: self.microphone.unwrap_or(reading.microphone),
            ..reading.clone()
        })
    }
}

impl Sweep {
    /// Shows new takes, and moves the last measurement to the earlier ones. Those of one omni join
    /// its other positions instead, if the loudspeakers and the rate are the same, and the next
    /// position that is missing comes up.
    pub fn keep(&mut self, takes: Vec<Take>) {
        let Some(first) = takes.first() else { return };
        let (position, rate) = (first.position, first.response.rate());
        let same_outputs = takes.iter().map(|take| take.output).eq(self.measurement.outputs());
        let stays = |old: &&Take| {
            let is_elsewhere = old.position.zip(position).is_some_and(|(old, new)| old != new);
            is_elsewhere && same_outputs && old.response.rate() == rate
        };
        let mut all: Vec<Take> = self.measurement.takes.iter().filter(stays).cloned().collect();
        let name = if all.is_empty() { self.shelve() } else { self.measurement.name.clone() };
        all.extend(takes);
        all.sort_by_key(|take| take.position);
        self.measurement = Measurement {
            name,
            microphone: Some(self.reading.microphone),
            takes: all.into(),
            ..Measurement::default()
        };
        if position.is_some() {
            let missing = (0..SEVEN_POSITIONS.len()).find(|&at| !self.measurement.has_position(at));
            self.position = missing.unwrap_or(self.position);
        }
    }

    /// Moves the measurement to the earlier ones, and returns a name for the next.
    fn shelve(&mut self) -> String {
        self.note_microphone();
        let mut last = std::mem::take(&mut self.measurement);
        let number = |it: &Measurement| it.name.strip_prefix("Take ")?.parse::<usize>().ok();
        if !last.is_empty() {
            if last.name.is_empty() {
                last.name = "Take 1".into();
            }
            self.earlier.insert(0, last);
        }
        format!(
            "Take {}",
            self.earlier
                .iter()
                .filter_map(number)
                .fold(self.earlier.len(), usize::max)
                .saturating_add(1)
        )
    }

    /// Takes the present microphone for a correction of the shown measurement's, if it fits that.
    fn note_microphone(&mut self) {
        let microphone = self.reading.microphone;
        if self
            .measurement
            .takes
            .iter()
            .all(|it| microphone.mismatch(it.response.channels()).is_none())
        {
            self.measurement.microphone = Some(microphone);
        }
    }

    fn restore_microphone(&mut self) {
        self.reading.microphone = self.measurement.microphone.unwrap_or(self.reading.microphone);
    }

    /// Shows one of the earlier measurements with its microphone. The present one goes in its place.
    pub fn recall(&mut self, index: usize) {
        if index < self.earlier.len() {
            self.note_microphone();
            std::mem::swap(&mut self.measurement, &mut self.earlier[index]);
            self.restore_microphone();
        }
    }

    /// Deletes the measurement that is shown, and shows the newest of the earlier ones.
    pub fn discard(&mut self) {
        self.measurement =
            if self.earlier.is_empty() { Measurement::default() } else { self.earlier.remove(0) };
        self.restore_microphone();
    }

    /// Shows an impulse response that was made elsewhere, as if it had been measured.
    pub fn keep_response(&mut self, opened: ImpulseResponse) {
        let response = opened.audio.signal();
        let peak_to_noise_db =
            response.iter().map(deconvolution::peak_to_noise_db).fold(f64::MAX, f64::min);
        let notes =
            Vec::from_iter(opened.guess.filter(|_| response.channels() > 2).map(|reason| {
                let kind = opened.convention.map_or("plain channels".into(), |it| it.to_string());
                format!("The file is guessed to be {kind}. {reason}")
            }));
        self.shelve();
        self.reading.microphone = match (opened.convention, self.reading.microphone) {
            (Some(convention), _) => Microphone::BFormat(convention),
            (None, array)
                if array.mismatch(response.channels()).is_none()
                    && !matches!(array, Microphone::BFormat(_) | Microphone::SevenOmnis { .. }) =>
            {
                array
            }
            (None, _) => Microphone::Plain,
        };
        let measured = Measured {
            response,
            distortion: Vec::new(),
            drift_ppm: None,
            peak_to_noise_db,
            faults: Vec::new(),
            notes,
        };
        self.keep(vec![Take::new(0, None, measured)]);
        self.measurement.name = opened.name;
    }
}
