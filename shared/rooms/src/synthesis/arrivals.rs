//! Arrivals: a train of impulses for each octave, through zero-phase filters that sum to 1.

use std::rc::Rc;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, bands, window};
use periphon_spatial::{Direction, harmonics};

use crate::energy_response::{self, Arrival};

/// The seconds for which the lowest filters ring on each side of an arrival.
const RINGING: f64 = 0.12;

/// What a receiver makes of a plane wave.
pub trait Pickup {
    fn channels(&self) -> usize;

    /// The samples by which its responses start before an arrival's time.
    fn lead(&self) -> usize;

    /// The responses of all channels, one after another and of one length.
    fn responses(&self, direction: Direction) -> Rc<[f64]>;
}

/// ambiX of an order.
pub struct Harmonics(pub usize);

impl Pickup for Harmonics {
    fn channels(&self) -> usize {
        harmonics::channels(self.0)
    }

    fn lead(&self) -> usize {
        0
    }

    fn responses(&self, direction: Direction) -> Rc<[f64]> {
        harmonics::evaluate(direction, self.0).into()
    }
}

/// Each channel of `pickup`, with every arrival at the sample nearest to its time.
pub fn render(arrivals: &[Arrival], pickup: &impl Pickup, rate: f64) -> Signal {
    let channels = pickup.channels();
    let responses: Vec<_> = arrivals.iter().map(|each| pickup.responses(each.direction)).collect();
    let Some(taps) = responses.first().map(|all| all.len() / channels) else {
        return Signal::silence(rate, channels, 0);
    };
    let start = |arrival: &Arrival| (arrival.time * rate).round() as usize - pickup.lead();
    let ringing = (RINGING * rate) as usize;
    let frames = arrivals.iter().map(start).fold(0, usize::max) + taps + ringing;
    // What rings before time zero wraps into the spare end, and is dropped.
    let size = fft::fast_size(frames + ringing);

    let octaves = energy_response::octaves();
    let mut spectra = vec![vec![Complex::ZERO; size / 2 + 1]; channels];
    for (band, octave) in octaves.iter().enumerate() {
        let gain = |bin| bands::split_gain(&octaves, band, fft::bin_frequency(bin, size, rate));
        let reach = if band + 1 < octaves.len() { 2.0 * octave.centre() / rate } else { 0.5 };
        let gains: Vec<f64> = (0..=(reach.min(0.5) * size as f64) as usize).map(gain).collect();
        for (channel, spectrum) in spectra.iter_mut().enumerate() {
            let mut train = vec![0.0; frames];
            for (arrival, all) in arrivals.iter().zip(&responses) {
                let amplitude = arrival.energies[band].sqrt();
                let response = &all[channel * taps..][..taps];
                for (sample, tap) in train[start(arrival)..].iter_mut().zip(response) {
                    *sample += amplitude * tap;
                }
            }
            let bins = spectrum.iter_mut().zip(fft::spectrum(&train, size));
            bins.zip(&gains).for_each(|((sum, bin), gain)| *sum += gain * bin);
        }
    }
    let samples = |spectrum: Vec<Complex>| {
        let mut samples = fft::inverse(&spectrum, size);
        samples.truncate(frames);
        window::fade_out(&mut samples[frames - ringing / 2..]);
        samples
    };
    Signal::new(rate, spectra.into_iter().map(samples).collect())
}
