//! Octave and third-octave bands, in the base-ten series of IEC 61260-1.

use std::ops::Range;

use crate::{Signal, fft, window};

/// An octave or a third of an octave.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Band {
    /// The centre, in third octaves above 1 kHz.
    number: i32,
    /// The width, in third octaves.
    thirds: i32,
}

impl Band {
    /// The exact centre in Hz.
    pub fn centre(self) -> f64 {
        self.frequency(0.0)
    }

    /// The rounded centre by which the band is known, such as 31.5 or 16,000 Hz.
    pub fn nominal(self) -> f64 {
        const PREFERRED: [f64; 10] =
            [1000.0, 1250.0, 1600.0, 2000.0, 2500.0, 3150.0, 4000.0, 5000.0, 6300.0, 8000.0];
        let (preferred, decade) =
            (PREFERRED[self.number.rem_euclid(10) as usize], self.number.div_euclid(10));
        preferred * 10f64.powi(decade.max(0)) / 10f64.powi(-decade.min(0))
    }

    /// The lower edge in Hz.
    pub fn lower(self) -> f64 {
        self.frequency(-0.5)
    }

    /// The upper edge in Hz.
    pub fn upper(self) -> f64 {
        self.frequency(0.5)
    }

    /// From the lower edge to the upper, in Hz.
    pub fn edges(self) -> Range<f64> {
        self.lower()..self.upper()
    }

    /// The distance between the edges in Hz.
    pub fn width(self) -> f64 {
        self.upper() - self.lower()
    }

    fn frequency(self, widths_from_centre: f64) -> f64 {
        let number = f64::from(self.number) + widths_from_centre * f64::from(self.thirds);
        1000.0 * 10f64.powf(number / 10.0)
    }
}

/// The octaves whose nominal centres lie from `lowest` to `highest` Hz, both included.
pub fn octaves(lowest: f64, highest: f64) -> Vec<Band> {
    series(3, lowest, highest)
}

/// The third octaves whose nominal centres lie from `lowest` to `highest` Hz, both included.
pub fn third_octaves(lowest: f64, highest: f64) -> Vec<Band> {
    series(1, lowest, highest)
}

fn series(thirds: i32, lowest: f64, highest: f64) -> Vec<Band> {
    let bands =
        (-30..=30).filter(|number| number % thirds == 0).map(|number| Band { number, thirds });
    bands.filter(|band| (lowest..=highest).contains(&band.nominal())).collect()
}

/// The part of the sum of squared samples that lies between each band's edges.
///
/// Responses with one frequency response have energies inversely proportional to their rates.
pub fn band_energies(samples: &[f64], rate: f64, bands: &[Band]) -> Vec<f64> {
    // The power spectrum is smooth at twice the length, and the narrowest band needs several bins.
    let narrowest = bands.iter().map(|band| band.width()).fold(rate, f64::min);
    let size = fft::fast_size((2 * samples.len()).max((8.0 * rate / narrowest) as usize));
    let spectrum = fft::spectrum(samples, size);
    let in_bins = |hz: f64| (hz / rate).min(0.5) * size as f64;
    let energy = |band: &Band| {
        let (lower, upper) = (in_bins(band.lower()), in_bins(band.upper()));
        let shares = (lower.round() as usize..=upper.round() as usize).map(|bin| {
            let overlap = upper.min(bin as f64 + 0.5) - lower.max(bin as f64 - 0.5);
            overlap * spectrum[bin].norm_sqr()
        });
        2.0 * shares.sum::<f64>() / size as f64
    };
    bands.iter().map(energy).collect()
}

/// The amplitude at `hz` of the filter with which a [`Splitter`] makes band `index` of `bands`.
pub fn split_gain(bands: &[Band], index: usize, hz: f64) -> f64 {
    // Each crossover is a half cosine over the half band around the edge.
    let above = |band: Band| {
        window::rise(0.5 + 2.0 * (hz / band.lower()).ln() / (band.upper() / band.lower()).ln())
    };
    let from_here = if index == 0 { 1.0 } else { above(bands[index]) };
    from_here - bands.get(index + 1).map_or(0.0, |&next| above(next))
}

/// Zero-phase filters that split a sound into adjacent bands. The outer ones reach to 0 Hz and to
/// half the rate, so the parts sum to the whole.
#[derive(Debug, Clone)]
pub struct Splitter {
    size: usize,
    /// A row for each band, with a gain for each bin.
    gains: Vec<Vec<f64>>,
}

impl Splitter {
    /// For rising `bands`, and sounds of up to so many `frames`.
    pub fn new(rate: f64, frames: usize, bands: &[Band]) -> Self {
        /// How long the lowest crossover rings, in periods of the lowest band's width.
        const RINGING: f64 = 12.0;
        let ringing = bands.first().map_or(0.0, |band| RINGING * rate / band.width());
        let size = fft::fast_size(frames + ringing as usize);
        let gains = |index| {
            let gain = |bin| split_gain(bands, index, fft::bin_frequency(bin, size, rate));
            (0..=size / 2).map(gain).collect()
        };
        Self { size, gains: (0..bands.len()).map(gains).collect() }
    }

    /// Each band of `samples`, at their length: pad them first to keep what rings beyond their ends.
    pub fn split<'a>(&'a self, samples: &[f64]) -> impl Iterator<Item = Vec<f64>> + use<'a> {
        let (spectrum, frames) = (fft::spectrum(samples, self.size), samples.len());
        self.gains.iter().map(move |gains| {
            let bins: Vec<_> = spectrum.iter().zip(gains).map(|(bin, gain)| bin * gain).collect();
            let mut band = fft::inverse(&bins, self.size);
            band.truncate(frames);
            band
        })
    }
}

/// Splits one sound with a [`Splitter`], into a channel for each band.
pub fn split(samples: &[f64], rate: f64, bands: &[Band]) -> Signal {
    Signal::new(rate, Splitter::new(rate, samples.len(), bands).split(samples).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_have_the_centres_of_iec_61260() {
        let nominal: Vec<f64> = octaves(31.5, 500.0).into_iter().map(Band::nominal).collect();
        assert_eq!(nominal, [31.5, 63.0, 125.0, 250.0, 500.0]);
        let thirds = third_octaves(20.0, 20_000.0);
        assert_eq!(thirds.len(), 31);
        assert!((thirds[29].centre() - 15_849.0).abs() < 0.5);
    }

    #[test]
    fn an_impulse_has_energy_in_proportion_to_bandwidth() {
        let bands = third_octaves(20.0, 20_000.0);
        for (band, energy) in bands.iter().zip(band_energies(&[1.0], 48_000.0, &bands)) {
            assert!((energy * 24_000.0 / (band.upper() - band.lower()) - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn split_octaves_are_symmetric_in_time_and_sum_to_the_input() {
        let mut impulse = vec![0.0; 1001];
        impulse[500] = 1.0;
        let split = split(&impulse, 16_000.0, &octaves(125.0, 16_000.0));
        for (frame, sample) in impulse.iter().enumerate() {
            assert!((split.iter().map(|band| band[frame]).sum::<f64>() - sample).abs() < 1e-12);
            assert!(split.iter().all(|band| (band[frame] - band[1000 - frame]).abs() < 1e-12));
        }
    }
}
