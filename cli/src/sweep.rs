//! `periphon sweep`: writes a test signal.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use periphon_dsp::{Signal, level};
use periphon_formats::audio::{self, Tags};
use periphon_measurement::excitation::{Excitation, Kind};
use periphon_sweep_recipe::Sweep;

use crate::output::Output;
use crate::start::PresetOption;
use crate::values::among;

/// What a loudspeaker plays.
#[derive(Args)]
pub struct ExcitationOptions {
    /// Where the sweep starts [default: 20]
    #[arg(long, value_name = "HZ")]
    from: Option<f64>,
    /// Where the sweep ends [default: 20000]
    #[arg(long, value_name = "HZ")]
    to: Option<f64>,
    /// The length of one sweep, up to 60 [default: 6]
    #[arg(long, value_name = "S")]
    seconds: Option<f64>,
    /// A maximum-length sequence of about that length, instead of a sweep
    #[arg(long, conflicts_with_all = ["from", "to", "fade_in", "fade_out"])]
    mls: bool,
    /// The fade at the start [default: 0.05, or less in a short sweep]
    #[arg(long, value_name = "S")]
    fade_in: Option<f64>,
    /// The fade at the end [default: 0.005, or less in a short sweep]
    #[arg(long, value_name = "S")]
    fade_out: Option<f64>,
    /// The silence after each sweep [default: 3, but none in a file of one sweep]
    #[arg(long, value_name = "S")]
    gap: Option<f64>,
    /// How many times to play it, for averaging and to find the clocks' drift [default: 1]
    #[arg(long, value_name = "N")]
    repeats: Option<usize>,
}

impl ExcitationOptions {
    /// What the options make of the `usual` excitation. It has yet to be checked against a sample rate.
    pub fn excitation(&self, usual: Excitation) -> Excitation {
        let seconds = self.seconds.unwrap_or(usual.seconds);
        let shortening = (seconds / usual.seconds).min(1.0);
        Excitation {
            kind: if self.mls { Kind::Mls } else { usual.kind },
            from: self.from.unwrap_or(usual.from),
            to: self.to.unwrap_or(usual.to),
            seconds,
            fade_in: self.fade_in.unwrap_or(shortening * usual.fade_in),
            fade_out: self.fade_out.unwrap_or(shortening * usual.fade_out),
            gap: self.gap.unwrap_or(usual.gap),
            repeats: self.repeats.unwrap_or(usual.repeats),
        }
    }
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    #[command(flatten)]
    output: Output,
    /// The sample rate in Hz
    #[arg(long, value_name = "R", default_value_t = 48_000)]
    rate: u32,
    /// The peak level in dB full scale
    #[arg(long, value_name = "DB", default_value_t = -0.5, value_parser = among(-120.0..=0.0))]
    level: f64,
    /// Also write the inverse filter, with which a convolver can deconvolve one sweep
    #[arg(long, value_name = "FILE")]
    inverse: Option<PathBuf>,
    #[command(flatten)]
    excitation: ExcitationOptions,
    #[command(flatten)]
    preset: PresetOption<Sweep>,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let (rate, gain) = (f64::from(self.rate), level::from_db(self.level));
        let usual = self.preset.start().apply(Sweep::default()).excitation;
        let mut excitation = self.excitation.excitation(usual);
        if excitation.kind == Kind::Mls || excitation.repeats == 1 {
            excitation.gap = self.excitation.gap.unwrap_or(0.0);
        }
        excitation.check(rate)?;
        let write = |path: &Path, mut samples: Vec<f64>, gain: f64| {
            samples.iter_mut().for_each(|sample| *sample *= gain);
            audio::write(path, &Signal::mono(rate, samples), &Tags::default())
        };
        if let Some(path) = &self.inverse {
            write(path, excitation.inverse_filter(rate), 1.0 / gain)?;
        }
        Ok(write(
            self.output.wav_path(),
            excitation.period(rate).repeat(excitation.periods()),
            gain,
        )?)
    }
}
