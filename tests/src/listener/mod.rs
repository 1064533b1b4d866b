//! Judging sound as a listener would: at the ears of a head that the product was not designed for.
//!
//! Nothing here goes through the product's decoders or its built-in HRTF.

mod hall;
mod measures;
mod talkers;

use periphon_dsp::{FilterMatrix, PowerSpectrum, Signal, resample};
use periphon_formats::sofa;
use periphon_spatial::{Direction, hrtf::HrirSet, sphere};

use crate::data_dir;
pub use hall::PlaneWaves;
pub use measures::{band_levels_db, iacc, kurtosis, loudness, span, steepest_step_db, worst_jnd};
pub use talkers::{artefacts_db, ild_error_db};

/// A published head, at the level at which it hears a diffuse field from 200 Hz to 2 kHz unchanged.
pub struct Listener {
    /// What the manual calls it.
    pub name: &'static str,
    /// As it was published.
    pub hrtf: HrirSet,
    /// What brings it to that level.
    pub gain: f64,
}

impl Listener {
    /// The Neumann KU100 of the first SADIE database, whose tone is flat in a diffuse field.
    pub fn ku100() -> Self {
        Self::read("KU100", "more/heads/SADIE1_KU100_48k.sofa")
    }

    /// The KU100, and SONICOM's KEMAR with the small ears.
    pub fn all() -> [Self; 2] {
        [Self::ku100(), Self::read("SONICOM", "sofa/SONICOM_KEMAR_SmallEars_48k.sofa")]
    }

    fn read(name: &'static str, file: &str) -> Self {
        const DIRECTIONS: usize = 200;
        let hrtf = sofa::read(&data_dir().join(file)).unwrap_or_else(|error| panic!("{error}"));
        let mut power = PowerSpectrum::new(&[], hrtf.rate(), 2048);
        for from in sphere::grid(DIRECTIONS) {
            hrtf.towards(from).iter().for_each(|ear| power.add(ear, 0.5 / DIRECTIONS as f64));
        }
        Self { name, hrtf, gain: power.mean(200.0..2000.0).sqrt().recip() }
    }

    /// The two ears, when each channel of `sound` arrives as a plane wave from its direction.
    pub fn hears(&self, sound: &Signal, directions: impl IntoIterator<Item = Direction>) -> Signal {
        let mut ears = FilterMatrix::new(sound.rate(), sound.channels(), 2);
        for (channel, from) in (0..sound.channels()).zip(directions) {
            let responses = resample::responses(&self.hrtf.towards(from), sound.rate());
            ears.add_row(channel, 0, &responses.scaled(self.gain));
        }
        ears.apply(sound)
    }
}
