//! The built-in concert hall: a shoebox heard from the stalls, with the source straight ahead.
//!
//! Stored projects name it rather than embed it, so its sound must never change. A different hall
//! is a new function. For that reason it shares no code with [`crate::shoebox`], which may improve.

mod absorption;
mod reflections;
mod tail;
#[cfg(test)]
mod tests;

use periphon_dsp::{Signal, window};
use periphon_spatial::{Direction, harmonics};

/// Length, width and height in metres.
const SIZE: [f64; 3] = [44.0, 23.0, 17.0];
/// Off the centre line, so that the side walls' reflections arrive apart.
const LISTENER: [f64; 3] = [25.0, 9.6, 1.7];
/// Metres to the source.
const DISTANCE: f64 = 11.0;
const SPEED_OF_SOUND: f64 = 343.0;
/// The length of the response, by which the middle has decayed by 75 dB.
const SECONDS: f64 = 2.4;
/// Seconds after the direct sound at which all reflections have become diffuse.
const MIXING_TIME: f64 = 0.13;
/// Gives W unit energy at 48 kHz.
const DIRECT_GAIN: f64 = 0.745;

/// The hall in ambiX, with its direct sound at sample 0 and a T30 of 1.9 s at middle frequencies.
///
/// It has the same level at every rate, and a lower order is the start of a higher one.
pub fn hall(rate: f64, order: usize) -> Signal {
    let frames = (SECONDS * rate).ceil() as usize;
    let channels = (0..harmonics::channels(order)).map(|acn| tail::channel(acn, rate, frames));
    let mut hall = Signal::new(rate, channels.collect());
    add_plane_wave(&mut hall, Direction::FRONT, 0, &[DIRECT_GAIN]);
    for reflection in reflections::early() {
        let frame = (reflection.delay * rate).round() as usize;
        add_plane_wave(&mut hall, reflection.direction, frame, &reflection.waveform(rate));
    }
    hall.iter_mut().for_each(|channel| window::fade_out(&mut channel[frames - frames / 12..]));
    hall
}

/// The share of the reflected energy that is diffuse, `delay` seconds after the direct sound.
fn diffuse_share(delay: f64) -> f64 {
    const FIRST_SCATTERING: f64 = 0.012;
    ((delay - FIRST_SCATTERING) / (MIXING_TIME - FIRST_SCATTERING)).clamp(0.0, 1.0)
}

fn add_plane_wave(hall: &mut Signal, direction: Direction, frame: usize, waveform: &[f64]) {
    let mut gains = vec![0.0; hall.channels()];
    harmonics::evaluate_into(direction, &mut gains);
    for (channel, gain) in hall.iter_mut().zip(gains) {
        for (sample, wave) in channel.iter_mut().skip(frame).zip(waveform) {
            *sample += gain * wave;
        }
    }
}
