//! The options that shape a hall, for `convolve` and `auralize`.

use anyhow::{Result, bail};
use clap::Args;
use periphon_rooms::shaping::Shaping;

use crate::values::among;

#[derive(Args)]
pub struct ShapingOptions {
    /// The decay time, from 50 to 150 per cent of the hall's: one, or low, mid and high
    #[arg(long, value_name = "PERCENT,…", value_delimiter = ',', value_parser = among(Shaping::DECAYS))]
    decay: Vec<f64>,
    /// The late sound against the first 80 ms. The one or the other is turned down
    #[arg(long, value_name = "DB", value_parser = among(Shaping::LATE_DB))]
    late: Option<f64>,
    /// Cut the hall's bass, by 12 dB an octave
    #[arg(long, value_name = "HZ", value_parser = among(Shaping::LOW_CUTS))]
    low_cut: Option<f64>,
    /// Cut its treble likewise
    #[arg(long, value_name = "HZ", value_parser = among(Shaping::HIGH_CUTS))]
    high_cut: Option<f64>,
    /// Remove the noise floor, by continuing the decay
    #[arg(long)]
    denoise: bool,
}

impl ShapingOptions {
    pub fn resolve(&self, start: Shaping) -> Result<Shaping> {
        Ok(Shaping {
            decay: match self.decay[..] {
                [] => start.decay,
                [all] => [all; 3],
                [low, mid, high] => [low, mid, high],
                _ => bail!("Give --decay one value, or three for low, mid and high."),
            },
            late_db: self.late.unwrap_or(start.late_db),
            low_cut: self.low_cut.unwrap_or(start.low_cut),
            high_cut: self.high_cut.unwrap_or(start.high_cut),
            denoise: self.denoise || start.denoise,
        })
    }
}
