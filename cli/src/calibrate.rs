//! `periphon calibrate`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use periphon_decoder_recipe::{Attempt, Measured};
use periphon_formats::speaker_layout::{self, series};
use periphon_measurement::calibration::{self, Inversion};

use crate::format::Format;
use crate::output::warn;
use crate::values::among;

#[derive(Args)]
pub struct Options {
    /// A B-format response for each output in turn; or one of a numbered series, their folder, or
    /// a packed matrix
    #[arg(value_name = "IR", required = true)]
    responses: Vec<PathBuf>,
    /// The layout file to write, for --layout or the Decoder
    #[arg(short, long, value_name = "RIG.json")]
    output: PathBuf,
    /// The convention of the responses [default: as marked in the files, or else ambix]
    #[arg(long, value_name = "F", ignore_case = true)]
    ir_format: Option<Format>,
    /// How to invert each loudspeaker
    #[arg(long, default_value = "kirkeby", ignore_case = true)]
    method: Method,
    /// The most by which any frequency is raised
    #[arg(long, value_name = "DB", default_value_t = defaults().max_boost_db, value_parser = among(calibration::Options::BOOST_DB))]
    max_boost: f64,
    /// Boost nothing below this frequency
    #[arg(long, value_name = "HZ", default_value_t = defaults().from_hz, value_parser = among(calibration::Options::FROM_HZ))]
    from: f64,
    /// Boost nothing above this frequency
    #[arg(long, value_name = "HZ", default_value_t = defaults().to_hz, value_parser = among(calibration::Options::TO_HZ))]
    to: f64,
    /// Invert this much of each response, echoes and all [default: the direct sound]
    #[arg(long, value_name = "MS", value_parser = among(calibration::Options::WINDOW_MS))]
    window: Option<f64>,
    /// The distance of the nearest loudspeaker, from which the others follow
    #[arg(long, value_name = "M", default_value_t = defaults().nearest_metres, value_parser = among(calibration::Options::NEAREST_METRES))]
    nearest: f64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Level and phase, by regularised division
    Kirkeby,
    /// Level only, with 2 ms of latency (Neely and Allen)
    MinimumPhase,
    /// Level and phase, by least squares in time (Mourjopoulos)
    LeastSquares,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        ensure!(
            self.ir_format != Some(Format::Plain),
            "Directions come from B-format: --ir-format must be ambix, fuma or n3d."
        );
        let options = calibration::Options {
            inversion: match self.method {
                Method::Kirkeby => Inversion::Kirkeby,
                Method::MinimumPhase => Inversion::MinimumPhase,
                Method::LeastSquares => Inversion::LeastSquares,
            },
            max_boost_db: self.max_boost,
            from_hz: self.from,
            to_hz: self.to,
            window_ms: self.window,
            nearest_metres: self.nearest,
        };
        let declared = self.ir_format.and_then(Format::convention);
        let attempt = Measured::read(&self.responses)?.calibrate(declared, &options)?;
        speaker_layout::write_calibrated(&self.output, &attempt.calibrated)?;
        print_findings(&attempt);
        warn(&attempt.calibrated.warnings);

        let mut by_number = self.responses.clone();
        series::sort(&mut by_number);
        if self.responses.is_sorted() && by_number != self.responses {
            eprintln!(
                "warning: The files were given with 10 before 2, and the outputs follow that \
                 order. Name one of them, or their folder, to go by their numbers."
            );
        }
        Ok(())
    }
}

fn print_findings(Attempt { measured, calibrated, .. }: &Attempt) {
    println!(
        "Output  Azimuth  Elevation  Distance     Delay      Gain  Polarity   Window           \
         Band  Response"
    );
    for (found, placed) in calibrated.findings.iter().zip(&calibrated.layout.loudspeakers) {
        println!(
            "{:6} {:7.1}° {:9.1}° {:7.2} m {:6.3} ms {:+6.1} dB  {:8} {:5.1} ms {:5.0}–{:5.0} Hz  {}",
            found.output + 1,
            found.direction.azimuth(),
            found.direction.elevation(),
            placed.distance,
            found.delay_ms,
            found.gain_db,
            if found.reversed { "reversed" } else { "normal" },
            found.window_ms,
            found.from_hz,
            found.to_hz,
            measured.name(found.output),
        );
    }
    if let Some(output) = calibrated.layout.subwoofer {
        println!("Output {} is a subwoofer, and is left as it is.", output + 1);
    }
    println!(
        "Distances assume that the nearest loudspeaker is {} m away (--nearest). The filters' \
         latency is {:.1} ms.",
        calibrated.options.nearest_metres,
        1e3 * calibrated.latency as f64 / calibrated.filters.rate()
    );
}

fn defaults() -> calibration::Options {
    calibration::Options::default()
}
