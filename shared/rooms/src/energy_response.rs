//! What a geometrical simulation knows of a room: energy in ten octaves, against time.

use periphon_dsp::bands::{self, Band};
use periphon_spatial::Direction;
use serde::{Deserialize, Serialize};

/// The octaves from 31.5 Hz to 16 kHz.
pub const BANDS: usize = 10;
/// The time in seconds by which a history must end.
pub const MAX_SECONDS: f64 = 60.0;
/// The most arrivals, and the most slots of an echogram.
pub const MAX_ROWS: usize = 1 << 20;
/// The greatest energy, which leaves any sum of arrivals finite as an `f32`.
pub const MAX_ENERGY: f64 = 1e24;

/// A linear energy for each of the [`octaves`]. A unit impulse has 1 in every band.
pub type Energies = [f64; BANDS];

/// The bands of a history, rising.
pub fn octaves() -> Vec<Band> {
    bands::octaves(31.5, 16_000.0)
}

/// One wavefront.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Arrival {
    /// In seconds.
    pub time: f64,
    /// Where it comes from.
    pub direction: Direction,
    /// What it carries.
    pub energies: Energies,
}

/// Sound without a direction, in equal slots of time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Echogram {
    /// The seconds at which the first slot starts.
    pub start: f64,
    /// The seconds that each slot lasts.
    pub step: f64,
    /// All the energy that arrives within each slot.
    pub slots: Vec<Energies>,
}

impl Echogram {
    /// The seconds at which a slot starts.
    pub fn time(&self, slot: usize) -> f64 {
        self.start + slot as f64 * self.step
    }

    /// The seconds at which the last slot ends.
    pub fn end(&self) -> f64 {
        self.time(self.slots.len())
    }

    /// The energy of one band between two times, if it is even within each slot.
    pub fn energy(&self, band: usize, from: f64, to: f64) -> f64 {
        let [from, to] = [from, to].map(|time| ((time - self.start) / self.step).max(0.0));
        let touched = from as usize..(to.ceil() as usize).min(self.slots.len());
        let overlap = |slot: f64| to.min(slot + 1.0) - from.max(slot);
        touched.map(|slot| overlap(slot as f64) * self.slots[slot][band]).sum()
    }
}

/// A room between one source and one listener. Either part may be missing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct EnergyResponse {
    /// The direct sound and the reflections, in any order.
    pub arrivals: Vec<Arrival>,
    /// The diffuse tail, which adds to the arrivals.
    pub echogram: Option<Echogram>,
}

/// Why a [`EnergyResponse`] cannot be used. Arrivals and slots are counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// No arrival and no slot has any energy.
    #[error("the room has no sound; give an arrival or an echogram with some energy")]
    Silent,
    /// There are more than [`MAX_ROWS`].
    #[error("the room has too many arrivals or slots; use at most {MAX_ROWS} of each")]
    TooLarge,
    /// This arrival has a time, a direction or an energy out of range.
    #[error(
        "arrival {0} is out of range; give it a direction, a time from 0 to {MAX_SECONDS} s and \
         energies from 0 to {MAX_ENERGY:e}"
    )]
    Arrival(usize),
    /// This slot has an energy out of range.
    #[error("slot {0} of the echogram is out of range; give energies from 0 to {MAX_ENERGY:e}")]
    Slot(usize),
    /// The echogram's start or step is out of range.
    #[error("the echogram's times are out of range; make them rise within 0 to {MAX_SECONDS} s")]
    Times,
}

impl EnergyResponse {
    /// Whether it has some sound, and every number is in range.
    pub fn check(&self) -> Result<(), Error> {
        let in_range =
            |energies: &Energies| energies.iter().all(|energy| (0.0..=MAX_ENERGY).contains(energy));
        let is_sound = |arrival: &Arrival| {
            (0.0..=MAX_SECONDS).contains(&arrival.time)
                && Direction::from_vector(arrival.direction.vector()).is_some()
                && in_range(&arrival.energies)
        };
        if self.arrivals.len().max(self.slots().len()) > MAX_ROWS {
            return Err(Error::TooLarge);
        }
        if let Some(index) = self.arrivals.iter().position(|arrival| !is_sound(arrival)) {
            return Err(Error::Arrival(index + 1));
        }
        if let Some(index) = self.slots().iter().position(|slot| !in_range(slot)) {
            return Err(Error::Slot(index + 1));
        }
        let is_timely = |tail: &Echogram| {
            let last = tail.time(tail.slots.len().saturating_sub(1));
            tail.start >= 0.0 && (1e-9..=MAX_SECONDS).contains(&tail.step) && last <= MAX_SECONDS
        };
        if !self.echogram.iter().all(is_timely) {
            return Err(Error::Times);
        }
        if self.total() == [0.0; BANDS] { Err(Error::Silent) } else { Ok(()) }
    }

    /// The time of the last arrival or the end of the echogram, whichever is later.
    pub fn seconds(&self) -> f64 {
        let times = self.arrivals.iter().map(|arrival| arrival.time);
        times.chain(self.echogram.iter().map(Echogram::end)).fold(0.0, f64::max)
    }

    /// All the energy of each band.
    pub fn total(&self) -> Energies {
        let rows = || self.arrivals.iter().map(|arrival| &arrival.energies).chain(self.slots());
        std::array::from_fn(|band| rows().map(|row| row[band]).sum())
    }

    fn slots(&self) -> &[Energies] {
        self.echogram.as_ref().map_or(&[], |echogram| &echogram.slots)
    }
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Unchecked {
    arrivals: Vec<Arrival>,
    echogram: Option<Echogram>,
}

impl TryFrom<Unchecked> for EnergyResponse {
    type Error = Error;

    fn try_from(Unchecked { arrivals, echogram }: Unchecked) -> Result<Self, Error> {
        let energy_response = Self { arrivals, echogram };
        // Settings may hold an empty history, and must still load.
        match energy_response.check() {
            Ok(()) | Err(Error::Silent) => Ok(energy_response),
            Err(error) => Err(error),
        }
    }
}
