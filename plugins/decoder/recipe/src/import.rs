//! Layouts, heads and shelf files, on their way into the settings.

use std::path::Path;

use periphon_formats::{
    embedded::EmbeddedHrirSet,
    shelf, sofa,
    speaker_layout::{self, SpeakerLayoutFile},
};
use periphon_recipe::Result;
use periphon_spatial::{SpeakerLayout, speaker_layouts};

use super::{Curves, Decoder, SpeakerAlignment};

/// What a scene can be played on.
pub enum Layout {
    /// Headphones, through the head that the settings have.
    Headphones,
    /// Headphones, through this head.
    HrirSet(EmbeddedHrirSet),
    /// Loudspeakers for which Periphon designs the decoder.
    SpeakerLayout(SpeakerLayout),
    /// Loudspeakers from a file, perhaps with matrices and options.
    File(Box<SpeakerLayoutFile>),
}

impl Layout {
    /// `headphones`, or a built-in layout.
    pub fn named(name: &str) -> Option<Self> {
        match name.eq_ignore_ascii_case("headphones") {
            true => Some(Self::Headphones),
            false => speaker_layouts::named(name).map(Self::SpeakerLayout),
        }
    }

    /// Reads an AmbDec, IEM or ambix file, or a table.
    pub fn read_layout(path: &Path) -> Result<Self> {
        Ok(Self::File(speaker_layout::read(path)?.into()))
    }

    /// Reads a SOFA file.
    pub fn read_hrtf(path: &Path) -> Result<Self> {
        Ok(Self::HrirSet(EmbeddedHrirSet::new(&sofa::read(path)?)))
    }
}

impl Decoder {
    /// Plays on `layout`, and drops what belonged to the layout before.
    pub fn play_on(&mut self, choice: Layout) {
        self.uhj = false;
        self.headphones = matches!(choice, Layout::Headphones | Layout::HrirSet(_));
        match choice {
            Layout::Headphones => {}
            Layout::HrirSet(hrtf) => self.hrtf = Some(hrtf),
            Layout::SpeakerLayout(layout) => {
                (self.layout, self.published, self.attempt) = (layout, None, None);
                self.assumption = None;
                self.method.take_if(|method| *method == super::Method::File);
                self.alignment = SpeakerAlignment {
                    crossover: self.alignment.crossover,
                    ..SpeakerAlignment::default()
                };
            }
            Layout::File(file) => {
                let SpeakerLayoutFile {
                    layout,
                    published,
                    delay,
                    level,
                    near_field,
                    calibration,
                    assumption,
                } = *file;
                self.play_on(Layout::SpeakerLayout(layout));
                self.assumption = assumption;
                self.method.take_if(|_| published.is_some());
                (self.published, self.near_field) = (published, near_field);
                (self.alignment.delay, self.alignment.level) = (delay, level);
                if calibration.is_some() {
                    // For comparing: a file with a matrix would leave the distances alone.
                    self.alignment = SpeakerAlignment {
                        calibration,
                        delay: true,
                        level: true,
                        ..self.alignment.clone()
                    };
                }
            }
        }
    }

    /// Changes to loudspeakers. A built-in layout that needs more than so many `outputs` gives way to
    /// one that fits.
    pub fn play_on_loudspeakers(&mut self, outputs: usize) {
        let named =
            |names: &'static [&str]| names.iter().filter_map(|it| speaker_layouts::named(it));
        let is_built_in = named(&speaker_layouts::NAMES).any(|layout| layout == self.layout);
        if is_built_in && self.alignment.calibration.is_none() && self.layout.channels() > outputs {
            let fitting = named(&["7.1.4", "7.1", "5.1", "quad", "stereo"])
                .find(|it| it.channels() <= outputs.max(2));
            self.play_on(Layout::SpeakerLayout(fitting.expect("stereo has two channels")));
        }
        (self.headphones, self.uhj) = (false, false);
    }

    /// Takes the curves that give a shelf file's gains on this layout.
    pub fn use_shelf(&mut self, gains: &shelf::Gains) {
        self.curves = Some(Curves::from_gains(
            gains,
            self.layout.loudspeakers.len(),
            self.layout.dimensions(),
        ));
    }
}
