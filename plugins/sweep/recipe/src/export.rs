//! The excitation, the responses, their figures and the calibrated layout as files.

use std::path::{Path, PathBuf};

use periphon_dsp::{Signal, level};
use periphon_formats::{
    audio, file::has_extension, room_parameters, speaker_layout, write_atomically, write_together,
};
use periphon_measurement::{
    calibration::{self, Calibrated},
    deconvolution,
};
use periphon_recipe::{Controls, Error, Port, Result, refuse, render};
use periphon_spatial::Convention;

use super::{Excitation, LARGEST_RECORDING_BYTES, LEVEL, RoomParameters, Sweep};

/// A way to write the responses. Every file is marked with its convention.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Export {
    /// A WAV for each loudspeaker, in ambiX if it is B-format. With several, `hall.wav` becomes
    /// `hall_speaker04.wav` for output 4.
    Wav,
    /// The same as `.amb` files, in FuMa.
    Amb,
    /// Mono files in a folder, in FuMa if they are B-format: `IMP_W_04.WAV` is W of output 4.
    Mono,
    /// One packed matrix, with an input for each loudspeaker.
    Packed,
}

impl Sweep {
    /// One loudspeaker's turn, as it is played.
    pub(super) fn played(&self, rate: f64, controls: &Controls) -> Result<Signal> {
        let excitation = self.playable(rate)?;
        if (excitation.frames(rate) * size_of::<f64>()) as f64 > LARGEST_RECORDING_BYTES {
            refuse!(
                "This excitation would need over 1 GiB of memory; use a shorter sweep or gap, \
                 or fewer repeats."
            );
        }
        let signal = Signal::mono(rate, excitation.signal(rate));
        Ok(signal.scaled(level::from_db(controls.get(LEVEL))))
    }

    fn playable(&self, rate: f64) -> Result<Excitation> {
        let excitation = self.excitation_at(rate)?;
        excitation.check(rate).map_err(|error| Error::Settings(error.to_string()))?;
        Ok(excitation)
    }

    /// Writes one loudspeaker's turn, at the Level in `controls`.
    pub fn export_sweep(&self, rate: f64, controls: &Controls, path: &Path) -> Result<()> {
        write(path, &self.played(rate, controls)?, None)
    }

    /// Writes the filter that turns that sweep into an impulse of unit gain.
    pub fn export_inverse(&self, rate: f64, controls: &Controls, path: &Path) -> Result<()> {
        let amplitude = level::from_db(controls.get(LEVEL));
        let taps = self.playable(rate)?.inverse_filter(rate).into_iter();
        write(path, &Signal::mono(rate, taps.map(|tap| tap / amplitude).collect()), None)
    }

    /// The response of each measured output: calibrated, converted and, if asked for, faded.
    pub fn responses(&self) -> Result<Vec<Signal>> {
        if self.measurement.is_empty() {
            refuse!("Nothing has been measured yet.");
        }
        let response = |output| {
            let raw = self.measurement.raw(output);
            let mut response = self.reading.interpret(raw, self.reading.microphone)?.0;
            if self.reading.fade_noise {
                deconvolution::fade_noise(&mut response);
            }
            Ok(response)
        };
        self.measurement.outputs().into_iter().map(response).collect()
    }

    /// Writes the [`responses`](Self::responses) to `path`, which is a folder for
    /// [`Export::Mono`], and returns the files.
    pub fn export_responses(&self, export: Export, path: &Path) -> Result<Vec<PathBuf>> {
        write_together(|| self.write_responses(export, path))
    }

    fn write_responses(&self, export: Export, path: &Path) -> Result<Vec<PathBuf>> {
        let mut responses = self.responses()?;
        let mut port = self.reading.microphone.port(responses[0].channels());
        match (export, port.convention) {
            (Export::Amb, None) => refuse!("Only B-format fits an .amb file; export a WAV."),
            (Export::Amb | Export::Mono, Some(_)) => {
                responses = responses.iter().map(to_fuma).collect::<Result<_>>()?;
                port = Port::scene(Convention::FUMA, port.width().isqrt() - 1);
            }
            _ => {}
        }
        if export == Export::Packed {
            let packed_inputs = Some(responses.len() as i32);
            let tags = audio::Tags { packed_inputs, ..render::tags(path, port.convention) };
            audio::write(path, &end_to_end(responses), &tags)?;
            return Ok(vec![path.into()]);
        }

        let mut files = Vec::new();
        for (output, response) in self.measurement.outputs().into_iter().zip(&responses) {
            let number = output + 1;
            if export == Export::Mono {
                for (name, samples) in port.channels.iter().zip(response.iter()) {
                    let file = files.push_mut(path.join(format!("IMP_{name}_{number:02}.WAV")));
                    write(file, &Signal::mono(response.rate(), samples.into()), port.convention)?;
                }
            } else {
                let mut name = path.file_stem().unwrap_or_default().to_owned();
                if responses.len() > 1 {
                    name.push(format!("_speaker{number:02}"));
                }
                name.push(if export == Export::Amb { ".amb" } else { ".wav" });
                let file = files.push_mut(path.with_file_name(name));
                write(file, response, port.convention)?;
            }
        }
        Ok(files)
    }

    /// Finds the measured loudspeakers and designs their inverse filters.
    pub fn calibrate(&self) -> Result<Calibrated> {
        let responses = self.responses()?;
        if self.reading.microphone.port(responses[0].channels()).convention.is_none() {
            refuse!(
                "A speaker layout is calibrated from B-format; choose a microphone that gives it."
            );
        }
        let outputs = self.measurement.outputs();
        let mut calibrated = calibration::calibrate(&responses, &self.layout).map_err(|error| {
            let output = error.response().map(|at| format!(" (output {})", outputs[at] + 1));
            Error::Settings(format!(
                "The layout cannot be calibrated{}: {error}.",
                output.unwrap_or_default()
            ))
        })?;
        // The calibration knows each loudspeaker only by its turn.
        let channels = calibrated.layout.loudspeakers.iter_mut().map(|each| &mut each.channel);
        let found = calibrated.findings.iter_mut().map(|each| &mut each.output);
        for turn in channels.chain(found).chain(&mut calibrated.layout.subwoofer) {
            *turn = outputs[*turn];
        }
        Ok(calibrated)
    }

    /// Writes the calibrated layout for the Decoder, and returns any doubts about it.
    pub fn export_layout(&self, path: &Path) -> Result<Vec<String>> {
        let calibrated = self.calibrate()?;
        speaker_layout::write_calibrated(path, &calibrated)?;
        Ok(calibrated.warnings)
    }
}

impl RoomParameters {
    /// Writes the analysis: as JSON if `path` ends in `.json`, and otherwise as CSV.
    pub fn export(&self, path: &Path) -> Result<()> {
        let text = match &self.analysis {
            Ok(analysis) if has_extension(path, "json") => {
                room_parameters::json(analysis, self.speech.as_ref())
            }
            Ok(analysis) => room_parameters::csv(analysis),
            Err(cause) => refuse!("The response cannot be analysed: {cause}."),
        };
        Ok(write_atomically(path, text.as_bytes())?)
    }

    /// Writes the comparison in the same way.
    pub fn export_comparison(&self, path: &Path) -> Result<()> {
        let text = match &self.comparison {
            Some(comparison) if has_extension(path, "json") => {
                room_parameters::comparison_json(comparison)
            }
            Some(comparison) => room_parameters::comparison_csv(comparison),
            None => refuse!("There is no comparison; load a response to compare with."),
        };
        Ok(write_atomically(path, text.as_bytes())?)
    }
}

fn write(path: &Path, signal: &Signal, convention: Option<Convention>) -> Result<()> {
    Ok(audio::write(path, signal, &render::tags(path, convention))?)
}

fn to_fuma(ambix: &Signal) -> Result<Signal> {
    let Some(fuma) = Convention::FUMA.express(ambix) else {
        refuse!("FuMa ends at third order; export a WAV or a packed matrix.");
    };
    Ok(fuma)
}

fn end_to_end(mut responses: Vec<Signal>) -> Signal {
    let frames = responses.iter().map(Signal::frames).fold(0, usize::max);
    responses.iter_mut().for_each(|response| response.resize(frames));
    let channel = |index| responses.iter().flat_map(|each| each.channel(index)).copied().collect();
    Signal::new(responses[0].rate(), (0..responses[0].channels()).map(channel).collect())
}
