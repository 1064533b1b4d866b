//! `periphon deconvolve`: from a recorded sweep to an impulse response.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use periphon_dsp::Signal;
use periphon_formats::{audio, calibration, write_atomically};
use periphon_measurement::deconvolution::{self, Drift, Harmonic};
use periphon_measurement::drift::MOST_PPM;
use periphon_recipe::render;
use periphon_responses::marked_convention;

use crate::format::Format;
use crate::output::Output;
use crate::values::{among, channel};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// The recording
    take: PathBuf,
    /// The file that was played: any program's sweep
    #[arg(long, value_name = "FILE")]
    sweep: PathBuf,
    #[command(flatten)]
    output: Output,
    /// The channel, counted from 1, that was wired to the output. It is left out of the response
    #[arg(long, value_name = "CH", value_parser = channel())]
    loopback: Option<usize>,
    /// How much faster the recorder's clock ran [default: estimated, if the sweep has repeats]
    #[arg(long, value_name = "PPM", value_parser = among(-MOST_PPM..=MOST_PPM))]
    drift: Option<f64>,
    /// Cut or pad the response to this length [default: all that the take holds]
    #[arg(long, value_name = "S", value_parser = among(0.001..=600.0))]
    length: Option<f64>,
    /// Fade the response out where its decay meets the noise
    #[arg(long)]
    fade_noise: bool,
    /// The convention of TAKE, with which the response is marked [default: as marked in TAKE]
    #[arg(long, value_name = "F", ignore_case = true)]
    format: Option<Format>,
    /// Also write the levels of the harmonics
    #[arg(long, value_name = "CSV")]
    distortion: Option<PathBuf>,
    /// Remove the microphone's response, as given by its calibration file
    #[arg(long, value_name = "FILE")]
    mic_calibration: Option<PathBuf>,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let name = self.take.display();
        let microphone = self.mic_calibration.as_deref().map(calibration::read).transpose()?;
        let sweep = audio::read(&self.sweep)?.signal;
        let file = audio::read(&self.take)?;
        let convention = self.format.map(Format::convention).or(marked_convention(&file.tags));
        let rate = file.signal.rate();
        let mut channels = file.signal.into_channels();
        let loopback = self.remove_loopback(&mut channels)?;
        if let Some(Some(convention)) = convention {
            convention.channels(channels.len()).map_err(|cause| anyhow!("{name} {cause}"))?;
        }

        let options = deconvolution::Options {
            loopback: loopback.as_deref(),
            drift: self.drift.map_or(Drift::Estimate, Drift::Known),
            ..Default::default()
        };
        let measured = deconvolution::from_file(&sweep, &Signal::new(rate, channels), &options)
            .map_err(|cause| anyhow!("{name}, with {}: {cause}", self.sweep.display()))?;
        measured.faults.iter().for_each(|fault| eprintln!("warning: {name}: {fault}"));
        if let Some(ppm) = measured.drift_ppm {
            eprintln!("note: corrected a drift of {ppm:.2} ppm.");
        }

        let mut response = measured.response;
        if let Some(microphone) = microphone {
            microphone.correct(&mut response);
        }
        if self.fade_noise && deconvolution::fade_noise(&mut response).is_none() {
            eprintln!("note: the decay does not reach the noise, so nothing was faded.");
        }
        if let Some(seconds) = self.length {
            response.resize((seconds * rate).round() as usize);
        }
        if let Some(path) = &self.distortion {
            ensure!(
                !measured.distortion.is_empty(),
                "{} is not an exponential sweep, so its harmonics cannot be told apart; leave out \
                 --distortion.",
                self.sweep.display()
            );
            write_atomically(path, table(&measured.distortion).as_bytes())?;
        }
        let path = self.output.wav_path();
        let tags = convention.map(|known| render::tags(path, known)).unwrap_or_default();
        Ok(audio::write(path, &response, &tags)?)
    }

    fn remove_loopback(&self, channels: &mut Vec<Vec<f64>>) -> Result<Option<Vec<f64>>> {
        let Some(number) = self.loopback else { return Ok(None) };
        let (name, count) = (self.take.display(), channels.len());
        ensure!(count > 1, "{name} has one channel, so it has no loopback; leave out --loopback.");
        ensure!(number <= count, "{name} has {count} channels; give a --loopback up to that.");
        Ok(Some(channels.remove(number - 1)))
    }
}

fn table(harmonics: &[Harmonic]) -> String {
    let rows = harmonics.iter().flat_map(|Harmonic { order, levels }| {
        levels.iter().map(move |[hz, db]| format!("{order},{hz},{db:.2}\n"))
    });
    std::iter::once("order,hz,db\n".into()).chain(rows).collect()
}
