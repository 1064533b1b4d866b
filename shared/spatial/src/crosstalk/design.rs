//! From a plant to the four filters.

use std::f64::consts::TAU;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::level::from_db;
use periphon_dsp::{FilterMatrix, window};

use super::plant::check_rate;
use super::spectra::{Bin, Spectra, determinant, quotient, shortened, through};
use super::{Error, Method, Options, Plant, finite, flat, kirkeby, level};

/// A plant is singular if its determinant has less than this share of its two products' power.
const SINGULAR_SHARE: f64 = 1e-4;
/// No method has more gain than this.
const CEILING_DB: f64 = 40.0;

/// Four filters, and the gains that go with them.
#[derive(Debug, Clone, PartialEq)]
pub struct Canceller {
    /// An input is the channel that is meant for an ear, and an output is a loudspeaker. The
    /// median level at the ear is that of plain stereo at unit gain, so the filters boost.
    pub matrix: FilterMatrix,
    /// The delay in samples, which is [`Options::latency`].
    pub latency: usize,
    /// The gain, at most 1, by which to scale `matrix` so that full-scale music does not clip.
    pub headroom: f64,
    /// The gain at which plain stereo is as loud at the ears as `matrix`. If `matrix` is scaled by
    /// the headroom, so must this be.
    pub bypass_gain: f64,
}

impl Canceller {
    /// Finds the gains for filters that have been merged with a room, warped or otherwise changed.
    /// They are at the rate of `plant`.
    pub fn from_filters(matrix: FilterMatrix, latency: usize, plant: &Plant) -> Self {
        let frames = matrix.frames().max(plant.matrix().frames());
        let size = fft::fast_size((2 * frames).max((plant.rate() / 4.0) as usize));
        let filters = Spectra::of(&matrix, size);
        Self {
            latency,
            headroom: level::headroom(&matrix, &filters),
            bypass_gain: level::bypass_gain(&Spectra::of(plant.matrix(), size), &filters),
            matrix,
        }
    }
}

/// The canceller for `plant`, at `rate`.
pub fn design(plant: &Plant, options: &Options, rate: f64) -> Result<Canceller, Error> {
    check_rate(rate)?;
    let options = options.confined(rate)?;
    let plant = normalised(&plant.resampled(rate), &options)?;
    let (mut filters, limit) = match options.method {
        Method::Flat => {
            let limit = from_db(options.max_boost_db);
            (flat::invert(&plant, limit), limit)
        }
        Method::Kirkeby => (kirkeby::invert(&plant, &options), from_db(CEILING_DB)),
    };
    if options.coincident {
        moderate(&mut filters, &plant);
    }
    filters.bins.iter_mut().flatten().flatten().for_each(|c| *c = shortened(*c, limit));
    for side in [0, 1] {
        blend_with_stereo(&mut filters, side, &options);
    }

    let mut matrix = match options.method {
        Method::Flat => finite::repaired(&filters, &plant, limit, &options),
        Method::Kirkeby => finite::windowed(&filters, &options),
    };
    let mut filters = Spectra::of(&matrix, plant.size());
    let trim = (limit / filters.peak()).min(1.0);
    matrix.scale(trim);
    filters.scale(trim);
    Ok(Canceller {
        latency: options.latency(),
        headroom: level::headroom(&matrix, &filters),
        bypass_gain: level::bypass_gain(&plant, &filters),
        matrix,
    })
}

/// The plant with a median level of 1, and with its direct sound at time zero.
fn normalised(plant: &Plant, options: &Options) -> Result<Spectra, Error> {
    let [left, right] = plant.arrivals();
    let needed = 2 * left.abs_diff(right);
    if needed > options.taps {
        return Err(Error::TooShort(needed.next_power_of_two()));
    }
    // Long enough that the inverse's ringing does not wrap round, and that bands have their bins.
    let frames = options.taps.max(plant.matrix().frames()).max((plant.rate() / 16.0) as usize);
    let size = fft::fast_size(4 * frames);
    let mut spectra = Spectra::of(plant.matrix(), size);
    let gain = spectra.median_level().recip();
    if !gain.is_finite() {
        return Err(Error::Silent);
    }
    let origin = (left + right) / 2;
    for (bin, h) in spectra.bins.iter_mut().enumerate() {
        let advance = Complex::from_polar(gain, TAU * bin as f64 * origin as f64 / size as f64);
        h.iter_mut().flatten().for_each(|cell| *cell *= advance);
    }
    let band = options.low_hz..options.high_hz;
    let products = |[[ll, lr], [rl, rr]]: &Bin| (ll * rr).norm_sqr() + (lr * rl).norm_sqr();
    let power = spectra.mean(band.clone(), |h| determinant(h).norm_sqr());
    if power <= SINGULAR_SHARE * spectra.mean(band, products) {
        return Err(Error::Singular);
    }
    Ok(spectra)
}

/// Withdraws the cancellation from 1 kHz down to 200 Hz, as a barrier between the loudspeakers
/// would (Farina et al. 2001, §3.5), and keeps the tone at the near ear.
fn moderate(filters: &mut Spectra, plant: &Spectra) {
    for (bin, (c, h)) in filters.bins.iter_mut().zip(&plant.bins).enumerate() {
        let share = window::rise((plant.hz(bin) / 200.0).log(1000.0 / 200.0));
        for (side, feeds) in c.iter_mut().enumerate() {
            let alone = quotient(through(*feeds, h)[side], h[side][side]);
            *feeds = feeds.map(|feed| share * feed);
            feeds[side] += (1.0 - share) * alone;
        }
    }
}

/// Mixes one channel's filters with plain stereo, by the amount and outside the band.
///
/// A plain sum would be a comb filter. So the direct filter's phase is taken out, and as much of
/// it as is due is put back after the sum. Outside the band it runs straight to zero.
fn blend_with_stereo(filters: &mut Spectra, side: usize, options: &Options) {
    let (low, high) = (filters.bin(options.low_hz).max(1), filters.bin(options.high_hz));
    let last = filters.bins.len() - 1;
    let wrapped = |phase: f64| phase - TAU * (phase / TAU).round();
    let own: Vec<f64> = filters.bins.iter().map(|c| c[side][side].arg()).collect();
    let mut unwrapped = own.clone();
    for bin in low + 1..=high {
        unwrapped[bin] = unwrapped[bin - 1] + wrapped(own[bin] - own[bin - 1]);
    }
    let due = |bin: usize| options.amount * unwrapped[bin];
    for (bin, own) in own.into_iter().enumerate() {
        let phase = if bin < low {
            due(low) * bin as f64 / low as f64
        } else if bin > high {
            wrapped(due(high)) * (last - bin) as f64 / (last - high) as f64
        } else {
            due(bin)
        };
        let share = options.amount * options.in_band(filters.hz(bin));
        let turn = Complex::from_polar(share, phase - own);
        let feeds = &mut filters.bins[bin][side];
        *feeds = feeds.map(|feed| feed * turn);
        feeds[side] += Complex::from_polar(1.0 - share, phase);
    }
}
