//! From the field in one band to the gains that play it.

use nalgebra::{Vector3, Vector4};

use super::{
    coherence::{Shares, microphone_gains},
    field::{Field, Moments, SILENCE},
    panning::Panning,
};

/// Below this frequency in Hz the remainder is neither decorrelated nor made up. The first would
/// make the bass uneven. The second would let rumble set the gain of the notes that share its band.
const BASS_BELOW: f64 = 150.0;
/// The most by which a virtual microphone's energy is raised to give a loudspeaker its share.
const LARGEST_MAKE_UP: f64 = 8.0;
/// The most by which the level of a band is corrected, as an amplitude.
const LARGEST_CORRECTION: f64 = 2.0;

/// The gains of one band.
pub(super) struct Plan {
    field: Field,
    gamma: f64,
    is_bass: bool,
    coherent: Shares,
    /// The share of the energy density that the steered feeds are to have.
    kept: f64,
    /// The average energies that the band should have, and had before correction.
    wanted: f64,
    played: f64,
    /// The present frame.
    pub now: Moments,
    /// The gains for W, X, Y and Z of a cardioid that faces the wave.
    pub beam: Vector4<f64>,
    /// How much of the beam is taken from W, X, Y and Z to leave the remainder.
    pub removal: Vector4<f64>,
    /// The beam's amplitude in each loudspeaker.
    pub direct: Box<[f64]>,
    /// The amplitude of each loudspeaker's virtual microphone in the remainder.
    pub diffuse: Box<[f64]>,
    /// The share of the energy that is steered, and not left to the linear decoder.
    pub steered: f64,
    /// The share of the linear decoder's energy that plays.
    pub linear: f64,
    /// The shares of the remainder's energy that play as they are, and decorrelated.
    pub prompt: f64,
    pub late: f64,
    /// The amplitude that restores the band's level.
    pub correction: f64,
}

impl Plan {
    pub fn new(field: Field, hz: f64, gamma: f64, coherent: Shares, loudspeakers: usize) -> Self {
        Self {
            field,
            gamma,
            is_bass: hz < BASS_BELOW,
            coherent,
            kept: 1.0,
            wanted: 0.0,
            played: 0.0,
            now: Moments::default(),
            beam: Vector4::zeros(),
            removal: Vector4::zeros(),
            direct: vec![0.0; loudspeakers].into(),
            diffuse: vec![0.0; loudspeakers].into(),
            steered: 0.0,
            linear: 1.0,
            prompt: 0.0,
            late: 0.0,
            correction: 1.0,
        }
    }

    pub fn reset(&mut self) {
        self.field.reset();
        (self.wanted, self.played) = (0.0, 0.0);
    }

    /// Sets the gains for the frame in `now`.
    pub fn update(&mut self, panning: &mut Panning, strength: f64) {
        let estimate = self.field.update(&self.now);
        let average = &self.field.average;
        self.steered = strength * estimate.trust;
        let coherent = if self.is_bass { 1.0 } else { estimate.onset };
        let remaining = estimate.remaining / (average.density() + SILENCE);
        self.linear =
            (1.0 - self.steered) * (1.0 - strength * remaining * (1.0 - self.coherent.linear));
        self.prompt = self.steered * coherent * self.coherent.microphones;
        self.late = self.steered * (1.0 - coherent);
        self.kept = self.steered * (1.0 - remaining) + (self.prompt + self.late) * remaining;

        let wave = pattern(1.0, estimate.direction);
        self.beam = wave / 2.0;
        // The wave's share of the beam's energy is also the Wiener gain that estimates it.
        let purity = (estimate.propagating / (average.energy_of(&self.beam) + SILENCE)).min(1.0);
        self.removal = purity * wave;
        panning.propagating(estimate.direction, &mut self.direct);
        self.direct.iter_mut().for_each(|share| *share = (*share * purity).sqrt());

        panning.remaining(&self.field.polarisation, &mut self.diffuse);
        if self.is_bass {
            return self.diffuse.iter_mut().for_each(|share| *share = share.sqrt());
        }
        let [pressure, velocity] = microphone_gains(self.gamma);
        let least = estimate.remaining / LARGEST_MAKE_UP + SILENCE;
        for (share, towards) in self.diffuse.iter_mut().zip(&panning.loudspeakers) {
            let microphone = pattern(pressure, velocity * towards);
            let heard =
                average.energy_of(&(microphone - microphone.dot(&self.removal) * self.beam));
            *share = (*share * estimate.remaining / heard.max(least)).sqrt();
        }
    }

    /// Works out the energy that the frame should have, given that of the `linear` decoder's feeds.
    pub fn want(&mut self, linear: f64) {
        let energy = self.linear * linear + self.kept * self.now.density();
        self.wanted += self.field.pace * (energy + SILENCE - self.wanted);
    }

    /// Takes in the energy that the frame has. It differs where the linear and steered parts add
    /// in phase, and where neighbouring bands disagree.
    pub fn correct(&mut self, energy: f64) {
        self.played += self.field.pace * (energy + SILENCE - self.played);
        self.correction = (self.wanted / self.played)
            .sqrt()
            .clamp(LARGEST_CORRECTION.recip(), LARGEST_CORRECTION);
    }
}

fn pattern(pressure: f64, velocity: Vector3<f64>) -> Vector4<f64> {
    Vector4::new(pressure, velocity.x, velocity.y, velocity.z)
}
