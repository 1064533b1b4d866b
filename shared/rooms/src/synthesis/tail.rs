//! Noise that follows an echogram.
//!
//! Each octave is drawn at the low rate that its width needs, as random signs times the square root
//! of the echogram, and its spectrum is moved into place. So ten bands cost little more than one.
//! The sum is then metered as an analyser would, and each band is corrected towards the echogram:
//! left to chance, the T30 of a short decay would be 5% out at 500 Hz as often as not.

use std::ops::Range;

use periphon_dsp::bands::Band;
use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, level, window};

use crate::history::{self, BANDS, Echogram};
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
        let lanes: Vec<_> = (0..BANDS).map_while(|band| Lane::new(band, echogram, grid)).collect();

        // Bands are the outer loops, so that one transform's plan serves all the noises.
        let mut spectra = vec![vec![Complex::ZERO; size / 2 + 1]; streams.len()];
        let mut held = vec![Vec::new(); lanes.len()];
        for (band, lane) in lanes.iter().enumerate() {
            for (index, stream) in streams.clone().enumerate() {
                let noise = lane.draw(Random::stream(seed, (stream * BANDS + band) as u64));
                lane.add(&noise, &mut spectra[index]);
                // Only the first order is analysed finely enough to show a wide band's luck.
                if lane.is_brief || stream < 4 && lane.octave.nominal() <= 4000.0 {
                    held[band].push((index, noise));
                }
            }
        }
        let held = lanes.iter().zip(held).filter(|(_, noises)| !noises.is_empty());
        let mut held: Vec<_> = held
            .map(|(lane, noises)| (lane, Meter::new(lane, &lanes, echogram, grid), noises))
            .collect();
        for _ in 0..ROUNDS {
            for (lane, meter, noises) in &mut held {
                for (index, noise) in noises {
                    let change = meter.correct(noise, &spectra[*index]);
                    lane.add(&change, &mut spectra[*index]);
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

    /// The echogram's energy around each of the samples.
    fn energies(&self, band: usize, echogram: &Echogram, grid: Grid) -> Vec<f64> {
        let edge = |sample: usize| (sample as f64 - 0.5) * grid.seconds / self.samples as f64;
        let energy = |sample| echogram.energy(band, edge(sample), edge(sample + 1));
        (0..self.samples).map(energy).collect()
    }
}

/// One octave of the noise. The lanes' powers sum to 1 at every frequency.
struct Lane {
    band: usize,
    octave: Band,
    filter: Passband,
    amplitudes: Vec<f64>,
    energy: f64,
    /// Its energy lies in so few samples that chance would show in its level.
    is_brief: bool,
}

impl Lane {
    /// `None` above half the rate.
    fn new(band: usize, echogram: &Echogram, grid: Grid) -> Option<Self> {
        // Narrow crossovers keep a slow decay out of its faster neighbour.
        let reach = |edge: f64| (0.06 * edge).max(12.0);
        let above = |edge: f64, hz: f64| window::rise(0.5 + 0.5 * (hz - edge) / reach(edge));
        let octave = history::octaves()[band];
        let lower = (band > 0).then(|| octave.lower());
        let upper = (band + 1 < BANDS).then(|| octave.upper());
        let hz = lower.map_or(0.0, |edge| edge - reach(edge))
            ..upper.map_or(f64::INFINITY, |edge| edge + reach(edge));
        let filter = Passband::new(grid, hz, |hz| {
            let power = lower.map_or(1.0, |edge| above(edge, hz))
                - upper.map_or(0.0, |edge| above(edge, hz));
            power.max(0.0).sqrt()
        });
        let energies = filter.energies(band, echogram, grid);
        let amplitudes = energies.iter().map(|energy| energy.sqrt()).collect();
        let energy: f64 = energies.iter().sum();
        let is_brief = energy * energy < FEW_SAMPLES * level::energy(&energies);
        (!filter.bins.is_empty()).then_some(Self {
            band,
            octave,
            filter,
            amplitudes,
            energy,
            is_brief,
        })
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

/// An octave analyser, and what it should read in each of some overlapping windows.
struct Meter {
    filter: Passband,
    targets: Vec<f64>,
}

impl Meter {
    fn new(lane: &Lane, lanes: &[Lane], echogram: &Echogram, grid: Grid) -> Self {
        let (centre, width) = (lane.octave.centre(), lane.octave.width());
        // An eight-pole Butterworth band-pass, as in our own analysis.
        let filter = Passband::new(grid, centre / 2.0..centre * 2.0, |hz| {
            let detuning = (hz - centre * centre / hz) / width;
            (1.0 + detuning.powi(8)).sqrt().recip()
        });
        // The neighbours' share of the reading is allowed for, but not their decay.
        let leak = |from: &Lane| {
            let shares = filter.bins.clone().map(|bin| filter.power(bin) * from.filter.power(bin));
            from.energy * shares.sum::<f64>() * 2.0 / filter.samples as f64
        };
        let scale = lanes.iter().map(leak).sum::<f64>() / lane.energy;
        // Windows of a few beats leave the noise its natural roughness.
        let windows = (grid.seconds / (4.0 / width).max(0.01)).ceil() as usize;
        let energies = filter.energies(lane.band, echogram, grid);
        let targets = gather(&energies, windows).iter().map(|energy| scale * energy).collect();
        Self { filter, targets }
    }

    /// Brings a lane's `noise` nearer to the targets, and returns what was added to it.
    fn correct(&self, noise: &mut [f64], spectrum: &[Complex]) -> Vec<f64> {
        let Passband { bins, gains, samples } = &self.filter;
        let band: Vec<_> = spectrum[bins.clone()].iter().zip(gains).map(|(x, g)| x * g).collect();
        let powers: Vec<f64> = fft::inverse(&band, *samples).iter().map(|x| x * x).collect();
        let windows = self.targets.len() - 1;
        let excess = |(target, read): (&f64, f64)| match (target / read).sqrt() {
            gain if gain > 0.0 => {
                gain.clamp(GREATEST_CORRECTION.recip(), GREATEST_CORRECTION) - 1.0
            }
            _ => 0.0,
        };
        let excesses: Vec<_> =
            self.targets.iter().zip(gather(&powers, windows)).map(excess).collect();
        let places = places(noise.len(), windows);
        let change = |(sample, (window, share)): (&mut f64, (usize, f64))| {
            let change =
                *sample * ((1.0 - share) * excesses[window] + share * excesses[window + 1]);
            *sample += change;
            change
        };
        noise.iter_mut().zip(places).map(change).collect()
    }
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
