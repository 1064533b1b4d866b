//! Rigs, heads and shelf files, on their way into the settings.

use std::path::Path;

use periphon_formats::{
    embedded::EmbeddedHead,
    rig::{self, RigFile},
    shelf, sofa,
};
use periphon_recipe::Result;
use periphon_spatial::{Rig, rigs};

use super::{Curves, Decoder, Trims};

/// What a scene can be played on.
pub enum Layout {
    /// Headphones, through the head that the settings have.
    Headphones,
    /// Headphones, through this head.
    Head(EmbeddedHead),
    /// Loudspeakers for which Periphon designs the decoder.
    Rig(Rig),
    /// Loudspeakers from a file, perhaps with matrices and options.
    File(Box<RigFile>),
}

impl Layout {
    /// `headphones`, or a built-in rig.
    pub fn named(name: &str) -> Option<Self> {
        match name.eq_ignore_ascii_case("headphones") {
            true => Some(Self::Headphones),
            false => rigs::named(name).map(Self::Rig),
        }
    }

    /// Reads an AmbDec or IEM file.
    pub fn read_rig(path: &Path) -> Result<Self> {
        Ok(Self::File(rig::read(path)?.into()))
    }

    /// Reads a SOFA file.
    pub fn read_head(path: &Path) -> Result<Self> {
        Ok(Self::Head(EmbeddedHead::new(&sofa::read(path)?)))
    }
}

impl Decoder {
    /// Plays on `layout`, and drops what belonged to the rig before.
    pub fn play_on(&mut self, layout: Layout) {
        self.headphones = matches!(layout, Layout::Headphones | Layout::Head(_));
        match layout {
            Layout::Headphones => {}
            Layout::Head(head) => self.head = Some(head),
            Layout::Rig(rig) => {
                (self.rig, self.published, self.attempt) = (rig, None, None);
                self.method.take_if(|method| *method == super::Method::File);
                self.trims = Trims { crossover: self.trims.crossover, ..Trims::default() };
            }
            Layout::File(file) => {
                let RigFile { rig, published, delay, level, near_field, calibration } = *file;
                self.play_on(Layout::Rig(rig));
                self.method.take_if(|_| published.is_some());
                (self.published, self.near_field) = (published, near_field);
                (self.trims.delay, self.trims.level) = (delay, level);
                if calibration.is_some() {
                    // For comparing: a file with a matrix would leave the distances alone.
                    self.trims =
                        Trims { calibration, delay: true, level: true, ..self.trims.clone() };
                }
            }
        }
    }

    /// Takes the curves that give a shelf file's gains on this rig.
    pub fn use_shelf(&mut self, gains: &shelf::Gains) {
        self.curves =
            Some(Curves::from_gains(gains, self.rig.loudspeakers.len(), self.rig.dimensions()));
    }
}
