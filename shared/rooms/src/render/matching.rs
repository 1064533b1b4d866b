//! Decoding and panning that match the sound field at the centre of a speaker layout.

use nalgebra::{DMatrix, DVector};
use periphon_dsp::Signal;
use periphon_spatial::decoder::Linear;
use periphon_spatial::{Direction, SpeakerLayout, harmonics, vbap::Panner};

use super::mix;

/// The most energy that the velocity along one axis may cost in a diffuse field, where a regular
/// layout spends 1. Beyond this the axis is given up by degrees.
const DEAREST: f64 = 6.0;

/// A mode-matching decoder and a panner for one layout.
pub struct Matching {
    /// From the feeds to the first order at the centre.
    encoder: DMatrix<f64>,
    /// From the first order to the feeds.
    inverse: DMatrix<f64>,
    /// From all orders to the feeds.
    decoder: DMatrix<f64>,
    panner: Panner,
}

impl Matching {
    pub fn new(layout: &SpeakerLayout, order: usize) -> Self {
        let scenes = layout.directions().flat_map(|each| harmonics::evaluate(each, 1));
        let encoder = DMatrix::from_iterator(4, layout.loudspeakers.len(), scenes);
        let inverse = invert(&encoder);
        let decoder = higher_orders(layout, order).map_or(inverse.clone(), |decoder| {
            let missing = DMatrix::identity(4, decoder.ncols()) - &encoder * &decoder;
            decoder + &inverse * missing
        });
        Self { encoder, inverse, decoder, panner: Panner::new(layout) }
    }

    pub fn decode(&self, scene: &Signal) -> Signal {
        let gain = |row: usize, acn: usize| self.decoder.get((row, acn)).copied().unwrap_or(0.0);
        mix(scene, self.decoder.nrows(), gain)
    }

    /// VBAP's gains, scaled for unit pressure at the centre.
    pub fn pan(&self, direction: Direction) -> DVector<f64> {
        let mut gains = DVector::zeros(self.decoder.nrows());
        self.panner.amplitude_gains(direction, gains.as_mut_slice());
        let pressure = gains.sum().max(f64::MIN_POSITIVE);
        gains / pressure
    }

    /// [`Self::pan`], with the velocity that a phantom source lacks made up by the whole layout.
    pub fn pan_exactly(&self, direction: Direction) -> DVector<f64> {
        let gains = self.pan(direction);
        let missing = DVector::from(harmonics::evaluate(direction, 1)) - &self.encoder * &gains;
        gains + &self.inverse * missing
    }
}

/// The feeds of least energy that make a given pressure and velocity.
///
/// The pressure is shared equally. The velocity that this leaves to be made comes from patterns
/// that sum to zero, one for each principal axis of the layout, so giving up an axis along which
/// the loudspeakers hardly spread never touches the pressure.
fn invert(encoder: &DMatrix<f64>) -> DMatrix<f64> {
    let count = encoder.ncols().max(1) as f64;
    let centroid = encoder.rows(1, 3).column_sum() / count;
    let offsets = encoder.rows(1, 3).map_with_location(|axis, _, place| place - centroid[axis]);
    let mut spread = (&offsets * offsets.transpose() / count).symmetric_eigen();
    for (variance, axis) in spread.eigenvalues.iter_mut().zip(spread.eigenvectors.column_iter()) {
        // An axis costs demand / variance. Of a dear one, (variance / least)² is kept.
        let demand = 1.0 / 3.0 + axis.dot(&centroid).powi(2);
        let least = demand / DEAREST;
        *variance /= variance.max(least).powi(2);
    }
    let velocity = offsets.tr_mul(&spread.recompose()) / count;
    let pressure = (-&velocity * centroid).add_scalar(1.0 / count);
    let gain = |row, acn| if acn == 0 { pressure[row] } else { velocity[(row, acn - 1)] };
    DMatrix::from_fn(encoder.ncols(), 4, gain)
}

/// The layout's basic decoder at unit pressure, if both it and the response go beyond first order.
fn higher_orders(layout: &SpeakerLayout, order: usize) -> Option<DMatrix<f64>> {
    let linear = (order > 1).then(|| Linear::gamma(layout, order)).filter(|it| it.order() > 1)?;
    let (basic, channels) =
        (linear.weighted(layout.dimensions() as f64), harmonics::channels(linear.order()));
    let decoder = DMatrix::from_fn(basic.rows(), channels, |row, acn| basic.gain(row, acn));
    let pressure = decoder.column(0).sum();
    (pressure > 0.0).then(|| decoder / pressure)
}
