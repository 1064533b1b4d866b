//! Two loudspeakers as a pair of ears has measured them.

use std::path::Path;

use periphon_dsp::{FilterMatrix, Signal, decay, level, resample};
use periphon_formats::{audio, embedded::EmbeddedSignal, file, packed};
use periphon_recipe::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

/// A 2×2 measurement, of the loudspeakers that play or of a room to be heard through them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Brir {
    /// The left loudspeaker. The right one is its mirror image.
    Symmetric(Take),
    /// The left loudspeaker and then the right, each in half of the file.
    Packed(Take),
    /// The left and the right loudspeaker.
    Separate([Take; 2]),
}

/// A file whose channels are the left and the right ear.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Take {
    /// The name of the file.
    pub name: String,
    audio: EmbeddedSignal,
}

/// How a single file holds its loudspeakers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// See [`Brir::Symmetric`].
    Symmetric,
    /// See [`Brir::Packed`]. This is Aurora's layout, and the Sweep's.
    Packed,
}

/// An unmarked file is packed if the peak of each half is above this share of the other's, and the
/// end of the first half has fallen below this share of the second.
const SECOND_ARRIVAL: f64 = 0.1;

impl Take {
    /// A take that did not come from a file.
    pub fn new(name: &str, ears: &Signal) -> Result<Self> {
        if ears.channels() != 2 {
            refuse!(
                "{name} needs 2 channels, the left ear and the right, but has {}; use a binaural \
                 measurement.",
                ears.channels()
            );
        }
        if ears.peak() == 0.0 {
            refuse!("{name} holds only silence; check the wiring and measure again.");
        }
        Ok(Self { name: name.into(), audio: EmbeddedSignal::new(ears) })
    }

    /// Reads the file of one loudspeaker.
    pub fn read(path: &Path) -> Result<Self> {
        let (name, file) = (file::name(path), audio::read(path)?);
        if file.tags.packed_inputs.is_some_and(|inputs| inputs != 1) {
            refuse!("{name} holds more than one loudspeaker; give it alone.");
        }
        Self::new(&name, &file.signal)
    }

    fn ears(&self) -> Result<Signal> {
        periphon_responses::check_length(&self.name, &self.audio)?;
        Ok(self.audio.signal())
    }

    fn mirrored(&self) -> Result<Signal> {
        let ears = self.ears()?;
        Ok(Signal::new(ears.rate(), ears.into_channels().into_iter().rev().collect()))
    }

    fn halves(&self) -> Result<[Signal; 2]> {
        let matrix = packed::unpack(&self.ears()?, 2).map_err(|_| {
            Error::Settings(format!(
                "{} does not divide into two equal responses; give a file for each loudspeaker.",
                self.name
            ))
        })?;
        Ok([0, 1].map(|half| matrix.row(half)))
    }
}

impl Brir {
    /// Reads a single file. Without a `packing`, its marks decide, or else its sound.
    pub fn read(path: &Path, packing: Option<Packing>) -> Result<Self> {
        let (name, file) = (file::name(path), audio::read(path)?);
        let take = Take::new(&name, &file.signal)?;
        let found = match file.tags.packed_inputs {
            Some(2) => Packing::Packed,
            Some(1) => Packing::Symmetric,
            Some(_) => refuse!(
                "{name} is a matrix for another number of loudspeakers; measure a single pair."
            ),
            None if arrives_twice(&file.signal) => Packing::Packed,
            None => Packing::Symmetric,
        };
        Ok(Self::single(take, packing.unwrap_or(found)))
    }

    /// One file, read in the given way.
    pub fn single(take: Take, packing: Packing) -> Self {
        match packing {
            Packing::Symmetric => Self::Symmetric(take),
            Packing::Packed => Self::Packed(take),
        }
    }

    /// The only file, or the left loudspeaker's.
    pub fn first(&self) -> &Take {
        let (Self::Symmetric(first) | Self::Packed(first) | Self::Separate([first, _])) = self;
        first
    }

    /// The names of the files.
    pub fn name(&self) -> String {
        match self {
            Self::Separate([left, right]) => format!("{} and {}", left.name, right.name),
            _ => self.first().name.clone(),
        }
    }

    /// The left and the right loudspeaker, each at both ears.
    pub(super) fn loudspeakers(&self) -> Result<[Signal; 2]> {
        match self {
            Self::Symmetric(left) => Ok([left.ears()?, left.mirrored()?]),
            Self::Packed(both) => both.halves(),
            Self::Separate([left, right]) => Ok([left.ears()?, right.ears()?]),
        }
    }

    /// Why the responses may not be those of a left and a right loudspeaker at the two ears.
    pub fn doubt(&self) -> Option<String> {
        /// In seconds: half a metre of path.
        const MOST_APART: f64 = 0.0015;
        let pair = self.loudspeakers().ok()?;
        let onset = |side: usize, ear| {
            Some(decay::onset(pair[side].channel(ear))? as f64 / pair[side].rate())
        };
        let energy = |side: usize, ear| level::energy(pair[side].channel(ear));
        let is_crossed = |side: usize| {
            Some(
                onset(side, 1 - side)? <= onset(side, side)?
                    && energy(side, 1 - side) > 1.1 * energy(side, side),
            )
        };
        let name = |side: usize| {
            if let Self::Separate(takes) = self { takes[side].name.clone() } else { self.name() }
        };
        let apart = onset(1, 1)? - onset(0, 0)?;
        match [is_crossed(0)?, is_crossed(1)?] {
            [true, true] => Some(format!("In {}, each loudspeaker reaches the far ear first and louder. The ears, or the loudspeakers, are swapped.", self.name())),
            [left, right] if left || right => Some(format!("In {}, the {} loudspeaker reaches the far ear first and louder. Its ears may be swapped.", name(usize::from(right)), if left { "left" } else { "right" })),
            _ => (apart.abs() > MOST_APART).then(|| format!("In {}, one loudspeaker arrives {:.1} ms after the other. If they are equally far, the takes differ in latency and nothing will cancel; measure both in one take.", name(usize::from(apart > 0.0)), 1e3 * apart.abs())),
        }
    }

    /// The whole responses at `rate`, from the loudspeakers to the ears.
    pub(super) fn matrix(&self, rate: f64) -> Result<FilterMatrix> {
        let mut matrix = FilterMatrix::new(rate, 2, 2);
        for (loudspeaker, ears) in self.loudspeakers()?.iter().enumerate() {
            matrix.add_row(loudspeaker, 0, &resample::responses(ears, rate).with_channels(2));
        }
        Ok(matrix)
    }
}

/// Whether the sound dies away in the first half, and starts afresh in the second.
fn arrives_twice(ears: &Signal) -> bool {
    let frames = ears.frames();
    let peak = |from: usize, to: usize| {
        ears.iter().map(|ear| level::peak(&ear[from..to])).fold(0.0, f64::max)
    };
    let (first, second) = (peak(0, frames / 2), peak(frames / 2, frames));
    frames.is_multiple_of(2)
        && first.min(second) > SECOND_ARRIVAL * first.max(second)
        && peak(frames * 7 / 16, frames / 2) < SECOND_ARRIVAL * second
}
