//! What the editor shows of a design.

use std::sync::{Arc, OnceLock};

use periphon_dsp::{FilterMatrix, Signal};
use periphon_measurement::acoustics::{self, Analysis, Channels, Comparison};
use periphon_responses::{Loudness, Upmixed};
use periphon_rooms::{
    reflections::Reflectogram,
    render::{self, Binaural},
    shaping::Pressures,
};
use periphon_spatial::{SpeakerLayout, crosstalk::Placement, harmonics, hrtf::HrirSet};

use super::{filters::Filters, hall::Seat};

/// The figures are for the built-in HRTF at this many times its size, since no design is made for
/// that one. Adult heads differ by about as much.
const OTHER_HEAD: f64 = 1.08;

/// A design in figures.
#[derive(Debug)]
pub struct Report {
    /// The sources on the stage: one, left and right, or one for each input.
    pub sources: Vec<Source>,
    /// The layout that plays. Headphones have none.
    pub layout: Option<SpeakerLayout>,
    /// Where the dipole stands, if one plays.
    pub dipole: Option<Placement>,
    /// By how many frames the output lags.
    pub latency: usize,
    /// The seconds that were cut from the start of the hall.
    pub trimmed: f64,
    /// What normalising has found and done.
    pub loudness: Loudness,
    /// What shaping has done to the first response.
    pub pressures: Arc<Pressures>,
    /// The responses that were upmixed. Holding them spares the next design the work.
    pub upmixed: Vec<Arc<Upmixed>>,
    /// The head that is followed.
    pub tracker: Option<periphon_tracking::Tracker>,
    pub(super) filters: Filters,
}

/// One source on the stage, as the listener hears it.
#[derive(Debug)]
pub struct Source {
    /// That of its response.
    pub name: String,
    /// Its direct sound and reflections, in the directions from which they are played.
    pub reflectogram: Reflectogram,
    /// Its response in the first row and its feeds in the second, kept at half their size.
    kept: FilterMatrix,
    order: usize,
    layout: Option<SpeakerLayout>,
    figures: OnceLock<Option<RoomParameters>>,
}

/// What rendering does to the parameters of ISO 3382-1, at the ears of a listener.
#[derive(Debug, Clone, PartialEq)]
pub struct RoomParameters {
    /// In the hall, as far as its response tells.
    pub hall: Analysis,
    /// At the centre of the layout, or on headphones. They are taken before the stage is silenced
    /// and the listening room is made up for.
    pub rendered: Analysis,
    /// The second against the first, in just-noticeable differences.
    pub comparison: Comparison,
}

impl Source {
    pub(super) fn new(seat: Seat, feeds: &Signal, layout: Option<&SpeakerLayout>) -> Self {
        let Seat { name, scene, reflectogram, .. } = seat;
        let mut kept = FilterMatrix::new(scene.rate(), 2, scene.channels().max(feeds.channels()));
        kept.add_row(0, 0, &scene);
        kept.add_row(1, 0, feeds);
        let (order, layout) = (harmonics::order_of(scene.channels() - 1), layout.cloned());
        Self { name, reflectogram, kept, order, layout, figures: OnceLock::new() }
    }

    /// The figures, unless the rendering is silent. The first call works them out, which is too
    /// slow for a thread that draws.
    pub fn figures(&self) -> Option<&RoomParameters> {
        let options = acoustics::Options { channels: Channels::Ears, ..Default::default() };
        let analyse = |ears: Signal| acoustics::analyse(&ears, &options).ok();
        let figures = self.figures.get_or_init(|| {
            let hrtf = HrirSet::kemar().equalised().enlarged(OTHER_HEAD);
            let listener = Binaural::new(hrtf, self.order, self.kept.rate());
            let scene = self.kept.row(0).with_channels(harmonics::channels(self.order));
            let hall = analyse(listener.reflections(&scene, &self.reflectogram))?;
            let rendered = analyse(match &self.layout {
                Some(layout) => {
                    render::at_ears(&self.kept.row(1), layout.directions(), &listener.hrtf)
                }
                None => self.kept.row(1).with_channels(2),
            })?;
            Some(RoomParameters {
                comparison: acoustics::compare(&hall, &rendered),
                hall,
                rendered,
            })
        });
        figures.as_ref()
    }

    /// Whether [`figures`](Self::figures) would return at once.
    pub fn is_analysed(&self) -> bool {
        self.figures.get().is_some()
    }
}
