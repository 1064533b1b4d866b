//! A rectangular room: image sources for the first reflections, and statistics for the rest.

mod air;
mod images;
mod rooms;
mod surfaces;
#[cfg(test)]
mod tests;

use std::array::from_fn;
use std::f64::consts::{LN_10, PI};
use std::ops::RangeInclusive;

use periphon_dsp::window;
use periphon_spatial::{Direction, SPEED_OF_SOUND};
use serde::{Deserialize, Serialize};

use self::images::Image;
pub use self::rooms::{Room, factory};
pub use self::surfaces::{Material, Surfaces};
use crate::energy_response::{self, Arrival, BANDS, Echogram, Energies, EnergyResponse};

/// Later reflections come too thick to be told apart, and would ring as no real room does.
const IMAGES: usize = 100;
/// The seconds of each slot of the tail.
const STEP: f64 = 0.002;
/// The bounces of the reflection that follows the direct sound at once.
const OFF_THE_FLOOR: [[i32; 2]; 3] = [[0, 0], [0, 0], [1, 0]];
/// The seconds in which the tail builds up, and within which it makes up for its late start.
const BUILD_UP: f64 = 0.01;
const MAKE_UP: f64 = 0.3;
/// The natural logarithm of 60 dB of energy.
const SIXTY_DB: f64 = 6.0 * LN_10;

/// A room, its sources and its listener. Points are metres from the back right corner of the floor:
/// x to the front, y to the left and z up. Those outside the room count as just inside it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Shoebox {
    /// Length, width and height, each within [`Self::SIZE`].
    pub size: [f64; 3],
    /// What it is made of.
    pub surfaces: Surfaces,
    /// The share of each reflection, from 0 to 1, that furniture, columns and ornament scatter, on
    /// top of what the materials do.
    pub diffusion: f64,
    /// The relative humidity in per cent, or `None` for air that absorbs nothing.
    pub humidity: Option<f64>,
    /// Omnidirectional sources. A stereo stage has the left one first.
    pub sources: Vec<[f64; 3]>,
    /// Where the receiver is.
    pub listener: [f64; 3],
    /// The degrees by which the listener is turned to the left of the front wall.
    pub heading: f64,
    /// Where a history's time starts.
    pub origin: Origin,
    /// How loud a history is.
    pub level: Level,
}

/// The moment that is time zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    /// The direct sound arrives, so that the room delays nothing.
    #[default]
    Direct,
    /// The source sounds.
    Emission,
}

/// The gain of a history.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    /// Unit energy at 500 Hz and 1 kHz, so that any room and seat is about as loud as dry sound.
    #[default]
    Matched,
    /// That of a source which gives a unit impulse at one metre.
    Physical,
}

/// Why a [`Shoebox`] cannot be simulated.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Error {
    /// A side has this length.
    #[error("the room has a side of {0} m; give each from 1 to 200 m")]
    Size(f64),
    /// This setting is out of its range.
    #[error("the room's {0} is out of range; give {1}")]
    Range(&'static str, &'static str),
    /// There is no source with this index.
    #[error("the room has no source {}; add one, or choose another", .0.saturating_add(1))]
    Source(usize),
}

impl Shoebox {
    /// The metres that a side may have.
    pub const SIZE: RangeInclusive<f64> = 1.0..=200.0;
    /// The longest reverberation time in seconds. A room that would ring longer is damped to it.
    pub const LONGEST: f64 = 15.0;
    /// The metres that a point keeps from each surface, and the least that counts as a distance.
    pub const CLEARANCE: f64 = 0.1;

    /// Whether every setting is usable.
    pub fn check(&self) -> Result<(), Error> {
        if let Some(&side) = self.size.iter().find(|side| !Self::SIZE.contains(side)) {
            return Err(Error::Size(side));
        }
        let require =
            |holds: bool, name, range| holds.then_some(()).ok_or(Error::Range(name, range));
        let is_share = |share: f64| (0.0..=1.0).contains(&share);
        for material in self.surfaces.by_axis().as_flattened() {
            require(material.absorption().into_iter().all(is_share), "absorption", "0 to 1")?;
            require(material.scattering().into_iter().all(is_share), "scattering", "0 to 1")?;
        }
        require(is_share(self.diffusion), "diffusion", "0 to 1")?;
        require(self.humidity.is_none_or(|h| is_share(h / 100.0)), "humidity", "0 to 100%")?;
        require(self.heading.is_finite(), "heading", "an angle in degrees")?;
        let mut coordinates = self.sources.iter().flatten().chain(&self.listener);
        require(coordinates.all(|metres| metres.is_finite()), "source or listener", "metres")
    }

    /// In cubic metres.
    pub fn volume(&self) -> f64 {
        self.size.iter().product()
    }

    /// Where `point` counts as being.
    pub fn inside(&self, point: [f64; 3]) -> [f64; 3] {
        from_fn(|axis| point[axis].min(self.size[axis] - Self::CLEARANCE).max(Self::CLEARANCE))
    }

    /// In seconds, for each octave from 31.5 Hz, by Eyring (1930) with the air's absorption.
    pub fn reverberation_times(&self) -> [f64; BANDS] {
        let (kept, air) = (self.mean(reflected), self.air());
        from_fn(|band| {
            let per_metre = (1.0 / kept[band].min(1.0)).ln() / self.mean_free_path() + air[band];
            (SIXTY_DB / (SPEED_OF_SOUND * per_metre)).min(Self::LONGEST)
        })
    }

    /// What the listener gets from one of the [`sources`](Self::sources), in order of time.
    pub fn energy_response(&self, source: usize) -> Result<EnergyResponse, Error> {
        self.check()?;
        let source = *self.sources.get(source).ok_or(Error::Source(source))?;
        let (source, listener) = (self.inside(source), self.inside(self.listener));
        let images = images::nearest(IMAGES + 1, self.size, source, listener);
        let zero = if self.origin == Origin::Direct { images[0].distance } else { 0.0 };
        let mut arrivals = self.arrivals(&images[..IMAGES], zero);
        let mut echogram = self.tail(images[1].distance, images[IMAGES].distance, zero);
        let from_above = images[1..].iter().find(|image| image.bounces != OFF_THE_FLOOR);
        delay_onset(
            &mut echogram,
            (from_above.unwrap_or(&images[1]).distance - zero) / SPEED_OF_SOUND,
        );
        if self.level == Level::Matched {
            let early = arrivals.iter_mut().map(|arrival| &mut arrival.energies);
            let rows: Vec<_> = early.chain(&mut echogram.slots).collect();
            let middle: f64 = rows.iter().map(|row| (row[4] + row[5]) / 2.0).sum();
            rows.into_iter().flatten().for_each(|energy| *energy /= middle);
        }
        Ok(EnergyResponse { arrivals, echogram: Some(echogram) })
    }

    /// With time counted from when sound has travelled `zero` metres.
    fn arrivals(&self, images: &[Image], zero: f64) -> Vec<Arrival> {
        let mirrors = self.surfaces.by_axis().map(|pair| pair.map(|side| self.mirrored(&side)));
        let air = self.air();
        let (sine, cosine) = self.heading.to_radians().sin_cos();
        let arrival = |&Image { offset: [x, y, z], distance, bounces }: &Image| Arrival {
            time: (distance - zero) / SPEED_OF_SOUND,
            direction: Direction::from_vector([cosine * x + sine * y, cosine * y - sine * x, z])
                .unwrap_or(Direction::FRONT),
            energies: from_fn(|band| {
                let met = mirrors.as_flattened().iter().zip(bounces.as_flattened());
                let kept: f64 = met.map(|(mirror, &times)| mirror[band].powi(times)).product();
                kept * (-air[band] * distance).exp() / distance.max(Self::CLEARANCE).powi(2)
            }),
        };
        images.iter().map(arrival).filter(|arrival| arrival.energies != [0.0; BANDS]).collect()
    }

    /// The reflected energy that the images do not carry: what is scattered from the `first`
    /// reflection's path on, and everything from the `last` one's. Paths are in metres.
    ///
    /// Images fill space at one to a volume, so each metre of path brings 4π/V times the decay
    /// (Kuttruff 2009, chapter 4). That is what makes the two parts meet in level.
    fn tail(&self, first: f64, last: f64, zero: f64) -> Echogram {
        let times = self.reverberation_times();
        let (kept, mirrored) = (self.mean(reflected), self.mean(|side| self.mirrored(side)));
        let stride = STEP * SPEED_OF_SOUND;
        let slot = |slot: usize| {
            let path = first + (slot as f64 + 0.5) * stride;
            let bounces = (path / self.mean_free_path()).max(1.0);
            let with_images = ((last - path) / stride + 0.5).clamp(0.0, 1.0);
            from_fn(|band| {
                let specular = (mirrored[band] / kept[band].max(f64::MIN_POSITIVE)).powf(bounces);
                let decay = (-SIXTY_DB * path / SPEED_OF_SOUND / times[band]).exp();
                4.0 * PI * stride / self.volume() * decay * (1.0 - with_images * specular).max(0.0)
            })
        };
        // By then the slowest band has fallen by 72 dB.
        let seconds = 1.2 * times.into_iter().fold(0.0, f64::max);
        let slots = (0..((seconds / STEP) as usize).max(2)).map(slot).collect();
        Echogram { start: (first - zero) / SPEED_OF_SOUND, step: STEP, slots }
    }

    /// The share of the energy that leaves a surface in the mirror direction.
    fn mirrored(&self, material: &Material) -> Energies {
        let (kept, scattering) = (reflected(material), material.scattering());
        from_fn(|band| kept[band] * (1.0 - scattering[band]) * (1.0 - self.diffusion))
    }

    /// The mean of a coefficient over the surfaces, by area.
    fn mean(&self, coefficient: impl Fn(&Material) -> Energies) -> Energies {
        let pairs = self.surfaces.by_axis().map(|pair| pair.map(|side| coefficient(&side)));
        let share = |axis: usize| self.volume() / self.size[axis] / self.area();
        from_fn(|band| {
            (0..3).map(|axis| share(axis) * (pairs[axis][0][band] + pairs[axis][1][band])).sum()
        })
    }

    fn area(&self) -> f64 {
        self.size.iter().map(|side| 2.0 * self.volume() / side).sum()
    }

    fn mean_free_path(&self) -> f64 {
        4.0 * self.volume() / self.area()
    }

    /// The natural logarithm of the energy lost in a metre of air.
    fn air(&self) -> Energies {
        let octaves = energy_response::octaves();
        let db = |band: usize| self.humidity.map(|h| air::db_per_metre(octaves[band].centre(), h));
        from_fn(|band| db(band).unwrap_or(0.0) * LN_10 / 10.0)
    }
}

/// Leaves a gap until `onset`, in seconds, when the first wall or the ceiling is heard: there is no
/// dense sound before that in a real hall. What follows gets the energy, so the level stays.
fn delay_onset(tail: &mut Echogram, onset: f64) {
    let since = |slot: usize| tail.time(slot) + STEP / 2.0 - onset;
    let early = (0..tail.slots.len()).map(since).take_while(|&time| time < MAKE_UP);
    let shares: Vec<[f64; 2]> = early
        .map(|time| (window::rise(time / BUILD_UP), window::rise(1.0 - time / MAKE_UP)))
        .map(|(kept, extra)| [kept, kept * extra])
        .collect();
    for band in 0..BANDS {
        let sum = |share: fn(&[f64; 2]) -> f64| {
            tail.slots.iter().zip(&shares).map(|(slot, it)| slot[band] * share(it)).sum::<f64>()
        };
        let make_up = sum(|[kept, _]| 1.0 - kept) / sum(|[_, extra]| *extra);
        if make_up.is_finite() {
            for (slot, [kept, extra]) in tail.slots.iter_mut().zip(&shares) {
                slot[band] *= kept + make_up * extra;
            }
        }
    }
}

fn reflected(material: &Material) -> Energies {
    material.absorption().map(|absorption| 1.0 - absorption)
}
