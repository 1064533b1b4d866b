//! The audio and the responses that a command reads, and what is known of their channels.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use periphon_formats::audio::Reader;
use periphon_responses::{ImpulseResponse, marked_convention};
use periphon_spatial::{Convention, harmonics};

use crate::format::Format;

/// What is known of a file to be played.
pub struct Input {
    pub name: String,
    pub channels: usize,
    pub rate: f64,
    /// What the file says of its own convention, if anything. The inner `None` is "plain".
    pub marked: Option<Option<Convention>>,
    /// Whether that is only its form: four channels in CAF.
    is_presumed: bool,
}

impl Input {
    pub fn open(path: &Path) -> Result<(Self, Reader)> {
        let reader = Reader::open(path)?;
        let input = Self {
            name: path.display().to_string(),
            channels: reader.channels(),
            rate: reader.rate(),
            marked: marked_convention(reader.tags())
                .or(reader.tags().may_be_ambix.then_some(Some(Convention::AMBIX))),
            is_presumed: reader.tags().may_be_ambix && reader.channels() == 4,
        };
        Ok((input, reader))
    }

    /// The convention of a scene: as `declared`, or as marked, or else ambiX, which is said aloud.
    pub fn convention(&self, declared: Option<Convention>) -> Result<Convention> {
        if let Some(known) = declared.or(self.marked.flatten().filter(|_| !self.is_presumed)) {
            return Ok(known);
        }
        self.order(Convention::AMBIX)?;
        let name = &self.name;
        match self.marked {
            Some(None) => eprintln!(
                "warning: {name} is marked as plain channels, such as loudspeaker feeds, but is \
                 taken as ambiX. Confirm that with --format."
            ),
            _ => eprintln!("note: {name} is taken as ambiX. Say otherwise with --format."),
        }
        Ok(Convention::AMBIX)
    }

    /// The highest order that the file holds, read as a scene in `convention`.
    pub fn order(&self, convention: Convention) -> Result<usize> {
        let Self { name, channels, .. } = self;
        let Ok(components) = convention.channels(*channels) else {
            bail!(
                "{name} has {channels} channels, which is no scene in {convention}: that has 4, 9, \
                 16, … Name its convention with --format, or make a scene of it with `periphon encode`."
            );
        };
        let held = components.iter().map(|each| harmonics::order_of(each.acn)).max().unwrap_or(0);
        ensure!(held > 0, "{name} has one channel, which holds no directions; encode it first.");
        Ok(held)
    }
}

/// Takes the user's word for a response's convention, or else says what was guessed, and why.
pub fn settle_convention(response: &mut ImpulseResponse, declared: Option<Format>) {
    match (declared, &response.guess) {
        (Some(format), _) => response.declare(format.convention()),
        (None, Some(reason)) if response.audio.channels() > 1 => eprintln!(
            "note: guessing that {} is {}. {reason} Say otherwise with --ir-format or --ir-a-format.",
            response.name,
            response.convention.map_or("plain".into(), |guess| guess.to_string()),
        ),
        _ => {}
    }
}
