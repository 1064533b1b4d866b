//! The acoustic parameters of a room, from its impulse response, by ISO 3382-1:2009.

mod comparison;
mod decay;
pub(crate) mod doubts;
mod ending;
mod excerpt;
mod extent;
mod index;
mod line;
mod octaves;
mod sti;
#[cfg(test)]
mod tests;

use periphon_dsp::bandpass::BandPass;
use periphon_dsp::bands::{self, Band};
use periphon_dsp::{Signal, level, statistics::mean};
use serde::{Deserialize, Serialize};

pub use comparison::{BandDifferences, Comparison, compare};
use decay::{Decay, Split};
use excerpt::Excerpt;
pub use extent::Extent;
pub use index::{Index, Jnd, Reason};
pub use octaves::{OctaveDecay, OctaveDecays};
pub use sti::{ModulationTransfer, STI_BANDS, SpeechLevels};

/// An even decay with so low a C80 would have a reverberation time of 110 s.
const LEAST_CLARITY_DB: f64 = -20.0;

/// The width of the bands. Those that reach half the sample rate are left out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Resolution {
    /// From 31.5 Hz to 16 kHz.
    #[default]
    Octaves,
    /// From 25 Hz to 20 kHz.
    Thirds,
}

/// What a response's channels are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Channels {
    /// This one, counted from 0, is the pressure.
    Omni(usize),
    /// W is the pressure, and X and Y give the lateral fractions.
    Ambix,
    /// Left and right give IACC, and their energies are averaged for the other indices.
    Ears,
}

impl Default for Channels {
    fn default() -> Self {
        Self::Omni(0)
    }
}

/// How to analyse.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options<'a> {
    /// The width of the bands.
    pub resolution: Resolution,
    /// What the channels are.
    pub channels: Channels,
    /// The same source at the same gain, 10 m away in the free field, for G. Its channels are
    /// taken like the response's if it has as many, and otherwise its first is the pressure.
    pub reference: Option<&'a Signal>,
}

/// Why a response cannot be analysed at all.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// There is no onset.
    #[error("the response is silent; choose another channel, or measure again")]
    Silent,
    /// A sample is NaN or infinite.
    #[error("the response holds samples that are not numbers; export it again")]
    NotFinite,
    /// A channel is missing.
    #[error("channel {needed} is needed, but the response has only {found}; choose one of those")]
    Channels {
        /// The response's channels.
        found: usize,
        /// The channels that the options ask for.
        needed: usize,
    },
    /// The reference has no onset.
    #[error("the reference is silent or damaged; measure the source at 10 m in the free field")]
    Reference,
}

type Values = [Result<f64, Reason>; Index::ALL.len()];

/// The figures of a response.
#[derive(Debug, Clone, PartialEq)]
pub struct Analysis {
    /// When the direct sound begins, in seconds. All other times count from here.
    pub onset: f64,
    /// From low to high.
    pub bands: Vec<BandParameters>,
    /// For the speech transmission index, unless the sample rate lacks the octave of 8 kHz.
    pub modulation: Option<ModulationTransfer>,
    /// What was passed over, or may make the values wrong, as sentences.
    pub warnings: Vec<String>,
}

impl Analysis {
    /// The single figure: the mean over those bands of [`Index::averaged_over`] that have a value.
    pub fn average(&self, index: Index) -> Result<f64, Reason> {
        let within = self.bands.iter().filter(|band| index.averaged_over().contains(&band.hz));
        comparison::supported(within.map(|band| band.get(index))).map(|values| mean(&values))
    }
}

/// The figures of one band.
#[derive(Debug, Clone, PartialEq)]
pub struct BandParameters {
    /// The nominal centre.
    pub hz: f64,
    /// The energy without the noise, where a unit impulse has 1 at any sample rate. It is 0 if
    /// nothing decays.
    pub energy: f64,
    /// The decay, for plotting.
    pub curve: Curve,
    values: Values,
}

impl BandParameters {
    /// The value in [`Index::unit`], or why the response does not support one.
    pub fn get(&self, index: Index) -> Result<f64, Reason> {
        self.values[index as usize]
    }
}

/// A decay curve from the onset to where it meets the noise or the response ends.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Curve {
    /// Seconds between levels.
    pub step: f64,
    /// At most 400, in dB under the band's whole energy.
    pub levels: Vec<f64>,
    /// The curve's level where the decay meets the noise, if it does.
    pub noise_floor: Option<f64>,
}

/// Analyses an impulse response.
pub fn analyse(response: &Signal, options: &Options) -> Result<Analysis, Error> {
    let excerpt = Excerpt::new(response, options.channels)?;
    let reference = options.reference.map(|reference| {
        let is_alike = reference.channels() == response.channels();
        Excerpt::new(reference, if is_alike { options.channels } else { Channels::Omni(0) })
    });
    let reference = reference.transpose().map_err(|_| Error::Reference)?;
    let lateral = excerpt.lateral();
    let bands = match options.resolution {
        Resolution::Octaves => bands::octaves(31.5, 16_000.0),
        Resolution::Thirds => bands::third_octaves(25.0, 20_000.0),
    };
    let figures = |band| {
        figures(band, &excerpt, lateral.as_deref().map_err(|&reason| reason), reference.as_ref())
    };
    let bands = bands.into_iter().filter_map(figures).collect();
    let (onset, modulation) = (excerpt.onset as f64 / excerpt.rate, modulation(&excerpt));
    let mut analysis = Analysis { onset, bands, modulation, warnings: excerpt.warnings };
    if analysis.average(Index::C80).is_ok_and(|db| db < LEAST_CLARITY_DB) {
        analysis.warnings.push("It does not die away as an impulse response does. If it is a recorded sweep, run `periphon deconvolve` first.".into());
    }
    Ok(analysis)
}

/// Each octave counts until it meets the noise, so that the length of the file does not matter.
fn modulation(excerpt: &Excerpt) -> Option<ModulationTransfer> {
    let slot = excerpt.samples(0.001).max(1);
    let of_band = |band: Band| {
        let filter = BandPass::new(band, excerpt.rate)?;
        let curve = Decay::new(excerpt, band, &filter)?.curve();
        let end =
            curve.noise_floor.map(|_| excerpt.frame_at(curve.step * curve.levels.len() as f64));
        let mut energies = vec![0.0; (excerpt.frames() + filter.ringing()) / slot + 1];
        for pressure in &excerpt.pressures {
            let band = filter.apply(pressure);
            let slots = band[..band.len().min(end.unwrap_or(usize::MAX))].chunks(slot);
            energies.iter_mut().zip(slots).for_each(|(sum, slot)| *sum += level::energy(slot));
        }
        Some(ModulationTransfer::of_band(&energies, slot as f64 / excerpt.rate))
    };
    let octaves: Option<Vec<_>> = bands::octaves(125.0, 8000.0).into_iter().map(of_band).collect();
    octaves?.try_into().ok().map(ModulationTransfer)
}

fn figures(
    band: Band,
    excerpt: &Excerpt,
    lateral: Result<&[f64], Reason>,
    reference: Option<&Excerpt>,
) -> Option<BandParameters> {
    let filter = BandPass::new(band, excerpt.rate)?;
    let decay = Decay::new(excerpt, band, &filter);
    let decay = decay.as_ref().ok_or(Reason::NoDecay);
    let energy = decay.map_or(0.0, |decay| decay.energy() / unit_energy(&filter));
    let fractions = lateral.map(|lateral| excerpt.lateral_fractions(lateral, &filter));
    let if_clear = |value: f64| decay?.supports(10).map(|()| value);
    let fraction = |value: f64| if value > 1.0 { Err(Reason::Impossible) } else { Ok(value) };
    let value = |index| match index {
        Index::Edt => decay?.reverberation_time(0, 10),
        Index::T20 => decay?.reverberation_time(5, 25),
        Index::T30 => decay?.reverberation_time(5, 35),
        Index::C50 => decay?.split(0.05)?.clarity(),
        Index::C80 => decay?.split(0.08)?.clarity(),
        Index::D50 => decay?.split(0.05).map(Split::definition),
        Index::Ts => decay?.centre_time(),
        Index::G => {
            let free_field = free_field_energy(reference.ok_or(Reason::NeedsReference)?, band);
            if_clear(level::energy_to_db(energy / free_field.ok_or(Reason::NotInReference)?))
        }
        Index::Jlf => if_clear(fraction(fractions?.jlf)?),
        Index::Jlfc => if_clear(fraction(fractions?.jlfc)?),
        Index::Beta => if_clear(excerpt.propagating_share(&filter)?),
        Index::Iacc => if_clear(excerpt.iacc(&filter)?),
    };
    let finite = |value: f64| if value.is_finite() { Ok(value) } else { Err(Reason::NoDecay) };
    let values = Index::ALL.map(|index| value(index).and_then(finite));
    let curve = decay.map(Decay::curve).unwrap_or_default();
    Some(BandParameters { hz: band.nominal(), energy, curve, values })
}

fn free_field_energy(reference: &Excerpt, band: Band) -> Option<f64> {
    let filter = BandPass::new(band, reference.rate)?;
    // A reference that was gated to its direct sound has no decay to follow, and no noise to shed.
    let whole = || {
        let energies = reference.pressures.iter().map(|ear| level::energy(&filter.apply(ear)));
        mean(&energies.collect::<Vec<_>>())
    };
    let decay = Decay::new(reference, band, &filter).filter(|decay| decay.supports(10).is_ok());
    Some(decay.map_or_else(whole, |decay| decay.energy()) / unit_energy(&filter))
}

fn unit_energy(filter: &BandPass) -> f64 {
    level::energy(&filter.apply(&[1.0]))
}
