//! `periphon deconvolve`: from a recorded sweep to an impulse response.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use periphon_dsp::{Signal, level};
use periphon_formats::{
    audio::{self, Tags},
    calibration, write_atomically,
};
use periphon_measurement::deconvolution::{self, Drift, Fault, Harmonic};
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
    /// Cut away what comes before the direct sound, and any other sound after the decay
    #[arg(long)]
    trim: bool,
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
        let all = deconvolution::from_file(&sweep, &Signal::new(rate, channels), &options)
            .map_err(|cause| anyhow!("{name}, with {}: {cause}", self.sweep.display()))?;
        let (count, measured) = (all.len(), &all[0]);
        let mut responses = Vec::new();
        for (number, measured) in (1..).zip(&all) {
            let name =
                if count > 1 { format!("{name}, loudspeaker {number}") } else { name.to_string() };
            measured.notes.iter().for_each(|note| eprintln!("note: {note}"));
            let is_mended = |fault: &&Fault| {
                matches!(fault, Fault::LateSound { .. }) && (self.trim || self.fade_noise)
            };
            measured
                .faults
                .iter()
                .filter(|it| !is_mended(it))
                .for_each(|fault| eprintln!("warning: {name}: {fault}"));
            measured.drift_ppm.inspect(|ppm| eprintln!("note: corrected a drift of {ppm:.2} ppm."));
            let mut response = measured.response.clone();
            microphone.iter().for_each(|microphone| microphone.correct(&mut response));
            responses.push(self.cut(response, &name));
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
        if let [only] = &responses[..] {
            return Ok(audio::write(path, only, &tags)?);
        }
        let frames = responses.iter().map(Signal::frames).max().unwrap_or(0);
        let mut packed = vec![Vec::new(); responses[0].channels()];
        for (number, response) in (1..).zip(&responses) {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let own = path.with_file_name(format!("{stem}_speaker{number:02}.wav"));
            audio::write(&own, response, &Tags { amb: false, ..tags.clone() })?;
            eprintln!("note: loudspeaker {number} is in {}.", own.display());
            for (all, channel) in packed.iter_mut().zip(response.iter()) {
                all.extend(channel);
                all.resize(number * frames, 0.0);
            }
        }
        eprintln!("note: {} holds them all, as a packed matrix.", path.display());
        let tags = Tags { packed_inputs: Some(count as i32), ..tags };
        Ok(audio::write(path, &Signal::new(responses[0].rate(), packed), &tags)?)
    }

    /// Fades, trims and cuts as the options ask.
    fn cut(&self, mut response: Signal, name: &str) -> Signal {
        let rate = response.rate();
        if self.fade_noise && deconvolution::fade_noise(&mut response).is_none() {
            eprintln!("note: the decay does not reach the noise, so nothing was faded.");
        }
        if self.trim {
            let skipped = deconvolution::trim(&mut response);
            eprintln!("note: trimmed {:.1} ms from the start.", 1e3 * skipped);
        }
        if let Some(seconds) = self.length {
            let energy = |response: &Signal| response.iter().map(level::energy).sum::<f64>();
            let (whole, peak) =
                (energy(&response), level::peak_index(response.channel(0)) as f64 / rate);
            response.resize((seconds * rate).round() as usize);
            if peak >= seconds && energy(&response) < 0.5 * whole {
                eprintln!(
                    "warning: {name}: The sound arrives at {peak:.2} s, so --length {seconds} cuts it away. Add --trim."
                );
            }
        }
        response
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
