//! Single plane waves at the ears, in step with a decoded scene.

use periphon_dsp::resample::Resampler;
use periphon_dsp::{FilterMatrix, window};

use super::{LENGTH_SECONDS, latency};
use crate::hrtf::HrirSet;
use crate::{Direction, sphere};

/// How many directions are asked when sound reaches the middle of the head.
const SURVEYED: usize = 100;

/// The head's own responses, with an input for each direction. They are as late and as long as the
/// filters of [`magnitude_least_squares`](super::magnitude_least_squares), so the two can be added.
pub fn sources(hrtf: &HrirSet, directions: &[Direction], rate: f64) -> FilterMatrix {
    let surveyed = sphere::grid(SURVEYED).into_iter().map(|direction| hrtf.nearest(direction));
    let (arrival, lead) = (hrtf.arrival(surveyed), latency(hrtf.rate()));
    let frames = (LENGTH_SECONDS * hrtf.rate()).ceil() as usize;

    let resampler = Resampler::new(hrtf.rate(), rate);
    let mut matrix = FilterMatrix::new(rate, directions.len(), 2);
    for (input, &direction) in directions.iter().enumerate() {
        for (ear, measured) in hrtf.towards(direction).iter().enumerate() {
            let mut taps = [&vec![0.0; lead], measured].concat().split_off(arrival);
            taps.resize(frames, 0.0);
            window::fade_in(&mut taps[..lead / 4]);
            window::fade_out(&mut taps[frames - frames / 16..]);
            matrix.add(input, ear, 0, &resampler.response(&taps));
        }
    }
    matrix
}
