//! One octave's energy over time, what a room makes of it, and the gain that undoes that.

use std::f64::consts::LN_10;

use periphon_dsp::{level, statistics};

/// Seconds in a slot.
const SLOT: f64 = 0.002;
/// The most that a shaping may raise or lower the energy: 12 dB.
const MOST_GAIN: f64 = 15.8;
/// How far down, in dB, decay curves are compared.
const DEPTH: f64 = 30.0;

/// Energy in slots of equal length, from the onset.
#[derive(Clone)]
pub struct Envelope {
    frames_per_slot: usize,
    /// Seconds in a slot.
    step: f64,
    energies: Vec<f64>,
}

impl Envelope {
    pub fn silent(rate: f64, frames: usize) -> Self {
        let frames_per_slot = ((SLOT * rate) as usize).max(1);
        let energies = vec![0.0; frames.div_ceil(frames_per_slot)];
        Self { frames_per_slot, step: frames_per_slot as f64 / rate, energies }
    }

    pub fn add(&mut self, samples: &[f64]) {
        for (energy, slot) in self.energies.iter_mut().zip(samples.chunks(self.frames_per_slot)) {
            *energy += level::energy(slot);
        }
    }

    /// T20, unless there is no energy.
    pub fn reverberation_time(&self) -> Option<f64> {
        (self.total() > 0.0).then(|| decay_time(&self.curve(), 5.0, 25.0) * self.step)
    }

    fn total(&self) -> f64 {
        self.energies.iter().sum()
    }

    /// Each slot's middle, in seconds, and its energy.
    fn slots(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..).map(|slot| (f64::from(slot) + 0.5) * self.step).zip(self.energies.iter().copied())
    }

    fn centre_time(&self) -> f64 {
        self.slots().map(|(time, energy)| time * energy).sum::<f64>() / self.total()
    }

    /// How far the remaining energy has fallen at each slot, in dB, down to [`DEPTH`].
    fn curve(&self) -> Vec<f64> {
        let total = self.total();
        let falls = self.energies.iter().scan(total, |remaining, energy| {
            let fall = -level::energy_to_db(remaining.max(f64::MIN_POSITIVE) / total);
            *remaining -= energy;
            Some(fall)
        });
        falls.take_while(|&fall| fall < DEPTH).collect()
    }

    fn shaped(&self, shaping: Shaping) -> Self {
        let energies = self.slots().map(|(time, energy)| shaping.at(time) * energy).collect();
        Self { energies, ..*self }
    }

    /// Convolved with a direct sound and an exponential decay of `time`, whose energies sum to 1.
    fn heard(&self, time: f64, direct_share: f64) -> Self {
        let kept = (-6.0 * LN_10 * self.step / time).exp();
        let ringing = std::iter::repeat_n(&0.0, (time / self.step) as usize);
        let energies = self.energies.iter().chain(ringing).scan(0.0, |reverberation, energy| {
            *reverberation = kept * *reverberation + (1.0 - kept) * energy;
            Some(direct_share * energy + (1.0 - direct_share) * *reverberation)
        });
        Self { energies: energies.collect(), ..*self }
    }
}

/// The slots in which 60 dB would be lost, by a line fitted to `curve` between two falls.
fn decay_time(curve: &[f64], from: f64, to: f64) -> f64 {
    let [first, end] = [from, to].map(|limit| curve.partition_point(|&fall| fall < limit));
    let slope = statistics::slope(&curve[first..end]);
    if slope > 0.0 { 60.0 / slope } else { 0.0 }
}

/// A gain on energy that settles exponentially from one value to another.
///
/// This is the form of the exact solution. With s for the Laplace variable, a hall 1/(s + a) is
/// heard through a room (ds + b)/(s + b) of direct share d. Their quotient is the hall's own decay,
/// lowered to (b − a)/(b − da), and a brief one of rate b/d.
#[derive(Clone, Copy)]
pub struct Shaping {
    early: f64,
    late: f64,
    /// The time constant in seconds.
    settling: f64,
}

impl Shaping {
    const NONE: Self = Self { early: 1.0, late: 1.0, settling: 1.0 };

    pub fn at(self, seconds: f64) -> f64 {
        self.late + (self.early - self.late) * (-seconds / self.settling).exp()
    }

    /// The shaping with which `hall` decays most like itself in a room. Real halls are not
    /// exponential, so it is searched for and judged on the hall's own envelope.
    pub fn solve(hall: &Envelope, time: f64, direct_share: f64) -> Self {
        let total = hall.total();
        if time <= 0.0 || !total.is_normal() {
            return Self::NONE;
        }
        let (curve, centre_time) = (hall.curve(), hall.centre_time());
        let early_decay = decay_time(&curve, 0.0, 10.0);
        let misfit = |shaping| {
            let heard = hall.shaped(shaping).heard(time, direct_share);
            let heard_curve = heard.curve();
            // The start of a decay is what is heard in running music, so it counts for most.
            let squares = curve.iter().zip(&heard_curve).map(|(a, b)| (a - b).powi(2) / (1.0 + a));
            Misfit {
                curve: squares.sum(),
                centre_time: (heard.centre_time() - centre_time).abs(),
                early_decay: (decay_time(&heard_curve, 0.0, 10.0) - early_decay).abs(),
            }
        };

        let unshaped = misfit(Self::NONE);
        let (mut best, mut least) = (Self::NONE, unshaped.curve);
        for settling in (0..8).map(|doublings| 2.0 * SLOT * f64::from(doublings).exp2()) {
            let brief = hall.shaped(Self { early: 1.0, late: 0.0, settling }).total() / total;
            for late in (1..=24).map(|step| 0.06_f64.powf((f64::from(step) / 24.0).powi(2))) {
                let shaping = Self { early: late + (1.0 - late) / brief, late, settling };
                if shaping.early > MOST_GAIN || late < MOST_GAIN.recip() {
                    break;
                }
                let shaped = misfit(shaping);
                if shaped.curve < least
                    && shaped.centre_time < unshaped.centre_time
                    && shaped.early_decay <= unshaped.early_decay
                {
                    (best, least) = (shaping, shaped.curve);
                }
            }
        }
        best
    }
}

/// How far what is heard lies from the hall.
struct Misfit {
    curve: f64,
    centre_time: f64,
    early_decay: f64,
}
