//! `periphon auralize`.

use std::{fs, path::PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use periphon_auralizer_recipe as auralizer;
use periphon_auralizer_recipe::{
    AMBIENCE, ARRAY_ALONE, Ambiophonics, Auralizer, DIPOLE_ALONE, DipoleOutputs, GAIN, Hall,
    ListeningRoom, MIX, Matching, Track,
};
use periphon_crosstalk_recipe::Dipole;
use periphon_formats::audio;
use periphon_recipe::{Controls, Design};
use periphon_responses::simulated::Simulated;
use periphon_rooms::reflections::{self, Mixing};

use crate::{
    crosstalk::DipoleOptions,
    decode::Playback,
    format::Format,
    input::{Input, settle_convention},
    options::{set, set_parameters},
    play::{Play, Played},
    shaping::ShapingOptions,
    start::{Plan, Start},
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
        let Played { design: Design { report, .. }, controls, .. } = self.play.play()?;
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
    /// The hall: one response, a left and a right one, or one for each input
    #[arg(long, value_name = "FILE", num_args = 1..)]
    ir: Vec<PathBuf>,
    /// The convention of the responses [default: as marked in the file, or else a guess]
    #[arg(long, value_name = "F", ignore_case = true)]
    ir_format: Option<Format>,
    #[command(flatten)]
    reading: crate::responses::ResponseOptions,
    #[arg(long, value_name = "NAME", conflicts_with = "ir", value_parser = room, help = room_help(" [default: concert-hall]"))]
    room: Option<Box<Simulated>>,
    /// The order of a simulated room [default: 3]
    #[arg(long, value_name = "N", conflicts_with = "ir", value_parser = order())]
    order: Option<usize>,
    /// Raise B-format responses to this order. At 1 they are left alone [default: 1, or 3 with --preset]
    #[arg(long, value_name = "N", value_parser = order(), conflicts_with = "room")]
    upmix: Option<usize>,
    /// 1, 2, or 6 for 5.1 [default: those of IN, or in a preset one for each response]
    #[arg(long, value_name = "N", value_parser = channel())]
    inputs: Option<usize>,
    /// The angle between left and right, when one response serves both
    #[arg(long, value_name = "DEG", default_value_t = 60.0, value_parser = among(Auralizer::WIDTH_RANGE))]
    width: f64,
    /// Turn the hall so that the direct sound comes from the front
    #[arg(long)]
    turn_to_front: bool,
    /// Cut this many seconds from the start of the hall, or with `auto` all before its direct sound
    /// [default: 0]
    #[arg(long, value_name = "S|auto", value_parser = trim)]
    trim: Option<Trim>,
    /// Make it as loud at the ears as the dry track, or this many LU louder
    #[arg(long, value_name = "LU", num_args = 0..=1, require_equals = true, default_missing_value = "0", value_parser = among(-60.0..=60.0))]
    loudness: Option<f64>,
    /// Bring the hall's pressure to that of the factory rooms, with one gain
    #[arg(long)]
    normalise: bool,
    /// Play a mono track from both ends of a simulated stage, and not from its middle
    #[arg(long)]
    mono_from_ends: bool,
    /// What loudspeakers reproduce [default: ears]
    #[arg(long = "match", value_name = "WHERE", ignore_case = true)]
    matching: Option<Match>,
    /// How a response becomes feeds [default: reflections]
    #[arg(long, ignore_case = true)]
    method: Option<Method>,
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
    /// With reflections: what becomes of an arrival's diffuse share [default: field]
    #[arg(long, ignore_case = true)]
    diffuse: Option<Diffuse>,
    /// The level of the output
    #[arg(long, value_name = "DB", default_value_t = GAIN.default, value_parser = within(GAIN))]
    gain: f64,
    /// The share of the hall, against the dry track
    #[arg(long, value_name = "PERCENT", default_value_t = MIX.default, value_parser = within(MIX))]
    mix: f64,
    #[command(flatten, next_help_heading = "Shaping")]
    shaping: ShapingOptions,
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
    /// A loudspeaker's direct sound over that room's reverberation: one ratio, or eight [default:
    /// -3, or as measured]
    #[arg(long, value_name = "DB,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = among(ListeningRoom::DIRECT_DB))]
    listening_direct: Vec<f64>,
}

#[derive(Args)]
struct AmbiophonicsOptions {
    /// Play the track on a stereo dipole, and only the hall's ambience on the layout
    #[arg(long)]
    ambiophonics: bool,
    /// The layout's outputs that are the dipole, from 1 [default: two more, after the layout's]
    #[arg(long, value_names = ["LEFT", "RIGHT"], num_args = 2, requires = "ambiophonics", value_parser = channel())]
    dipole_outputs: Option<Vec<usize>>,
    /// For how long after its direct sound the hall is silenced
    #[arg(long, value_name = "MS", requires = "ambiophonics", default_value_t = Ambiophonics::default().stage_ms, value_parser = among(Ambiophonics::STAGE_RANGE))]
    stage: f64,
    /// Sit this many metres farther from the stage than the microphone did
    #[arg(long, value_name = "M", requires = "ambiophonics", default_value_t = 0.0, value_parser = among(Ambiophonics::DISTANCE_RANGE))]
    farther: f64,
    /// The level of the array against the dipole [default: 0]
    #[arg(long, value_name = "DB", requires = "ambiophonics", value_parser = within(AMBIENCE))]
    ambience: Option<f64>,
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
enum Match {
    /// The hall at the two ears of a listener
    Ears,
    /// Its pressure at one point
    #[value(alias = "center")]
    Centre,
}

#[derive(Clone, Copy)]
struct Trim(Option<f64>);

fn trim(text: &str) -> Result<Trim, String> {
    match text.eq_ignore_ascii_case("auto") {
        true => Ok(Trim(None)),
        false => among(0.0..=f64::INFINITY)(text).map(|seconds| Trim(Some(seconds))),
    }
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

    fn settings(&self, start: &mut Start<Auralizer>, input: Option<&Input>) -> Result<Auralizer> {
        let mut settings =
            start.or(Auralizer { matching: Matching::Ears, ..Auralizer::as_measured() });
        let hall = self.hall()?;
        let dipole = self.dipole.dipole(settings.ambiophonics.dipole)?;
        let dipole = Dipole { raw_hrtf: self.playback.raw, ..dipole };
        let mut playback = settings.playback;
        playback.hrtf.clone_from(&dipole.sofa);
        self.playback.choose(&mut playback)?;
        self.playback.adjust(&mut playback, start.has_preset())?;
        let listening_room = self.listening_room.room()?;
        ensure!(
            listening_room.is_none() || !playback.headphones,
            "A listening room is for loudspeakers; name a speaker layout with --layout."
        );
        let follows_head = self.playback.pose.is_some();
        ensure!(!follows_head || playback.headphones, "--pose is for --layout headphones.");
        let mixing = self.mixing_time.map(|milliseconds| Mixing::Time(1e-3 * milliseconds));
        let mixing = mixing.or(self.volume.map(Mixing::Volume)).unwrap_or_default();
        let AmbiophonicsOptions { stage: stage_ms, farther: distance, .. } = self.ambiophonics;
        let on = self.ambiophonics.ambiophonics || settings.ambiophonics.on;
        let outputs = match self.ambiophonics.dipole_outputs.as_deref() {
            Some(&[left, right]) => {
                DipoleOutputs::SpeakerLayout { left: left - 1, right: right - 1 }
            }
            _ => settings.ambiophonics.outputs,
        };
        set(&mut settings.trim, self.trim.map(|Trim(seconds)| seconds));
        let keeps_track = start.has_preset() && input.is_none() && self.inputs.is_none();
        Ok(Auralizer {
            track: match keeps_track && self.ir.len() <= 2 {
                true => settings.track,
                false => self.track(&hall, input)?,
            },
            hall,
            upmix: self.upmix.unwrap_or(settings.upmix),
            shaping: self.shaping.resolve(settings.shaping)?,
            plain_as_stereo: settings.plain_as_stereo || self.ir_format == Some(Format::Plain),
            width: self.width,
            turn_to_front: self.turn_to_front || settings.turn_to_front,
            mono_from_middle: !self.mono_from_ends,
            trim: settings.trim,
            loudness: self.loudness.or(settings.loudness),
            normalise: self.normalise,
            method: self.method.map_or(settings.method, |method| match method {
                Method::Ambisonic => auralizer::Method::Ambisonic,
                Method::Microphones => auralizer::Method::Microphones,
                Method::Reflections => auralizer::Method::Reflections,
            }),
            matching: self.matching.map_or(settings.matching, |matching| match matching {
                Match::Ears => Matching::Ears,
                Match::Centre => Matching::Centre,
            }),
            directivity: self.directivity,
            reflections: reflections::Options { threshold_db: self.threshold, mixing },
            diffuse: self.diffuse.map_or(settings.diffuse, |diffuse| match diffuse {
                Diffuse::Field => auralizer::Diffuse::FieldPreserving,
                Diffuse::Paper => auralizer::Diffuse::Paper,
            }),
            playback,
            follows_head,
            ambiophonics: Ambiophonics { on, dipole, outputs, stage_ms, distance },
            compensate: listening_room.is_some(),
            listening_room: listening_room.unwrap_or_default(),
        })
    }

    fn set_parameters(&self, controls: &mut Controls) {
        let AmbiophonicsOptions { ambience, alone, .. } = self.ambiophonics;
        controls.set(GAIN, self.gain);
        controls.set(MIX, self.mix);
        self.playback.set_pose(auralizer::HEAD, controls);
        set_parameters(controls, AMBIENCE, ambience);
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
        let mut responses =
            self.reading.open(&self.ir, self.ir_format, None)?.responses(&self.ir[0])?;
        responses.iter_mut().for_each(|response| settle_convention(response, self.ir_format));
        Ok(Hall::Measured(responses))
    }

    fn track(&self, hall: &Hall, input: Option<&Input>) -> Result<Track> {
        let sources = match hall {
            Hall::Measured(all)
                if all.len() > 1 || all.iter().all(|it| it.audio.channels() > 2) =>
            {
                all.len()
            }
            _ => 2,
        };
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
            (None, []) if self.listening_direct.is_empty() => return Ok(None),
            (None, &[seconds]) => ListeningRoom::uniform(seconds),
            (None, times) => ListeningRoom {
                times: times.try_into().context("Give --listening-time one time, or eight.")?,
                ..ListeningRoom::default()
            },
        };
        Ok(Some(match self.listening_direct[..] {
            [] => room,
            [direct_db] => ListeningRoom { direct_db, direct_by_octave: None, ..room },
            ref ratios => {
                let ratios =
                    ratios.try_into().context("Give --listening-direct one ratio, or eight.")?;
                ListeningRoom { direct_by_octave: Some(ratios), ..room }
            }
        }))
    }
}
