//! The `periphon` command: the plugins' recipes, run on files.

mod analyze;
mod auralize;
mod bformat;
mod calibrate;
mod convolve;
mod crosstalk;
mod decode;
mod deconvolve;
mod encode;
mod lists;
mod measure;
mod mic;
mod options;
mod play;
mod preset;
mod sweep;
mod synth;
mod warp;
mod wfir;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::play::Play;

/// Spatial audio on files: what the Periphon plugins do, without a host.
///
/// Angles are in degrees, with azimuth growing to the left. Audio is written as float WAV at the
/// input's rate, with its whole tail.
#[derive(Parser)]
#[command(name = "periphon", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Give the acoustic figures of ISO 3382-1 for an impulse response, or compare two
    Analyze(analyze::Options),
    /// Put a mono, stereo or 5.1 track in a hall, on headphones or loudspeakers
    Auralize(Box<auralize::Command>),
    /// Make a B-format response from seven omnis, an intensity probe or A-format
    Bformat(bformat::Options),
    /// Play a file in a measured room, or through a filter matrix
    Convolve(Play<convolve::Options>),
    /// Play binaural or stereo sound on two loudspeakers, with their cross-talk cancelled
    Crosstalk(Box<crosstalk::Command>),
    /// Play a B-format scene on loudspeakers or headphones
    Decode(Play<decode::Options>),
    /// Pan sounds into a B-format scene, or turn, mirror and convert one
    Encode(Play<encode::Options>),
    /// Pick up a B-format scene with virtual microphones
    Mic(Play<mic::Options>),
    /// Make a rig file with inverse filters from a B-format response of each loudspeaker
    Calibrate(calibrate::Options),
    /// Write a sweep with which to measure a room
    Sweep(sweep::Options),
    /// Turn a recorded sweep into an impulse response
    Deconvolve(deconvolve::Options),
    /// Make the response of a simulated room, or of arrivals and an echogram
    Synth(Box<synth::Options>),
    /// Turn a response, or the equaliser for a measured loudspeaker, into warped taps
    Warp(warp::Options),
    /// Play a file through a warped FIR filter
    Wfir(Play<wfir::Options>),
    /// Save a command's options as a preset for its plugin
    #[command(subcommand)]
    Preset(preset::Plugin),
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    match periphon_formats::write_together(|| run(command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Analyze(options) => options.run(),
        Command::Auralize(command) => command.run(),
        Command::Bformat(options) => options.run(),
        Command::Convolve(play) => play.run(),
        Command::Crosstalk(command) => command.run(),
        Command::Decode(play) => play.run(),
        Command::Encode(play) => play.run(),
        Command::Mic(play) => play.run(),
        Command::Calibrate(options) => options.run(),
        Command::Sweep(options) => options.run(),
        Command::Deconvolve(options) => options.run(),
        Command::Synth(options) => options.run(),
        Command::Warp(options) => options.run(),
        Command::Wfir(play) => play.run(),
        Command::Preset(plugin) => plugin.run(),
    }
}
