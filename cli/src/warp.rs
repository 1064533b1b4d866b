//! `periphon warp`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use periphon_formats::{limits::RATES, taps};
use periphon_wfir_recipe as wfir;
use periphon_wfir_recipe::{
    Correction, Deviation, LAMBDA_RANGE, Lambda, MAX_TAPS, RANGES, Role, Shape, Source, Warped,
    Wfir,
};

use crate::output::warn;
use crate::start::{PresetOption, Start};
use crate::values::{among, count};

/// The rate of text, unless the options or the input give another.
const USUAL_RATE: f64 = 48_000.0;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Options {
    /// The impulse response, inverse filter or measured loudspeaker
    #[arg(value_name = "IR")]
    ir: PathBuf,
    /// The WAV file of warped taps to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The λ with which the taps will be played: a number, bark or best [default: best]
    #[arg(long, value_name = "L", value_parser = lambda)]
    lambda: Option<Lambda>,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    preset: PresetOption<Wfir>,
    #[command(flatten)]
    reading: Reading,
    /// Also write the result as an ordinary impulse response
    #[arg(long, value_name = "FILE")]
    plain: Option<PathBuf>,
}

/// How a response becomes warped taps.
#[derive(Args)]
pub struct Fitting {
    /// The number of warped taps [default: 128]
    #[arg(long, value_name = "N", requires = "ir", value_parser = count(1..=MAX_TAPS))]
    taps: Option<usize>,
    /// How the taps are found [default: fit]
    #[arg(long, requires = "ir", ignore_case = true)]
    method: Option<Method>,
    /// What becomes of the response's delay
    #[arg(
        long,
        requires = "ir",
        conflicts_with = "equalise",
        default_value = "trim",
        ignore_case = true
    )]
    timing: Timing,
    /// Take the response for a loudspeaker, and design the equaliser that flattens it
    #[arg(long, requires = "ir")]
    equalise: bool,
    /// The lowest frequency that is equalised
    #[arg(long, value_name = "HZ", requires = "equalise", default_value_t = Correction::default().from_hz, value_parser = among(Correction::FROM_RANGE))]
    from: f64,
    /// The highest frequency that is equalised
    #[arg(long, value_name = "HZ", requires = "equalise", default_value_t = Correction::default().to_hz, value_parser = among(Correction::TO_RANGE))]
    to: f64,
    /// The most by which the equaliser fills a dip
    #[arg(long, value_name = "DB", requires = "equalise", default_value_t = Correction::default().boost_db, value_parser = among(Correction::BOOST_RANGE))]
    boost: f64,
    /// The width of the finest detail that is equalised
    #[arg(long, value_name = "OCTAVES", requires = "equalise", default_value_t = Correction::default().smoothing, value_parser = among(Correction::SMOOTHING_RANGE))]
    smoothing: f64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Least squares, with equal weight for each octave
    Fit,
    /// Warp the whole response, and keep the first taps
    Paper,
}

#[derive(Clone, Copy, ValueEnum)]
enum Timing {
    /// Take out the silence before it, unless the taps can hold that
    Trim,
    /// Leave it as it is
    Keep,
    /// Keep as much before the peak as fits best: for inverse and linear-phase filters
    BestDelay,
    /// Keep only the level at each frequency
    MinimumPhase,
}

/// What a file of taps may not say of itself.
#[derive(Args)]
pub struct Reading {
    /// 2 reads a stereo file as a packed 2×2 matrix [default: as marked in the file]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(2..=2))]
    inputs: Option<u8>,
    /// The sample rate of a text file [default: that of IN, or else 48000]
    #[arg(long, value_name = "R", value_parser = among(RATES))]
    rate: Option<f64>,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let source = self.reading.read(&self.ir, None)?;
        let warped =
            self.fitting.settings(source, self.lambda, &mut self.preset.start())?.warp()?;
        warn(&warped.warnings);
        if let Some(path) = &self.plain {
            warped.write_response(path)?;
        }
        warped.write_taps(&self.output)?;
        let Shape { taps, lambda, rate } = warped.shape;
        println!("{taps} taps for λ = {lambda} at {rate} Hz.");
        match warped.delay {
            _ if matches!(self.fitting.timing, Timing::MinimumPhase) => {
                println!("All delay was taken out, leaving minimum phase.");
            }
            0 => println!("No delay was taken out."),
            delay => println!(
                "A delay of {delay} samples ({:.2} ms) was taken out; --timing keep keeps it.",
                1e3 * delay as f64 / rate
            ),
        }
        print_errors(&warped);
        Ok(())
    }
}

impl Fitting {
    pub fn settings(
        &self,
        source: Source,
        lambda: Option<Lambda>,
        start: &mut Start<Wfir>,
    ) -> Result<Wfir> {
        ensure!(
            source.marked_lambda.is_none(),
            "{} holds warped taps already; play them with `wfir --coefficients`.",
            source.name
        );
        let start = start.apply(Wfir { lambda: Lambda::Best, ..Wfir::default() });
        Ok(Wfir {
            source: Some(source),
            role: if self.equalise { Role::Loudspeaker } else { Role::Response },
            lambda: lambda.unwrap_or(start.lambda),
            taps: self.taps.unwrap_or(start.taps),
            method: self.method.map_or(start.method, |method| match method {
                Method::Fit => wfir::Method::LeastSquares,
                Method::Paper => wfir::Method::Paper,
            }),
            timing: match self.timing {
                Timing::Trim => wfir::Timing::Trim,
                Timing::Keep => wfir::Timing::Keep,
                Timing::BestDelay => wfir::Timing::BestDelay,
                Timing::MinimumPhase => wfir::Timing::MinimumPhase,
            },
            correction: Correction {
                from_hz: self.from,
                to_hz: self.to,
                boost_db: self.boost,
                smoothing: self.smoothing,
            },
            ..Wfir::default()
        })
    }
}

impl Reading {
    /// Reads a filter that is for audio at `playing_rate`, if that is known.
    pub fn read(&self, path: &Path, playing_rate: Option<f64>) -> Result<Source> {
        let name = path.display();
        ensure!(
            self.rate.is_none() || taps::is_text(path),
            "--rate is for text, and {name} has a sample rate of its own."
        );
        let mut source = Source::read(path, self.rate.or(playing_rate).unwrap_or(USUAL_RATE))?;
        if self.inputs.is_some() && source.audio.channels() != 4 {
            ensure!(
                source.may_be_packed(),
                "{name} is not a packed 2×2 matrix, which has two channels and an even length; \
                 leave --inputs out."
            );
            source.packed = true;
        }
        Ok(source)
    }
}

fn print_errors(warped: &Warped) {
    let shape = warped.shape;
    let ranges = RANGES.map(|range| format!("{:>16}", format!("{}-{} Hz", range.start, range.end)));
    println!("\n{:<36}{}{:>10}", "Error in level, RMS dB", ranges.concat(), "Worst");
    let print = |name: String, error: Deviation| {
        let cells = error.rms_db.map(|db| format!("{db:>16.2}")).concat();
        println!("{name:<36}{cells}{:>10.2}", error.worst_db);
    };
    for filter in &warped.filters {
        if let Some(error) = filter.warped_error {
            print(format!("{}: {} warped taps", filter.name, shape.taps), error);
        }
        print(format!("{}: {} plain taps", filter.name, shape.plain_taps()), filter.plain_error);
    }
}

pub fn lambda(text: &str) -> Result<Lambda, String> {
    match text.to_lowercase().as_str() {
        "bark" => Ok(Lambda::Bark),
        "best" => Ok(Lambda::Best),
        number => among(LAMBDA_RANGE)(number).map(Lambda::Fixed),
    }
}
