//! `periphon preset sweep`: how the Sweep plugin is to measure.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use periphon_measurement::{acoustics::Resolution, probe};
use periphon_recipe::Controls;
use periphon_responses::ImpulseResponse;
use periphon_spatial::Convention;
use periphon_sweep_recipe::{ARM, LEVEL, Loopback, Microphone, Reading, Sweep};

use crate::{
    input::Input,
    start::{Plan, Start},
    sweep::ExcitationOptions,
    values::{among, channel, within},
};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    excitation: ExcitationOptions,
    /// The peak level in dB full scale
    #[arg(long, value_name = "DB", default_value_t = LEVEL.default, value_parser = within(LEVEL))]
    level: f64,
    /// Start a take whenever the transport starts to roll
    #[arg(long)]
    arm: bool,
    /// The outputs to play in turn, from 1 [default: 1]
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = channel())]
    play: Vec<usize>,
    /// The inputs to record, from 1 [default: as many as the microphone has]
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = channel())]
    record: Vec<usize>,
    /// The input that an output is wired straight to
    #[arg(long, value_name = "N", value_parser = channel())]
    loopback: Option<usize>,
    /// An output that carries every sweep, for the loopback
    #[arg(long, value_name = "N", requires = "loopback", value_parser = channel())]
    loopback_output: Option<usize>,
    /// Leave the clocks' drift uncorrected
    #[arg(long)]
    keep_drift: bool,
    /// What the inputs are [default: plain]
    #[arg(long, value_name = "KIND", ignore_case = true)]
    microphone: Option<Kind>,
    /// Metres from the centre to each omni of an array
    #[arg(long, value_name = "M", default_value_t = Microphone::SPACING, value_parser = among(probe::SPACINGS))]
    spacing: f64,
    /// The microphone's calibration file
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
    /// Fade each response out where it meets the noise
    #[arg(long)]
    fade_noise: bool,
    /// Analyse in third octaves
    #[arg(long)]
    thirds: bool,
    /// The same source at 10 m in the free field, for G
    #[arg(long, value_name = "IR")]
    reference: Option<PathBuf>,
    /// A response to compare with
    #[arg(long, value_name = "IR")]
    compare: Option<PathBuf>,
    /// Impulse responses to analyse. The last is shown, and the others are overlaid
    #[arg(long, value_name = "IR", num_args = 1..)]
    open: Vec<PathBuf>,
    /// A take recorded elsewhere, whose result the preset is to hold
    #[arg(long, value_name = "FILE")]
    take: Option<PathBuf>,
    /// The sweep that was played in that take [default: the one that these options describe]
    #[arg(long, value_name = "FILE", requires = "take")]
    sweep: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Separate channels
    Plain,
    /// B-format in ACN order, SN3D
    Ambix,
    /// B-format in W X Y Z order, with W 3 dB down
    Fuma,
    /// B-format in ACN order, N3D
    N3d,
    /// The left and the right ear
    Ears,
    /// A-format: FLU FRD BLD BRU
    Tetrahedral,
    /// Zylia ZM-1
    Zm1,
    /// Eigenmike em32
    Em32,
    /// Eigenmike em64
    Em64,
    /// Six omnis: X+ X- Y+ Y- Z+ Z-
    Probe,
    /// One omni, moved through seven positions
    Omnis,
}

impl Options {
    fn microphone(&self, kind: Kind) -> Microphone {
        match kind {
            Kind::Plain => Microphone::Plain,
            Kind::Ambix => Microphone::BFormat(Convention::AMBIX),
            Kind::Fuma => Microphone::BFormat(Convention::FUMA),
            Kind::N3d => Microphone::BFormat(Convention::N3D),
            Kind::Ears => Microphone::Ears,
            Kind::Tetrahedral => Microphone::Tetrahedral(probe::Tetrahedron::default()),
            Kind::Zm1 => Microphone::Sphere(probe::SphericalArray::Zm1),
            Kind::Em32 => Microphone::Sphere(probe::SphericalArray::Em32),
            Kind::Em64 => Microphone::Sphere(probe::SphericalArray::Em64),
            Kind::Probe => Microphone::Probe { spacing: self.spacing },
            Kind::Omnis => Microphone::SevenOmnis { spacing: self.spacing },
        }
    }
}

impl Plan for Options {
    type Recipe = Sweep;

    fn settings(&self, start: &mut Start<Sweep>, _: Option<&Input>) -> Result<Sweep> {
        let from_zero = |numbers: &[usize]| numbers.iter().map(|number| number - 1).collect();
        let output = self.loopback_output.map(|number| number - 1);
        let usual = start.apply(Sweep::default());
        let microphone = self.microphone.map_or(usual.reading.microphone, |it| self.microphone(it));
        let mut settings = Sweep {
            excitation: self.excitation.excitation(usual.excitation),
            outputs: if self.play.is_empty() { usual.outputs } else { from_zero(&self.play) },
            loopback: self.loopback.map(|number| Loopback { input: number - 1, output }),
            correct_drift: !self.keep_drift,
            reading: Reading {
                microphone,
                calibration: self
                    .calibration
                    .as_deref()
                    .map(Reading::read_calibration)
                    .transpose()?,
                fade_noise: self.fade_noise,
                resolution: if self.thirds { Resolution::Thirds } else { Resolution::Octaves },
                reference: self.reference.as_deref().map(ImpulseResponse::read).transpose()?,
                comparison: self.compare.as_deref().map(ImpulseResponse::read).transpose()?,
                ..Reading::default()
            },
            ..Sweep::default()
        };
        settings.choose_microphone(microphone);
        if !self.record.is_empty() {
            settings.inputs = from_zero(&self.record);
        }
        if let Some(fault) = settings.miswiring() {
            bail!(fault);
        }
        for response in periphon_responses::open_responses(&self.open, &Default::default())? {
            settings.measurement.is_overlaid = true;
            settings.keep_response(response);
        }
        if let Some(take) = &self.take {
            self.set_parameters(&mut start.controls);
            settings.keep(settings.deconvolve(take, self.sweep.as_deref(), &start.controls)?);
        }
        Ok(settings)
    }

    fn set_parameters(&self, controls: &mut Controls) {
        controls.set(LEVEL, self.level);
        controls.set(ARM, f64::from(u8::from(self.arm)));
    }
}
