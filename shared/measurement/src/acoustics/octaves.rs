//! The decay in each octave, without the other parameters, which take longer.

use periphon_dsp::{Signal, bandpass::BandPass, bands};

use super::{Channels, Curve, decay::Decay, excerpt::Excerpt};

/// How a response dies away.
#[derive(Debug, Clone, PartialEq)]
pub struct OctaveDecays {
    /// When the direct sound begins, in seconds.
    pub onset: f64,
    /// From 63 Hz to 16 kHz, as far as the sample rate has them.
    pub octaves: Vec<OctaveDecay>,
}

/// How one octave dies away.
#[derive(Debug, Clone, PartialEq)]
pub struct OctaveDecay {
    /// The exact centre.
    pub hz: f64,
    /// It is empty if nothing decays.
    pub curve: Curve,
    /// In seconds, if the noise leaves room for it.
    pub t30: Option<f64>,
    /// Likewise.
    pub t20: Option<f64>,
}

impl OctaveDecay {
    /// T30, or else T20.
    pub fn time(&self) -> Option<f64> {
        self.t30.or(self.t20)
    }
}

impl OctaveDecays {
    /// Of the first channel of `response`, unless that is silent.
    pub fn of(response: &Signal) -> Option<Self> {
        let excerpt = Excerpt::new(response, Channels::Omni(0)).ok()?;
        let octave = |band: bands::Band| {
            let filter = BandPass::new(band, excerpt.rate)?;
            let decay = Decay::new(&excerpt, band, &filter);
            let time = |depth| decay.as_ref()?.reverberation_time(5, depth).ok();
            let curve = decay.as_ref().map(Decay::curve).unwrap_or_default();
            Some(OctaveDecay { hz: band.centre(), curve, t30: time(35), t20: time(25) })
        };
        let octaves = bands::octaves(63.0, 16_000.0).into_iter().filter_map(octave).collect();
        Some(Self { onset: excerpt.onset as f64 / excerpt.rate, octaves })
    }

    /// The reverberation time of the octaves at 500 Hz and 1 kHz, as ISO 3382-1 averages it.
    pub fn mid_time(&self) -> Option<f64> {
        let mid = self.octaves.iter().filter(|it| (400.0..1200.0).contains(&it.hz));
        let times = Vec::from_iter(mid.filter_map(OctaveDecay::time));
        (!times.is_empty()).then(|| periphon_dsp::statistics::mean(&times))
    }
}
