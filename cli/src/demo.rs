//! `periphon demo`: something to hear, and to try the other commands on, without a file.

use anyhow::Result;
use clap::Args;
use periphon_auralizer_recipe::{Auralizer, Hall, Track};
use periphon_formats::audio::{self, Tags};
use periphon_recipe::{Controls, render};
use periphon_responses::simulated::Simulated;
use periphon_rooms::music;

use crate::output::Output;
use crate::values::{room, room_help};

const RATE: f64 = 48_000.0;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    output: Output,
    #[arg(long, value_name = "NAME", default_value = "concert-hall", value_parser = room, help = room_help(""))]
    room: Box<Simulated>,
    /// Write the music alone, in mono
    #[arg(long, conflicts_with = "room")]
    dry: bool,
}

impl Options {
    pub fn run(&self) -> Result<()> {
        let mut sound = music::dry(RATE);
        if !self.dry {
            let hall = Hall::Simulated(self.room.clone());
            let (track, mono_from_middle) = (Track::Mono, true);
            let settings = Auralizer { hall, track, mono_from_middle, ..Auralizer::as_measured() };
            sound = render::signal(&settings, &Controls::of::<Auralizer>(), &sound)?;
        }
        Ok(audio::write(self.output.wav_path(), &sound, &Tags::default())?)
    }
}
