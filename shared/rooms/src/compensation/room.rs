//! The listening room, as typed or as measured.

use std::ops::RangeInclusive;

use periphon_dsp::{Signal, bands, level, within};
use periphon_measurement::acoustics::{self, Index, Options};
use serde::{Deserialize, Serialize};

/// Seconds for which the direct sound of a loudspeaker is taken to last, and by which its bass may
/// come before the onset.
const DIRECT: f64 = 0.005;
const LEAD: f64 = 0.001;

/// Why a listening room cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// A time is outside [`ListeningRoom::TIMES`].
    #[error("the listening room's time at {hz} Hz is {seconds} s; give one from 0 to 5 s")]
    Time {
        /// The octave.
        hz: f64,
        /// The time that was given.
        seconds: f64,
    },
    /// The ratio is outside [`ListeningRoom::DIRECT_DB`].
    #[error(
        "the listening room's direct-to-reverberant ratio is {0} dB; give one from -30 to 30 dB"
    )]
    Ratio(f64),
    /// The response could not be analysed.
    #[error(transparent)]
    ImpulseResponse(#[from] acoustics::Error),
    /// No octave of the response has a reverberation time.
    #[error("no octave of the response decays clear of its noise; measure again or type the times")]
    NoDecay,
}

/// The room in which the loudspeakers stand.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ListeningRoom {
    /// The reverberation time in seconds in each of [`Self::OCTAVES`]. Zero is anechoic.
    pub times: [f64; 8],
    /// The direct sound of one loudspeaker over its reverberation, at the listener, in dB.
    pub direct_db: f64,
    /// The same in each octave, which counts instead if it is known.
    pub direct_by_octave: Option<[f64; 8]>,
}

impl Default for ListeningRoom {
    fn default() -> Self {
        Self::uniform(0.4)
    }
}

impl ListeningRoom {
    /// The nominal centres in Hz. The outer octaves stand for all that lies beyond them.
    pub const OCTAVES: [f64; 8] = [63.0, 125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];
    /// The times that a room may have.
    pub const TIMES: RangeInclusive<f64> = 0.0..=5.0;
    /// The direct-to-reverberant ratios that a room may have.
    pub const DIRECT_DB: RangeInclusive<f64> = -30.0..=30.0;

    /// One time in all octaves, heard from about one and a half times the critical distance.
    pub fn uniform(seconds: f64) -> Self {
        Self { times: [seconds; 8], direct_db: -3.0, direct_by_octave: None }
    }

    /// The direct sound over the reverberation in each octave, in dB.
    pub fn ratios_db(&self) -> [f64; 8] {
        self.direct_by_octave.unwrap_or([self.direct_db; 8])
    }

    /// Measures the room from the first channel of a loudspeaker's response at the listener.
    ///
    /// An octave that is lost in noise takes the time of the nearest one that is not.
    pub fn from_response(response: &Signal) -> Result<Self, Error> {
        let analysis = acoustics::analyse(response, &Options::default())?;
        let measured = Self::OCTAVES.map(|hz| {
            let band = analysis.bands.iter().find(|band| band.hz == hz)?;
            band.get(Index::T30).or(band.get(Index::T20)).ok()
        });
        let mut times = [0.0; 8];
        for (octave, time) in times.iter_mut().enumerate() {
            let known = (0..measured.len()).filter(|&other| measured[other].is_some());
            let nearest = known.min_by_key(|other| other.abs_diff(octave));
            *time = nearest.and_then(|other| measured[other]).ok_or(Error::NoDecay)?;
        }

        // What comes after the first 30 dB of decay is little, and may be noise.
        let longest = times.into_iter().fold(DIRECT, f64::max);
        let pressure = response.channel(0);
        let rate = response.rate();
        let [start, split, end] = [-LEAD, DIRECT, DIRECT + longest / 2.0]
            .map(|time| (((analysis.onset + time) * rate) as usize).min(pressure.len()));
        // The parts are cut before they are filtered, since a low octave rings for longer than 5
        // ms.
        let [lowest, .., highest] = Self::OCTAVES;
        let [direct, reverberant] = [start..split, split..end].map(|part| {
            bands::band_energies(&pressure[part], rate, &bands::octaves(lowest, highest))
        });
        let ratio = |direct: f64, reverberant: f64| match direct > 0.0 {
            true => within(Self::DIRECT_DB, level::energy_to_db(direct / reverberant)),
            false => 0.0,
        };
        let ratios: [f64; 8] = std::array::from_fn(|at| ratio(direct[at], reverberant[at]));
        let direct_db = (ratios[3] + ratios[4]) / 2.0;
        let room = Self { times, direct_db, direct_by_octave: Some(ratios) };
        room.check().map(|()| room)
    }

    /// Refuses figures that no listening room has.
    pub(super) fn check(&self) -> Result<(), Error> {
        let mut octaves = Self::OCTAVES.into_iter().zip(self.times);
        if let Some((hz, seconds)) = octaves.find(|(_, seconds)| !Self::TIMES.contains(seconds)) {
            return Err(Error::Time { hz, seconds });
        }
        let stray = self.ratios_db().into_iter().find(|db| !Self::DIRECT_DB.contains(db));
        stray.map_or(Ok(()), |db| Err(Error::Ratio(db)))
    }
}
