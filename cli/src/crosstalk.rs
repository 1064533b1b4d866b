//! `periphon crosstalk`.

mod dipole;

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use periphon_crosstalk_recipe::{Crosstalk, Dipole, GAIN, PLAIN, REAR, RearFeed, Warping};
use periphon_recipe::Controls;
use periphon_spatial::crosstalk::{Placement, Side};

pub use self::dipole::DipoleOptions;
use self::dipole::{distance, spacing};
use crate::{
    input::Input,
    play::Play,
    start::{Plan, Start},
    values::{among, count, within},
};

#[derive(Args)]
pub struct Command {
    #[command(flatten)]
    play: Play<Options>,
    /// Also save the filters, at IN's rate: as X.conf, or else as a packed WAV
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
}

impl Command {
    pub fn run(&self) -> Result<()> {
        let design = self.play.play()?.design;
        match design.report.reduction.take_db() {
            db if db >= 0.05 => eprintln!("note: the limiter took off up to {db:.1} dB."),
            _ => {}
        }
        Ok(self.export.iter().try_for_each(|path| design.report.export(path))?)
    }
}

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    dipole: DipoleOptions,
    /// Invert a dummy head as it was measured, without its equalisation
    #[arg(long)]
    raw: bool,
    /// Hear the input in a room or car: binaural responses, laid out as for --plant
    #[arg(long, value_name = "FILE", num_args = 1..=2)]
    room: Vec<PathBuf>,
    /// Play warped filters of this many taps
    #[arg(long, value_name = "TAPS", value_parser = count(Warping::TAPS))]
    warped: Option<usize>,
    /// The warping of those filters
    #[arg(long, value_name = "L", requires = "warped", default_value_t = Warping::default().lambda, value_parser = among(Warping::LAMBDA))]
    lambda: f64,
    /// Drive a rear pair too, on outputs 3 and 4. A four-channel IN or any --rear option implies it
    #[arg(long)]
    dual: bool,
    /// Feed the rear pair from inputs 3 and 4, as a four-channel IN does
    #[arg(long)]
    quad: bool,
    /// The metres between the rear loudspeakers [default: as in front]
    #[arg(long, value_name = "M", value_parser = spacing)]
    rear_spacing: Option<f64>,
    /// The metres from the head to the middle of the rear pair [default: as in front]
    #[arg(long, value_name = "M", value_parser = distance)]
    rear_distance: Option<f64>,
    /// As --plant, for the rear pair
    #[arg(long, value_name = "FILE", num_args = 1..=2)]
    rear_plant: Vec<PathBuf>,
    /// As --room, for the rear pair
    #[arg(long, value_name = "FILE", num_args = 1..=2)]
    rear_room: Vec<PathBuf>,
    /// The level of the rear pair [default: 0]
    #[arg(long, value_name = "DB", value_parser = within(REAR))]
    rear_gain: Option<f64>,
    /// Play plain stereo, just as loud and as late, for comparing
    #[arg(long)]
    plain: bool,
    /// Keep the level of plain stereo at the ears, although the output may pass full scale
    #[arg(long)]
    no_headroom: bool,
    /// Turn the filters down so that full-scale music does not clip [default: without a preset]
    #[arg(long, conflicts_with_all = ["no_headroom", "limiter"])]
    headroom: bool,
    /// Keep the level of plain stereo, and stay under full scale with a limiter
    #[arg(long)]
    limiter: bool,
    /// The level of the output
    #[arg(long, value_name = "DB", default_value_t = GAIN.default, value_parser = within(GAIN))]
    gain: f64,
}

impl Plan for Options {
    type Recipe = Crosstalk;

    fn settings(&self, start: &mut Start<Crosstalk>, input: Option<&Input>) -> Result<Crosstalk> {
        let start = start.or(Crosstalk::full_band());
        let warping = self.warped.map(|taps| Warping { taps, lambda: self.lambda });
        let mut settings = Crosstalk {
            front: Dipole { raw_hrtf: self.raw, ..self.dipole.dipole(start.front)? },
            rear_feed: self.rear_feed(input),
            front_room: self.dipole.read(&self.room)?,
            rear_room: self.dipole.read(&self.rear_room)?,
            warping: warping.or(start.warping),
            headroom: self.headroom || start.headroom && !self.no_headroom && !self.limiter,
            limiter: self.limiter || start.limiter && !self.no_headroom && !self.headroom,
            ..start
        };
        settings.rear.placement = Placement::new(
            self.rear_spacing.unwrap_or(self.dipole.spacing),
            self.rear_distance.unwrap_or(self.dipole.distance),
            Side::Rear,
        );
        settings.rear.window = settings.front.pair.window;
        if let Some(measurement) = self.dipole.read(&self.rear_plant)? {
            settings.rear.measure(measurement);
        }
        Ok(settings)
    }

    fn set_parameters(&self, controls: &mut Controls) {
        controls.set(GAIN, self.gain);
        controls.set(PLAIN, f64::from(self.plain));
        controls.set(REAR, self.rear_gain.unwrap_or(REAR.default));
    }
}

impl Options {
    fn rear_feed(&self, input: Option<&Input>) -> RearFeed {
        let names_rear = self.rear_spacing.or(self.rear_distance).or(self.rear_gain).is_some()
            || !self.rear_plant.is_empty()
            || !self.rear_room.is_empty();
        match input {
            _ if self.quad => RearFeed::Separate,
            Some(input) if input.channels == 4 => RearFeed::Separate,
            Some(_) if !self.dual && !names_rear => RearFeed::Off,
            // A preset leaves it to the class that loads it.
            _ => RearFeed::Same,
        }
    }
}
