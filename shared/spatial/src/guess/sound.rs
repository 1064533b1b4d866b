//! What the sound of a response says about its convention.

use std::f64::consts::TAU;
use std::ops::Range;

use periphon_dsp::{Signal, level};

use super::{student, tail::Tail};
use crate::direct_sound::{self, FIRST_ORDER_BAND, bins_within, correlation};
use crate::harmonics::{self, order_of};
use crate::{Component, Direction};

/// Hz. A spherical array resolves its higher orders only in the treble.
const HIGHER_ORDER_BAND: Range<f64> = 2000.0..6000.0;
/// Seconds of reverberation that are measured, before noise takes over.
const REVERBERATION: f64 = 0.3;
/// How far the logarithm of a level strays from its nominal value: about 1 dB in a microphone's
/// direct sound, 2 dB in its reverberation and higher orders, and 5 dB between unrelated channels.
const DIRECT_SPREAD: f64 = 0.11;
const LOOSE_SPREAD: f64 = 0.22;
const UNRELATED_SPREAD: f64 = 0.6;

/// Whether every channel is the first to within −60 dB.
pub fn channels_are_identical(signal: &Signal) -> bool {
    let first = signal.channel(0);
    let tolerance = 1e-3 * level::peak(first);
    let same = |channel: &[f64]| channel.iter().zip(first).all(|(a, b)| (a - b).abs() < tolerance);
    signal.iter().all(same)
}

/// Measurements of each channel against the first, which is W in every convention.
pub struct Sound {
    /// The gain with which each channel carries W's direct sound.
    gains: Vec<f64>,
    /// The same in [`HIGHER_ORDER_BAND`].
    treble_gains: Vec<f64>,
    /// The energy of each channel's direct sound.
    direct: Vec<f64>,
    /// The energy of any reverberation in the first four channels, which hold the first order.
    reverberant: Option<Vec<f64>>,
    tail: Option<Tail>,
}

impl Sound {
    /// `None` if the first channel is silent.
    pub fn measure(signal: &Signal) -> Option<Self> {
        let arrival = direct_sound::locate(signal.channel(0), signal.rate())?;
        let spectra = |band: Range<f64>| -> Vec<_> {
            (0..signal.channels())
                .map(|index| arrival.spectrum(signal, index, band.clone()))
                .collect()
        };
        let (middle, treble) = (spectra(FIRST_ORDER_BAND), spectra(HIGHER_ORDER_BAND));
        let gains = relative(middle.iter().map(|channel| correlation(&middle[0], channel)))?;
        let direct = relative(middle.iter().map(|channel| correlation(channel, channel)))?;
        let treble_gains = relative(treble.iter().map(|channel| correlation(&treble[0], channel)));

        // Outside the band, a microphone's directional channels hold boosted noise and aliasing.
        let after = arrival.end
            ..signal.frames().min(arrival.end + (REVERBERATION * signal.rate()) as usize);
        let tail =
            |channel: &[f64]| bins_within(FIRST_ORDER_BAND, &channel[after.clone()], signal.rate());
        let tails: Vec<_> = signal.iter().take(4).map(tail).collect();
        let reverberant = relative(tails.iter().map(|tail| correlation(tail, tail)));
        let treble_gains = treble_gains.unwrap_or_else(|| gains.clone());
        Some(Self {
            gains,
            treble_gains,
            direct,
            reverberant,
            tail: Tail::measure(signal, arrival.end),
        })
    }

    /// The log-likelihood of the sound if its channels are `components`, over that if they are plain.
    pub fn support(&self, components: &[Component]) -> f64 {
        let intensity = intensity(&self.gains, components);
        let coherence = self.coherence(components);
        // One plane wave dominates the start of most B-format responses, and of few others.
        let plane_wave = coherent(coherence, 0.85);
        let arrival = Direction::from_vector(intensity).map_or(1.0, |source| {
            level_likelihood(level::energy(&intensity).sqrt(), DIRECT_SPREAD)
                * place_likelihood(source)
                * self.higher_order_likelihood(components, source)
        });
        // Without a plane wave, its level and place mean nothing.
        let trust = coherence.powi(2);
        let shape = self.tail.as_ref().map_or(0.0, |tail| tail.as_b_format(components));
        plane_wave.ln()
            + trust * arrival.ln()
            + self.reverberation_likelihood(components).ln()
            + shape
    }

    /// The same if they are the capsules of a tetrahedron. A plane wave reaches those nearly together.
    pub fn support_a_format(&self) -> f64 {
        let [flu, frd, bld, bru] = [0, 1, 2, 3].map(|index| self.direct[index].sqrt());
        let velocity = [flu + frd - bld - bru, flu - frd + bld - bru, flu - frd - bld + bru];
        // It is 1 for cardioids.
        let size = 3f64.sqrt() * level::energy(&velocity).sqrt() / (flu + frd + bld + bru);
        let source = Direction::from_vector(velocity).map_or(1.0, place_likelihood);
        let in_phase = self.gains.iter().map(|gain| gain.max(0.0).powi(2)).sum::<f64>()
            / self.direct.iter().sum::<f64>();
        let direct = coherent(in_phase, 0.85) * level_likelihood(size, LOOSE_SPREAD) * source;
        self.tail.as_ref().map_or(-6.0, Tail::as_a_format) + direct.ln()
    }

    /// The same if they are LL, LR, RL and RR, whose direct sounds read the same backwards.
    pub fn support_two_pairs(&self) -> f64 {
        let db = |index: usize| level::energy_to_db(self.direct[index] + 0.02);
        let alike = |db: f64| student(db, 1.5) - student(db, 7.0);
        // Two sources that are placed with care, or computed, arrive as one.
        let symmetry =
            0.6 + 0.4 * 20.0 * (self.gains[3].max(0.0).powi(2) / (self.direct[3] + 1e-9)).powi(19);
        // With no room, ambiX from the front mirrors too.
        self.tail.as_ref().map_or(-1.0, Tail::as_two_pairs)
            + symmetry.ln()
            + alike(db(3) - db(0))
            + alike(db(1) - db(2))
    }

    /// Where the direct sound comes from, if it is clear.
    pub fn source(&self, components: &[Component]) -> Option<Direction> {
        Direction::from_vector(intensity(&self.gains, components))
            .filter(|_| self.coherence(components) > 0.5)
    }

    /// The share of the first order's direct sound that is a copy of W's.
    fn coherence(&self, components: &[Component]) -> f64 {
        let copied: f64 = of_order(1, components).map(|(index, _)| self.gains[index].powi(2)).sum();
        let all: f64 = of_order(1, components).map(|(index, _)| self.direct[index]).sum();
        if all > 0.0 { copied / all } else { 0.0 }
    }

    /// In SN3D each full order of any incoherent field has the energy of W.
    fn reverberation_likelihood(&self, components: &[Component]) -> f64 {
        let Some(energies) =
            self.tail.as_ref().map(|tail| tail.energies().to_vec()).or(self.reverberant.clone())
        else {
            return 1.0;
        };
        let shares: Vec<f64> = of_order(1, components)
            .map(|(index, it)| 3.0 * energies[index] * it.to_sn3d.powi(2))
            .collect();
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        // Some published rooms have noise or a wrong gain in a channel.
        level_likelihood(mean.sqrt(), 1.2 * DIRECT_SPREAD).max(0.15)
    }

    /// The second and third orders of a plane wave follow from its first, in pattern and in level.
    fn higher_order_likelihood(&self, components: &[Component], source: Direction) -> f64 {
        let harmonics = harmonics::evaluate(source, 3);
        let likelihood = |order| {
            let (found, expected): (Vec<f64>, Vec<f64>) = of_order(order, components)
                .map(|(index, it)| (self.treble_gains[index] * it.to_sn3d, harmonics[it.acn]))
                .unzip();
            let (found_size, size) =
                (level::energy(&found).sqrt(), level::energy(&expected).sqrt());
            if found_size * size == 0.0 {
                return 1.0;
            }
            let cosine = level::dot(&found, &expected) / (found_size * size);
            // A von Mises-Fisher density about the expected pattern, with room for outliers.
            let pattern = 0.1 + 30.0 * (8.0 * (cosine - 1.0)).exp();
            pattern * level_likelihood(found_size / size, LOOSE_SPREAD)
        };
        likelihood(2) * likelihood(3)
    }
}

/// The channels of one order with their indices, and with gains relative to W's.
fn of_order(order: usize, components: &[Component]) -> impl Iterator<Item = (usize, Component)> {
    let to_w = |it: &Component| Component { to_sn3d: it.to_sn3d / components[0].to_sn3d, ..*it };
    components.iter().map(to_w).enumerate().filter(move |(_, it)| order_of(it.acn) == order)
}

/// x, y and z, of unit length for a plane wave read in the right convention.
fn intensity(gains: &[f64], components: &[Component]) -> [f64; 3] {
    harmonics::XYZ.map(|acn| {
        let channel = of_order(1, components).find(|(_, it)| it.acn == acn);
        channel.map_or(0.0, |(index, it)| gains[index] * it.to_sn3d)
    })
}

/// How much likelier this `coherence` is in a kind of which such a `share` is coherent, than in plain channels.
fn coherent(coherence: f64, share: f64) -> f64 {
    let near_one = 6.0 * coherence.powi(5);
    (1.0 - share + share * near_one) / (0.8 + 0.2 * near_one)
}

/// How much likelier a level `ratio` is if it should be 1 than between unrelated channels.
fn level_likelihood(ratio: f64, spread: f64) -> f64 {
    let error = ratio.clamp(1e-3, 1e3).ln();
    (student(error, spread) - student(error, UNRELATED_SPREAD)).exp()
}

/// How much likelier than chance a source is at this place: most are near the horizon and somewhere
/// in front, and the microphone is often turned to face them.
fn place_likelihood(source: Direction) -> f64 {
    let normal = |degrees: f64, deviation: f64| {
        (-0.5 * (degrees / deviation).powi(2)).exp() / (deviation.to_radians() * TAU.sqrt())
    };
    let horizon = 0.1 + 0.9 * 2.0 * normal(source.elevation(), 15.0);
    let front_half = 2.0 / (1.0 + (source.azimuth() / 88.0).powi(32));
    horizon * (0.15 + 0.65 * front_half + 0.2 * TAU * normal(source.azimuth(), 20.0))
}

/// The values over the first, unless that is zero.
fn relative(values: impl Iterator<Item = f64>) -> Option<Vec<f64>> {
    let values: Vec<f64> = values.collect();
    values[0].is_normal().then(|| values.iter().map(|value| value / values[0]).collect())
}
