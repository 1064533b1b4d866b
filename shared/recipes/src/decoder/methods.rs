//! Choosing a method, and designing the [`Core`] that plays it.

use periphon_spatial::{
    decoder::{self, Bands, Linear},
    steering::Steering,
};

use super::{
    Curves, Decoder, Method, Report,
    core::{Band, Core, Filters, filter_delay},
    stages::Stage,
};
use crate::{Error, Result, Setup, engine, error::refuse};

impl Decoder {
    /// The method that plays on the rig.
    pub fn effective_method(&self) -> Method {
        match (self.method, &self.published) {
            (None | Some(Method::File), Some(_)) => Method::File,
            (None | Some(Method::File), None) => self.linear_method(),
            (Some(method), _) => method,
        }
    }

    /// The linear method that suits the rig.
    pub fn linear_method(&self) -> Method {
        if decoder::is_regular(&self.rig) { Method::Gamma } else { Method::Allrad }
    }

    /// Refuses a rig that cannot play.
    pub(crate) fn check_rig(&self) -> Result<()> {
        self.rig.check().map_err(|fault| Error::Settings(format!("{}: {fault}", self.rig.name)))
    }
}

pub(super) fn design(
    settings: &Decoder,
    order: usize,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<(Core, Report)> {
    if settings.headphones {
        return for_headphones(settings, order, setup);
    }
    settings.check_rig()?;
    let (rig, method) = (&settings.rig, settings.effective_method());
    if let (Method::File, Some(published)) = (method, &settings.published) {
        if published.rows() != rig.loudspeakers.len() {
            refuse!(
                "The matrices of {} no longer fit its loudspeakers; choose another method.",
                rig.name
            );
        }
        return from_file(settings, &published.for_order(order), setup);
    }
    if settings.method == Some(Method::File) {
        warnings
            .push(format!("{} came without matrices, so Periphon has designed some.", rig.name));
    }
    let linear = match if method == Method::Vbap { settings.linear_method() } else { method } {
        Method::Gamma => Linear::gamma(rig, order),
        _ => Linear::allrad(rig, order),
    };
    let curves = settings.effective_curves();
    let report = Report::new(rig, linear.order(), |hz| linear.weighted(curves.gamma_at(hz)));
    let core = match method {
        Method::Vbap => steered(settings, &linear, &curves, order, setup)?,
        _ => weighted(settings, &linear, &curves, setup)?,
    };
    Ok((core, report))
}

fn for_headphones(settings: &Decoder, order: usize, setup: Setup) -> Result<(Core, Report)> {
    let (Stage { matrix, latency }, _) = settings.to_ears(order, setup.rate);
    let core = Core::Headphones { filters: engine::prepare(&matrix, setup)?.into(), latency };
    Ok((core, Report::for_headphones(order, &matrix)))
}

fn weighted(settings: &Decoder, linear: &Linear, curves: &Curves, setup: Setup) -> Result<Core> {
    if settings.curves.is_none() {
        let band = Band::new(settings, &linear.weighted(curves.gamma_at(0.0)), None, setup)?;
        return Ok(Core::Linear { bands: vec![band], latency: 0 });
    }
    let weight =
        |order: usize, hz| curves.amplitude_at(hz) * linear.weights(curves.gamma_at(hz))[order];
    let band = Band::new(settings, linear.matrix(), Some(&weight), setup)?;
    Ok(Core::Linear { bands: vec![band], latency: filter_delay(setup) })
}

fn steered(
    settings: &Decoder,
    linear: &Linear,
    curves: &Curves,
    order: usize,
    setup: Setup,
) -> Result<Core> {
    let (gamma, gain) = (|hz| curves.gamma_at(hz), |hz| curves.amplitude_at(hz));
    let steering =
        Steering::new(setup.rate, &settings.rig, linear, settings.steering, &gamma, &gain);
    Ok(Core::Steered(Filters::new(settings, order, None, setup)?, steering.into()))
}

fn from_file(settings: &Decoder, bands: &Bands, setup: Setup) -> Result<(Core, Report)> {
    let report = Report::new(&settings.rig, bands.order(), |hz| bands.at(hz));
    let core = match bands {
        Bands::One(matrix) => {
            Core::Linear { bands: vec![Band::new(settings, matrix, None, setup)?], latency: 0 }
        }
        Bands::Two { low, high, .. } => {
            let bands = vec![
                Band::new(settings, low, Some(&|_, hz| 1.0 - bands.high_share(hz)), setup)?,
                Band::new(settings, high, Some(&|_, hz| bands.high_share(hz)), setup)?,
            ];
            Core::Linear { bands, latency: filter_delay(setup) }
        }
    };
    Ok((core, report))
}
