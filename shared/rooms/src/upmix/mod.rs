//! Raising an ambiX response to a higher order. The channels that it has stay as they are, but for the
//! [`velocity`] of a first-order microphone.
//!
//! | Part | Its new orders are |
//! |---|---|
//! | The direct sound and the main reflections | Those of plane waves |
//! | The rest of the early sound, as far as it flows | W, from the direction of its intensity in each small tile: [`early`] |
//! | All else | Unrelated noises with W's short-time spectrum, as a diffuse field has: [`diffuse`] |

mod diffuse;
mod early;
#[cfg(test)]
mod tests;
mod velocity;

use periphon_dsp::realtime::{Spectra, Stft};
use periphon_dsp::{Signal, to_frames};
use periphon_spatial::harmonics;

use crate::reflections::{self, Error};
use crate::render::{self, Split};

/// The early sound lasts for so many mixing times, and then fades into the diffuse over as long again.
const EARLY: f64 = 0.75;

/// `response`, which has whole orders, with those up to `order` added. Responses that play together
/// need different `seed`s.
pub fn upmix(mut response: Signal, order: usize, seed: u64) -> Result<Signal, Error> {
    let (rate, frames, had) = (response.rate(), response.frames(), response.channels());
    if had >= harmonics::channels(order) {
        return Ok(response);
    }
    let mut found = reflections::find_any(&response, &reflections::Options::default())?;
    let (direct, orders) = (found.arrivals[0].span.clone(), harmonics::order_of(had)..=order);
    let mixed = to_frames(EARLY * found.mixing_time, rate);
    if !found.is_clear {
        found.arrivals.clear();
    }
    let first_order = Signal::new(rate, response.iter().take(4).map(Vec::from).collect());
    let Split { waves, remainder } = render::split(&first_order, &found);

    let fade = direct.end + mixed..direct.end + 2 * mixed;
    let mut added = early::steer(&remainder, fade, had..harmonics::channels(order));
    let start = if found.is_clear { direct.end } else { direct.start };
    diffuse::fill(&mut added, remainder.channel(0), rate, start, orders, seed);
    for (acn, channel) in (had..).zip(&mut added) {
        channel.resize(frames, 0.0);
        channel[..direct.start].fill(0.0);
        for wave in &waves {
            let gain = harmonics::evaluate(wave.direction, order)[acn];
            channel[wave.start..]
                .iter_mut()
                .zip(&wave.taps)
                .for_each(|(sum, tap)| *sum += gain * tap);
        }
    }
    if had == 4 {
        velocity::level(&mut response, start);
    }
    Ok(response.beside(Signal::new(rate, added)))
}

/// The short-time spectra of `samples`. Frame n has its middle at hop n.
fn analyse(stft: &mut Stft, samples: &[f64], frames: usize) -> Spectra {
    let (hop, mut spectra) = (stft.hop(), Spectra::new(frames, stft.bins()));
    let mut padded = vec![0.0; (frames + 1) * hop];
    padded[hop..].iter_mut().zip(samples).for_each(|(to, &from)| *to = from as f32);
    spectra.iter_mut().enumerate().for_each(|(frame, it)| stft.analyse(&padded[frame * hop..], it));
    spectra
}

/// The samples of so many such `frames`, each of which `fill` writes.
fn synthesise(
    stft: &mut Stft,
    frames: usize,
    mut fill: impl FnMut(usize, &mut [periphon_dsp::realtime::Bin]),
) -> Vec<f64> {
    let hop = stft.hop();
    let (mut sum, mut spectrum) = (vec![0.0; 2 * hop], vec![Default::default(); hop + 1]);
    let mut samples = Vec::with_capacity(frames * hop);
    for frame in 0..frames {
        fill(frame, &mut spectrum);
        stft.synthesise(&mut spectrum, &mut sum);
        samples.extend(sum[..if frame > 0 { hop } else { 0 }].iter().map(|&it| f64::from(it)));
    }
    samples
}
