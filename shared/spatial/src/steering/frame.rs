//! From the spectra of one frame of the scene to those of the loudspeakers.

use periphon_dsp::{
    Block, fft,
    realtime::{Bin, Spectra},
};

use super::{
    Options,
    bands::Bands,
    coherence::{Shares, microphone_gains},
    field::Field,
    panning::Panning,
    plan::Plan,
};
use crate::{SpeakerLayout, decoder::Linear, harmonics};

/// Where ambiX keeps W, X, Y and Z.
const WXYZ: [usize; 4] = [0, 3, 1, 2];

pub(super) struct Frame {
    /// The input.
    pub scene: Spectra,
    /// For each loudspeaker, what it plays as it is.
    pub dry: Spectra,
    /// For each loudspeaker, what it plays through its decorrelator.
    pub wet: Spectra,
    bands: Bands,
    plans: Box<[Plan]>,
    panning: Panning,
    /// The linear decoder, a row to a channel.
    matrix: Block,
    /// For each bin: the linear decoder's weight for each order, and the virtual microphones' gains
    /// for pressure and velocity.
    weights: Block,
    microphone: Block,
    /// The cardioid that faces the wave.
    beam: Box<[Bin]>,
    /// W, X, Y and Z without the wave, weighted for the virtual microphones.
    remainder: Spectra,
    /// Room for a few values per bin.
    scratch: [Box<[f32]>; 5],
}

impl Frame {
    pub fn new(
        rate: f64,
        hop: usize,
        layout: &SpeakerLayout,
        linear: &Linear,
        options: Options,
        gamma: &dyn Fn(f64) -> f64,
    ) -> Self {
        let (bins, loudspeakers, order) = (hop + 1, layout.loudspeakers.len(), linear.order());
        let hz = |bin| fft::bin_frequency(bin, 2 * hop, rate);
        let bands = Bands::new(bins);
        let plan = |band| {
            let (field, hz) =
                (Field::new(bands.width(band), hop as f64 / rate), hz(bands.centre(band)));
            Plan::new(
                field,
                hz,
                gamma(hz),
                Shares::new(layout, linear, gamma(hz), hz),
                loudspeakers,
            )
        };
        let weights: Vec<_> = (0..bins).map(|bin| linear.weights(gamma(hz(bin)))).collect();
        Self {
            scene: Spectra::new(harmonics::channels(order.max(1)), bins),
            dry: Spectra::new(loudspeakers, bins),
            wet: Spectra::new(loudspeakers, bins),
            plans: (0..bands.count()).map(plan).collect(),
            bands,
            panning: Panning::new(layout, options),
            matrix: table(loudspeakers, harmonics::channels(order), |row, acn| {
                linear.matrix().gain(row, acn)
            }),
            weights: table(order + 1, bins, |order, bin| weights[bin][order]),
            microphone: table(2, bins, |order, bin| microphone_gains(gamma(hz(bin)))[order]),
            beam: vec![Bin::ZERO; bins].into(),
            remainder: Spectra::new(WXYZ.len(), bins),
            scratch: std::array::from_fn(|_| vec![0.0; bins].into()),
        }
    }

    pub fn reset(&mut self) {
        self.plans.iter_mut().for_each(Plan::reset);
    }

    /// Fills `dry` and `wet`, and uses up `scene`. `strength` is a share of the energy.
    pub fn decode(&mut self, strength: f64) {
        self.measure();
        self.plans.iter_mut().for_each(|plan| plan.update(&mut self.panning, strength));
        self.separate();
        self.decode_linearly();
        self.steer();
        self.hold_level();
    }

    fn measure(&mut self) {
        let Self { scene, bands, plans, scratch: [products, ..], .. } = self;
        for row in 0..WXYZ.len() {
            for column in 0..=row {
                let pairs = scene.channel(WXYZ[row]).iter().zip(scene.channel(WXYZ[column]));
                for (product, (a, b)) in products.iter_mut().zip(pairs) {
                    *product = a.re * b.re + a.im * b.im;
                }
                bands.gather(products, |band, sum| {
                    let covariance = &mut plans[band].now.covariance;
                    (covariance[(row, column)], covariance[(column, row)]) = (sum, sum);
                });
            }
        }
        let second_order = scene.iter().take(harmonics::channels(2)).skip(WXYZ.len());
        sum_energies(second_order, products);
        bands.gather(products, |band, sum| plans[band].now.second_order = sum);
    }

    /// Splits the first order into `beam` and `remainder`.
    fn separate(&mut self) {
        let Self { scene, bands, plans, beam, scratch: [gains, ..], .. } = self;
        beam.fill(Bin::ZERO);
        for (axis, acn) in WXYZ.into_iter().enumerate() {
            bands.spread(|band| plans[band].beam[axis], gains);
            add_scaled(beam, scene.channel(acn), gains);
        }
        for (axis, (remainder, acn)) in self.remainder.iter_mut().zip(WXYZ).enumerate() {
            bands.spread(|band| -plans[band].removal[axis], gains);
            remainder.copy_from_slice(scene.channel(acn));
            add_scaled(remainder, beam, gains);
            scale(remainder, self.microphone.channel(harmonics::order_of(acn)));
        }
    }

    /// Writes the linear decoder's output to `dry`, and notes the energy that each band should
    /// have.
    fn decode_linearly(&mut self) {
        let Self { scene, dry, bands, plans, scratch: [energies, ..], .. } = self;
        for (acn, channel) in scene.iter_mut().take(self.matrix.frames()).enumerate() {
            scale(channel, self.weights.channel(harmonics::order_of(acn)));
        }
        for (feed, row) in dry.iter_mut().zip(self.matrix.iter()) {
            feed.fill(Bin::ZERO);
            for (channel, &gain) in scene.iter().zip(row).filter(|(_, gain)| **gain != 0.0) {
                feed.iter_mut().zip(channel).for_each(|(feed, bin)| *feed += bin * gain);
            }
        }
        sum_energies(dry.iter(), energies);
        bands.gather(energies, |band, linear| plans[band].want(linear));
    }

    /// Fades from the linear feeds to the panned wave and the spread remainder.
    fn steer(&mut self) {
        let Self { bands, plans, beam, scratch: [gains, linear, direct, prompt, late], .. } = self;
        // Shares of energy are interpolated, since amplitudes would leave a dip between bands.
        bands.spread(|band| plans[band].linear, linear);
        bands.spread(|band| plans[band].steered, direct);
        bands.spread(|band| plans[band].prompt, prompt);
        bands.spread(|band| plans[band].late, late);
        for shares in [&mut *linear, direct, prompt, late] {
            shares.iter_mut().for_each(|share| *share = share.max(0.0).sqrt());
        }
        scale(beam, direct);

        let [w, x, y, z] = std::array::from_fn(|axis| self.remainder.channel(axis));
        for (index, (dry, wet)) in self.dry.iter_mut().zip(self.wet.iter_mut()).enumerate() {
            let towards = self.panning.loudspeakers[index].cast::<f32>();
            let (front, left, up) = (towards.x, towards.y, towards.z);
            for (wet, (((w, x), y), z)) in wet.iter_mut().zip(w.iter().zip(x).zip(y).zip(z)) {
                *wet = w + x * front + y * left + z * up;
            }
            bands.spread(|band| plans[band].diffuse[index], gains);
            scale(wet, gains);
            bands.spread(|band| plans[band].direct[index], gains);
            scale(dry, linear);
            add_scaled(dry, beam, gains);
            add_scaled(dry, wet, prompt);
            scale(wet, late);
        }
    }

    fn hold_level(&mut self) {
        let Self { dry, wet, bands, plans, scratch: [energies, gains, ..], .. } = self;
        sum_energies(dry.iter().chain(wet.iter()), energies);
        bands.gather(energies, |band, energy| plans[band].correct(energy));
        bands.spread(|band| plans[band].correction, gains);
        dry.iter_mut().chain(wet.iter_mut()).for_each(|feed| scale(feed, gains));
    }
}

fn table(rows: usize, columns: usize, value: impl Fn(usize, usize) -> f64) -> Block {
    let mut table = Block::new(rows, columns);
    for (row, cells) in table.iter_mut().enumerate() {
        cells.iter_mut().enumerate().for_each(|(column, cell)| *cell = value(row, column) as f32);
    }
    table
}

fn scale(spectrum: &mut [Bin], gains: &[f32]) {
    spectrum.iter_mut().zip(gains).for_each(|(bin, gain)| *bin *= gain);
}

fn add_scaled(sum: &mut [Bin], spectrum: &[Bin], gains: &[f32]) {
    sum.iter_mut().zip(spectrum).zip(gains).for_each(|((sum, bin), gain)| *sum += bin * gain);
}

fn sum_energies<'a>(spectra: impl Iterator<Item = &'a [Bin]>, energies: &mut [f32]) {
    energies.fill(0.0);
    for spectrum in spectra {
        energies.iter_mut().zip(spectrum).for_each(|(energy, bin)| *energy += bin.norm_sqr());
    }
}
