//! The direct sound and the main early reflections of a B-format response, after Espitia Hurtado,
//! Polack and Warusfel, §2.2.

mod field;
mod mixing;
mod peaks;
#[cfg(test)]
pub(crate) mod tests;

use std::ops::Range;

use periphon_dsp::{Signal, level, to_frames};
use periphon_spatial::{Direction, Rotation, direct_sound};
use serde::{Deserialize, Serialize};

use field::Field;
pub use mixing::Mixing;

/// Seconds either side of the mixing time over which the diffuse level is measured.
const DIFFUSE_REACH: f64 = 0.01;
/// The lowest threshold against the direct sound, for responses that have no diffuse tail.
const LOWEST_THRESHOLD_DB: f64 = -40.0;
/// Where the curves stop falling.
const FLOOR_DB: f64 = -120.0;

/// What counts as a reflection.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Options {
    /// How far above the diffuse level it must rise.
    pub threshold_db: f64,
    /// When reflections give way to reverberation.
    pub mixing: Mixing,
}

impl Default for Options {
    fn default() -> Self {
        Self { threshold_db: 10.0, mixing: Mixing::Estimated }
    }
}

/// The direct sound, or one reflection.
#[derive(Debug, Clone, PartialEq)]
pub struct Arrival {
    /// When it peaks, in seconds from the start of the response.
    pub time: f64,
    /// Its peak against the direct sound's.
    pub level_db: f64,
    /// Where it comes from.
    pub direction: Direction,
    /// 0 for a plane wave, and 1 where no energy flows.
    pub diffuseness: f64,
    /// The frames that belong to it. No two arrivals share one.
    pub span: Range<usize>,
}

/// The early part of a response, taken apart.
#[derive(Debug, Clone, PartialEq)]
pub struct Reflectogram {
    /// In order of time, so the direct sound is first.
    pub arrivals: Vec<Arrival>,
    /// Whether the direct sound stands clear of what follows, so that its direction can be trusted.
    pub is_clear: bool,
    /// In seconds after the direct sound.
    pub mixing_time: f64,
    /// The level that a reflection must exceed, against the direct sound.
    pub threshold_db: f64,
    /// The smoothed intensity against the direct sound, for each frame from the start of the
    /// response until somewhat after the mixing time.
    pub energy_db: Vec<f64>,
    /// The response's frames per second.
    pub rate: f64,
}

/// Why a response cannot be taken apart.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// It is not B-format.
    #[error("finding reflections needs 4 channels, but the response has {0}; load a B-format one")]
    TooFewChannels(usize),
    /// X, Y and Z are copies of each other, or silent.
    #[error("the response's channels are identical and hold no directions; load a B-format one")]
    IdenticalChannels,
    /// A sample is NaN or infinite.
    #[error("the response holds samples that are not numbers; export it again")]
    NotFinite,
    /// It is silent, or begins as reverberation.
    #[error("the response has no clear direct sound; choose one measured in sight of the source")]
    NoDirectSound,
}

/// Finds the arrivals in the first order of an ambiX response.
pub fn find(response: &Signal, options: &Options) -> Result<Reflectogram, Error> {
    let found = find_any(response, options)?;
    if found.is_clear { Ok(found) } else { Err(Error::NoDirectSound) }
}

/// As [`find`], but the first sound counts as the direct one however little it stands out.
pub fn find_any(response: &Signal, options: &Options) -> Result<Reflectogram, Error> {
    check(response)?;
    let rate = response.rate();
    let direct = direct_sound::find(response).ok_or(Error::NoDirectSound)?;
    let mixing_time = options.mixing.seconds(&response.channel(0)[direct.peak..], rate);
    let mixed = direct.peak + frames(mixing_time, rate);
    let field = Field::new(response, mixed + frames(0.25 * mixing_time + 0.03, rate));
    let envelope = field.envelope();
    let first = peaks::direct(&envelope, &direct, rate).ok_or(Error::NoDirectSound)?;
    let against_direct = |value: f64| level::energy_to_db(value / envelope[first]).max(FLOOR_DB);

    let reach = frames(DIFFUSE_REACH, rate);
    let around = mixed.saturating_sub(reach).max(direct.end)..mixed + reach;
    // A mean would count the strong reflections there as diffuse sound.
    let diffuse_db = against_direct(peaks::median(&envelope, around));
    let threshold_db = (diffuse_db + options.threshold_db).max(LOWEST_THRESHOLD_DB);

    let energy_db: Vec<f64> = envelope.iter().map(|&value| against_direct(value)).collect();
    let peaks = peaks::above(threshold_db, &energy_db, first..mixed, rate);
    let spans = peaks::spans(&peaks, &energy_db, &direct, rate);
    let arrival = |(&peak, span): (&usize, Range<usize>)| {
        let flow = field.flow(peak, &span)?;
        let (time, level_db) = (peak as f64 / rate, energy_db[peak]);
        let (direction, diffuseness) = (flow.direction, flow.diffuseness);
        Some(Arrival { time, level_db, direction, diffuseness, span })
    };
    let mut found = peaks.iter().zip(spans).map(arrival);
    let mut arrivals = vec![found.next().flatten().ok_or(Error::NoDirectSound)?];
    arrivals.extend(found.flatten());
    let is_clear = peaks::is_clear(&envelope, &direct, first, rate);
    Ok(Reflectogram { arrivals, is_clear, mixing_time, threshold_db, energy_db, rate })
}

impl Reflectogram {
    /// The rotation that brings the direct sound straight ahead without rolling the hall.
    pub fn turn_to_front(&self) -> Rotation {
        Rotation::to_front(
            self.arrivals.first().map_or(Direction::FRONT, |direct| direct.direction),
        )
    }

    /// The reflectogram of the response after [`crate::render::rotate`].
    pub fn rotated(mut self, rotation: Rotation) -> Self {
        self.arrivals.iter_mut().for_each(|each| each.direction = rotation.apply(each.direction));
        self
    }
}

fn check(response: &Signal) -> Result<(), Error> {
    if response.channels() < 4 {
        return Err(Error::TooFewChannels(response.channels()));
    }
    let energies = [0, 1, 2, 3].map(|acn| level::energy(response.channel(acn)));
    if !energies.iter().all(|energy| energy.is_finite()) {
        return Err(Error::NotFinite);
    }
    let (pressure, velocity) = (energies[0], energies[1..].iter().sum::<f64>());
    let copies_y = |acn: usize| {
        let shared = level::dot(response.channel(1), response.channel(acn));
        energies[1] + energies[acn] - 2.0 * shared <= 1e-6 * pressure
    };
    // A lone plane wave along the diagonal has equal X, Y and Z too.
    let is_plane_wave = (velocity - pressure).abs() <= 0.01 * pressure;
    if copies_y(2) && copies_y(3) && !is_plane_wave {
        return Err(Error::IdenticalChannels);
    }
    Ok(())
}

/// The nearest count of frames, and at least one.
pub(crate) fn frames(seconds: f64, rate: f64) -> usize {
    to_frames(seconds, rate).max(1)
}
