//! `periphon auralize`.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use periphon_formats::audio;
use periphon_recipes::{
    Controls, Response,
    auralizer::{
        self, AMBIENCE, ARRAY_ALONE, Ambiophonics, Auralizer, DIPOLE_ALONE, DipoleOutputs, GAIN,
        Hall, ListeningRoom, Track,
    },
    one_of_each_set,
    simulated::Simulated,
};
use periphon_rooms::reflections::{self, Mixing};

use crate::{
    crosstalk::DipoleOptions,
    decode::Playback,
    input::{Input, settle_convention},
    options::{Format, Plan},
    play::Play,
    values::{among, channel, order, room, room_help, within},
};

#[derive(Args)]
pub struct Command {
    #[command(flatten)]
    play: Play<Options>,
    /// Also save the loudspeakers' responses, at IN's rate, as one packed WAV
    #[arg(long, value_name = "FILE", help_heading = "Export")]
    export: Option<PathBuf>,
    /// Also save them as a file for each loudspeaker, with a channel for each input
    #[arg(long, value_name = "FOLDER", help_heading = "Export")]
    export_set: Option<PathBuf>,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let (report, controls) = (self.play.play()?.report, self.play.controls());
        if let Some(path) = &self.export {
            report.export_packed(&controls, path)?;
        }
        if let Some(folder) = &self.export_set {
            fs::create_dir_all(folder)
                .map_err(|cause| anyhow!("Cannot make the folder {}: {cause}", folder.display()))?;
            report.export_set(&controls, folder)?;
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct Options {
    /// The hall in B-format: one response, a left and a right one, or one for each input
    #[arg(long, value_name = "FILE", num_args = 1..)]
    ir: Vec<PathBuf>,
    /// The convention of the responses [default: as marked in the file, or else a guess]
    #[arg(long, value_name = "F", ignore_case = true)]
    ir_format: Option<Format>,
    #[arg(long, value_name = "NAME", conflicts_with = "ir", value_parser = room, help = room_help(" [default: concert-hall]"))]
    room: Option<Box<Simulated>>,
    /// The order of a simulated room [default: 3]
    #[arg(long, value_name = "N", conflicts_with = "ir", value_parser = order())]
    order: Option<usize>,
    /// 1, 2, or 6 for 5.1 [default: those of IN, or in a preset one for each response]
    #[arg(long, value_name = "N", value_parser = channel())]
    inputs: Option<usize>,
    /// The angle between left and right, when one response serves both
    #[arg(long, value_name = "DEG", default_value_t = 60.0, value_parser = among(Auralizer::WIDTH_RANGE))]
    width: f64,
    /// Turn the hall so that the direct sound comes from the front
    #[arg(long)]
    turn_to_front: bool,
    /// Bring the hall to the level of the factory rooms, with one gain
    #[arg(long)]
    normalise: bool,
    /// How a response becomes feeds
    #[arg(long, default_value = "reflections", ignore_case = true)]
    method: Method,
    /// With microphones: from omnidirectional (0) to figure of eight (2)
    #[arg(long, value_name = "D", default_value_t = Auralizer::DIRECTIVITY, value_parser = among(Auralizer::DIRECTIVITY_RANGE))]
    directivity: f64,
    /// With reflections: how far above the diffuse level one must rise
    #[arg(long, value_name = "DB", default_value_t = reflections::Options::default().threshold_db, value_parser = among(0.0..=40.0))]
    threshold: f64,
    /// With reflections: until when they are looked for [default: estimated]
    #[arg(long, value_name = "MS", value_parser = among(1.0..=1000.0))]
    mixing_time: Option<f64>,
    /// With reflections: the hall's volume in m³, which gives the mixing time
    #[arg(long, value_name = "M3", conflicts_with = "mixing_time", value_parser = among(1.0..=1e6))]
    volume: Option<f64>,
    /// With reflections: what becomes of an arrival's diffuse share
    #[arg(long, default_value = "field", ignore_case = true)]
    diffuse: Diffuse,
    /// The level of the output
    #[arg(long, value_name = "DB", default_value_t = GAIN.default, value_parser = within(GAIN))]
    gain: f64,
    #[command(flatten, next_help_heading = "Playback")]
    playback: Playback,
    #[command(flatten, next_help_heading = "Listening room")]
    listening_room: RoomOptions,
    #[command(flatten, next_help_heading = "Ambiophonics")]
    ambiophonics: AmbiophonicsOptions,
    #[command(flatten, next_help_heading = "The dipole (--sofa is also the head for headphones)")]
    dipole: DipoleOptions,
}

#[derive(Args)]
struct RoomOptions {
    /// Make up for a room of this reverberation time: one, or eight from 63 Hz to 8 kHz
    #[arg(long, value_name = "S,…", value_delimiter = ',', value_parser = among(ListeningRoom::TIMES))]
    listening_time: Vec<f64>,
    /// Make up for the room in this response of one of its loudspeakers
    #[arg(long, value_name = "FILE", conflicts_with = "listening_time")]
    listening_ir: Option<PathBuf>,
    /// A loudspeaker's direct sound over that room's reverberation [default: -3, or as measured]
    #[arg(long, value_name = "DB", value_parser = among(ListeningRoom::DIRECT_DB))]
    listening_direct: Option<f64>,
}

#[derive(Args)]
struct AmbiophonicsOptions {
    /// Play the track on a stereo dipole, and only the hall's ambience on the rig
    #[arg(long)]
    ambiophonics: bool,
    /// The rig's outputs that are the dipole, from 1 [default: two more, after the rig's]
    #[arg(long, value_names = ["LEFT", "RIGHT"], num_args = 2, requires = "ambiophonics", value_parser = channel())]
    dipole_outputs: Option<Vec<usize>>,
    /// For how long after its direct sound the hall is silenced
    #[arg(long, value_name = "MS", requires = "ambiophonics", default_value_t = Ambiophonics::default().stage_ms, value_parser = among(Ambiophonics::STAGE_RANGE))]
    stage: f64,
    /// Sit this many metres farther from the stage than the microphone did
    #[arg(long, value_name = "M", requires = "ambiophonics", default_value_t = 0.0, value_parser = among(Ambiophonics::DISTANCE_RANGE))]
    farther: f64,
    /// The level of the array against the dipole
    #[arg(long, value_name = "DB", requires = "ambiophonics", default_value_t = AMBIENCE.default, value_parser = within(AMBIENCE))]
    ambience: f64,
    /// Play one half of the system, as loud as the whole
    #[arg(long, requires = "ambiophonics", ignore_case = true)]
    alone: Option<Half>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// The Decoder's linear method
    Ambisonic,
    /// A virtual microphone for each loudspeaker
    Microphones,
    /// Pan the direct sound and the main reflections, and decode the rest
    Reflections,
}

#[derive(Clone, Copy, ValueEnum)]
enum Diffuse {
    /// It is decoded with the rest, which keeps the field at the centre
    Field,
    /// It is played as noise on all loudspeakers
    Paper,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Half {
    Dipole,
    Array,
}

impl Plan for Options {
    type Recipe = Auralizer;

    fn settings(&self, input: Option<&Input>) -> Result<Auralizer> {
        let (hall, dipole) = (self.hall()?, self.dipole.dipole()?);
        let mut playback = self.playback.decoder()?;
        playback.head.clone_from(&dipole.sofa);
        let listening_room = self.listening_room.room()?;
        ensure!(
            listening_room.is_none() || !playback.headphones,
            "A listening room is for loudspeakers; name a rig with --layout."
        );
        let mixing = self.mixing_time.map(|milliseconds| Mixing::Time(1e-3 * milliseconds));
        let mixing = mixing.or(self.volume.map(Mixing::Volume)).unwrap_or_default();
        let AmbiophonicsOptions { ambiophonics: on, stage: stage_ms, farther: distance, .. } =
            self.ambiophonics;
        let outputs = match self.ambiophonics.dipole_outputs.as_deref() {
            Some(&[left, right]) => DipoleOutputs::Rig { left: left - 1, right: right - 1 },
            _ => DipoleOutputs::Own,
        };
        Ok(Auralizer {
            track: self.track(&hall, input)?,
            hall,
            width: self.width,
            turn_to_front: self.turn_to_front,
            normalise: self.normalise,
            method: match self.method {
                Method::Ambisonic => auralizer::Method::Ambisonic,
                Method::Microphones => auralizer::Method::Microphones,
                Method::Reflections => auralizer::Method::Reflections,
            },
            directivity: self.directivity,
            reflections: reflections::Options { threshold_db: self.threshold, mixing },
            diffuse: match self.diffuse {
                Diffuse::Field => auralizer::Diffuse::FieldPreserving,
                Diffuse::Paper => auralizer::Diffuse::Paper,
            },
            playback,
            ambiophonics: Ambiophonics { on, dipole, outputs, stage_ms, distance },
            compensate: listening_room.is_some(),
            listening_room: listening_room.unwrap_or_default(),
        })
    }

    fn steer(&self, controls: &mut Controls) {
        let AmbiophonicsOptions { ambience, alone, .. } = self.ambiophonics;
        controls.set(GAIN, self.gain);
        controls.set(AMBIENCE, ambience);
        controls.set(DIPOLE_ALONE, f64::from(alone == Some(Half::Dipole)));
        controls.set(ARRAY_ALONE, f64::from(alone == Some(Half::Array)));
    }
}

impl Options {
    fn hall(&self) -> Result<Hall> {
        if self.ir.is_empty() {
            let mut room = self.room.clone().unwrap_or_default();
            room.order = self.order.unwrap_or(room.order);
            return Ok(Hall::Simulated(room));
        }
        ensure!(
            self.ir_format != Some(Format::Plain),
            "{} must be B-format: --ir-format is ambix, fuma or n3d.",
            self.ir[0].display()
        );
        let read = |path| {
            let mut response = Response::read(path)?;
            settle_convention(&mut response, self.ir_format);
            Ok(response)
        };
        Ok(Hall::Measured(one_of_each_set(&self.ir).into_iter().map(read).collect::<Result<_>>()?))
    }

    fn track(&self, hall: &Hall, input: Option<&Input>) -> Result<Track> {
        let sources = if let Hall::Measured(responses) = hall { responses.len() } else { 2 };
        let inputs = self.inputs.or(input.map(|input| input.channels));
        Ok(match (inputs.unwrap_or(sources), sources) {
            (1, 1 | 2) => Track::Mono,
            (2, 1 | 2) => Track::Stereo,
            (6, 1 | 2) => Track::Surround,
            (inputs, _) if inputs == sources => Track::Separate,
            (inputs, _) => bail!(
                "{} has {inputs} channels. One or two responses play mono, stereo or 5.1, and more \
                 need a channel each.",
                input.filter(|_| self.inputs.is_none()).map_or("The track", |input| &input.name)
            ),
        })
    }
}

impl RoomOptions {
    fn room(&self) -> Result<Option<ListeningRoom>> {
        let room = match (&self.listening_ir, &self.listening_time[..]) {
            (Some(path), _) => ListeningRoom::from_response(&audio::read(path)?.signal)
                .map_err(|cause| anyhow!("{}: {cause}.", path.display()))?,
            (None, []) if self.listening_direct.is_none() => return Ok(None),
            (None, &[seconds]) => ListeningRoom::uniform(seconds),
            (None, times) => ListeningRoom {
                times: times.try_into().context("Give --listening-time one time, or eight.")?,
                ..ListeningRoom::default()
            },
        };
        Ok(Some(ListeningRoom {
            direct_db: self.listening_direct.unwrap_or(room.direct_db),
            ..room
        }))
    }
}
