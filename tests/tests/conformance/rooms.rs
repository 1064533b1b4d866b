//! The published rooms, with the convention that each really has.

use periphon_dsp::Signal;
use periphon_spatial::{Convention, Normalisation};
use periphon_tests::{data_dir, read};

pub struct Room {
    pub name: &'static str,
    files: &'static [&'static str],
    convention: Convention,
}

pub const fn room(
    name: &'static str,
    files: &'static [&'static str],
    convention: Convention,
) -> Room {
    Room { name, files, convention }
}

const WXYZ_SN3D: Convention = Convention { normalisation: Normalisation::Sn3d, ..Convention::FUMA };
pub const ROOMS: [Room; 9] = [
    room("Maes Howe", &["maes_howe_48k.wav"], Convention::FUMA),
    room("Central Hall", &["central_hall_york_96k.wav"], Convention::FUMA),
    room("Dixon", &["dixon_studio_theatre_48k.wav"], Convention::FUMA),
    room("St Margaret's", &["st_margarets_church_44k.wav"], Convention::FUMA),
    room("Jack Lyons", &["jack_lyons_hall_96k.wav"], WXYZ_SN3D),
    room("Rymer", &["rymer_auditorium_96k.wav"], Convention::FUMA),
    room("Aalto, single slope", &["aalto_singleslope_ambix_48k.wav"], Convention::AMBIX),
    room("Aalto, double slope", &["aalto_doubleslope_order4_ambix_48k.wav"], Convention::AMBIX),
    room("JSAmbisonics room 2", &["room_2_01-08ch.wav", "room_2_09-16ch.wav"], Convention::N3D),
];

impl Room {
    pub fn ambix(&self) -> Signal {
        let folder = data_dir().join("rooms");
        let parts: Vec<_> = self.files.iter().map(|file| read(&folder.join(file))).collect();
        let stored: Vec<_> = parts.iter().flat_map(Signal::iter).collect();
        let mut channels = vec![Vec::new(); stored.len()];
        for (samples, component) in
            stored.iter().zip(self.convention.channels(stored.len()).unwrap())
        {
            channels[component.acn] = samples.iter().map(|x| x * component.to_sn3d).collect();
        }
        Signal::new(parts[0].rate(), channels)
    }
}
