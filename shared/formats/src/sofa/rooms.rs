//! Room impulse responses in SOFA: any convention whose data is FIR.

use std::path::Path;

use periphon_dsp::Signal;
use serde::{Deserialize, Serialize};

use super::container::Container;
use super::delays::Delays;
use super::geometry;
use super::responses::Responses;
use crate::error::{Fault, InFile, contained};
use crate::{Result, limits};

/// One response among those of a file. Both count from 0, in the order of the file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Selection {
    /// A place and an orientation of the listener.
    pub position: usize,
    /// A source, or one of its emitters, as measured there.
    pub source: usize,
}

/// What there is to choose from, by coordinates.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Catalogue {
    /// What was read.
    pub selection: Selection,
    /// All positions.
    pub positions: Vec<String>,
    /// The sources at the selected one.
    pub sources: Vec<String>,
}

/// One response of a room.
#[derive(Debug, Clone, PartialEq)]
pub struct Room {
    /// A channel for each receiver, with `Data.Delay` applied.
    pub signal: Signal,
    /// Whether the receivers are spherical harmonics, and so in ACN order. SOFA gives no normalisation.
    pub is_harmonics: bool,
    /// The other responses.
    pub catalogue: Catalogue,
}

/// Reads one source at one position.
pub fn read_room(path: &Path, selection: Selection) -> Result<Room> {
    let bytes = limits::read_file(path, limits::MAX_SOFA_BYTES).in_file(path)?;
    contained(|| room(&Container::parse(bytes)?, selection)).in_file(path)
}

fn room(file: &Container, selection: Selection) -> Result<Room, Fault> {
    let responses = Responses::read(file)?;
    let Responses { measurements, receivers, emitters, .. } = responses;
    limits::check_channels(receivers)?;
    limits::check_head(measurements.saturating_mul(emitters), 1)?;

    let poses = geometry::listener_labels(file, measurements)?;
    let mut seen = std::collections::HashSet::new();
    let positions = Vec::from_iter(poses.iter().filter(|pose| seen.insert(*pose)).cloned());
    let pose = chosen(&positions, selection.position, "position")?;
    let here = (0..measurements).filter(|&index| poses[index] == *pose);
    let pairs = Vec::from_iter(here.flat_map(|index| (0..emitters).map(move |it| (index, it))));
    let &(measurement, emitter) = chosen(&pairs, selection.source, "source")?;
    let places = geometry::source_labels(file, measurements)?;
    let sources = pairs.iter().map(|&(index, emitter)| match emitters {
        1 => places[index].clone(),
        _ => format!("emitter {} at {}", emitter + 1, places[index]),
    });

    let delays = Delays::read(file, &responses)?;
    limits::check_samples(receivers, responses.frames.saturating_add(delays.longest()) as u64)?;
    let channel = |receiver| {
        let index = [measurement, receiver, emitter];
        let mut samples = responses.get(index);
        // Shorter responses are padded with NaN.
        while samples.pop_if(|sample| sample.is_nan()).is_some() {}
        delays.apply(index, &samples)
    };
    let signal = Signal::new(responses.rate(measurement)?, (0..receivers).map(channel).collect());
    if !signal.iter().flatten().all(|&sample| limits::is_playable(sample)) {
        return Err(Fault::new(
            "this response holds values that are not numbers",
            "choose another",
        ));
    }
    let kind = file.optional("ReceiverPosition")?.and_then(|receivers| receivers.coordinates);
    Ok(Room {
        signal,
        is_harmonics: kind.is_some_and(|kind| kind.to_lowercase().contains("harmonics")),
        catalogue: Catalogue { selection, sources: sources.collect(), positions },
    })
}

fn chosen<'a, T>(all: &'a [T], index: usize, noun: &str) -> Result<&'a T, Fault> {
    all.get(index).ok_or_else(|| {
        Fault::new(
            format!("there is no {noun} {}", index + 1),
            format!("choose from 1 to {}", all.len()),
        )
    })
}
