//! `periphon analyze`.

mod table;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use periphon_dsp::Signal;
use periphon_formats::{room_parameters, write_atomically};
use periphon_measurement::acoustics::{self, Analysis, Channels, Error, Resolution, SpeechLevels};

use crate::format::Format;
use crate::output::ends_in;
use crate::values::{among, channel};

#[derive(Args)]
pub struct Options {
    /// The impulse response: one microphone, two ears, or B-format. Several mono files are its channels
    #[arg(value_name = "IR", required = true)]
    response: Vec<PathBuf>,
    /// The width of the bands
    #[arg(long, default_value = "octaves", ignore_case = true)]
    bands: Bands,
    /// The convention of the responses [default: as marked in the file, or else guessed]
    #[arg(long, visible_alias = "format", value_name = "F", ignore_case = true)]
    ir_format: Option<Format>,
    #[command(flatten)]
    reading: crate::responses::ResponseOptions,
    /// Analyse this channel of the file alone, counted from 1
    #[arg(long, value_name = "N", value_parser = channel())]
    channel: Option<usize>,
    /// The same source at the same gain, 10 m away in the free field, for G
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// Show by how many just-noticeable differences this response differs from IR
    #[arg(long, value_name = "FILE")]
    compare: Option<PathBuf>,
    /// The level of speech at the listener, for STI: in dB(A), or in dB for the seven octaves from 125 Hz
    #[arg(long, value_name = "DB", value_delimiter = ',', value_parser = among(0.0..=140.0))]
    speech: Vec<f64>,
    /// The level of the noise there, given in the same way [default: none]
    #[arg(long, value_name = "DB", value_delimiter = ',', requires = "speech", value_parser = among(0.0..=140.0))]
    noise: Vec<f64>,
    /// Write JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Write CSV
    #[arg(long)]
    csv: bool,
    /// The file to write; .json and .csv choose those forms [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Bands {
    Octaves,
    Thirds,
}

enum Form {
    Table,
    Json,
    Csv,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let reference = self
            .reference
            .as_ref()
            .map(|path| self.read(std::slice::from_ref(path)))
            .transpose()?;
        let reference = reference.as_ref().map(|(signal, _)| signal);
        let levels = self.levels()?;
        let analysis = self.analyse(&self.response, reference)?;
        let other = self
            .compare
            .as_ref()
            .map(|path| self.analyse(std::slice::from_ref(path), reference))
            .transpose()?;
        let text = match (other.map(|other| acoustics::compare(&analysis, &other)), self.form()) {
            (None, Form::Table) => table::figures(&analysis, levels.as_ref()),
            (None, Form::Json) => room_parameters::json(&analysis, levels.as_ref()),
            (None, Form::Csv) => room_parameters::csv(&analysis),
            (Some(comparison), Form::Table) => table::differences(&comparison),
            (Some(comparison), Form::Json) => room_parameters::comparison_json(&comparison),
            (Some(comparison), Form::Csv) => room_parameters::comparison_csv(&comparison),
        };
        match &self.output {
            Some(path) => Ok(write_atomically(path, text.as_bytes())?),
            None => match std::io::stdout().write_all(text.as_bytes()) {
                Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
                _ => Ok(()),
            },
        }
    }

    fn levels(&self) -> Result<Option<SpeechLevels>> {
        let spectrum = |option, given: &[f64], usual: fn(f64) -> _| match *given {
            [] => Ok(usual(-100.0)),
            [dba] => Ok(usual(dba)),
            _ => given
                .try_into()
                .map_err(|_| anyhow!("{option} takes one level or seven, not {}.", given.len())),
        };
        let speech_db = spectrum("--speech", &self.speech, SpeechLevels::speech)?;
        let noise_db = spectrum("--noise", &self.noise, SpeechLevels::noise)?;
        Ok((!self.speech.is_empty()).then_some(SpeechLevels { speech_db, noise_db }))
    }

    fn form(&self) -> Form {
        let is_named = |ending| self.output.as_deref().is_some_and(|path| ends_in(path, ending));
        if self.json || !self.csv && is_named("json") {
            Form::Json
        } else if self.csv || is_named("csv") {
            Form::Csv
        } else {
            Form::Table
        }
    }

    fn analyse(&self, paths: &[PathBuf], reference: Option<&Signal>) -> Result<Analysis> {
        let (response, channels) = self.read(paths)?;
        let path = &paths[0];
        let resolution = match self.bands {
            Bands::Octaves => Resolution::Octaves,
            Bands::Thirds => Resolution::Thirds,
        };
        let options = acoustics::Options { resolution, channels, reference };
        let analysis = acoustics::analyse(&response, &options).map_err(|error| {
            let reference = self.reference.as_deref().filter(|_| error == Error::Reference);
            anyhow!("{}: {error}", reference.unwrap_or(path).display())
        })?;
        analysis.warnings.iter().for_each(|it| eprintln!("warning: {}: {it}", path.display()));
        Ok(analysis)
    }

    fn read(&self, paths: &[PathBuf]) -> Result<(Signal, Channels)> {
        let mut all = self.reading.open(paths, self.ir_format, None)?.responses(&paths[0])?;
        anyhow::ensure!(
            all.len() == 1,
            "These are {} responses. Give one, or the mono files of one with its --ir-format.",
            all.len()
        );
        let mut response = all.remove(0);
        if let Some(channel) = self.channel {
            return Ok((response.audio.signal(), Channels::Omni(channel - 1)));
        }
        if let Some(format) = self.ir_format {
            response.declare(format.convention());
        }
        let count = response.audio.channels();
        let (signal, channels, reading) = match (response.convention, count) {
            (_, 1) => return Ok((response.audio.signal(), Channels::Omni(0))),
            (Some(convention), _) => {
                (response.first_order()?, Channels::Ambix, convention.to_string())
            }
            (None, 2) => (response.audio.signal(), Channels::Ears, "two ears".into()),
            (None, _) => {
                let first = Signal::mono(response.audio.rate(), response.audio.channel(0));
                (first, Channels::Omni(0), "plain, and its first channel is analysed".into())
            }
        };
        if response.guess.is_some() || response.convention.is_none() {
            let reason = response.guess.filter(|_| count > 2).map(|reason| reason + " ");
            let (name, reason) = (response.name, reason.unwrap_or_default());
            eprintln!("note: {name} is taken as {reading}. {reason}See --ir-format and --channel.");
        }
        Ok((signal, channels))
    }
}
