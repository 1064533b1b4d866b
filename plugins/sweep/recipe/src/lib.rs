//! The Sweep: measures impulse responses from a track (Farina 2000; Farina and Ugolotti 1998, §2).
//!
//! ```text
//! player ─ tape ─ recorder ─ Measurement ─ Reading ─ Results, files
//! ```
//!
//! The player fills a tape on the audio thread, and the recorder deconvolves it into an edit of
//! the settings. Responses are kept raw, so the [`Reading`] can change after the hall is left.
//!
//! Internal to Periphon: any release may change it.

mod export;
mod live;
mod measurement;
mod player;
mod presets;
mod reading;
mod recorder;
mod results;
#[cfg(test)]
mod tests;
mod transport_state;

use std::sync::Arc;

use periphon_dsp::RATES;
use periphon_measurement::calibration;
pub use periphon_measurement::excitation::{Excitation, Kind};
use serde::{Deserialize, Serialize};

pub use self::{
    export::Export,
    live::{Ending, Live, Phase, Progress, Schedule},
    measurement::{Measurement, Take},
    player::SweepPlayer,
    reading::{Microphone, Reading},
    results::{Loudspeaker, Results, RoomParameters, Trace},
};
use self::{player::Wiring, recorder::Recorder};
use periphon_recipe::{
    Design, Error, Identity, IoLayout, Job, Parameter, Port, Preset, Recipe, Result, Setup, refuse,
    state,
};

/// The peak of the excitation.
pub const LEVEL: Parameter = Parameter::number(1, "level", "Level", -60.0..=0.0, -24.0, "dBFS")
    .help(
        "The peak of the test signal. It is fixed as a take starts, and divided out of the result.",
    );
/// Whether the transport starts a take. Nothing else that a host can restore does.
pub const ARM: Parameter =
    Parameter::switch(2, "arm", "Arm").help("Start a take whenever the transport starts to roll.");

/// The most memory that a take may need.
const LARGEST_RECORDING_BYTES: f64 = (1 << 30) as f64;

/// What a project can store of measurements. The rest of the settings needs some room too.
const STORED_BYTES: usize = state::LARGEST_SETTINGS - (1 << 20);

/// The settings of the Sweep. Channels count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sweep {
    /// What each loudspeaker plays.
    pub excitation: Excitation,
    /// The loudspeakers, in the order in which they play.
    pub outputs: Vec<usize>,
    /// The microphone's channels, in its own order.
    pub inputs: Vec<usize>,
    /// The cable that takes the interface out of the result.
    pub loopback: Option<Loopback>,
    /// Whether the difference between the clocks is estimated from the repeats, and corrected.
    pub correct_drift: bool,
    /// Which of the seven positions of [`Microphone::SevenOmnis`] the next take is for.
    pub position: usize,
    /// How the measurement is understood.
    pub reading: Reading,
    /// How a speaker layout is calibrated from it.
    #[serde(rename = "rig")]
    pub layout: calibration::Options,
    /// The last good measurement.
    pub measurement: Measurement,
    /// Those before it, from the newest. Only the user deletes them.
    pub earlier: Vec<Measurement>,
}

/// An output wired straight to an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Loopback {
    /// Where the cable comes in.
    pub input: usize,
    /// An output that carries every loudspeaker's sweep. Without one, the cable is split from the
    /// only loudspeaker's own output.
    pub output: Option<usize>,
}

/// What the editor works and draws.
pub struct Report {
    /// Starts and stops takes, and follows them.
    pub live: Arc<Live>,
    /// Why no take can be made with these settings, if none can.
    pub obstacle: Option<String>,
    /// The last good measurement, in pictures and figures.
    pub results: Arc<Results>,
    /// Those of each earlier measurement that is overlaid, with its name.
    pub overlays: Vec<(String, Arc<Results>)>,
    recorder: Recorder,
}

impl Default for Sweep {
    fn default() -> Self {
        Self {
            excitation: Excitation::default(),
            outputs: vec![0],
            inputs: vec![0],
            loopback: None,
            correct_drift: true,
            position: 0,
            reading: Reading::default(),
            layout: calibration::Options::default(),
            measurement: Measurement::default(),
            earlier: Vec::new(),
        }
    }
}

impl Recipe for Sweep {
    const IDENTITY: Identity = Identity {
        name: "Sweep",
        description: "Measures impulse responses by sine sweep, with RT60 and other ISO 3382 parameters",
        code: *b"Swee",
    };
    const FORMAT: u32 = 2;
    const MEASURES: bool = true;

    type Player = SweepPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        vec![LEVEL, ARM]
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn collect_recording(report: &Report) -> Option<Job<Self>> {
        report.recorder.job(&report.live)
    }

    fn abridged(&self) -> Option<Self> {
        let mut room = STORED_BYTES;
        let mut fits =
            |it: &Measurement| room.checked_sub(it.saved_bytes()).map(|left| room = left).is_some();
        let measurement = Some(self.measurement.clone()).filter(&mut fits).unwrap_or_default();
        Some(Self {
            measurement,
            earlier: self.earlier.iter().filter(|it| fits(it)).cloned().collect(),
            ..self.clone()
        })
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        let recorder = Recorder::new(self, setup.rate)?;
        let excitation = &recorder.excitation;
        let wiring = self.wiring();
        let (inputs, outputs) =
            (width(wiring.inputs.iter()), width(wiring.outputs.iter().chain(&wiring.reference)));
        let needed = inputs.max(outputs);
        let shortage =
            (needed > setup.channels).then(|| setup.shortage("This measurement", needed));
        let unplayable = excitation.check(setup.rate).err().map(|error| error.to_string());
        // The last measurement must stay in reach on a track that could not make another.
        let obstacle = unplayable.or(shortage).or_else(|| self.miswiring());

        let schedule = Schedule {
            rate: setup.rate,
            loudspeakers: if obstacle.is_some() { 0 } else { wiring.outputs.len() },
            repeats: excitation.repeats,
            turn_frames: excitation.frames(setup.rate),
            tracks: wiring.inputs.len(),
        };
        check_size(&schedule)?;
        let signal = if obstacle.is_some() { Vec::new() } else { excitation.signal(setup.rate) };

        let results = self.measurement.results(&self.reading);
        let mut warnings = Vec::from_iter(obstacle.clone());
        if excitation.kind == Kind::Sweep && excitation.to < self.excitation.to {
            warnings
                .push(format!("At this sample rate the sweep ends at {:.0} Hz.", excitation.to));
        }
        warnings.extend(self.size_warning(&schedule));
        warnings.extend(results.warnings.iter().cloned());
        warnings.extend(self.reading.microphone.mismatch(self.recorded_inputs().len()));

        let [input, output] = [inputs, outputs].map(|width| Port::plain(width.min(setup.channels)));
        let live = Arc::new(Live::new(schedule));
        let player = SweepPlayer::new(&signal, wiring, live.clone());
        let overlaid = self.earlier.iter().filter(|it| it.is_overlaid);
        let overlays =
            overlaid.map(|it| (it.name.clone(), it.earlier_results(&self.reading))).collect();
        let report = Report { live, obstacle, results, overlays, recorder };
        Ok(Design { player, report, io: IoLayout { input, output, warnings } })
    }
}

impl Sweep {
    /// Sets the microphone, and records as many of the first inputs as it needs unless the right
    /// number are chosen already.
    pub fn choose_microphone(&mut self, microphone: Microphone) {
        self.reading.microphone = microphone;
        let loopback = self.loopback.map(|loopback| loopback.input);
        let clashes = loopback.is_some_and(|input| self.inputs.contains(&input));
        if clashes || microphone.mismatch(self.inputs.len()).is_some() {
            let free = (0..).filter(|&input| Some(input) != loopback);
            self.inputs = free.take(microphone.least_inputs()).collect();
        }
    }

    /// The excitation as it is played at `rate`, where a sweep ends in good time for half of that.
    pub fn excitation_at(&self, rate: f64) -> Result<Excitation> {
        // At the highest rate, only the settings themselves can be at fault.
        self.excitation.check(*RATES.end()).map_err(|error| Error::Settings(error.to_string()))?;
        let to = if self.excitation.to > rate / 2.0 { 0.48 * rate } else { self.excitation.to };
        Ok(Excitation { to, ..self.excitation.clone() })
    }

    /// Says if the last measurement, or else the next, is more than a project can store.
    fn size_warning(&self, schedule: &Schedule) -> Option<String> {
        /// Noise does not compress, and is saved as text.
        const BYTES_PER_SAMPLE: f64 = 4.0 * 4.0 / 3.0;
        let positions =
            if let Microphone::SevenOmnis { .. } = self.reading.microphone { 7 } else { 1 };
        let responses = positions * schedule.loudspeakers * self.recorded_inputs().len();
        let frames = self.excitation.response_frames(schedule.rate);
        let next = (BYTES_PER_SAMPLE * responses as f64 * frames as f64) as usize;
        let (most, earlier) =
            (STORED_BYTES, self.earlier.iter().map(Measurement::saved_bytes).sum::<usize>());
        let (subject, bytes) = match self.measurement.saved_bytes() {
            last if last > most => ("This measurement takes", last),
            _ if next > most => ("A take will need up to", next),
            last if last + earlier > most => ("The takes in the list need", last + earlier),
            _ => return None,
        };
        Some(format!(
            "{subject} {} MiB, and a project can store {} MiB: export it before you close.",
            bytes >> 20,
            most >> 20
        ))
    }

    fn recorded_inputs(&self) -> &[usize] {
        match self.reading.microphone {
            Microphone::SevenOmnis { .. } => &self.inputs[..self.inputs.len().min(1)],
            _ => &self.inputs,
        }
    }

    fn wiring(&self) -> Wiring {
        let loopback = self.loopback.map(|loopback| loopback.input);
        Wiring {
            outputs: self.outputs.clone(),
            reference: self.loopback.and_then(|loopback| loopback.output),
            inputs: self.recorded_inputs().iter().copied().chain(loopback).collect(),
        }
    }

    /// What is wrong with the choice of channels, on any track.
    pub fn miswiring(&self) -> Option<String> {
        let Wiring { mut outputs, reference, inputs } = self.wiring();
        outputs.extend(reference);
        let twice = |side: &str, channels: &[usize]| {
            let at = (0..channels.len()).find(|&at| channels[..at].contains(&channels[at]))?;
            Some(format!("{side} {} is used twice; give each purpose its own.", channels[at] + 1))
        };
        if self.outputs.is_empty() || self.inputs.is_empty() {
            Some("Choose at least one output to play and one input to record.".into())
        } else if self.loopback.is_some() && reference.is_none() && self.outputs.len() > 1 {
            Some("With several loudspeakers, the loopback needs an output of its own.".into())
        } else {
            twice("Output", &outputs).or_else(|| twice("Input", &inputs))
        }
    }
}

/// How many channels it takes to reach all of these.
fn width<'a>(channels: impl Iterator<Item = &'a usize>) -> usize {
    channels.max().map_or(0, |last| last.saturating_add(1))
}

fn check_size(schedule: &Schedule) -> Result<()> {
    let bytes = (schedule.tracks * size_of::<f32>()) as f64 * schedule.frames() as f64;
    if bytes > LARGEST_RECORDING_BYTES {
        refuse!(
            "This take would need {:.1} GiB of memory, and the limit is 1 GiB; use a shorter \
             sweep, or fewer repeats, inputs or loudspeakers.",
            bytes / LARGEST_RECORDING_BYTES
        );
    }
    Ok(())
}
