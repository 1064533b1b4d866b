//! The list of benchmarks, and their options.

mod auralizer;
mod clock;
mod command;
mod crosstalk;
mod deconvolve;
mod designs;
mod memory;
mod pacing;
mod plugins;
mod race;
mod scaling;
mod warp;
mod workload;
mod zita;

use anyhow::{Error, Result};

use self::workload::{WORKLOADS, Workload};

/// Times the Convolver beside zita-convolver, and measures its memory
#[derive(clap::Parser)]
#[command(bin_name = "cargo xtask bench", args_conflicts_with_subcommands = true)]
pub struct Options {
    #[command(subcommand)]
    other: Option<Other>,
    #[command(flatten)]
    chosen: Chosen,
    #[command(flatten)]
    rounds: Rounds,
}

#[derive(clap::Args)]
struct Chosen {
    /// [default: all of them]
    #[arg(value_parser = Workload::named)]
    workloads: Vec<Workload>,
}

impl Chosen {
    fn workloads(&self) -> &[Workload] {
        if self.workloads.is_empty() { &WORKLOADS } else { &self.workloads }
    }
}

#[derive(clap::Args)]
struct Rounds {
    /// How many rounds to measure
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
}

#[derive(clap::Args)]
struct Paced {
    /// For how long to play in real time
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..))]
    seconds: u16,
}

#[derive(clap::Subcommand)]
enum Other {
    /// Look for slow blocks, in real time
    Spikes {
        #[command(flatten)]
        chosen: Chosen,
        #[command(flatten)]
        paced: Paced,
    },
    /// Play a matrix that is too heavy for one core
    Heavy {
        /// The number of inputs, and of outputs
        #[arg(long, default_value_t = 25, value_parser = clap::value_parser!(u8).range(1..=32))]
        channels: u8,
        #[command(flatten)]
        paced: Paced,
    },
    /// Time a ten times longer hall, and a silent one
    Scaling(Rounds),
    /// Time `periphon convolve` beside SciPy and fconvolver
    Command(Rounds),
    /// Time the other plugins, at their defaults and at their heaviest
    Plugins(Rounds),
    /// Time the Auralizer's Ambiophonics beside the Convolver
    Auralizer,
    /// Time the design of a cross-talk canceller
    Cancellation,
    /// Time upmixing and shaping a hall, and fitting a decoder
    Designs(Rounds),
    /// Time the warped filter beside a plain loop
    Warp,
    /// Time deconvolution beside SciPy
    Deconvolve(Rounds),
    /// The part of the memory benchmark that needs a fresh process
    #[command(hide = true)]
    Weigh(memory::Options),
}

pub fn run(options: &Options) -> Result<()> {
    match &options.other {
        None => race::run(options.chosen.workloads(), options.rounds.rounds)?,
        Some(Other::Spikes { chosen, paced }) => {
            pacing::spikes(chosen.workloads(), paced.seconds.into())
        }
        Some(Other::Heavy { channels, paced }) => {
            pacing::heavy(Workload::heavy((*channels).into()), paced.seconds.into());
        }
        Some(Other::Scaling(Rounds { rounds })) => {
            scaling::run(Workload::named("hall").map_err(Error::msg)?, *rounds);
        }
        Some(Other::Command(Rounds { rounds })) => {
            command::run(Workload::named("hall").map_err(Error::msg)?, *rounds)?;
        }
        Some(Other::Plugins(Rounds { rounds })) => plugins::run(*rounds)?,
        Some(Other::Auralizer) => auralizer::run()?,
        Some(Other::Cancellation) => crosstalk::run()?,
        Some(Other::Designs(Rounds { rounds })) => designs::run(*rounds),
        Some(Other::Weigh(options)) => memory::weigh(options)?,
        Some(Other::Warp) => warp::run()?,
        Some(Other::Deconvolve(Rounds { rounds })) => deconvolve::run(*rounds)?,
    }
    Ok(())
}
