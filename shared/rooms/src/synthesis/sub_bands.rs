//! An echogram's octaves, divided finely enough that its decay changes smoothly with frequency.
//!
//! At each moment the logarithm of the energy follows a monotone cubic over the octaves. An octave
//! analyser favours the slower side of its band, so the cubic's points are moved until the analyser
//! reads the echogram.

use std::array::from_fn;
use std::ops::Range;

use periphon_dsp::bands::Band;
use periphon_dsp::{MonotoneCubic, window};

use crate::energy_response::{self, BANDS, Echogram, Energies};

/// In Hz. A narrower band would smear the start of a tail.
const LEAST_WIDTH: f64 = 80.0;
const MOST_PER_OCTAVE: usize = 12;
/// The seconds for which one spectrum holds.
const BLOCK: f64 = 0.01;
/// Rounds of moving the points, and the most that one moves: the natural logarithm of 10 dB.
const ROUNDS: usize = 6;
const FARTHEST: f64 = 2.3;

/// A part of an octave. The powers of all of them sum to 1 at every frequency.
pub struct SubBand {
    /// Its place among all of them, from 0.
    pub number: usize,
    /// The octave of the echogram that it belongs to.
    pub octave: usize,
    /// Its middle, in octaves above the lowest one's.
    place: f64,
    /// The crossovers to its neighbours, in Hz. The outermost have none.
    lower: Option<Range<f64>>,
    upper: Option<Range<f64>>,
    /// Its energy against that of its octave, in each block of time.
    tilts: Vec<f64>,
}

impl SubBand {
    /// All of them, rising.
    pub fn of(echogram: &Echogram) -> Vec<Self> {
        let (octaves, mut all) = (energy_response::octaves(), Vec::<Self>::new());
        let mut widths = Vec::new();
        for (octave, band) in octaves.iter().enumerate() {
            let count = ((band.width() / LEAST_WIDTH) as usize).clamp(1, MOST_PER_OCTAVE);
            let hz =
                |part: f64| band.lower() * (band.upper() / band.lower()).powf(part / count as f64);
            for part in (0..count).map(|part| part as f64) {
                let (edge, width) = (hz(part), hz(part + 1.0) - hz(part));
                let reach = (0.2 * width).max(12.0);
                let lower = all
                    .last_mut()
                    .map(|below| below.upper.insert(edge - reach..edge + reach).clone());
                let place = octave as f64 - 0.5 + (part + 0.5) / count as f64;
                all.push(Self {
                    number: all.len(),
                    octave,
                    place,
                    lower,
                    upper: None,
                    tilts: Vec::new(),
                });
                widths.push((hz(part + 0.5), width));
            }
        }
        let weights = from_fn(|octave| {
            let passed =
                widths.iter().map(|&(hz, width)| width * analyser(octaves[octave], hz).powi(2));
            let total: f64 = passed.clone().sum();
            passed.map(|power| power / total).collect()
        });
        for block in 0..=(echogram.end() / BLOCK) as usize {
            let (from, to) = (block as f64 * BLOCK, (block + 1) as f64 * BLOCK);
            let tilts = tilts(&all, &weights, from_fn(|octave| echogram.energy(octave, from, to)));
            all.iter_mut().zip(tilts).for_each(|(band, tilt)| band.tilts.push(tilt));
        }
        all
    }

    /// The frequencies at which it has any power, in Hz.
    pub fn reach(&self) -> Range<f64> {
        self.lower.as_ref().map_or(0.0, |it| it.start)
            ..self.upper.as_ref().map_or(f64::INFINITY, |it| it.end)
    }

    /// The amplitude of its filter.
    pub fn gain(&self, hz: f64) -> f64 {
        let above = |it: &Range<f64>| window::rise((hz - it.start) / (it.end - it.start));
        (self.lower.as_ref().map_or(1.0, above) - self.upper.as_ref().map_or(0.0, above))
            .max(0.0)
            .sqrt()
    }

    /// Its energy between two times that are close together.
    pub fn energy(&self, echogram: &Echogram, from: f64, to: f64) -> f64 {
        let block = (((from + to) / 2.0 / BLOCK) as usize).clamp(0, self.tilts.len() - 1);
        self.tilts[block] * echogram.energy(self.octave, from, to)
    }
}

/// The amplitude of an eight-pole Butterworth band-pass, as in our own analysis, within an octave
/// of its centre.
pub fn analyser(octave: Band, hz: f64) -> f64 {
    let centre = octave.centre();
    let detuning = (hz - centre * centre / hz) / octave.width();
    if (centre / 2.0..centre * 2.0).contains(&hz) {
        (1.0 + detuning.powi(8)).sqrt().recip()
    } else {
        0.0
    }
}

/// Each band's energy against its octave's, at one moment. `weights` has each band's share of the
/// reading in each octave.
fn tilts(bands: &[SubBand], weights: &[Vec<f64>; BANDS], energies: Energies) -> Vec<f64> {
    // A silent octave stays silent, and says nothing of the slope in the next.
    let loudest_around = |octave: usize| {
        energies[octave.saturating_sub(1)..BANDS.min(octave + 2)]
            .iter()
            .fold(1e-300, |a, &b| b.max(a))
    };
    let given: Energies =
        from_fn(|at| if energies[at] > 0.0 { energies[at] } else { loudest_around(at) }.ln());
    let mut points = given;
    let curve = |points| {
        let cubic = MonotoneCubic::new(points);
        bands.iter().map(|band| cubic.at(band.place).exp()).collect::<Vec<_>>()
    };
    for _ in 0..ROUNDS {
        let smooth = curve(points);
        for ((point, given), weights) in points.iter_mut().zip(given).zip(weights) {
            let read = periphon_dsp::level::dot(&smooth, weights).ln();
            *point = (*point + given - read).clamp(given - FARTHEST, given + FARTHEST);
        }
    }
    let cubic = MonotoneCubic::new(points);
    // Beyond 300 dB, the product with the octave's energy might not be finite.
    bands.iter().map(|band| (cubic.at(band.place) - given[band.octave]).min(70.0).exp()).collect()
}
