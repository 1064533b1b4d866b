//! What becomes of a B-format hall on its way out: nothing, stereo or binaural.

use std::ops::RangeInclusive;

use periphon_dsp::{FilterMatrix, within};
use periphon_recipe::{Port, Setup};
use periphon_spatial::{Convention, Direction, binaural, harmonics, hrtf::HrirSet, pattern::Beams};
use serde::{Deserialize, Serialize};

use super::{Convolver, Routing};

/// What the output holds, when the responses are B-format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Playback {
    /// B-format, for a decoder further on.
    Scene,
    /// What a [`MicrophonePair`] picks up.
    Stereo,
    /// What the built-in HRTF hears.
    Binaural,
}

/// Two coincident microphones of first order.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MicrophonePair {
    /// Between their axes, in degrees.
    pub angle: f64,
    /// From omnidirectional (0) through cardioid (1) to figure of eight (2).
    pub directivity: f64,
}

impl Default for MicrophonePair {
    /// Hypercardioids at this angle are uncorrelated in a diffuse field, so the reverberation is as
    /// wide as it can be without being out of phase.
    fn default() -> Self {
        Self { angle: 110.0, directivity: 1.5 }
    }
}

impl MicrophonePair {
    /// The range of the [`angle`](Self::angle).
    pub const ANGLES: RangeInclusive<f64> = 0.0..=180.0;
    /// The range of the [`directivity`](Self::directivity).
    pub const DIRECTIVITIES: RangeInclusive<f64> = 0.0..=2.0;

    fn filters(self, rate: f64) -> FilterMatrix {
        let pattern = Beams::up_to(1).pattern(within(Self::DIRECTIVITIES, self.directivity), 1.0);
        let (mut matrix, mut gains) = (FilterMatrix::new(rate, 4, 2), [0.0; 4]);
        for (side, half) in [0.5, -0.5].into_iter().enumerate() {
            let axis = Direction::from_degrees(half * within(Self::ANGLES, self.angle), 0.0);
            pattern.aim_into(axis, &mut gains);
            gains.iter().enumerate().for_each(|(acn, &gain)| matrix.add(acn, side, 0, &[gain]));
        }
        matrix
    }
}

impl Convolver {
    /// What plays on so many `channels`. Two cannot hold B-format.
    pub fn playback_on(&self, channels: usize) -> Playback {
        match self.playback {
            Playback::Scene if channels < harmonics::channels(1) => Playback::Stereo,
            playback => playback,
        }
    }

    /// The highest order up to `wanted` that the output has a use for.
    pub(super) fn playable_order(
        &self,
        wanted: usize,
        setup: Setup,
        warnings: &mut Vec<String>,
    ) -> usize {
        match self.playback_on(setup.channels) {
            Playback::Scene => setup.playable_order(wanted, self.output, warnings),
            Playback::Stereo => wanted.min(1),
            Playback::Binaural if self.routing == Routing::Scene => {
                setup.playable_order(wanted, Convention::AMBIX, warnings)
            }
            Playback::Binaural => wanted.min(harmonics::MAX_ORDER),
        }
    }

    /// The scene of `order` that the filters make, and the output that is made of it, if it is another.
    pub(super) fn ports(&self, order: usize, setup: Setup) -> (Port, Option<Port>) {
        match self.playback_on(setup.channels) {
            Playback::Scene => (Port::scene(self.output, order), None),
            Playback::Stereo => (Port::scene(Convention::AMBIX, order), Some(Port::stereo())),
            Playback::Binaural => (Port::scene(Convention::AMBIX, order), Some(Port::binaural())),
        }
    }

    /// From ambiX of `order` to two channels. A scene that is put out as it is counts as binaural.
    pub(super) fn decoder(&self, order: usize, setup: Setup) -> binaural::Filters {
        match self.playback_on(setup.channels) {
            Playback::Stereo => {
                binaural::Filters { matrix: self.pair.filters(setup.rate), latency: 0 }
            }
            _ => {
                binaural::magnitude_least_squares(&HrirSet::kemar().equalised(), order, setup.rate)
            }
        }
    }
}
