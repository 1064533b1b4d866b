//! The `periphon` command: the plugins' recipes, run on files.

mod analyze;
mod auralize;
mod bformat;
mod calibrate;
mod convolve;
mod crosstalk;
mod decode;
mod deconvolve;
mod demo;
mod encode;
mod format;
mod input;
mod lists;
mod measure;
mod mic;
mod mix;
mod options;
mod output;
mod play;
mod preset;
mod responses;
mod shaping;
mod start;
mod sweep;
mod synth;
mod values;
mod warp;
mod wfir;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Parser, Subcommand};

use crate::play::Play;

const EXAMPLES: &str = "\
To begin, on headphones:
  periphon demo -o hall.wav
  periphon auralize song.wav --room church -o church.wav";

/// Spatial audio on files: what the Periphon plugins do, without a host.
///
/// Angles are in degrees, with azimuth growing to the left. Audio is written as float WAV at the
/// input's rate, with its whole tail.
#[derive(Parser)]
#[command(name = "periphon", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play built-in music in a simulated hall, for headphones
    Demo(demo::Options),
    /// Put a mono, stereo or 5.1 track in a hall, on headphones or loudspeakers
    Auralize(Box<auralize::Command>),
    /// Convolve a file with impulse responses: reverb, or a filter matrix
    Convolve(convolve::Command),
    /// Pan sounds into an Ambisonics (B-format) scene, or turn, mirror and convert one
    Encode(Play<encode::Options>),
    /// Add B-format scenes together
    Mix(mix::Options),
    /// Decode Ambisonics for a speaker layout, or binaurally for headphones
    Decode(Play<decode::Options>),
    /// Pick up a B-format scene with virtual microphones
    Mic(Play<mic::Options>),
    /// Write a sweep with which to measure a room
    Sweep(sweep::Options),
    /// Turn a recorded sweep into an impulse response
    Deconvolve(deconvolve::Options),
    /// Give RT60, clarity and the other parameters of ISO 3382-1 for an impulse response, or compare two
    Analyze(analyze::Options),
    /// Make a B-format response from seven omnis, an intensity probe or A-format
    Bformat(bformat::Options),
    /// Make a layout file with inverse filters from a B-format response of each loudspeaker
    Calibrate(calibrate::Options),
    /// Make the response of a simulated room, or of arrivals and an echogram
    Synth(Box<synth::Options>),
    /// Play binaural or stereo sound on two loudspeakers, with their cross-talk cancelled
    Crosstalk(Box<crosstalk::Command>),
    /// Turn a response, or the equaliser for a measured loudspeaker, into warped taps
    Warp(warp::Options),
    /// Play a file through a warped FIR filter
    Wfir(Play<wfir::Options>),
    /// Save a command's options as a preset for its plugin
    #[command(subcommand)]
    Preset(preset::Plugin),
}

fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| with_tip(error).exit());
    match periphon_formats::write_together(|| run(arguments.command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Demo(options) => options.run(),
        Command::Auralize(command) => command.run(),
        Command::Convolve(play) => play.run(),
        Command::Encode(play) => play.run(),
        Command::Mix(options) => options.run(),
        Command::Decode(play) => play.run(),
        Command::Mic(play) => play.run(),
        Command::Sweep(options) => options.run(),
        Command::Deconvolve(options) => options.run(),
        Command::Analyze(options) => options.run(),
        Command::Bformat(options) => options.run(),
        Command::Calibrate(options) => options.run(),
        Command::Synth(options) => options.run(),
        Command::Crosstalk(command) => command.run(),
        Command::Warp(options) => options.run(),
        Command::Wfir(play) => play.run(),
        Command::Preset(plugin) => plugin.run(),
    }
}

/// In `convolve --ir hall.wav dry.wav`, the list of responses swallows the input.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let mentions = |part, text| error.get(part).is_some_and(|part| part.to_string().contains(text));
    if error.kind() == ErrorKind::MissingRequiredArgument
        && mentions(ContextKind::InvalidArg, "<IN>")
        && mentions(ContextKind::Usage, "<FILE>...")
    {
        let tip =
            "put IN first: after an option that takes several files, it counts as one of them";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}
