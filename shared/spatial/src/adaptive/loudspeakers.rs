//! The tone of diffuse sound on loudspeakers. Four channels cannot make many feeds unrelated, so at a head
//! they add and cancel in a pattern that belongs to the layout.

use periphon_dsp::{Block, PowerSpectrum, Processor, Signal, to_frames};

use super::{Adaptive, TO_N3D};
use crate::{SpeakerLayout, binaural, hrtf::HrirSet};

/// How long a diffuse field is played for, in seconds.
const SECONDS: f64 = 0.4;
/// Heads agree only on the broad shape, so that is all that is corrected, between these frequencies in Hz.
const OCTAVES: f64 = 1.0;
const BAND: std::ops::RangeInclusive<f64> = 1000.0..=12_000.0;
/// The most that the energy is changed by: 4 dB.
const LIMIT: f64 = 2.5;

/// For each band, the energy gain that makes a diffuse field through `decoder` flat at the built-in HRTF.
pub(super) fn equaliser(mut decoder: Adaptive, layout: &SpeakerLayout, rate: f64) -> Vec<f32> {
    let (length, mut random) = (to_frames(SECONDS, rate), fastrand::Rng::with_seed(0));
    let frames = length + decoder.tail();
    let (mut scene, mut feeds) =
        (Block::new(4, frames), Block::new(layout.loudspeakers.len(), frames));
    for (channel, to_n3d) in scene.iter_mut().zip(TO_N3D) {
        channel[..length].fill_with(|| if random.bool() { 1.0 } else { -1.0 } / to_n3d);
    }
    decoder.process(&scene, &mut feeds);
    let feeds = Signal::new(
        rate,
        feeds.iter().map(|it| it.iter().copied().map(f64::from).collect()).collect(),
    );
    let ears = binaural::sources(
        &HrirSet::kemar().equalised(),
        &Vec::from_iter(layout.directions()),
        rate,
    )
    .apply(&feeds);
    let mut power = PowerSpectrum::new(&[], rate, periphon_dsp::fft::fast_size(ears.frames()));
    ears.iter().for_each(|ear| power.add(ear, 0.5 / length as f64));
    let gain = |(_, hz): (_, f64)| {
        let correction =
            power.around(hz.min(*BAND.end()).max(*BAND.start()).min(0.3 * rate), OCTAVES).recip();
        correction.clamp(LIMIT.recip(), LIMIT).powf((hz / BAND.start()).min(1.0).powi(2)) as f32
    };
    super::bands(rate).map(gain).collect()
}
