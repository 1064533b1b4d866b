//! Where the separated waves go: to loudspeakers, to the harmonics of a higher order, or to two ears.

use std::array;
use std::ops::Range;

use nalgebra::{Matrix4, Vector4};
use periphon_dsp::realtime::Bin;

use super::ears::{self, Ears};
use super::waves::{self, Beams, PerWave};
use super::{Adaptive, loudspeakers};
use crate::{Direction, SpeakerLayout, harmonics, hrtf::HrirSet, vbap::Panner};

/// Around this frequency, in Hz, loudspeakers change from adding as pressures at a head to adding as powers.
const POWERS_ADD_FROM: f32 = 700.0;
/// The most by which holding the energy may raise it.
const MOST_BOOST: f32 = 16.0;
/// From this diffuseness, which a diffuse field exceeds in most tiles, all of the diffuse-field EQ applies.
const DIFFUSE: f32 = 0.4;

/// The gains from the scene in N3D to one output.
pub(super) type Row = Vector4<Bin>;

pub(super) enum Outputs {
    Loudspeakers {
        gains: Vec<PerWave>,
        /// The energy by which diffuse sound is multiplied in each band.
        equaliser: Vec<f32>,
    },
    Scene(Vec<PerWave>),
    /// For each band.
    Ears(Vec<Ears>),
}

impl Adaptive {
    /// Plays on the loudspeakers of `layout`, by VBAP at the pressure of each wave.
    pub fn for_loudspeakers(layout: &SpeakerLayout, rate: f64) -> Self {
        let (panner, count) = (Panner::new(layout), layout.loudspeakers.len());
        let pan = |direction| {
            let mut gains = vec![0.0; count];
            panner.amplitude_gains(direction, &mut gains);
            let pressure = gains.iter().sum::<f64>().max(1.0);
            gains.into_iter().map(|gain| gain / pressure).collect()
        };
        let with = |equaliser| {
            Self::new(rate, Outputs::Loudspeakers { gains: by_output(count, pan), equaliser })
        };
        with(loudspeakers::equaliser(with(Vec::new()), layout, rate))
    }

    /// Makes ambiX of `order`, whose first order is the input's own.
    pub fn for_scene(order: usize, rate: f64) -> Self {
        let gains = by_output(harmonics::channels(order), |from| harmonics::evaluate(from, order));
        Self::new(rate, Outputs::Scene(gains))
    }

    /// Plays on headphones.
    pub fn for_ears(hrtf: &HrirSet, rate: f64) -> Self {
        Self::new(rate, Outputs::Ears(ears::by_band(hrtf, rate)))
    }
}

impl Outputs {
    pub fn count(&self) -> usize {
        match self {
            Self::Loudspeakers { gains, .. } | Self::Scene(gains) => gains.len(),
            Self::Ears(_) => 2,
        }
    }

    /// Fills the `rows` for the band of this number, at `hz`, which has this `covariance`.
    #[inline(always)]
    pub fn mix(
        &self,
        beams: &Beams,
        covariance: &Matrix4<f32>,
        (band, hz): (usize, f32),
        rows: &mut [Row],
    ) {
        let pressure = covariance[(0, 0)];
        let density = (pressure + (covariance.trace() - pressure) / 3.0) / 2.0;
        let mut pan = |gains: &[PerWave], outputs: Range<usize>, gain: &dyn Fn(f32) -> f32| {
            let mut energy = 0.0;
            for (row, gains) in rows[outputs.clone()].iter_mut().zip(&gains[outputs.clone()]) {
                let mixed = beams.mixed(gains);
                energy += mixed.dot(&(covariance * mixed));
                *row = mixed.map(Bin::from);
            }
            let gain = gain(energy);
            rows[outputs].iter_mut().flat_map(Row::iter_mut).for_each(|it| *it *= gain);
        };
        match self {
            Self::Loudspeakers { gains, equaliser } => {
                let coherence = (1.0 + (hz / POWERS_ADD_FROM).powi(2)).recip();
                let heard = |energy: f32| coherence * pressure + (1.0 - coherence) * energy;
                let share = (beams.diffuseness / DIFFUSE).min(1.0);
                let tone = 1.0 + share * equaliser.get(band).map_or(0.0, |gain| gain - 1.0);
                pan(gains, 0..gains.len(), &|energy| holding(tone * heard(density), heard(energy)));
            }
            Self::Scene(gains) => {
                pan(gains, 0..4, &|_| 1.0);
                for order in 2..gains.len().isqrt() {
                    pan(gains, harmonics::of_order(order), &|energy| holding(density, energy));
                }
            }
            Self::Ears(bands) => {
                for (row, ear) in rows.iter_mut().zip(&bands[band]) {
                    let [re, im] = [beams.mixed(&ear.re), beams.mixed(&ear.im)];
                    let energy = re.dot(&(covariance * re)) + im.dot(&(covariance * im));
                    let gain = holding(density * beams.mean(&ear.power), energy);
                    *row = re.zip_map(&im, |re, im| Bin::new(re, im) * gain);
                }
            }
        }
    }
}

/// The amplitude that makes the energy that is `wanted` of the one that there `is`.
#[inline(always)]
fn holding(wanted: f32, is: f32) -> f32 {
    (wanted / is.max(f32::MIN_POSITIVE)).min(MOST_BOOST).sqrt()
}

fn by_output(outputs: usize, gains: impl Fn(Direction) -> Vec<f64>) -> Vec<PerWave> {
    let by_wave = Vec::from_iter(waves::directions().into_iter().map(gains));
    (0..outputs).map(|output| array::from_fn(|wave| by_wave[wave][output] as f32)).collect()
}
