//! Choosing a method, and designing the [`Decoding`] that plays it.

use periphon_dsp::{FilterMatrix, fft, fir, graphic, to_frames};
use periphon_recipe::{Error, Result, Setup, engine, refuse};
use periphon_spatial::{
    SpeakerLayout,
    adaptive::Adaptive,
    binaural,
    decoder::{self, Bands, Linear},
    harmonics,
    hrtf::HrirSet,
    near_field,
    realtime::decoder::{Band, Decoding, Filters},
    steering::Steering,
    uhj,
};

use super::{Curves, Decoder, Figures, Method};

/// The delay of the linear-phase filters, in seconds. It resolves third octaves from 100 Hz.
const FILTER_DELAY_SECONDS: f64 = 2048.0 / 48_000.0;

impl Decoder {
    /// The method that plays on the layout.
    pub fn effective_method(&self) -> Method {
        match (self.method, &self.published) {
            (None | Some(Method::File), Some(_)) => Method::File,
            (None | Some(Method::File), None) => self.linear_method(),
            (Some(method), _) => method,
        }
    }

    /// The linear method that suits the layout.
    pub fn linear_method(&self) -> Method {
        match (decoder::is_regular(&self.layout), self.optimises) {
            (true, _) => Method::Gamma,
            (false, true) => Method::Optimised,
            (false, false) => Method::Allrad,
        }
    }

    /// Whether the method follows the sound, and so is no matrix of filters.
    pub fn is_parametric(&self) -> bool {
        !self.uhj
            && matches!(
                (self.method, self.headphones),
                (Some(Method::Adaptive), _) | (Some(Method::Vbap), false)
            )
    }

    /// Refuses a speaker layout that cannot play.
    pub fn check_layout(&self) -> Result<()> {
        self.layout
            .check()
            .map_err(|fault| Error::Settings(format!("{}: {fault}", self.layout.name)))
    }
}

/// The decoder for `order`, after those for each lower one if the scene's order is followed.
pub(super) fn design_all(
    settings: &Decoder,
    order: usize,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Decoding>, Vec<Figures>)> {
    let hrtf = settings.is_binaural().then(|| settings.listener());
    let of_order = |order, warnings: &mut Vec<String>| match &hrtf {
        Some(hrtf) => for_headphones(settings, hrtf, order, setup),
        None => design(settings, order, setup, warnings),
    };
    let highest = of_order(order, warnings)?;
    let lower = (1..highest.1.order).filter(|_| settings.follows_order);
    lower.map(|order| of_order(order, &mut Vec::new())).chain([Ok(highest)]).collect()
}

/// For UHJ or loudspeakers.
pub(super) fn design(
    settings: &Decoder,
    order: usize,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<(Decoding, Figures)> {
    if settings.uhj {
        let matrix = uhj::encoder(setup.rate);
        let (filters, latency) =
            (engine::prepare(&matrix, setup)?.into(), uhj::latency(setup.rate));
        return Ok((Decoding::Pair { filters, latency }, Figures::for_headphones(1, &matrix)));
    }
    settings.check_layout()?;
    let (layout, method) = (&settings.layout, settings.effective_method());
    if let (Method::File, Some(published)) = (method, &settings.published) {
        if published.rows() != layout.loudspeakers.len() {
            refuse!(
                "The matrices of {} no longer fit its loudspeakers; choose another method.",
                layout.name
            );
        }
        return from_file(settings, &published.for_order(order), setup);
    }
    if settings.method == Some(Method::File) {
        warnings
            .push(format!("{} came without matrices, so Periphon has designed some.", layout.name));
    }
    let linear = match method {
        Method::Gamma => Linear::gamma(layout, order),
        Method::Optimised => Linear::optimised(layout, order),
        Method::Vbap if decoder::is_regular(layout) => Linear::gamma(layout, order),
        Method::Adaptive => Linear::allrad(layout, 1),
        _ => Linear::allrad(layout, order),
    };
    let curves = settings.effective_curves();
    let figures = Figures::new(layout, linear.order(), |hz| linear.weighted(curves.gamma_at(hz)));
    let decoding = match method {
        Method::Vbap => steered(settings, &linear, &curves, order, setup)?,
        Method::Adaptive => {
            let adaptive = Adaptive::for_loudspeakers(layout, setup.rate);
            Decoding::Adaptive(gain_filters(settings, &curves, 1, setup)?, adaptive.into())
        }
        _ => weighted(settings, &linear, &curves, setup)?,
    };
    Ok((decoding, figures))
}

fn for_headphones(
    settings: &Decoder,
    hrtf: &HrirSet,
    order: usize,
    setup: Setup,
) -> Result<(Decoding, Figures)> {
    let order = if settings.is_parametric() { 1 } else { order };
    let binaural::Filters { matrix, latency } =
        binaural::magnitude_least_squares(hrtf, order, setup.rate);
    let decoding = match settings.is_parametric() {
        true => Decoding::Adaptive(None, Adaptive::for_ears(hrtf, setup.rate).into()),
        false => Decoding::Pair { filters: engine::prepare(&matrix, setup)?.into(), latency },
    };
    Ok((decoding, Figures::for_headphones(order, &matrix)))
}

fn weighted(
    settings: &Decoder,
    linear: &Linear,
    curves: &Curves,
    setup: Setup,
) -> Result<Decoding> {
    if settings.curves.is_none() {
        let band = band(settings, &linear.weighted(curves.gamma_at(0.0)), None, setup)?;
        return Ok(Decoding::Linear { bands: vec![band], latency: 0 });
    }
    let taps = |order: usize| {
        curve_filter(setup, |hz| {
            curves.amplitude_at(hz) * linear.weights(curves.gamma_at(hz))[order]
        })
    };
    let band = band(settings, linear.matrix(), Some(&taps), setup)?;
    Ok(Decoding::Linear { bands: vec![band], latency: filter_delay(setup) })
}

fn steered(
    settings: &Decoder,
    linear: &Linear,
    curves: &Curves,
    order: usize,
    setup: Setup,
) -> Result<Decoding> {
    let steering = Steering::new(setup.rate, &settings.layout, linear, settings.steering, &|hz| {
        curves.gamma_at(hz)
    });
    Ok(Decoding::Steered(gain_filters(settings, curves, order, setup)?, steering.into()))
}

/// A short-time spectrum resolves too little of the bass for the gain curve, so a filter applies that
/// first. It is the same for all channels, and so may have minimum phase, which adds no latency.
fn gain_filters(
    settings: &Decoder,
    curves: &Curves,
    order: usize,
    setup: Setup,
) -> Result<Option<Filters>> {
    let gain = settings
        .curves
        .map(|_| fir::to_minimum_phase(&curve_filter(setup, |hz| curves.amplitude_at(hz))));
    let shared = |_| gain.clone().unwrap_or_default();
    order_filters(settings, order, gain.is_some().then_some(&shared), setup)
}

fn from_file(settings: &Decoder, bands: &Bands, setup: Setup) -> Result<(Decoding, Figures)> {
    let figures = Figures::new(&settings.layout, bands.order(), |hz| bands.at(hz));
    let decoding = match bands {
        Bands::One(matrix) => {
            Decoding::Linear { bands: vec![band(settings, matrix, None, setup)?], latency: 0 }
        }
        Bands::Two { low, high, .. } => {
            let bands = vec![
                band(
                    settings,
                    low,
                    Some(&|_| curve_filter(setup, |hz| 1.0 - bands.high_share(hz))),
                    setup,
                )?,
                band(
                    settings,
                    high,
                    Some(&|_| curve_filter(setup, |hz| bands.high_share(hz))),
                    setup,
                )?,
            ];
            Decoding::Linear { bands, latency: filter_delay(setup) }
        }
    };
    Ok((decoding, figures))
}

/// The filter of each order.
type Taps<'a> = &'a dyn Fn(usize) -> Vec<f64>;

fn band(
    settings: &Decoder,
    matrix: &decoder::DecodingMatrix,
    taps_of: Option<Taps>,
    setup: Setup,
) -> Result<Band> {
    Ok(Band::new(matrix, order_filters(settings, matrix.order(), taps_of, setup)?))
}

/// The given filters with those for the near field, unless neither is wanted.
fn order_filters(
    settings: &Decoder,
    order: usize,
    taps_of: Option<Taps>,
    setup: Setup,
) -> Result<Option<Filters>> {
    if taps_of.is_none() && !settings.near_field {
        return Ok(None);
    }
    let channels = harmonics::channels(order);
    let mut matrix = FilterMatrix::new(setup.rate, channels, channels);
    for n in 0..=order {
        let mut taps = taps_of.map_or(vec![1.0], |taps_of| taps_of(n));
        if settings.near_field {
            let compensation =
                near_field::compensation(setup.rate, n, mean_distance(&settings.layout));
            taps = fft::convolve(&taps, &compensation);
        }
        harmonics::of_order(n).for_each(|acn| matrix.add(acn, acn, 0, &taps));
    }
    Ok(Some(Filters::new(engine::prepare(&matrix, setup)?, setup.block)))
}

/// The distance whose wavefront has the mean curvature of the loudspeakers'.
fn mean_distance(layout: &SpeakerLayout) -> f64 {
    layout.loudspeakers.len() as f64
        / layout.loudspeakers.iter().map(|each| each.distance.recip()).sum::<f64>()
}

/// The linear-phase filter whose amplitude follows `gain(hz)`.
fn curve_filter(setup: Setup, gain: impl Fn(f64) -> f64) -> Vec<f64> {
    fir::linear_phase(setup.rate, filter_delay(setup), gain, &graphic::centres())
}

fn filter_delay(setup: Setup) -> usize {
    to_frames(FILTER_DELAY_SECONDS, setup.rate)
}
