//! Noise that follows an echogram.
//!
//! Each sub-band is drawn at the low rate that its width needs, as random signs times the square
//! root of its energy, and its spectrum is moved into place. So many bands cost little more than
//! one. The sum is then metered as an analyser would, and each octave is corrected towards what
//! should be read: left to chance, the T30 of a short decay would be 5% out at 500 Hz as often as
//! not.

use std::ops::Range;

use periphon_dsp::bands::Band;
use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, level};

use super::sub_bands::{SubBand, analyser};
use crate::energy_response::{self, BANDS, Echogram};
use crate::random::Random;

/// The seconds into which the filters ring, and which are dropped.
const PADDING: f64 = 0.25;
/// With more samples than this, a band's level is right to about half a decibel unaided.
const FEW_SAMPLES: f64 = 400.0;
/// Rounds of metering and correcting.
const ROUNDS: usize = 3;
/// The most by which one round changes an amplitude.
const GREATEST_CORRECTION: f64 = 1.35;

/// Unrelated noises, each with the energy of the echogram.
pub struct Noises {
    pub spectra: Vec<Vec<Complex>>,
    size: usize,
    /// The samples in which the echogram has sound.
    sounding: Range<usize>,
}

impl Noises {
    /// A noise depends on the seed and on its own number among the `streams`, and on no other.
    pub fn new(echogram: &Echogram, rate: f64, seed: u64, streams: Range<usize>) -> Self {
        let frame = |time: f64| (time * rate).round() as usize;
        let first = echogram.slots.iter().position(|slot| *slot != [0.0; BANDS]).unwrap_or(0);
        let sounding = frame(echogram.time(first))..frame(echogram.end()).max(1);
        let size = fft::fast_size(sounding.end + frame(PADDING));
        let grid = Grid { size, seconds: size as f64 / rate };
        let sub_bands = SubBand::of(echogram);
        let carriers: Vec<_> =
            sub_bands.iter().map_while(|band| Carrier::new(band, echogram, grid)).collect();

        // Bands are the outer loops, so that one transform's plan serves all the noises.
        let mut spectra = vec![vec![Complex::ZERO; size / 2 + 1]; streams.len()];
        let mut metered = Vec::new();
        for parts in carriers.chunk_by(|a, b| a.octave == b.octave) {
            let octave = energy_response::octaves()[parts[0].octave];
            let is_brief = is_brief(parts);
            // Only the first order is analysed finely enough to show a wide band's luck.
            let is_metered = |stream| is_brief || stream < 4 && octave.nominal() <= 4000.0;
            let mut noises = vec![Vec::new(); streams.clone().filter(|&it| is_metered(it)).count()];
            for part in parts {
                for (index, stream) in streams.clone().enumerate() {
                    let noise =
                        part.draw(Random::stream(seed, ((stream << 8) + part.number) as u64));
                    part.add(&noise, &mut spectra[index]);
                    noises.get_mut(index).into_iter().for_each(|all| all.push(noise.clone()));
                }
            }
            if !noises.is_empty() {
                metered.push((parts, Meter::new(octave, parts[0].octave, &carriers, grid), noises));
            }
        }
        for _ in 0..ROUNDS {
            for (parts, meter, noises) in &mut metered {
                for (noises, spectrum) in noises.iter_mut().zip(&mut spectra) {
                    let excesses = meter.excesses(spectrum);
                    for (part, noise) in parts.iter().zip(noises) {
                        part.add(&correct(noise, &excesses), spectrum);
                    }
                }
            }
        }
        Self { spectra, size, sounding }
    }

    /// Adds each noise, times its `gain`, to a channel of `signal`.
    pub fn add_to(self, mut signal: Signal, gain: impl Fn(usize) -> f64) -> Signal {
        signal.resize(signal.frames().max(self.sounding.end));
        for (index, (channel, spectrum)) in signal.iter_mut().zip(self.spectra).enumerate() {
            let (noise, gain) = (fft::inverse(&spectrum, self.size), gain(index));
            let sounding = channel[self.sounding.clone()].iter_mut();
            sounding.zip(&noise[self.sounding.clone()]).for_each(|(sum, x)| *sum += gain * x);
        }
        signal
    }
}

/// The transform of a whole noise.
#[derive(Clone, Copy)]
struct Grid {
    size: usize,
    seconds: f64,
}

/// A filter whose output is moved down to 0 Hz, where few samples can hold it.
struct Passband {
    bins: Range<usize>,
    gains: Vec<f64>,
    samples: usize,
}

impl Passband {
    fn new(grid: Grid, hz: Range<f64>, gain: impl Fn(f64) -> f64) -> Self {
        let bin = |hz: f64| ((hz * grid.seconds) as usize).min(grid.size / 2 + 1);
        let bins = bin(hz.start)..bin(hz.end);
        let gains = bins.clone().map(|bin| gain(bin as f64 / grid.seconds)).collect();
        Self { samples: fft::fast_size(2 * bins.len()), bins, gains }
    }

    fn power(&self, bin: usize) -> f64 {
        if self.bins.contains(&bin) { self.gains[bin - self.bins.start].powi(2) } else { 0.0 }
    }
}

/// The noise of one sub-band.
struct Carrier {
    number: usize,
    octave: usize,
    filter: Passband,
    /// The energy of each sample.
    energies: Vec<f64>,
    amplitudes: Vec<f64>,
}

impl Carrier {
    /// `None` above half the rate.
    fn new(band: &SubBand, echogram: &Echogram, grid: Grid) -> Option<Self> {
        let filter = Passband::new(grid, band.reach(), |hz| band.gain(hz));
        let edge = |sample: usize| (sample as f64 - 0.5) * grid.seconds / filter.samples as f64;
        let energy = |sample| band.energy(echogram, edge(sample), edge(sample + 1));
        let energies: Vec<f64> = (0..filter.samples).map(energy).collect();
        let amplitudes = energies.iter().map(|energy| energy.sqrt()).collect();
        let (number, octave) = (band.number, band.octave);
        (!filter.bins.is_empty()).then_some(Self { number, octave, filter, energies, amplitudes })
    }

    fn draw(&self, mut random: Random) -> Vec<f64> {
        self.amplitudes.iter().map(|amplitude| amplitude * random.sign()).collect()
    }

    fn add(&self, noise: &[f64], spectrum: &mut [Complex]) {
        let Passband { bins, gains, samples } = &self.filter;
        let bins = spectrum[bins.clone()].iter_mut().zip(fft::spectrum(noise, *samples));
        bins.zip(gains).for_each(|((sum, bin), gain)| *sum += gain * bin);
    }
}

/// Whether an octave's energy lies in so few samples that chance would show in its level.
fn is_brief(parts: &[Carrier]) -> bool {
    let energy: f64 = parts.iter().flat_map(|part| &part.energies).sum();
    energy * energy
        < FEW_SAMPLES * parts.iter().map(|part| level::energy(&part.energies)).sum::<f64>()
}

/// An octave analyser, and what it should read in each of some overlapping windows.
struct Meter {
    filter: Passband,
    targets: Vec<f64>,
    /// The part of each target that is the octave's own, and does not leak in from a neighbour.
    own: Vec<f64>,
}

impl Meter {
    fn new(band: Band, octave: usize, carriers: &[Carrier], grid: Grid) -> Self {
        let centre = band.centre();
        let filter = Passband::new(grid, centre / 2.0..centre * 2.0, |hz| analyser(band, hz));
        // Windows of a few beats leave the noise its natural roughness.
        let windows = (grid.seconds / (4.0 / band.width()).max(0.01)).ceil() as usize;
        let (mut targets, mut own) = (vec![0.0; windows + 1], vec![0.0; windows + 1]);
        for from in carriers.iter().filter(|from| from.octave.abs_diff(octave) <= 1) {
            let shares =
                from.filter.bins.clone().map(|bin| filter.power(bin) * from.filter.power(bin));
            let share = shares.sum::<f64>() * 2.0 / filter.samples as f64;
            for (window, energy) in gather(&from.energies, windows).into_iter().enumerate() {
                targets[window] += share * energy;
                own[window] += if from.octave == octave { share * energy } else { 0.0 };
            }
        }
        Self { filter, targets, own }
    }

    /// The share of the octave's noise to add in each window, to bring it nearer to the target.
    fn excesses(&self, spectrum: &[Complex]) -> Vec<f64> {
        let Passband { bins, gains, samples } = &self.filter;
        let band: Vec<_> = spectrum[bins.clone()].iter().zip(gains).map(|(x, g)| x * g).collect();
        let powers: Vec<f64> = fft::inverse(&band, *samples).iter().map(|x| x * x).collect();
        let excess = |((target, own), read): ((&f64, &f64), f64)| match (target / read).sqrt() {
            gain if gain > 0.0 => {
                (gain.clamp(GREATEST_CORRECTION.recip(), GREATEST_CORRECTION) - 1.0) * own / target
            }
            _ => 0.0,
        };
        let readings = gather(&powers, self.targets.len() - 1);
        self.targets.iter().zip(&self.own).zip(readings).map(excess).collect()
    }
}

/// Adds those `excesses` to a `noise`, and returns what was added.
fn correct(noise: &mut [f64], excesses: &[f64]) -> Vec<f64> {
    let places = places(noise.len(), excesses.len() - 1);
    let change = |(sample, (window, share)): (&mut f64, (usize, f64))| {
        let change = *sample * ((1.0 - share) * excesses[window] + share * excesses[window + 1]);
        *sample += change;
        change
    };
    noise.iter_mut().zip(places).map(change).collect()
}

/// The sums of `values` under triangular windows, one at each end of every one of the `spans`.
fn gather(values: &[f64], spans: usize) -> Vec<f64> {
    let mut sums = vec![0.0; spans + 1];
    for (value, (window, share)) in values.iter().zip(places(values.len(), spans)) {
        sums[window] += (1.0 - share) * value;
        sums[window + 1] += share * value;
    }
    sums
}

/// For each sample, which of the equal `spans` holds it, and how far along.
fn places(samples: usize, spans: usize) -> impl Iterator<Item = (usize, f64)> {
    let step = spans as f64 / samples as f64;
    (0..samples as u32).map(move |sample| {
        let place = f64::from(sample) * step;
        (place as u32 as usize, place - f64::from(place as u32))
    })
}
