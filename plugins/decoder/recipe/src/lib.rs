//! The Decoder: a B-format scene on loudspeakers or headphones (Farina and Ugolotti 1998, §5).
//!
//! ```text
//! input ─ rotation ─ decoder ─ test noise ─ trims ─ output
//! ```
//!
//! The decoder turns the scene into feeds, by one of the [`methods`] or through a head. The
//! [`alignment`] fit the feeds to the real loudspeakers: distance or calibration, bass and routing.
//!
//! Internal to Periphon: any release may change it.

mod aligner;
mod alignment;
mod ears;
mod export;
mod headphones;
mod import;
mod measured;
mod methods;
mod player;
mod presets;
mod report;
pub mod stages;
#[cfg(test)]
mod tests;
mod weighting;

use std::sync::Arc;

use periphon_formats::{
    embedded::EmbeddedHrirSet, headphone_eq::HeadphoneEq, speaker_layout::Assumption,
};
use periphon_spatial::{
    Convention, EnergyMap, SpeakerLayout,
    decoder::Published,
    harmonics,
    hrtf::HrirSet,
    realtime::{Decoders, OrderFollower, Tap},
    speaker_layouts, steering,
};
use periphon_tracking::Tracking;
use serde::{Deserialize, Serialize};

use self::{aligner::Aligner, player::Outlet};
pub use self::{
    alignment::SpeakerAlignment,
    ears::Ears,
    import::Layout,
    measured::{Attempt, Measured},
    player::DecoderPlayer,
    report::{Figures, Report, Vectors},
    weighting::{Curves, GAIN_RANGE_DB, GAMMA_RANGE, Weighting},
};
use periphon_recipe::{
    Design, Identity, IoLayout, Parameter, Port, Preset, Recipe, Result, RotationParameters, Setup,
};

/// The level of the output.
pub const GAIN: Parameter = Parameter::gain(1);
/// The rotation of the scene.
pub const ROTATION: RotationParameters = RotationParameters::new(2);
/// How far [`Method::Vbap`] departs from the linear decoder.
pub const STRENGTH: Parameter =
    Parameter::number(5, "strength", "Strength", 0.0..=100.0, 100.0, "%")
        .help("From the linear decoder to sound that is fully steered by its intensity.");
/// The pose of the listener's head. A tracker's adds to it.
pub const HEAD: RotationParameters = RotationParameters::of_head(6);

/// The settings of the Decoder.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Decoder::raw")]
pub struct Decoder {
    /// The convention of the scene.
    pub input: Convention,
    /// The order of the scene.
    pub order: usize,
    /// Whether a scene that arrives at a lower order is decoded as one of that order.
    pub follows_order: bool,
    /// Whether it plays on headphones. The layout is kept, so that the user can switch back.
    pub headphones: bool,
    /// Whether it puts out two-channel UHJ, in place of either.
    pub uhj: bool,
    /// The head for headphones, in place of the built-in one.
    #[serde(rename = "head")]
    pub hrtf: Option<EmbeddedHrirSet>,
    /// Whether the head's own tone and level are taken out.
    #[serde(rename = "equalise_head")]
    pub diffuse_field_eq: bool,
    /// The equalisation of the headphones themselves.
    pub headphone_eq: Option<HeadphoneEq>,
    /// The head tracker, which is followed on headphones.
    pub tracking: Tracking,
    /// The loudspeakers.
    #[serde(rename = "rig")]
    pub layout: SpeakerLayout,
    /// The matrices that came with the layout's file.
    pub published: Option<Published>,
    /// What was assumed of its file, until the user confirms that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumption: Option<Assumption>,
    /// How to decode, or `None` for what suits the layout.
    pub method: Option<Method>,
    /// Whether what suits an irregular layout is [`Method::Optimised`], and not [`Method::Allrad`].
    pub optimises: bool,
    /// Γ at all frequencies, unless there are `curves`.
    pub weighting: Weighting,
    /// Γ and the overall gain against frequency. Even flat curves have the filters' latency, so
    /// that it stays constant while they are drawn.
    pub curves: Option<Curves>,
    /// The variations of [`Method::Vbap`].
    pub steering: steering::Options,
    /// Whether the wavefronts of nearby loudspeakers are made up for.
    pub near_field: bool,
    /// What is done to the feeds.
    #[serde(rename = "trims")]
    pub alignment: SpeakerAlignment,
    /// The responses behind the trims' calibration, for trying other options. A project keeps only
    /// the filters.
    #[serde(skip)]
    pub attempt: Option<Arc<Attempt>>,
}

/// A way from a scene to loudspeaker feeds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The paper's decoder on regular layouts, and its generalisation on others.
    Gamma,
    /// All-round decoding: a dense virtual layout, panned onto the real one.
    Allrad,
    /// That, refined for the layout.
    Optimised,
    /// Steered by the sound intensity (Farina and Ugolotti 1999, §3.2).
    Vbap,
    /// Separates simultaneous sources. It is the one method that headphones take too.
    Adaptive,
    /// The matrices that came with the layout.
    File,
}

impl Default for Decoder {
    fn default() -> Self {
        Self {
            input: Convention::AMBIX,
            order: 3,
            follows_order: true,
            headphones: true,
            uhj: false,
            hrtf: None,
            headphone_eq: None,
            tracking: Tracking::default(),
            diffuse_field_eq: true,
            layout: speaker_layouts::named("quad").expect("a built-in layout"),
            published: None,
            assumption: None,
            method: None,
            optimises: true,
            weighting: Weighting::MaxRe,
            curves: None,
            steering: steering::Options::default(),
            near_field: false,
            alignment: SpeakerAlignment::default(),
            attempt: None,
        }
    }
}

impl Decoder {
    /// With the head as it was measured, a fixed order and AllRAD, as in a state that does not say.
    fn raw() -> Self {
        Self { diffuse_field_eq: false, follows_order: false, optimises: false, ..Self::default() }
    }

    /// Whether its outputs are the loudspeakers of its layout.
    pub fn is_on_loudspeakers(&self) -> bool {
        !self.headphones && !self.uhj
    }

    /// Whether they are two ears.
    pub fn is_binaural(&self) -> bool {
        self.headphones && !self.uhj
    }

    /// What the user should know of the file that it plays on.
    pub fn doubts(&self) -> Vec<String> {
        match self.headphones {
            _ if self.uhj => Vec::new(),
            true => self.hrtf.iter().flat_map(|it| it.hrtf().doubts()).collect(),
            false => self.assumption.iter().map(|it| it.text.clone()).collect(),
        }
    }

    /// The head for headphones, in the tone that the settings ask for.
    pub fn listener(&self) -> HrirSet {
        let hrtf = self.hrtf.as_ref().map_or_else(HrirSet::kemar, EmbeddedHrirSet::hrtf);
        if self.diffuse_field_eq { hrtf.equalised() } else { hrtf }
    }
}

impl Recipe for Decoder {
    const IDENTITY: Identity = Identity {
        name: "Decoder",
        description: "Ambisonics decoder: binaural, or for any speaker layout",
        code: *b"Deco",
    };

    const FORMAT: u32 = 2;

    type Player = DecoderPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        [GAIN]
            .into_iter()
            .chain(ROTATION.parameters())
            .chain([STRENGTH])
            .chain(HEAD.parameters())
            .collect()
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn longest_latency(rate: f64) -> usize {
        // Far above the curves' filters, the steering, a calibration and any head.
        (0.5 * rate) as usize
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        let mut warnings = self.doubts();
        let order = setup.playable_order(self.order.max(1), self.input, &mut warnings);
        let input = Port::scene(self.input, order);
        let (each, orders) = methods::design_all(self, order, setup, &mut warnings)?;
        let (outlet, output) = match self.headphones {
            _ if self.uhj => (Outlet::Straight, Port::named("UHJ", ["L", "R"])),
            true => {
                let equaliser = self.equaliser(setup.rate, &mut warnings)?;
                (Outlet::for_headphones(equaliser, setup)?, Port::binaural())
            }
            false => {
                let doubts = self.attempt.iter().flat_map(|attempt| &attempt.calibrated.warnings);
                warnings.extend(doubts.cloned());
                let (matrix, output) = self.alignment.design(&self.layout, setup, &mut warnings);
                (
                    Outlet::Aligned(
                        Aligner::new(&self.alignment, &matrix, &self.layout, setup)?.into(),
                    ),
                    output,
                )
            }
        };
        let follower = (each.len() > 1)
            .then(|| OrderFollower::new(each.len(), input.width(), setup.rate, setup.block));
        let tap = Arc::new(Tap::new(harmonics::channels(order.min(EnergyMap::MAX_ORDER))));
        let followed = follower.as_ref().map(OrderFollower::published);
        let report = Report { orders, followed, tap, tracker: self.tracker(setup) };
        let feeds = if self.is_on_loudspeakers() { self.layout.loudspeakers.len() } else { 2 };
        let decoders = Decoders::new(each, follower, [input.width(), feeds], setup.block);
        let player = DecoderPlayer::new(&input, decoders, outlet, &report, setup);
        Ok(Design { player, report, io: IoLayout { input, output, warnings } })
    }
}
