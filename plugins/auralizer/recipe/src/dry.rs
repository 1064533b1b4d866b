//! The track without the hall, for the Mix control.

use std::f64::consts::FRAC_1_SQRT_2;

use periphon_dsp::{FilterMatrix, Signal};
use periphon_spatial::Direction;

use super::{
    Auralizer, Source, Track,
    renderer::{Renderer, SIDES},
    track::{LFE, SURROUND_AZIMUTHS, SURROUNDS, Share},
};

/// From the inputs to the outputs, as late as the latency. On headphones each channel goes straight
/// to its ear. On a speaker layout it is panned to where the hall's direct sound comes from.
pub(super) fn filters(
    settings: &Auralizer,
    sources: &[Source],
    renderer: &Renderer,
) -> FilterMatrix {
    let (track, rate) = (settings.track, renderer.alignment.matrix.rate());
    let mut matrix =
        FilterMatrix::new(rate, track.port(sources.len()).width(), renderer.port.width());
    let place = renderer.placer();
    let mut play = |Share { input, gain }, from: Direction, ears: [f64; 2]| {
        let gains = place(from, ears);
        let feeds = Signal::new(rate, gains.into_iter().map(|each| vec![gain * each]).collect());
        renderer.play(&feeds, input, renderer.latency(), &mut matrix);
    };
    for (index, source) in sources.iter().enumerate() {
        let ears = match (track, sources.len()) {
            (Track::Mono, 2) => [FRAC_1_SQRT_2; 2],
            (_, 2) => SIDES[index],
            _ => [1.0; 2],
        };
        let from = source.reflectogram.arrivals[0].direction;
        track.inputs_of(index, sources.len()).into_iter().for_each(|share| play(share, from, ears));
    }
    if track == Track::Surround {
        for ((input, azimuth), ears) in SURROUNDS.into_iter().zip(SURROUND_AZIMUTHS).zip(SIDES) {
            play(Share { input, gain: 1.0 }, Direction::from_degrees(azimuth, 0.0), ears);
        }
        renderer.play_low_frequencies(LFE, renderer.latency(), 1.0, &mut matrix);
    }
    matrix
}
