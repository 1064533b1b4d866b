//! `periphon bformat`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::{ArgGroup, Args, ValueEnum};
use periphon_dsp::Signal;
use periphon_formats::audio;
use periphon_measurement::probe::{self, Error, SPACINGS, SphericalArray, Tetrahedron};
use periphon_recipe::render;

use crate::options::OutFormat;
use crate::output::Output;
use crate::values::among;

#[derive(Args)]
#[command(group(ArgGroup::new("array").required(true).args(["omnis", "intensity_probe", "a_format"])))]
pub struct Options {
    /// One microphone in seven places, C X+ X- Y+ Y- Z+ Z-, as mono files or as channels
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "spacing")]
    omnis: Vec<PathBuf>,
    /// The six microphones of a probe, X+ X- Y+ Y- Z+ Z-
    #[arg(long, value_name = "FILE", num_args = 1.., requires = "spacing")]
    intensity_probe: Vec<PathBuf>,
    /// The capsules of a microphone in its own order, which for a tetrahedron is FLU FRD BLD BRU
    #[arg(long, value_name = "FILE", num_args = 1..)]
    a_format: Vec<PathBuf>,
    /// Metres from the centre to each position
    #[arg(long, value_name = "M", conflicts_with_all = ["a_format", "radius", "directivity"],
          value_parser = among(SPACINGS))]
    spacing: Option<f64>,
    #[command(flatten)]
    capsules: CapsuleOptions,
    #[command(flatten)]
    out_format: OutFormat,
    #[command(flatten)]
    output: Output,
}

/// A microphone that is known by name.
#[derive(Debug, Clone, Copy, ValueEnum)]
enum Model {
    /// Sennheiser Ambeo
    Ambeo,
    /// Zoom H3-VR
    H3Vr,
    /// Core Sound TetraMic, or SoundField SPS200
    #[value(alias = "sps200")]
    Tetramic,
    /// Zylia ZM-1, to third order
    #[value(alias = "zm-1")]
    Zm1,
    /// Eigenmike em32, to fourth order
    Em32,
    /// Eigenmike em64, to sixth order
    Em64,
}

/// The build of a microphone array.
#[derive(Args)]
pub struct CapsuleOptions {
    /// The microphone of --a-format
    #[arg(long, value_name = "NAME", requires = "a_format", ignore_case = true, conflicts_with_all = ["radius", "directivity"])]
    microphone: Option<Model>,
    /// Metres from the centre to each capsule of --a-format [default: 0.0147]
    #[arg(long, value_name = "M", requires = "a_format",
          value_parser = among(Tetrahedron::RADII))]
    radius: Option<f64>,
    /// The capsules' pattern, where 1 is a cardioid and less is wider [default: 1]
    #[arg(long, value_name = "D", requires = "a_format",
          value_parser = among(Tetrahedron::DIRECTIVITIES))]
    directivity: Option<f64>,
}

impl CapsuleOptions {
    pub fn sphere(&self) -> Option<SphericalArray> {
        SphericalArray::ALL
            .get((self.microphone? as usize).checked_sub(Tetrahedron::NAMED.len())?)
            .copied()
    }

    pub fn tetrahedron(&self) -> Tetrahedron {
        let named = self.microphone.and_then(|model| Tetrahedron::NAMED.get(model as usize));
        let usual = named.map_or_else(Tetrahedron::default, |named| named.1);
        Tetrahedron {
            radius: self.radius.unwrap_or(usual.radius),
            directivity: self.directivity.unwrap_or(usual.directivity),
        }
    }
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let files = [&self.omnis[..], &self.intensity_probe, &self.a_format].concat();
        let (mut signal, origins) = gather(&files)?;
        let mut doubts = probe::mend_capsules(&mut signal);
        doubts.extend(self.spacing.and_then(|spacing| probe::check_timing(&signal, spacing)));
        let scene = match self.spacing {
            Some(spacing) if self.omnis.is_empty() => probe::intensity_probe(&signal, spacing),
            Some(spacing) => probe::seven_omnis(&signal, spacing),
            None if let Some(array) = self.capsules.sphere() => array.encode(&signal),
            None => probe::tetrahedral(&signal, self.capsules.tetrahedron()),
        };
        let scene = scene.map_err(|error| match error {
            Error::Silent { channel, .. } => anyhow!("{}: {error}", origins[channel]),
            _ => {
                let names: Vec<String> =
                    files.iter().map(|file| file.display().to_string()).collect();
                anyhow!("{}: {error}", names.join(", "))
            }
        })?;
        let (path, convention) = (self.output.wav_path(), self.out_format.convention());
        for probe::Doubt { channel, text } in doubts {
            eprintln!("warning: {}: channel {} of the array {text}", origins[channel], channel + 1);
        }
        let scene = convention.express(&scene).ok_or_else(|| {
            anyhow!("{convention} ends at order {}; write ambiX.", convention.max_order())
        })?;
        Ok(audio::write(path, &scene, &render::tags(path, Some(convention)))?)
    }
}

/// The files' channels one after another, and the name of the file that each came from.
fn gather(files: &[PathBuf]) -> Result<(Signal, Vec<String>)> {
    let (mut channels, mut origins, mut first_rate) = (Vec::new(), Vec::new(), None);
    for file in files {
        let signal = audio::read(file)?.signal;
        let rate = *first_rate.get_or_insert(signal.rate());
        ensure!(
            signal.rate() == rate,
            "{} has a sample rate of {} Hz, but {} has {rate} Hz; measure all at one rate.",
            file.display(),
            signal.rate(),
            files[0].display()
        );
        origins.extend(std::iter::repeat_n(file.display().to_string(), signal.channels()));
        channels.extend(signal.into_channels());
    }
    Ok((Signal::new(first_rate.unwrap_or_default(), channels), origins))
}
