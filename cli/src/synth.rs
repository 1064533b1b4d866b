//! `periphon synth`: the response of a simulated room.

use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use clap::{ArgGroup, Args, ValueEnum};
use periphon_dsp::Signal;
use periphon_formats::{audio, energy_responses, sofa};
use periphon_recipe::render;
use periphon_responses::simulated::Simulated;
use periphon_rooms::energy_response::EnergyResponse;
use periphon_rooms::shoebox::{Level, Material, Origin, Shoebox};
use periphon_rooms::synthesis::{Dipole, Receiver, synthesise};
use periphon_spatial::{Component, Convention, hrtf::HrirSet};

use crate::options::OutFormat;
use crate::output::Output;
use crate::values::{among, angle, listed, order, room, room_help, spelt};

#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(group(ArgGroup::new("history").required(true).multiple(true).args(["arrivals", "echogram", "room", "shoebox"])))]
pub struct Options {
    /// The arrivals: time,x,y,z,31.5,63,…,16000
    #[arg(long, value_name = "CSV", conflicts_with = "RoomOptions")]
    arrivals: Option<PathBuf>,
    /// The diffuse tail, which adds to the arrivals: time,31.5,63,…,16000
    #[arg(long, value_name = "CSV", conflicts_with = "RoomOptions")]
    echogram: Option<PathBuf>,
    /// What listens
    #[arg(long, value_name = "NAME", default_value = "ambix", ignore_case = true)]
    receiver: Kind,
    /// The order of ambix or fuma [default: 1]
    #[arg(long, value_name = "N", value_parser = order())]
    order: Option<usize>,
    #[command(flatten)]
    out_format: OutFormat,
    /// The HRTF for binaural and the stereo dipoles [default: MIT KEMAR]
    #[arg(long, value_name = "FILE")]
    sofa: Option<PathBuf>,
    /// Exchange left and right in an HRTF that has them the wrong way round
    #[arg(long, requires = "sofa")]
    mirror_hrtf: bool,
    /// Use the built-in HRTF as it was measured, without its equalisation
    #[arg(long, conflicts_with = "sofa")]
    raw: bool,
    /// The metres between a dipole's loudspeakers
    #[arg(long, value_name = "M", default_value_t = Dipole::SPACING, value_parser = among(0.05..=5.0))]
    spacing: f64,
    /// The metres from the head to the middle of a dipole
    #[arg(long, value_name = "M", default_value_t = Dipole::DISTANCE, value_parser = among(0.3..=10.0))]
    distance: f64,
    /// The sample rate in Hz
    #[arg(long, value_name = "R", default_value_t = 48_000)]
    rate: u32,
    /// Chooses the tail's noise [default: 0, or 1 for the right of a stage]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    output: Output,
    /// Also write the arrivals
    #[arg(long, value_name = "CSV")]
    write_arrivals: Option<PathBuf>,
    /// Also write the echogram
    #[arg(long, value_name = "CSV")]
    write_echogram: Option<PathBuf>,
    #[command(flatten)]
    room: RoomOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// The pressure
    Omni,
    /// Two ears
    Binaural,
    /// B-format, up to order 7
    Ambix,
    /// Furse-Malham B-format, up to order 3
    Fuma,
    /// Feeds for a frontal pair
    StereoDipole,
    /// Feeds for a frontal and a rear pair
    DualStereoDipole,
    /// Feeds for a frontal pair, then first-order B-format for the surround
    Ambiophone,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
    Left,
    Right,
}

#[derive(Args)]
#[command(next_help_heading = "Instead of CSV files")]
struct RoomOptions {
    #[arg(long, value_name = "NAME", value_parser = room, help = room_help(""))]
    room: Option<Box<Simulated>>,
    /// A room of this size in metres, finished as --room is, or else as the concert hall
    #[arg(long, value_names = ["LENGTH", "WIDTH", "HEIGHT"], num_args = 3, action = clap::ArgAction::Set)]
    shoebox: Vec<f64>,
    /// The four walls: a material, such as brick, or an absorption from 0 to 1
    #[arg(long, value_name = "MATERIAL", value_parser = material)]
    walls: Option<Material>,
    /// As --walls
    #[arg(long, value_name = "MATERIAL", value_parser = material)]
    floor: Option<Material>,
    /// As --walls
    #[arg(long, value_name = "MATERIAL", value_parser = material)]
    ceiling: Option<Material>,
    /// The relative humidity in per cent [default: 50]
    #[arg(long, value_name = "H", value_parser = among(0.0..=100.0))]
    humidity: Option<f64>,
    /// Which of the two stage positions sounds [default: left]
    #[arg(long, value_name = "SIDE", ignore_case = true)]
    stage: Option<Stage>,
    /// Another place for it, in metres from the back wall, the right wall and the floor
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 3, action = clap::ArgAction::Set)]
    source: Vec<f64>,
    /// The listener's place, as --source
    #[arg(long, value_names = ["X", "Y", "Z"], num_args = 3, action = clap::ArgAction::Set)]
    listener: Vec<f64>,
    /// Turn the listener to the left
    #[arg(long, value_name = "DEG", value_parser = angle)]
    heading: Option<f64>,
    /// Count time from the emission, at the level of a unit impulse at 1 m
    #[arg(long)]
    physical: bool,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let (receiver, convention) = (self.receiver()?, self.convention());
        let energy_response = self.energy_response()?;
        ensure!(
            energy_response.echogram.is_some() || self.write_echogram.is_none(),
            "There is no echogram to write; give --echogram, --room or --shoebox."
        );
        let seed = self.seed.unwrap_or(self.room.source_index() as u64);
        let response = synthesise(&energy_response, &receiver, self.rate.into(), seed)?;
        if let Some(path) = &self.write_arrivals {
            energy_responses::write_arrivals(path, &energy_response.arrivals)?;
        }
        if let Some((path, echogram)) = self.write_echogram.as_ref().zip(energy_response.echogram) {
            energy_responses::write_echogram(path, &echogram)?;
        }
        let (response, mark) = match receiver {
            Receiver::Ambix(_) => (converted(response, 0, convention), Some(convention)),
            Receiver::Ambiophone(_) => (converted(response, 2, convention), None),
            _ => (response, None),
        };
        let path = self.output.wav_path();
        Ok(audio::write(path, &response, &render::tags(path, mark))?)
    }

    fn energy_response(&self) -> Result<EnergyResponse> {
        let Some(named) = self.arrivals.as_ref().or(self.echogram.as_ref()) else {
            return Ok(self.room.shoebox()?.energy_response(self.room.source_index())?);
        };
        let arrivals = self.arrivals.as_deref().map(energy_responses::read_arrivals).transpose()?;
        let echogram = self.echogram.as_deref().map(energy_responses::read_echogram).transpose()?;
        let energy_response = EnergyResponse { arrivals: arrivals.unwrap_or_default(), echogram };
        energy_response.check().map_err(|cause| anyhow!("{}: {cause}", named.display()))?;
        Ok(energy_response)
    }

    fn convention(&self) -> Convention {
        if self.receiver == Kind::Fuma { Convention::FUMA } else { self.out_format.convention() }
    }

    fn receiver(&self) -> Result<Receiver> {
        let is_scene = matches!(self.receiver, Kind::Ambix | Kind::Fuma);
        let has_head = !is_scene && !matches!(self.receiver, Kind::Omni | Kind::Ambiophone);
        let order = self.order.unwrap_or(1);
        ensure!(is_scene || self.order.is_none(), "--order is for --receiver ambix or fuma.");
        ensure!(has_head || self.sofa.is_none(), "--sofa is for binaural and the stereo dipoles.");
        ensure!(order <= self.convention().max_order(), "FuMa ends at order 3; use ambix.");
        let built_in =
            || Ok(if self.raw { HrirSet::kemar() } else { HrirSet::kemar().equalised() });
        let read = |path| {
            let hrtf = sofa::read(path).map(|it| if self.mirror_hrtf { it.mirrored() } else { it });
            hrtf.iter().flat_map(HrirSet::doubts).for_each(|doubt| eprintln!("warning: {doubt}"));
            hrtf
        };
        let hrtf = || self.sofa.as_deref().map_or_else(built_in, read);
        let dipole =
            || hrtf().map(|hrtf| Dipole { hrtf, spacing: self.spacing, distance: self.distance });
        Ok(match self.receiver {
            Kind::Omni => Receiver::Omni,
            Kind::Binaural => Receiver::Binaural(hrtf()?),
            Kind::Ambix | Kind::Fuma => Receiver::Ambix(order),
            Kind::StereoDipole => Receiver::StereoDipole(dipole()?),
            Kind::DualStereoDipole => Receiver::DualStereoDipole(dipole()?),
            Kind::Ambiophone => Receiver::Ambiophone(dipole()?),
        })
    }
}

impl RoomOptions {
    fn source_index(&self) -> usize {
        usize::from(self.stage == Some(Stage::Right))
    }

    fn shoebox(&self) -> Result<Shoebox> {
        let mut room = self.room.clone().map(|room| room.shoebox).unwrap_or_default();
        if let Some(&size) = self.shoebox.first_chunk() {
            room = Shoebox { diffusion: room.diffusion, ..Shoebox::staged(size, room.surfaces) };
        }
        let sides = &mut room.surfaces;
        if let Some(walls) = self.walls {
            [sides.back, sides.front, sides.left, sides.right] = [walls; 4];
        }
        sides.floor = self.floor.unwrap_or(sides.floor);
        sides.ceiling = self.ceiling.unwrap_or(sides.ceiling);
        room.humidity = self.humidity.or(room.humidity);
        room.heading = self.heading.unwrap_or(room.heading);
        if self.physical {
            (room.origin, room.level) = (Origin::Emission, Level::Physical);
        }
        room.check()?;
        let [length, width, height] = room.size;
        for (option, given, point) in [
            ("--source", &self.source, &mut room.sources[self.source_index()]),
            ("--listener", &self.listener, &mut room.listener),
        ] {
            ensure!(
                given.iter().zip(room.size).all(|(metres, side)| (0.0..=side).contains(metres)),
                "{option} is outside the room; keep it within {length} by {width} by {height} m."
            );
            *point = *given.first_chunk().unwrap_or(point);
        }
        Ok(room)
    }
}

/// With the ambiX that starts at channel `first` in another convention.
fn converted(response: Signal, first: usize, convention: Convention) -> Signal {
    let rate = response.rate();
    let mut channels = response.into_channels();
    let ambix = channels.split_off(first);
    let channel = |Component { acn, to_sn3d }| ambix[acn].iter().map(|x| x / to_sn3d).collect();
    channels.extend((0..ambix.len()).filter_map(|index| convention.component(index)).map(channel));
    Signal::new(rate, channels)
}

fn material(word: &str) -> Result<Material, String> {
    const SCATTERING: f64 = 0.1;
    let named = Material::named().find(|each| spelt(each.name()) == spelt(word));
    let uniform = among(0.0..=1.0)(word).map(|share| Material::uniform(share, SCATTERING));
    named.or(uniform.ok()).ok_or_else(|| {
        let names = listed(Material::named().map(|each| each.name()));
        format!("give an absorption from 0 to 1, or choose from {names}")
    })
}
