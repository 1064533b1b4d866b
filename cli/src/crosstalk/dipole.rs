//! The options of one stereo dipole, for any command that has one.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use periphon_crosstalk_recipe as crosstalk;
use periphon_crosstalk_recipe::{Brir, Dipole, Model, Packing, Pair, Take};
use periphon_spatial::crosstalk::{Method, Options, Placement, Position, Side, Window};

use crate::options::set;
use crate::values::{among, count};

#[derive(Args)]
pub struct DipoleOptions {
    /// The metres between the loudspeakers
    #[arg(long, value_name = "M", default_value_t = Pair::SPACING, value_parser = spacing)]
    pub(super) spacing: f64,
    /// The metres from the head to the middle of the pair
    #[arg(long, value_name = "M", default_value_t = Pair::DISTANCE, value_parser = distance)]
    pub(super) distance: f64,
    /// The left loudspeaker alone, in metres ahead of the head, to its left and above it
    #[arg(long, value_name = "X,Y[,Z]", value_parser = position, allow_hyphen_values = true)]
    left: Option<Position>,
    /// The right loudspeaker alone; its Y is negative
    #[arg(long, value_name = "X,Y[,Z]", value_parser = position, allow_hyphen_values = true)]
    right: Option<Position>,
    /// What hears the loudspeakers [default: what suits --recording, or else sphere]
    #[arg(long, ignore_case = true)]
    head: Option<Head>,
    /// The diameter of the sphere, in metres
    #[arg(long, value_name = "M", default_value_t = Dipole::DIAMETER, value_parser = among(Dipole::DIAMETER_RANGE))]
    diameter: f64,
    /// An HRTF from a SOFA file
    #[arg(long, value_name = "FILE", conflicts_with = "head")]
    sofa: Option<PathBuf>,
    /// Exchange left and right in an HRTF that has them the wrong way round
    #[arg(long, requires = "sofa")]
    mirror_hrtf: bool,
    /// Measurements in place of all the above: the left and the right loudspeaker at the two ears,
    /// or one file
    #[arg(long, value_name = "FILE", num_args = 1..=2, conflicts_with_all = ["head", "sofa", "left", "right"])]
    plant: Vec<PathBuf>,
    /// What a single binaural file holds [default: as it is marked, or as it sounds]
    #[arg(long, ignore_case = true)]
    packing: Option<Layout>,
    /// How much of --plant counts, from its onset [default: 6 in a room, 60 if anechoic]
    #[arg(long, value_name = "MS", value_parser = among(Pair::WINDOW_RANGE))]
    window: Option<f64>,
    /// How the input was recorded
    #[arg(long, ignore_case = true)]
    recording: Option<Recording>,
    /// From plain stereo (0) to full cancellation [default: 100]
    #[arg(long, value_name = "PERCENT", value_parser = among(0.0..=100.0))]
    amount: Option<f64>,
    /// How the cross-talk is inverted [default: flat]
    #[arg(long, ignore_case = true)]
    design: Option<Inversion>,
    /// With flat: the most gain of any filter, over that of plain stereo [default: 19]
    #[arg(long, value_name = "DB", value_parser = among(Options::BOOST_DB))]
    max_boost: Option<f64>,
    /// With kirkeby: ε within the band
    #[arg(long, value_name = "E", default_value_t = Options::default().epsilon_inside, value_parser = among(Options::EPSILON))]
    epsilon: f64,
    /// With kirkeby: ε outside the band
    #[arg(long, value_name = "E", default_value_t = Options::default().epsilon_outside, value_parser = among(Options::EPSILON))]
    epsilon_outside: f64,
    /// The lower limit of the band in which cross-talk is cancelled [default: 80]
    #[arg(long, value_name = "HZ", value_parser = among(Options::LOW_HZ))]
    from: Option<f64>,
    /// Its upper limit [default: 16000]
    #[arg(long, value_name = "HZ", value_parser = among(Options::HIGH_HZ))]
    to: Option<f64>,
    /// The length of the filters. The latency is half of it [default: 4096]
    #[arg(long, value_name = "N", value_parser = count(Options::TAPS))]
    taps: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Head {
    /// A rigid sphere
    Sphere,
    /// The MIT KEMAR dummy head
    Kemar,
    /// Two cardioids, 170 mm and 110° apart
    Ortf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Layout {
    /// The left loudspeaker, of which the right is the mirror image
    Symmetric,
    /// The left loudspeaker and then the right, as Aurora and the Sweep write them
    Packed,
}

#[derive(Clone, Copy, ValueEnum)]
enum Recording {
    /// With a dummy head
    Binaural,
    /// With a sphere microphone
    Sphere,
    /// With an ORTF pair
    Ortf,
    /// With a coincident pair or pan pots: nothing is cancelled below 200 Hz, and all above 1 kHz
    Coincident,
}

#[derive(Clone, Copy, ValueEnum)]
enum Inversion {
    /// Flat at the ears, with the most separation that the boost allows
    Flat,
    /// Kirkeby's regularised inverse
    Kirkeby,
}

impl DipoleOptions {
    /// What the options make of `start`.
    pub fn dipole(&self, start: Dipole) -> Result<Dipole> {
        let mut dipole =
            Dipole { diameter: self.diameter, options: self.options(start.options), ..start };
        let even = Placement::new(self.spacing, self.distance, Side::Front);
        dipole.pair.placement = Placement {
            left: self.left.unwrap_or(even.left),
            right: self.right.unwrap_or(even.right),
        };
        dipole.pair.window = self.window.map_or(Window::Automatic, Window::Milliseconds);
        if let Some(measurement) = self.read(&self.plant)? {
            dipole.pair.measure(measurement);
        }
        if let Some(recording) = self.recording {
            dipole.suit(match recording {
                Recording::Binaural => crosstalk::Recording::Binaural,
                Recording::Sphere => crosstalk::Recording::Sphere,
                Recording::Ortf => crosstalk::Recording::Ortf,
                Recording::Coincident => crosstalk::Recording::Coincident,
            });
        }
        dipole.model = match self.head {
            Some(Head::Sphere) => Model::Sphere,
            Some(Head::Kemar) => Model::Kemar,
            Some(Head::Ortf) => Model::Ortf,
            None => dipole.model,
        };
        if let Some(path) = &self.sofa {
            let hrtf = Dipole::read_hrtf(path)?;
            dipole.use_hrtf(if self.mirror_hrtf { hrtf.mirrored() } else { hrtf });
        }
        Ok(dipole)
    }

    /// The measurement in none, one or two files.
    pub(super) fn read(&self, paths: &[PathBuf]) -> Result<Option<Brir>> {
        let packing = self.packing.map(|layout| match layout {
            Layout::Symmetric => Packing::Symmetric,
            Layout::Packed => Packing::Packed,
        });
        Ok(Some(match paths {
            [] => return Ok(None),
            [left, right] => Brir::Separate([Take::read(left)?, Take::read(right)?]),
            [both] => {
                let measurement = Brir::read(both, packing)?;
                let held = match measurement {
                    Brir::Packed(_) => "the left loudspeaker and then the right",
                    _ => "the left loudspeaker of a symmetric pair",
                };
                if packing.is_none() {
                    eprintln!("note: {} is read as {held}; see --packing.", both.display());
                }
                measurement
            }
            _ => bail!("A pair of loudspeakers has one or two files, not {}.", paths.len()),
        }))
    }

    fn options(&self, mut options: Options) -> Options {
        let method = self.design.map(|design| match design {
            Inversion::Flat => Method::Flat,
            Inversion::Kirkeby => Method::Kirkeby,
        });
        set(&mut options.method, method);
        set(&mut options.taps, self.taps);
        set(&mut options.amount, self.amount.map(|percent| percent / 100.0));
        set(&mut options.max_boost_db, self.max_boost);
        set(&mut options.low_hz, self.from);
        set(&mut options.high_hz, self.to);
        Options { epsilon_inside: self.epsilon, epsilon_outside: self.epsilon_outside, ..options }
    }
}

pub(super) fn spacing(text: &str) -> Result<f64, String> {
    among(Pair::SPACING_RANGE)(text)
}

pub(super) fn distance(text: &str) -> Result<f64, String> {
    among(Pair::DISTANCE_RANGE)(text)
}

fn position(text: &str) -> Result<Position, String> {
    let reach = *Pair::DISTANCE_RANGE.end();
    let metres = text.split(',').map(|part| among(-reach..=reach)(part.trim()));
    match metres.collect::<Result<Vec<_>, _>>()?[..] {
        [x, y] => Ok(Position { x, y, z: 0.0 }),
        [x, y, z] => Ok(Position { x, y, z }),
        _ => Err("give two or three numbers, such as 1.5,0.3".into()),
    }
}
