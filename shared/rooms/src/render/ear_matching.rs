//! Scales a hall's feeds so that a listener among the loudspeakers gets the hall's own energy.
//!
//! Feeds that sum to the right pressure at one point do so only in the bass at two ears. Above
//! about 700 Hz they add as powers, so a decoded tail arrives weaker than a panned direct sound,
//! and the hall seems dry. In each short tile of time and frequency, all feeds therefore get one
//! gain, which leaves their directions as they are.

use std::ops::Range;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, to_frames, window};
use periphon_spatial::SpeakerLayout;

use super::{Binaural, add, at_ears};
use crate::reflections::Reflectogram;

/// The seconds from one tile to the next. A tile is two hops long, and its transform four.
const HOP_SECONDS: f64 = 128.0 / 48_000.0;
/// Powers are averaged to each side by this share of their frequency, and by some bins at least.
const REACH: f64 = 0.3;
const LEAST_REACH: f64 = 3.0;
/// A tile's gain in energy stays within these multiples of the whole response's.
const GAINS: Range<f64> = 0.003..30.0;
/// Heads differ in the treble, so over this octave, in Hz, a share of the gain comes to be taken
/// from the feeds' summed energy, which depends on no head.
const HEADS_DIFFER: Range<f64> = 2000.0..4000.0;
const HEADLESS_SHARE: f64 = 0.3;
/// Neighbouring tiles overlap, so one round leaves some of the difference.
const ROUNDS: usize = 2;

/// Scales the `feeds` of `layout`, which lag the ambiX `response` by `latency` frames, until the
/// `listener` hears of them what they would of the response, times the amplitude `gain(hz)`.
pub fn match_at_ears(
    feeds: &mut Signal,
    latency: usize,
    layout: &SpeakerLayout,
    (response, reflectogram): (&Signal, &Reflectogram),
    listener: &Binaural,
    gain: impl Fn(f64) -> f64,
) {
    let (tiles, lag) = (Tiles::new(feeds.rate()), listener.decoder.latency as isize);
    feeds.resize(feeds.frames() + 2 * tiles.hop);
    let count = feeds.frames().div_ceil(tiles.hop) + 1;
    let in_hall = listener.reflections(response, reflectogram);
    let wanted = tiles.powers(in_hall.iter(), lag - latency as isize, count);
    let pressure = tiles.powers(response.iter().take(1), -(latency as isize), count);
    let bands: Vec<_> = tiles.frequencies().map(|hz| (gain(hz).powi(2), headless(hz))).collect();

    for _ in 0..ROUNDS {
        let heard =
            tiles.powers(at_ears(feeds, layout.directions(), &listener.hrtf).iter(), lag, count);
        let total =
            |powers: &[Vec<f64>], band: usize| powers.iter().map(|it| it[band]).sum::<f64>();
        let overall: Vec<_> =
            (0..bands.len()).map(|at| total(&wanted, at) / total(&heard, at)).collect();
        *feeds = tiles.scale(feeds, count, |tile, band, summed| {
            let (exact, (tone, share)) = (wanted[tile][band] / heard[tile][band], bands[band]);
            let gain = exact.powf(1.0 - share) * (pressure[tile][band] / summed).powf(share);
            match overall[band] {
                usual if usual.is_normal() && !gain.is_nan() => {
                    tone * gain.clamp(GAINS.start * usual, GAINS.end * usual)
                }
                _ => 1.0,
            }
        });
    }
}

fn headless(hz: f64) -> f64 {
    HEADLESS_SHARE
        * window::rise((hz / HEADS_DIFFER.start).log(HEADS_DIFFER.end / HEADS_DIFFER.start))
}

/// Overlapping stretches of time, and overlapping bands within each.
struct Tiles {
    rate: f64,
    hop: usize,
    window: Vec<f64>,
    /// The bin at which each band peaks, from the first to the last.
    centres: Vec<usize>,
}

impl Tiles {
    fn new(rate: f64) -> Self {
        let hop = fft::fast_size(to_frames(HOP_SECONDS, rate));
        let next = |&bin: &usize| (bin < 2 * hop).then(|| (bin + (bin / 8).max(2)).min(2 * hop));
        let centres = std::iter::successors(Some(0), next).collect();
        Self { rate, hop, window: window::hann(2 * hop + 1), centres }
    }

    fn frequencies(&self) -> impl Iterator<Item = f64> {
        self.centres.iter().map(|&bin| fft::bin_frequency(bin, 4 * self.hop, self.rate))
    }

    /// The first tile is centred on the first frame.
    fn start(&self, tile: usize) -> isize {
        (tile as isize - 1) * self.hop as isize
    }

    fn spectrum(&self, samples: &[f64], start: isize) -> Vec<Complex> {
        let sample = |frame: isize| samples.get(usize::try_from(frame).ok()?);
        let windowed = |(frame, weight)| sample(frame).map_or(0.0, |sample| sample * weight);
        fft::spectrum(&Vec::from_iter((start..).zip(&self.window).map(windowed)), 4 * self.hop)
    }

    /// The summed power of `spectra` in each band.
    fn gather(&self, spectra: &[Vec<Complex>]) -> Vec<f64> {
        let mut powers = vec![0.0; 2 * self.hop + 1];
        for spectrum in spectra {
            powers.iter_mut().zip(spectrum).for_each(|(power, bin)| *power += bin.norm_sqr());
        }
        let band = |&centre: &usize| {
            let reach = (REACH * centre as f64).max(LEAST_REACH);
            let bins =
                centre.saturating_sub(reach as usize)..=(centre + reach as usize).min(2 * self.hop);
            bins.map(|bin| powers[bin] * (1.0 - bin.abs_diff(centre) as f64 / reach)).sum()
        };
        self.centres.iter().map(band).collect()
    }

    /// The powers in `count` tiles of channels that come `lag` frames after the feeds.
    fn powers<'a>(
        &self,
        channels: impl Iterator<Item = &'a [f64]>,
        lag: isize,
        count: usize,
    ) -> Vec<Vec<f64>> {
        let channels = Vec::from_iter(channels);
        let tile = |tile| {
            let spectra =
                channels.iter().map(|samples| self.spectrum(samples, self.start(tile) + lag));
            self.gather(&Vec::from_iter(spectra))
        };
        (0..count).map(tile).collect()
    }

    /// Applies `gain(tile, band, summed power)`, in energy. It has minimum phase, so that nothing
    /// comes before a direct sound.
    fn scale(
        &self,
        feeds: &Signal,
        count: usize,
        gain: impl Fn(usize, usize, f64) -> f64,
    ) -> Signal {
        let mut scaled = Signal::silence(self.rate, feeds.channels(), feeds.frames());
        let silences: Vec<_> =
            feeds.iter().map(|feed| feed.iter().take_while(|&&x| x == 0.0).count()).collect();
        for tile in 0..count {
            let start = self.start(tile);
            let spectra: Vec<_> = feeds.iter().map(|feed| self.spectrum(feed, start)).collect();
            let powers = self.gather(&spectra).into_iter().enumerate();
            let gains: Vec<_> =
                powers.map(|(band, power)| gain(tile, band, power).sqrt()).collect();
            let filter = fft::minimum_phase(&self.spread(&gains));
            for ((sums, mut spectrum), &silence) in scaled.iter_mut().zip(spectra).zip(&silences) {
                fft::multiply(&mut spectrum, &filter);
                let (taps, first) =
                    (fft::inverse(&spectrum, 4 * self.hop), start.max(silence as isize));
                let taps = taps.get((first - start) as usize..).unwrap_or_default();
                add(sums.get_mut(first as usize..).unwrap_or_default(), 1.0, taps);
            }
        }
        scaled
    }

    /// Interpolates a value for each bin from one for each band.
    fn spread(&self, values: &[f64]) -> Vec<f64> {
        let spans = self.centres.windows(2).zip(values.windows(2));
        let bins = spans.flat_map(|(bins, ends)| {
            let step = (ends[1] - ends[0]) / (bins[1] - bins[0]) as f64;
            (0..bins[1] - bins[0]).map(move |bin| ends[0] + step * bin as f64)
        });
        bins.chain(values.last().copied()).collect()
    }
}
