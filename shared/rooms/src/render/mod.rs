//! From a B-format room response to a response for each loudspeaker of a speaker layout.
//!
//! Feeds come in the order of [`SpeakerLayout::loudspeakers`], as long as the response and without
//! delay. The layout's trims, distances and outputs are left to the caller.

mod binaural;
mod ear_matching;
mod matching;
mod paper;
mod split;
#[cfg(test)]
mod tests;

use periphon_dsp::Signal;
use periphon_spatial::harmonics::{self, MAX_ORDER};
use periphon_spatial::pattern::Beams;
use periphon_spatial::{Direction, HarmonicRotation, Rotation, SpeakerLayout, hrtf::HrirSet};
use serde::{Deserialize, Serialize};

use crate::reflections::Reflectogram;
pub use binaural::Binaural;
pub use ear_matching::match_at_ears;
use matching::Matching;
pub use split::{PlaneWave, Split, split};

/// What becomes of the share of an arrival that is not a plane wave.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Diffuse {
    /// It is decoded with the rest, so the centre has the original pressure, and as much of the
    /// velocity as the layout can make.
    #[default]
    FieldPreserving,
    /// It is played as noise on all loudspeakers (Espitia Hurtado, Polack and Warusfel, §3).
    Paper,
}

/// Pans each arrival of an ambiX response by VBAP, and decodes the rest.
pub fn reflections(
    response: &Signal,
    reflectogram: &Reflectogram,
    layout: &SpeakerLayout,
    diffuse: Diffuse,
) -> Signal {
    let matching = Matching::new(layout, order(response));
    if diffuse == Diffuse::Paper {
        return paper::render(response, reflectogram, &matching);
    }
    let Split { waves, remainder } = split(response, reflectogram);
    let mut feeds = matching.decode(&remainder);
    for wave in waves {
        for (feed, &gain) in feeds.iter_mut().zip(&matching.pan_exactly(wave.direction)) {
            add(&mut feed[wave.start..], gain, &wave.taps);
        }
    }
    feeds
}

/// Decodes all of an ambiX response as [`reflections`] decodes the rest: basic decoding, with the
/// original pressure at the centre.
pub fn basic(response: &Signal, layout: &SpeakerLayout) -> Signal {
    Matching::new(layout, order(response)).decode(response)
}

/// A virtual microphone aimed at each loudspeaker, with unity gain on its axis and a `directivity`
/// from 0 to 2 (Farina, Glasgal, Armelloni and Torger 2001, eq. 8). They are of first order.
pub fn microphones(response: &Signal, layout: &SpeakerLayout, directivity: f64) -> Signal {
    let pattern = Beams::up_to(1).pattern(directivity.clamp(0.0, 2.0), 1.0);
    let aim = |axis| {
        let mut gains = [0.0; harmonics::channels(1)];
        pattern.aim_into(axis, &mut gains);
        gains
    };
    let gains: Vec<_> = layout.directions().map(aim).collect();
    mix(response, gains.len(), |row, acn| gains[row].get(acn).copied().unwrap_or(0.0))
}

/// What an ideal ambiX microphone records at the centre, with each feed arriving as a plane wave.
pub fn at_centre(feeds: &Signal, layout: &SpeakerLayout, order: usize) -> Signal {
    let scenes: Vec<_> = layout.directions().map(|each| harmonics::evaluate(each, order)).collect();
    let gain = |acn: usize, feed: usize| scenes.get(feed).map_or(0.0, |scene| scene[acn]);
    mix(feeds, harmonics::channels(order), gain)
}

/// What a head hears at the centre, with each feed arriving from one of the `directions`. It is as
/// late as a [`Binaural`] rendering.
pub fn at_ears(
    feeds: &Signal,
    directions: impl Iterator<Item = Direction>,
    hrtf: &HrirSet,
) -> Signal {
    periphon_spatial::binaural::sources(hrtf, &Vec::from_iter(directions), feeds.rate())
        .apply(feeds)
}

/// An ambiX response with its hall turned. Channels beyond its last whole order are left out.
pub fn rotate(response: &Signal, rotation: Rotation) -> Signal {
    let mut turn = HarmonicRotation::new(order(response));
    turn.set(rotation);
    mix(response, harmonics::channels(turn.order()), |output, input| turn.gain(output, input))
}

/// The highest order that has all its channels.
fn order(response: &Signal) -> usize {
    response.channels().isqrt().saturating_sub(1).min(MAX_ORDER)
}

/// Mixes a signal to so many `outputs`, by `gain(output, input)`.
fn mix(signal: &Signal, outputs: usize, gain: impl Fn(usize, usize) -> f64) -> Signal {
    /// Frames of each input that stay in the cache while all outputs read them.
    const STRETCH: usize = 1024;
    let mut mixed = Signal::silence(signal.rate(), outputs, signal.frames());
    for start in (0..signal.frames()).step_by(STRETCH) {
        let end = signal.frames().min(start + STRETCH);
        for (output, sum) in mixed.iter_mut().enumerate() {
            for (input, samples) in signal.iter().enumerate() {
                add(&mut sum[start..end], gain(output, input), &samples[start..end]);
            }
        }
    }
    mixed
}

/// Adds as many of the `samples` as `sum` has room for.
fn add(sum: &mut [f64], gain: f64, samples: &[f64]) {
    if gain != 0.0 {
        sum.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
    }
}
