//! The mean of a take's repeats, without what only one of them holds.
//!
//! The repeats are compared in tiles of time and frequency. Where they differ by far more than they
//! usually do, and one has as much more energy, that one holds a noise and is left out there. Where
//! they differ at equal energy, the room itself has changed, and a mean would shorten its decay.

use std::ops::Range;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{statistics::median, to_frames, window};

const FRAME_SECONDS: f64 = 0.02;
/// A band has so many bins at least, and so a steady level in noise.
const LEAST_BINS: usize = 8;
/// Multiples of the usual variance: at which a tile is spoilt, and at which it still is beside one.
const SPOILT: f64 = 10.0;
const STILL_SPOILT: f64 = 2.0;
/// Beside a sound, a variance of this share of its power is no more than a clock's wander.
const WANDER: f64 = 2e-3;
/// The frames to either side that help to name the spoilt repeat.
const REACH: usize = 4;
/// With this share of a band's energy lost in the mean, the room has changed.
const INCOHERENT: f64 = 0.03;

/// What was found wrong.
#[derive(Debug, Clone, PartialEq)]
pub enum Flaw {
    /// The place in the list of a repeat, and the frames and the hertz that were left out of it.
    Noise(usize, Range<usize>, Range<f64>),
    /// The hertz from which they disagree. Only the first repeat was used.
    Changed(f64),
}

/// One band of one frame.
#[derive(Clone, Default)]
struct Tile {
    /// Of the mean.
    power: f64,
    variance: f64,
    /// For each repeat, its excess of energy over the others' as a share of its difference from
    /// them: 1 if it holds an added noise, and 0 on average if it is only out of phase.
    excess: Vec<f32>,
}

struct Grid {
    window: Vec<f64>,
    hop: usize,
    bands: Vec<Range<usize>>,
}

impl Grid {
    fn new(rate: f64) -> Self {
        let hop = to_frames(FRAME_SECONDS / 2.0, rate).max(2 * LEAST_BINS).next_power_of_two();
        let next = |&bin: &usize| {
            (bin <= hop)
                .then(|| bin + (bin / 4).max(LEAST_BINS))
                .map(|end| if end + LEAST_BINS > hop { hop + 1 } else { end })
        };
        let edges = Vec::from_iter(std::iter::successors(Some(0), next));
        let window = window::hann(2 * hop + 1).into_iter().take(2 * hop).map(f64::sqrt).collect();
        Self { window, hop, bands: edges.windows(2).map(|pair| pair[0]..pair[1]).collect() }
    }

    /// The first frame is centred on the first sample.
    fn places(&self, frame: usize) -> impl Iterator<Item = (Option<usize>, f64)> {
        (frame * self.hop..).map(|at| at.checked_sub(self.hop)).zip(self.window.iter().copied())
    }

    fn spectra(&self, repeats: &[Vec<f64>], frame: usize) -> Vec<Vec<Complex>> {
        let spectrum = |samples: &Vec<f64>| {
            let windowed = self.places(frame).map(|(at, weight)| {
                at.and_then(|at| samples.get(at)).map_or(0.0, |it| it * weight)
            });
            fft::spectrum(&Vec::from_iter(windowed), 2 * self.hop)
        };
        repeats.iter().map(spectrum).collect()
    }

    fn tiles(&self, repeats: &[Vec<f64>], frame: usize) -> Vec<Tile> {
        let (spectra, count) = (self.spectra(repeats, frame), repeats.len() as f64);
        let tile = |band: &Range<usize>| {
            let means = Vec::from_iter(
                band.clone().map(|bin| spectra.iter().map(|it| it[bin]).sum::<Complex>() / count),
            );
            let sums = |spectrum: &Vec<Complex>| {
                let bins = spectrum[band.clone()].iter().zip(&means);
                bins.fold([0.0; 2], |[own, apart], (bin, mean)| {
                    [own + bin.norm_sqr(), apart + (bin - mean).norm_sqr()]
                })
            };
            let sums = Vec::from_iter(spectra.iter().map(sums));
            let [all, apart] = [0, 1].map(|which| sums.iter().map(|it| it[which]).sum::<f64>());
            let excess = |[own, apart]: &[f64; 2]| {
                let difference = apart * (count / (count - 1.0)).powi(2) + f64::MIN_POSITIVE;
                ((own - (all - own) / (count - 1.0)) / difference).clamp(-1.0, 1.0) as f32
            };
            Tile {
                power: means.iter().map(Complex::norm_sqr).sum(),
                variance: apart / count,
                excess: sums.iter().map(excess).collect(),
            }
        };
        self.bands.iter().map(tile).collect()
    }
}

/// Writes the mean of aligned `repeats`, of one length, to the start of `mean`. Only their first
/// `compared` frames hold the same in all.
pub fn average(repeats: &[Vec<f64>], compared: usize, rate: f64, mean: &mut [f64]) -> Vec<Flaw> {
    mean.fill(0.0);
    let weight = 1.0 / repeats.len() as f64;
    for repeat in repeats {
        mean.iter_mut().zip(repeat).for_each(|(mean, sample)| *mean += weight * sample);
    }
    let grid = Grid::new(rate);
    if repeats.len() < 2 || compared < 32 * grid.hop {
        return Vec::new();
    }
    let tiles = Vec::from_iter((0..compared / grid.hop).map(|frame| grid.tiles(repeats, frame)));
    let bands = 0..grid.bands.len();
    let usual = Vec::from_iter(
        bands.clone().map(|band| median(tiles.iter().map(|frame| frame[band].variance))),
    );
    let loudest = tiles.iter().flatten().map(|tile| tile.power).fold(0.0, f64::max);
    let exceeds = |frame: usize, band: usize, times: f64| {
        let Tile { power, variance, .. } = tiles[frame][band];
        variance > times * usual[band] + WANDER * power + 1e-12 * loudest
    };
    let near = |frame: usize| frame.saturating_sub(REACH)..tiles.len().min(frame + REACH + 1);
    let spoilt = |frame: usize| bands.clone().filter(move |&band| exceeds(frame, band, SPOILT));
    let culprit = |frame: usize| {
        let witnesses =
            Vec::from_iter(near(frame).flat_map(|at| spoilt(at).map(move |band| (at, band))));
        let blame = |repeat: usize| {
            witnesses.iter().map(|&(at, band)| tiles[at][band].excess[repeat]).sum::<f32>()
        };
        let worst = (0..repeats.len()).max_by(|&a, &b| blame(a).total_cmp(&blame(b)))?;
        (witnesses.len() > 2 && blame(worst) > 0.6 * witnesses.len() as f32).then_some(worst)
    };
    let culprits = Vec::from_iter((0..tiles.len()).map(culprit));
    let hz = |bin: usize| fft::bin_frequency(bin.min(grid.hop), 2 * grid.hop, rate);

    let has_changed = |&band: &usize| {
        let calm = || (0..tiles.len()).filter(|&frame| culprits[frame].is_none());
        let lost: f64 = calm()
            .filter(|&frame| exceeds(frame, band, SPOILT))
            .map(|frame| tiles[frame][band].variance)
            .sum();
        let all: f64 = calm().map(|frame| tiles[frame][band].power).sum();
        band > 0
            && all > 1e-3 * loudest
            && all > 30.0 * usual[band] * tiles.len() as f64
            && lost > INCOHERENT * all
    };
    if let Some(band) = bands.clone().find(has_changed) {
        mean.iter_mut().zip(&repeats[0]).for_each(|(mean, sample)| *mean = *sample);
        return vec![Flaw::Changed(hz(grid.bands[band].start))];
    }

    let (mut flaws, mut start) = (Vec::new(), 0);
    for run in culprits.chunk_by(|a, b| a == b) {
        let frames = start..start + run.len();
        start = frames.end;
        let Some(repeat) = run[0] else { continue };
        // A noise counts if it outweighs all the usual noise of some band.
        let counts = |&band: &usize| {
            frames.clone().map(|frame| tiles[frame][band].variance).sum::<f64>()
                > usual[band] * tiles.len() as f64 + 1e-6 * loudest
        };
        let heard = Vec::from_iter(bands.clone().filter(counts));
        let (Some(&low), Some(&high)) = (heard.first(), heard.last()) else { continue };
        for frame in frames.clone() {
            let spectra = grid.spectra(repeats, frame);
            let mut change = vec![Complex::ZERO; grid.hop + 1];
            for band in
                bands.clone().filter(|&band| near(frame).any(|at| exceeds(at, band, STILL_SPOILT)))
            {
                for bin in grid.bands[band].clone() {
                    let all: Complex = spectra.iter().map(|it| it[bin]).sum();
                    change[bin] =
                        (all - spectra[repeat][bin]) / (repeats.len() - 1) as f64 - all * weight;
                }
            }
            for ((at, weight), sample) in
                grid.places(frame).zip(fft::inverse(&change, 2 * grid.hop))
            {
                at.and_then(|at| mean.get_mut(at))
                    .into_iter()
                    .for_each(|mean| *mean += weight * sample);
            }
        }
        let band = hz(grid.bands[low].start)..hz(grid.bands[high].end);
        flaws.push(Flaw::Noise(repeat, frames.start * grid.hop..frames.end * grid.hop, band));
    }
    flaws
}
