//! A response as plane waves and a remainder.

use periphon_dsp::{Signal, window};
use periphon_spatial::{Direction, harmonics};

use super::{add, order};
use crate::reflections::{Arrival, Reflectogram, frames};

/// The seconds over which an arrival fades in and out, within its span.
const FADE: f64 = 0.000_15;

/// The pressure of one arrival.
#[derive(Debug, Clone, PartialEq)]
pub struct PlaneWave {
    /// Where it comes from.
    pub direction: Direction,
    /// The frame of the response at which its taps begin.
    pub start: usize,
    /// Its waveform.
    pub taps: Vec<f64>,
}

/// A response taken apart. Encoding the waves and adding the remainder restores its first order
/// exactly, and higher orders as far as the microphone resolved the waves in them.
#[derive(Debug, Clone)]
pub struct Split {
    /// One for each arrival.
    pub waves: Vec<PlaneWave>,
    /// All else, in the response's ambiX channels.
    pub remainder: Signal,
}

/// Takes the arrivals out of an ambiX response.
pub fn split(response: &Signal, reflectogram: &Reflectogram) -> Split {
    let mut remainder = response.clone();
    let take = |arrival: &Arrival| {
        let gate = Gate::new(arrival, response);
        let taps = gate.pass(response.channel(0));
        let scene = harmonics::evaluate(arrival.direction, order(response));
        for n in 0..=order(response) {
            let channels = harmonics::of_order(n);
            // Real microphones lose their higher orders in the bass. Subtracting an ideal wave
            // there would leave its negative behind, so each gives up only what it has.
            let mut wave = taps.clone();
            if n > 1 {
                wave.fill(0.0);
                for acn in channels.clone() {
                    add(&mut wave, scene[acn], &gate.pass(response.channel(acn)));
                }
            }
            for acn in channels {
                add(&mut remainder.channel_mut(acn)[gate.start..], -scene[acn], &wave);
            }
        }
        PlaneWave { direction: arrival.direction, start: gate.start, taps }
    };
    Split { waves: reflectogram.arrivals.iter().map(take).collect(), remainder }
}

/// The window that cuts an arrival out of a response.
pub(super) struct Gate {
    pub start: usize,
    gains: Vec<f64>,
}

impl Gate {
    pub fn new(arrival: &Arrival, response: &Signal) -> Self {
        let end = arrival.span.end.min(response.frames());
        let start = arrival.span.start.min(end);
        let mut gains = vec![1.0; end - start];
        let fade = frames(FADE, response.rate()).min(gains.len() / 2);
        // A response may be trimmed right up to its direct sound.
        if start > 0 {
            window::fade_in(&mut gains[..fade]);
        }
        if end < response.frames() {
            window::fade_out(&mut gains[end - start - fade..]);
        }
        Self { start, gains }
    }

    /// The arrival's part of a channel.
    pub fn pass(&self, channel: &[f64]) -> Vec<f64> {
        channel[self.start..].iter().zip(&self.gains).map(|(sample, gain)| sample * gain).collect()
    }
}
