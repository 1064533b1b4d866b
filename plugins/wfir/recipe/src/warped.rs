//! From the source to warped taps, and from those to files.

use std::path::Path;

use periphon_dsp::{
    FilterMatrix, Signal,
    inverse::Limit,
    warp::{self, Design, Fitted, WarpedMatrix},
};
use periphon_formats::{
    audio::{self, Tags},
    packed,
};
use periphon_recipe::{Error, Result, refuse, render};

use super::{
    Correction, Curve, Filter, Lambda, MAX_TAPS, RANGES, Role, Shape, Source, Timing, Wfir, Wiring,
    source::Route,
};

/// Longer than any warped filter reaches back, at the usual rates.
const LONGEST_SECONDS: f64 = 12.0;

/// As long at 192 kHz. A design takes several hundred bytes for each.
const MOST_FRAMES: f64 = LONGEST_SECONDS * 192_000.0;

/// An RMS error above this gets a warning.
const POOR_FIT_DB: f64 = 3.0;

/// The taps that the settings call for, and how good they are.
pub struct Warped {
    pub(super) matrix: WarpedMatrix,
    pub(super) wiring: Wiring,
    /// Whether the source was a packed matrix, and so the taps are written as one.
    packed: bool,
    /// Their number, λ and rate.
    pub shape: Shape,
    /// By how many samples the filter is earlier than the source.
    pub delay: usize,
    /// Each filter beside its target.
    pub filters: Vec<Filter>,
    /// What may not be as the user meant it.
    pub warnings: Vec<String>,
}

impl Warped {
    pub(super) fn new(settings: &Wfir, source: &Source) -> Result<Self> {
        let channels = source.filters()?;
        let longest = LONGEST_SECONDS.min(MOST_FRAMES / channels.rate());
        if channels.seconds() > longest {
            refuse!(
                "{} lasts {:.0} s, which is no filter to warp; cut it to {longest:.0} s, or \
                 play it in the Convolver.",
                source.name,
                channels.seconds()
            );
        }
        match settings.role {
            Role::Taps => Self::as_they_are(settings.lambda, source, &channels),
            Role::Response => Self::imitating(settings, source, &channels, settings.timing),
            Role::Loudspeaker => {
                let equalisers = equalisers(settings.correction, source, &channels)?;
                let mut warped = Self::imitating(settings, source, &equalisers, Timing::Keep)?;
                for (filter, measured) in warped.filters.iter_mut().zip(channels.iter()) {
                    filter.measured_db = Some(Curve::smoothed(measured, channels.rate()));
                }
                Ok(warped)
            }
        }
    }

    /// One tap that passes the sound.
    pub(super) fn neutral(settings: &Wfir, rate: f64) -> Result<Self> {
        let unit = Signal::mono(rate, vec![1.0]);
        let warped = Self::as_they_are(settings.lambda, &Source::new("WFIR", &unit), &unit)?;
        Ok(Self { filters: Vec::new(), ..warped })
    }

    fn as_they_are(lambda: Lambda, source: &Source, channels: &Signal) -> Result<Self> {
        let (name, rate, taps) = (&source.name, channels.rate(), channels.frames());
        if taps > MAX_TAPS {
            refuse!(
                "{name} has {taps} samples, but a warped filter has at most {MAX_TAPS} taps; warp \
                 it as a response."
            );
        }
        let lambda = match lambda {
            Lambda::Fixed(lambda) => lambda,
            Lambda::Bark => Shape::bark_lambda(rate),
            Lambda::Best => source.marked_lambda.unwrap_or(Shape::bark_lambda(rate)),
        };
        let matrix = WarpedMatrix::new(wired(channels, source.wiring()), lambda);
        let matrix = matrix.map_err(|cause| in_file(source, cause))?;
        let mut warped = Self::unjudged(source, matrix, taps);
        let judge = |route: Route| {
            let frames = warped.shape.plain_taps();
            let plain = warped.matrix.impulse_response(route.input, route.output, frames);
            Filter::new(route, &warped.matrix, taps, None, &plain)
        };
        warped.filters = warped.wiring.routes().into_iter().map(judge).collect();
        if let Some(marked) = source.marked_lambda.filter(|marked| (marked - lambda).abs() > 1e-6) {
            let text =
                format!("{name} was made for λ = {marked}, and sounds different at {lambda}.");
            warped.warnings.push(text);
        }
        Ok(warped)
    }

    fn imitating(
        settings: &Wfir,
        source: &Source,
        wanted: &Signal,
        timing: Timing,
    ) -> Result<Self> {
        let target = wired(wanted, source.wiring());
        let Wfir { taps, method, .. } = *settings;
        let failed = |cause| in_file(source, cause);
        let lambda = match settings.lambda {
            Lambda::Fixed(lambda) => lambda,
            Lambda::Bark => Shape::bark_lambda(target.rate()),
            Lambda::Best => warp::best_lambda(&target, taps, method, timing).map_err(failed)?,
        };
        let design = Design { lambda, taps, method, timing };
        let fitted = fit(design, &target).map_err(failed)?;
        let mut warped =
            Self { delay: fitted.removed, ..Self::unjudged(source, fitted.matrix, taps) };

        // The plain FIR gets the same design. One too long for that is only cut short.
        let frames = warped.shape.plain_taps();
        let rival = Design { lambda: 0.0, taps: frames, ..design }.fit(&target).ok();
        let judge = |(route, wanted): (Route, &[f64])| {
            let plain = match &rival {
                Some(rival) => rival.matrix.taps().response(route.input, route.output),
                None if timing == Timing::MinimumPhase => {
                    warped.matrix.impulse_response(route.input, route.output, frames)
                }
                None => wanted.iter().skip(warped.delay).take(frames).copied().collect(),
            };
            Filter::new(route, &warped.matrix, taps, Some(wanted), &plain)
        };
        warped.filters = warped.wiring.routes().into_iter().zip(wanted.iter()).map(judge).collect();

        let errors = warped.filters.iter().filter_map(|filter| filter.warped_error);
        let poorest = errors.flat_map(|error| error.rms_db).fold(0.0, f64::max);
        if poorest > POOR_FIT_DB {
            warped.warnings.push(format!(
                "{taps} taps miss their target by {poorest:.0} dB; add taps, try another λ or \
                 timing, or use the Convolver."
            ));
        }
        Ok(warped)
    }

    fn unjudged(source: &Source, matrix: WarpedMatrix, taps: usize) -> Self {
        Self {
            shape: Shape { rate: matrix.rate(), lambda: matrix.lambda(), taps },
            matrix,
            wiring: source.wiring(),
            packed: source.is_packed(),
            delay: 0,
            filters: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Writes the taps, laid out as the source was, and marked with their λ.
    pub fn write_taps(&self, path: &Path) -> Result<()> {
        let mut channels: Vec<_> = self.filters.iter().map(|filter| filter.taps.clone()).collect();
        if self.packed {
            let from_right = channels.split_off(2);
            channels.iter_mut().zip(from_right).for_each(|(channel, more)| channel.extend(more));
        }
        let (lambda, packed_inputs) = (Some(self.shape.lambda), self.packed.then_some(2));
        let tags = Tags { lambda, packed_inputs, ..render::tags(path, None) };
        Ok(audio::write(path, &Signal::new(self.shape.rate, channels), &tags)?)
    }

    /// Writes the plain filters that do the same, marked so that the Convolver wires them alike.
    pub fn write_response(&self, path: &Path) -> Result<()> {
        let plain = self.matrix.to_plain();
        let packed_inputs = match self.wiring {
            Wiring::Matrix => return Ok(packed::write(path, &plain)?),
            Wiring::Stereo => Some(packed::DIAGONAL),
            Wiring::Mono => None,
        };
        let channels = (0..plain.outputs()).map(|channel| plain.response(channel, channel));
        let signal = Signal::new(plain.rate(), channels.collect());
        Ok(audio::write(path, &signal, &Tags { packed_inputs, ..render::tags(path, None) })?)
    }
}

/// Follows the design, but does not trim a delay that the taps hold just as well.
fn fit(design: Design, target: &FilterMatrix) -> std::result::Result<Fitted, warp::Error> {
    let fitted = design.fit(target)?;
    if design.timing != Timing::Trim || fitted.removed == 0 {
        return Ok(fitted);
    }
    let kept = Design { timing: Timing::Keep, ..design }.fit(target)?;
    let band = RANGES[0].start..RANGES[RANGES.len() - 1].end;
    let error = |fitted: &Fitted| warp::error_db(target, &fitted.matrix, band.clone());
    Ok(if error(&kept) <= error(&fitted).clamp(0.05, 1.0) { kept } else { fitted })
}

fn equalisers(correction: Correction, source: &Source, measured: &Signal) -> Result<Signal> {
    let (Correction { from_hz, to_hz, boost_db, smoothing }, name) = (correction, &source.name);
    if source.wiring() == Wiring::Matrix {
        refuse!(
            "{name} is a 2×2 matrix, but an equaliser takes one channel for each loudspeaker; use \
             the Crosstalk to invert a matrix."
        );
    }
    if from_hz >= to_hz {
        refuse!("The equaliser cannot run from {from_hz} Hz to {to_hz} Hz; start it lower.");
    }
    let (limit, rate) = (Limit { boost_db, band: from_hz..to_hz }, measured.rate());
    let design = |(channel, response)| match warp::equaliser(response, rate, &limit, smoothing) {
        Err(warp::Error::Silent) => {
            refuse!("Channel {} of {name} is silent; measure it again.", channel + 1)
        }
        outcome => outcome.map_err(|cause| in_file(source, cause)),
    };
    Ok(Signal::new(rate, measured.iter().enumerate().map(design).collect::<Result<_>>()?))
}

/// Puts each channel on its route.
fn wired(channels: &Signal, wiring: Wiring) -> FilterMatrix {
    let width = if wiring == Wiring::Mono { 1 } else { 2 };
    let mut matrix = FilterMatrix::new(channels.rate(), width, width);
    for (route, taps) in wiring.routes().into_iter().zip(channels.iter()) {
        matrix.add(route.input, route.output, 0, taps);
    }
    matrix
}

fn in_file(source: &Source, cause: warp::Error) -> Error {
    Error::of(&source.name, cause)
}
