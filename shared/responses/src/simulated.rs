//! A room that is computed rather than measured, as the Convolver and the Auralizer store it.

use std::array::from_fn;
use std::path::Path;
use std::sync::Arc;

use periphon_dsp::Signal;
use periphon_formats::{energy_responses, file};
use periphon_recipe::{Error, Result, refuse};
use periphon_rooms::{
    energy_response::{BANDS, EnergyResponse},
    shoebox::{self, Room, Shoebox},
    synthesis::{Receiver, synthesise},
};
use serde::{Deserialize, Serialize};

/// A simulated room, with one source or with a left and a right one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Simulated {
    /// The name of the factory room that the shoebox started as.
    pub start: String,
    /// The room, unless any is imported.
    pub shoebox: Shoebox,
    /// Another program's results, for each source. They take the shoebox's place.
    pub imported: Vec<Imported>,
    /// The highest Ambisonic order to make.
    pub order: usize,
    /// Picks the noise of the tails.
    pub seed: u32,
}

/// One source's arrivals and echogram, from CSV files.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Imported {
    /// The name of the file of arrivals.
    pub arrivals: Option<String>,
    /// The name of the file of the echogram.
    pub echogram: Option<String>,
    /// What they hold.
    #[serde(rename = "history")]
    pub energy_response: Arc<EnergyResponse>,
}

impl Default for Simulated {
    fn default() -> Self {
        let (start, shoebox) = ("Concert hall".into(), Shoebox::default());
        Self { start, shoebox, imported: Vec::new(), order: 3, seed: 1 }
    }
}

impl Simulated {
    /// The most sources: left and right.
    pub const SOURCES: usize = 2;

    /// The factory room of this name, in any letter case and with hyphens or spaces.
    pub fn factory(name: &str) -> Result<Self> {
        let Some(room) = Room::named(name) else {
            let names: Vec<_> = shoebox::factory().iter().map(|room| room.name).collect();
            refuse!("There is no room called {name}; choose from {}.", names.join(", "));
        };
        Ok(Self { start: room.name.into(), shoebox: room.shoebox, ..Self::default() })
    }

    /// Changes to a factory room, keeping the order, the seed and a single source.
    pub fn start_from(&mut self, room: Room) {
        let is_stereo = self.shoebox.sources.len() > 1;
        (self.start, self.shoebox) = (room.name.into(), room.shoebox);
        self.imported.clear();
        self.set_stereo(is_stereo);
    }

    /// Merges the shoebox's sources into one between them, or parts one into a left and a right.
    pub fn set_stereo(&mut self, is_stereo: bool) {
        let Shoebox { size, surfaces, .. } = self.shoebox;
        self.shoebox.sources = match (&self.shoebox.sources[..], is_stereo) {
            (&[left, right, ..], false) => vec![from_fn(|axis| (left[axis] + right[axis]) / 2.0)],
            (&[[x, y, z]], true) => {
                let stage = Shoebox::staged(size, surfaces).sources;
                let half = (stage[0][1] - stage[1][1]) / 2.0;
                [half, -half].map(|aside| self.shoebox.inside([x, y + aside, z])).into()
            }
            _ => return,
        };
    }

    /// Reads a CSV file of arrivals or of an echogram into a source, or into a new one after the
    /// last. The source keeps its part of the other kind.
    pub fn import(&mut self, source: usize, path: &Path) -> Result<()> {
        let read = match energy_responses::holds_arrivals(path)? {
            true => {
                EnergyResponse { arrivals: energy_responses::read_arrivals(path)?, echogram: None }
            }
            false => EnergyResponse {
                arrivals: Vec::new(),
                echogram: Some(energy_responses::read_echogram(path)?),
            },
        };
        let name = file::name(path);
        let source = source.min(self.imported.len());
        self.imported.resize_with(self.imported.len().max(source + 1), Imported::default);
        let imported = &mut self.imported[source];
        let energy_response = Arc::make_mut(&mut imported.energy_response);
        match read.echogram {
            Some(echogram) => {
                (imported.echogram, energy_response.echogram) = (Some(name), Some(echogram))
            }
            None => (imported.arrivals, energy_response.arrivals) = (Some(name), read.arrivals),
        }
        Ok(())
    }

    /// Whether the shoebox is no longer the factory room that it started as.
    pub fn is_edited(&self) -> bool {
        let is_unchanged = |mut factory: Self| {
            factory.set_stereo(self.shoebox.sources.len() > 1);
            factory.shoebox == self.shoebox
        };
        !Self::factory(&self.start).is_ok_and(is_unchanged)
    }

    /// Such as "Church (simulated)".
    pub fn name(&self) -> String {
        let name = match self.imported.first() {
            Some(files) => files.arrivals.as_ref().or(files.echogram.as_ref()),
            None if self.is_edited() => return format!("{}, edited (simulated)", self.start),
            None => Some(&self.start),
        };
        format!("{} (simulated)", name.map_or("Room", String::as_str))
    }

    /// The factory room and the files that it comes from.
    pub fn names(&self) -> Vec<&str> {
        let files =
            self.imported.iter().flat_map(|each| each.arrivals.iter().chain(&each.echogram));
        files.chain([&self.start]).map(String::as_str).collect()
    }

    /// How many [`responses`](Self::responses) there are.
    pub fn sources(&self) -> usize {
        let count =
            if self.imported.is_empty() { self.shoebox.sources.len() } else { self.imported.len() };
        count.clamp(1, Self::SOURCES)
    }

    /// The volume in cubic metres, which imported rooms do not tell.
    pub fn volume(&self) -> Option<f64> {
        self.imported.is_empty().then(|| self.shoebox.volume())
    }

    /// The shoebox's reverberation time in each octave from 31.5 Hz, unless a room is imported.
    pub fn reverberation_times(&self) -> Option<[f64; BANDS]> {
        self.imported.is_empty().then(|| self.shoebox.reverberation_times())
    }

    /// What each source is called.
    pub fn source_names(&self) -> Vec<String> {
        let sides: &[_] = if self.sources() == 1 { &[""] } else { &[", left", ", right"] };
        sides.iter().map(|side| self.name() + side).collect()
    }

    /// An ambiX response of `order` for each source, left and then right.
    ///
    /// The caller passes [`order`](Self::order), or less if its channels hold less.
    pub fn responses(&self, rate: f64, order: usize) -> Result<Vec<Signal>> {
        let fault = |cause: &dyn std::error::Error| Error::of(self.name(), cause);
        let response = |source: usize| {
            let energy_response = match self.imported.get(source) {
                Some(imported) => Arc::clone(&imported.energy_response),
                None => self.shoebox.energy_response(source).map_err(|cause| fault(&cause))?.into(),
            };
            let seed = u64::from(self.seed) + ((source as u64) << 32);
            synthesise(&energy_response, &Receiver::Ambix(order), rate, seed)
                .map_err(|cause| fault(&cause))
        };
        (0..self.sources()).map(response).collect()
    }
}

#[cfg(test)]
mod tests {
    use periphon_dsp::level;
    use periphon_spatial::direct_sound;

    use super::*;

    const BANDS: &str = "31.5,63,125,250,500,1000,2000,4000,8000,16000";

    fn azimuths(room: &Simulated) -> Vec<f64> {
        let azimuth = |response| direct_sound::find(response).unwrap().direction.unwrap().azimuth();
        room.responses(48_000.0, 1).unwrap().iter().map(azimuth).map(f64::round).collect()
    }

    #[test]
    fn the_stage_is_25_degrees_to_each_side_and_a_single_source_is_in_front() {
        let mut room = Simulated::factory("chamber").unwrap();
        assert_eq!(azimuths(&room), [25.0, -25.0]);
        room.set_stereo(false);
        assert_eq!((azimuths(&room), room.name()), (vec![0.0], "Chamber (simulated)".into()));
        room.set_stereo(true);
        assert_eq!(azimuths(&room), [25.0, -25.0]);
    }

    #[test]
    fn the_two_tails_are_unrelated() {
        let responses = Simulated::factory("chamber").unwrap().responses(48_000.0, 0).unwrap();
        let [left, right] = [0, 1].map(|side| &responses[side].channel(0)[4800..24_000]);
        let scale = (level::energy(left) * level::energy(right)).sqrt();
        assert!(level::dot(left, right).abs() < 0.1 * scale);
    }

    #[test]
    fn a_room_says_when_it_is_edited_and_an_unknown_name_gets_the_list() {
        let mut room = Simulated::default();
        assert_eq!(room.name(), "Concert hall (simulated)");
        room.shoebox.size[0] = 30.0;
        assert_eq!(room.name(), "Concert hall, edited (simulated)");
        assert!(Simulated::factory("cave").unwrap_err().to_string().contains("Cathedral"));
    }

    #[test]
    fn imported_files_are_told_apart_and_stored_and_a_bad_one_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let mut room = Simulated::default();
        let mut import = |name: &str, text: String| {
            std::fs::write(folder.path().join(name), text).unwrap();
            room.import(0, &folder.path().join(name))
        };
        let (loud, soft) = (",1".repeat(10), ",0.001".repeat(10));
        import("tail.csv", format!("time,{BANDS}\n0.05{soft}\n0.1{soft}\n")).unwrap();
        import("early.csv", format!("time,x,y,z,{BANDS}\n0.01,0,1,0{loud}\n")).unwrap();
        let error = import("bad.csv", format!("time,x,y,z,{BANDS}\n0.01,0,one,0{loud}\n"));
        assert!(error.unwrap_err().to_string().contains("bad.csv"));

        let room: Simulated = serde_json::from_str(&serde_json::to_string(&room).unwrap()).unwrap();
        assert_eq!((azimuths(&room), room.name()), (vec![90.0], "early.csv (simulated)".into()));
        assert!(room.responses(48_000.0, 0).unwrap()[0].seconds() >= 0.15);
    }
}
