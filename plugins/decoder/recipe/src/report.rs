//! What the editor shows of a decoder.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use periphon_dsp::{FilterMatrix, graphic};
use periphon_spatial::{SpeakerLayout, decoder::DecodingMatrix, realtime::Tap};

use super::Ears;

/// The frequency for which the map is drawn, in Hz. There the energy vector decides what is heard.
const MAP_HZ: f64 = 2000.0;

/// A design, and what it is playing.
#[derive(Debug, Clone)]
pub struct Report {
    /// For each order from 1 if the scene's is followed, or else for the one that is set.
    pub(super) orders: Vec<Figures>,
    pub(super) followed: Option<Arc<AtomicUsize>>,
    /// The scene as it plays, in ambiX and turned.
    pub tap: Arc<Tap>,
    /// The head that is followed.
    pub tracker: Option<periphon_tracking::Tracker>,
}

impl Report {
    /// The decoder for the order that is set.
    pub fn highest(&self) -> &Figures {
        self.orders.last().expect("there is a decoder")
    }

    /// The decoder that plays just now.
    pub fn playing(&self) -> &Figures {
        self.followed.as_ref().map_or(self.highest(), |order| &self.orders[order.load(Relaxed) - 1])
    }
}

/// One linear decoder in figures.
#[derive(Debug, Clone)]
pub struct Figures {
    /// The highest order that is decoded, which a small layout may hold below the scene's.
    pub order: usize,
    /// The layout that plays, and its gains at 2 kHz. Headphones have neither.
    pub map: Option<(SpeakerLayout, DecodingMatrix)>,
    /// The vectors in each third octave from 20 Hz. Headphones have none.
    pub bands: Vec<Vectors>,
    /// What the ears hear on headphones, or the two sides of UHJ. A speaker layout has none.
    pub ears: Option<Ears>,
}

/// The mean lengths of the two vectors, over the directions that the layout covers.
#[derive(Debug, Clone, Copy)]
pub struct Vectors {
    /// rV, which tells where the bass is heard.
    pub velocity: f64,
    /// rE, which tells where the rest is.
    pub energy: f64,
}

impl Figures {
    pub(super) fn for_headphones(order: usize, filters: &FilterMatrix) -> Self {
        let ears = Some(Ears::new(filters));
        Self { order, map: None, bands: Vec::new(), ears }
    }

    pub(super) fn new(
        layout: &SpeakerLayout,
        order: usize,
        matrix_at: impl Fn(f64) -> DecodingMatrix,
    ) -> Self {
        let sources = layout.covered_directions();
        let vectors = |hz| {
            let matrix = matrix_at(hz);
            let mut mean = Vectors { velocity: 0.0, energy: 0.0 };
            for &source in &sources {
                let image = matrix.image(layout, source);
                mean.velocity += image.r_v / sources.len() as f64;
                mean.energy += image.r_e / sources.len() as f64;
            }
            mean
        };
        Self {
            order,
            map: Some((layout.clone(), matrix_at(MAP_HZ))),
            bands: graphic::centres().map(vectors).into(),
            ears: None,
        }
    }
}
