//! The adaptive decoder, which separates simultaneous sources in a first-order scene.
//!
//! In each band and frame the scene is taken apart into plane [`waves`] from a grid of directions, and each
//! is sent to the [`outputs`] from its own. That makes one small matrix for each band, and no decorrelator.

mod ears;
mod loudspeakers;
mod outputs;
#[cfg(test)]
mod tests;
mod waves;

use std::ops::Range;

use nalgebra::{Matrix4, Vector4};
use periphon_dsp::realtime::{Hops, Spectra, Stft};
use periphon_dsp::{Block, Processor, fft};
use pulp::Arch;

use self::outputs::{Outputs, Row};
use self::waves::Grid;

/// The least time from one frame to the next, in seconds. A frame is two hops long.
const HOP_SECONDS: f64 = 0.0104;
const SHORTEST_HOP: usize = 16;
/// Up to this frequency, in Hz, each bin is a band, which resolves the harmonics of voices. Above, bands widen in proportion.
const SINGLE_BINS_HZ: f64 = 2000.0;
/// The weight of the newest frame in a band's covariance.
const PACE: f32 = 0.25;
/// Less energy than this (−200 dB) is silence.
const SILENCE: f32 = 1e-20;
/// A sound is in one more frame, whose second half is played a hop later still.
const RINGING_HOPS: usize = 3;
/// From ambiX's W, Y, Z and X.
const TO_N3D: [f32; 4] = [1.0, 1.732_050_8, 1.732_050_8, 1.732_050_8];

/// The delay of an [`Adaptive`] decoder, in frames.
pub fn latency(rate: f64) -> usize {
    2 * fft::fast_size(((HOP_SECONDS * rate) as usize).max(SHORTEST_HOP))
}

/// The bins of each band, and the frequency of the first.
fn bands(rate: f64) -> impl Iterator<Item = (Range<usize>, f64)> {
    let size = latency(rate);
    let from = move |start: usize| {
        let hz = fft::bin_frequency(start, size, rate);
        let end = start + 1 + (hz / SINGLE_BINS_HZ) as usize;
        (start <= size / 2).then(|| (start..end.min(size / 2 + 1), hz))
    };
    std::iter::successors(from(0), move |(bins, _)| from(bins.end))
}

/// Decodes the first order of an ambiX scene, in blocks of any length.
pub struct Adaptive {
    stft: Stft,
    hops: Hops,
    /// The silent hops that are still needed for all sound to die away.
    hops_to_silence: usize,
    frame: Frame,
    arch: Arch,
}

struct Frame {
    grid: Grid,
    outputs: Outputs,
    bands: Vec<Band>,
    scene: Spectra,
    played: Spectra,
    /// The covariance in each bin, and a row of gains for each output.
    products: Vec<Matrix4<f32>>,
    matrix: Vec<Row>,
}

struct Band {
    bins: Range<usize>,
    hz: f32,
    covariance: Matrix4<f32>,
}

impl Adaptive {
    fn new(rate: f64, outputs: Outputs) -> Self {
        let hop = latency(rate) / 2;
        let band =
            |(bins, hz): (_, f64)| Band { bins, hz: hz as f32, covariance: Matrix4::zeros() };
        Self {
            stft: Stft::new(hop),
            hops: Hops::new(4, outputs.count(), hop),
            hops_to_silence: 0,
            frame: Frame {
                grid: Grid::new(),
                bands: bands(rate).map(band).collect(),
                scene: Spectra::new(4, hop + 1),
                played: Spectra::new(outputs.count(), hop + 1),
                products: vec![Matrix4::zeros(); hop + 1],
                matrix: vec![Row::zeros(); outputs.count()],
                outputs,
            },
            arch: Arch::new(),
        }
    }

    /// The delay in frames.
    pub fn latency(&self) -> usize {
        2 * self.stft.hop()
    }

    /// For how many frames the output outlasts the input, latency included.
    pub fn tail(&self) -> usize {
        (RINGING_HOPS + 1) * self.stft.hop()
    }

    /// Stands for processing `frames` of silence once the [`tail`](Self::tail) has ended.
    pub fn rest(&mut self, frames: usize) {
        self.hops.rest(frames);
    }

    fn advance(&mut self) {
        if !self.hops.is_silent() {
            self.hops_to_silence = RINGING_HOPS;
        }
        match self.hops_to_silence {
            0 => return,
            // Forgetting the averages too makes it immaterial how long a silence lasts.
            1 => return self.forget(),
            _ => self.hops_to_silence -= 1,
        }
        let Self { stft, hops, frame, .. } = self;
        for ((samples, spectrum), gain) in
            hops.input.iter_mut().zip(frame.scene.iter_mut()).zip(TO_N3D)
        {
            stft.analyse(samples, spectrum);
            spectrum.iter_mut().for_each(|bin| *bin *= gain);
            samples.copy_within(stft.hop().., 0);
        }
        self.arch.dispatch(
            #[inline(always)]
            || frame.decode(),
        );
        for (spectrum, samples) in frame.played.iter_mut().zip(hops.output.iter_mut()) {
            stft.synthesise(spectrum, samples);
        }
    }

    fn forget(&mut self) {
        self.frame.bands.iter_mut().for_each(|band| band.covariance = Matrix4::zeros());
        self.hops.silence();
        self.hops_to_silence = 0;
    }
}

impl Frame {
    #[inline(always)]
    fn decode(&mut self) {
        let Self { grid, outputs, bands, scene, played, products, matrix } = self;
        let at = |bin: usize| Vector4::from_fn(|channel, _| scene.channel(channel)[bin]);
        for (bin, product) in products.iter_mut().enumerate() {
            let (re, im) = (at(bin).map(|it| it.re), at(bin).map(|it| it.im));
            *product = re * re.transpose() + im * im.transpose();
        }
        for (number, Band { bins, hz, covariance }) in bands.iter_mut().enumerate() {
            let around = bins.start.saturating_sub(1)..products.len().min(bins.end + 1);
            *covariance += (products[around].iter().sum::<Matrix4<f32>>() - *covariance) * PACE;
            let energy = covariance.trace() / 4.0;
            if energy > SILENCE && energy.is_finite() {
                let shape = *covariance / energy;
                outputs.mix(&grid.separate(&shape), &shape, (number, *hz), matrix);
            } else {
                *covariance = Matrix4::zeros();
                matrix.fill(Row::zeros());
            }
            for bin in bins.clone() {
                let values = at(bin);
                for (spectrum, row) in played.iter_mut().zip(&*matrix) {
                    spectrum[bin] = row.dot(&values);
                }
            }
        }
    }
}

impl Processor for Adaptive {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let mut done = 0;
        while self.hops.exchange(input, output, &mut done) {
            self.advance();
        }
    }

    fn reset(&mut self) {
        self.forget();
        self.hops.rewind();
    }
}
