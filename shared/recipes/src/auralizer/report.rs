//! What the editor shows of a design.

use std::sync::OnceLock;

use periphon_dsp::Signal;
use periphon_measurement::acoustics::{self, Analysis, Channels, Comparison};
use periphon_rooms::{reflections::Reflectogram, render};
use periphon_spatial::{Rig, crosstalk::Placement};

use super::{filters::Filters, hall::Seat};

/// A design in figures.
#[derive(Debug)]
pub struct Report {
    /// The sources on the stage: one, left and right, or one for each input.
    pub sources: Vec<Source>,
    /// The rig that plays. Headphones have none.
    pub rig: Option<Rig>,
    /// Where the dipole stands, if one plays.
    pub dipole: Option<Placement>,
    /// By how many frames the output lags.
    pub latency: usize,
    /// The gain that normalising added to the hall.
    pub gain_db: f64,
    pub(super) filters: Filters,
}

/// One source on the stage, as the listener hears it.
#[derive(Debug)]
pub struct Source {
    /// That of its response.
    pub name: String,
    /// Its direct sound and reflections, in the directions from which they are played.
    pub reflectogram: Reflectogram,
    /// The first order of its response.
    hall: Signal,
    rendered: Signal,
    channels: Channels,
    figures: OnceLock<Option<Figures>>,
}

/// What rendering does to the figures of ISO 3382-1.
#[derive(Debug, Clone, PartialEq)]
pub struct Figures {
    /// Those of the response.
    pub hall: Analysis,
    /// Those of the feeds, re-encoded at the centre of the rig, or of the two ears. They are taken
    /// before the stage is silenced and the listening room is made up for.
    pub rendered: Analysis,
    /// The second against the first, in just-noticeable differences.
    pub comparison: Comparison,
}

impl Source {
    pub(super) fn new(seat: Seat, feeds: &Signal, rig: Option<&Rig>) -> Self {
        let Seat { name, scene, reflectogram } = seat;
        let hall = scene.with_channels(4);
        let (rendered, channels) = match rig {
            Some(rig) => (render::at_centre(feeds, rig, 1), Channels::Ambix),
            None => (feeds.clone(), Channels::Ears),
        };
        Self { name, reflectogram, hall, rendered, channels, figures: OnceLock::new() }
    }

    /// The figures, unless the rendering is silent. The first call works them out, which is too
    /// slow for a thread that draws.
    pub fn figures(&self) -> Option<&Figures> {
        let analyse = |response, channels| {
            acoustics::analyse(response, &acoustics::Options { channels, ..Default::default() })
                .ok()
        };
        let figures = self.figures.get_or_init(|| {
            let hall = analyse(&self.hall, Channels::Ambix)?;
            let rendered = analyse(&self.rendered, self.channels)?;
            Some(Figures { comparison: acoustics::compare(&hall, &rendered), hall, rendered })
        });
        figures.as_ref()
    }

    /// Whether [`figures`](Self::figures) would return at once.
    pub fn is_analysed(&self) -> bool {
        self.figures.get().is_some()
    }
}
