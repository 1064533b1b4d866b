//! A hall of which the truth is known: every sound in it is a plane wave from a stated direction.

use periphon_dsp::{FilterMatrix, Signal};
use periphon_rooms::energy_response::EnergyResponse;
use periphon_rooms::synthesis::{Receiver, synthesise};
use periphon_spatial::{Direction, harmonics, sphere};

use super::Listener;

/// The unrelated noises that make a tail.
const TAIL_DIRECTIONS: usize = 60;

/// An impulse response from each of many directions.
pub struct PlaneWaves {
    waves: Signal,
    directions: Vec<Direction>,
}

impl PlaneWaves {
    /// A wave for each arrival of `energy_response`, and its tail from all around, `lead` seconds
    /// late.
    pub fn new(energy_response: &EnergyResponse, lead: f64, rate: f64) -> Self {
        let pressure = |energy_response: EnergyResponse, seed: usize| {
            let sound = synthesise(&energy_response, &Receiver::Omni, rate, seed as u64).unwrap();
            [&vec![0.0; (lead * rate) as usize], sound.channel(0)].concat()
        };
        let early = energy_response.arrivals.iter().map(|&arrival| {
            (
                pressure(EnergyResponse { arrivals: vec![arrival], echogram: None }, 0),
                arrival.direction,
            )
        });
        let mut share = energy_response.echogram.clone().expect("a hall has a tail");
        share.slots.as_flattened_mut().iter_mut().for_each(|it| *it /= TAIL_DIRECTIONS as f64);
        let late = sphere::grid(TAIL_DIRECTIONS).into_iter().enumerate().map(|(seed, from)| {
            (
                pressure(
                    EnergyResponse { arrivals: Vec::new(), echogram: Some(share.clone()) },
                    seed,
                ),
                from,
            )
        });
        let (waves, directions) = early.chain(late).unzip();
        Self { waves: Signal::new(rate, waves), directions }
    }

    /// What an ideal ambiX microphone records, which is all that the product is given.
    pub fn b_format(&self, order: usize) -> Signal {
        let (rate, waves) = (self.waves.rate(), self.directions.len());
        let mut microphone = FilterMatrix::new(rate, waves, harmonics::channels(order));
        for (wave, &from) in self.directions.iter().enumerate() {
            for (acn, gain) in harmonics::evaluate(from, order).into_iter().enumerate() {
                microphone.add(wave, acn, 0, &[gain]);
            }
        }
        microphone.apply(&self.waves)
    }

    /// What a listener in the hall hears.
    pub fn heard_by(&self, listener: &Listener) -> Signal {
        listener.hears(&self.waves, self.directions.iter().copied())
    }
}
