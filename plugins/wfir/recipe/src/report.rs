//! What the editor draws, and the `warp` command prints.

use std::ops::Range;

use periphon_dsp::{
    PowerSpectrum, fft, fir, level,
    warp::{self, WarpedMatrix},
    window::PASS_BAND,
};

use super::source::Route;

/// The bass, the middle and the treble, in Hz, over which errors are given.
pub const RANGES: [Range<f64>; 3] = [50.0..300.0, 300.0..3_000.0, 3_000.0..16_000.0];

/// In an error, levels further than this below the target's highest count as being this far down.
const DEPTH_DB: f64 = 40.0;

/// What the editor shows of a design.
pub struct Report {
    /// The filter at the source's rate.
    pub designed: Shape,
    /// The filter at the project's rate.
    pub playing: Shape,
    /// By how many of the source's samples the filter is earlier than the source.
    pub delay: usize,
    /// None while sound passes unchanged.
    pub filters: Vec<Filter>,
}

/// All of a warped filter but the values of its taps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shape {
    /// The sample rate in Hz.
    pub rate: f64,
    /// The playback λ.
    pub lambda: f64,
    /// The number of taps in each filter.
    pub taps: usize,
}

impl Shape {
    /// The Bark λ, to the four decimals to which it is quoted.
    pub fn bark_lambda(rate: f64) -> f64 {
        (1e4 * warp::bark_lambda(rate)).round() / 1e4
    }

    /// The length of a plain FIR of equal cost.
    pub fn plain_taps(&self) -> usize {
        warp::equal_cost_taps(self.taps)
    }

    /// The share of the warped frequency axis that lies below `hz`.
    pub fn share_below(&self, hz: f64) -> f64 {
        2.0 * warp::warped_frequency(hz, self.rate, self.lambda) / self.rate
    }

    /// The frequency that lies in the middle of the warped axis.
    pub fn middle_hz(&self) -> f64 {
        warp::warped_frequency(self.rate / 4.0, self.rate, -self.lambda)
    }
}

/// One warped filter, beside its target and a plain FIR of equal cost.
pub struct Filter {
    /// Its place, such as "Left".
    pub name: &'static str,
    route: Route,
    /// The warped taps.
    pub taps: Vec<f64>,
    /// What was asked for. Of ready-made taps, that is their own response.
    pub target_db: Curve,
    /// What the warped taps do.
    pub warped_db: Curve,
    /// What the plain FIR does.
    pub plain_db: Curve,
    /// The loudspeaker that it equalises.
    pub measured_db: Option<Curve>,
    /// How far the warped taps are from the target, unless they were ready-made.
    pub warped_error: Option<Deviation>,
    /// How far the plain FIR is from it.
    pub plain_error: Deviation,
}

impl Filter {
    pub(super) fn new(
        route: Route,
        matrix: &WarpedMatrix,
        length: usize,
        target: Option<&[f64]>,
        plain: &[f64],
    ) -> Self {
        let mut taps = matrix.taps().response(route.input, route.output);
        taps.resize(length, 0.0);
        let warped_db = Curve::of_warped(matrix, route, matrix.rate());
        let target_db = target.map_or(warped_db.clone(), |plain| Curve::of(plain, matrix.rate()));
        let plain_db = Curve::of(plain, matrix.rate());
        Self {
            name: route.name,
            route,
            taps,
            warped_error: target.map(|_| warped_db.deviation_from(&target_db)),
            plain_error: plain_db.deviation_from(&target_db),
            measured_db: None,
            target_db,
            warped_db,
            plain_db,
        }
    }

    /// A warning if the filter, designed at `rate`, has audibly changed on its way to `playing`.
    pub(super) fn drift(&self, playing: &WarpedMatrix, rate: f64) -> Option<String> {
        const AUDIBLE_DB: f64 = 0.5;
        let route = Route { input: self.route.input.min(playing.inputs() - 1), ..self.route };
        let moved = Curve::of_warped(playing, route, rate.min(playing.rate()));
        let drift = level::peak(&moved.deviation_from(&self.warped_db).rms_db);
        (drift > AUDIBLE_DB).then(|| {
            format!(
                "At {} Hz the filter is {drift:.1} dB from how it sounds at {rate} Hz; use fewer \
                 taps, or a file at this rate.",
                playing.rate()
            )
        })
    }
}

/// The difference in level between two curves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Deviation {
    /// The RMS in each of [`RANGES`], with equal weight for each octave.
    pub rms_db: [f64; RANGES.len()],
    /// The greatest in any of them.
    pub worst_db: f64,
}

/// Levels in dB at equal ratios from 20 Hz to 20 kHz, or as far as the sample rate allows.
#[derive(Debug, Clone, PartialEq)]
pub struct Curve(Vec<f64>);

impl Curve {
    const LOWEST_HZ: f64 = 20.0;
    const STEPS_PER_DECADE: f64 = 200.0;
    const STEPS: usize = 600;

    /// The frequency and the level of each point.
    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0.iter().enumerate().map(|(step, &db)| [Self::frequency(step), db])
    }

    /// The level at the point nearest to `hz`.
    pub fn at(&self, hz: f64) -> f64 {
        let step = (Self::STEPS_PER_DECADE * (hz / Self::LOWEST_HZ).log10()).round() as usize;
        self.0.get(step).or(self.0.last()).copied().unwrap_or(0.0)
    }

    /// The two filters in series.
    pub fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(one, other)| one + other).collect())
    }

    /// The power of a measurement, averaged over a sixth of an octave.
    pub(super) fn smoothed(response: &[f64], rate: f64) -> Self {
        let spectrum = PowerSpectrum::new(response, rate, Self::size(response, rate));
        Self::sampling(rate, |hz| spectrum.around(hz, 1.0 / 6.0).sqrt())
    }

    fn of(response: &[f64], rate: f64) -> Self {
        let size = Self::size(response, rate);
        let bins = fft::spectrum(response, size);
        Self::sampling(rate, |hz| {
            let place = hz * size as f64 / rate;
            let (bin, share) = (place as usize, place.fract());
            (1.0 - share) * bins[bin].norm() + share * bins[bin + 1].norm()
        })
    }

    /// Over the band that `rate` carries.
    fn of_warped(matrix: &WarpedMatrix, route: Route, rate: f64) -> Self {
        let taps = matrix.taps().response(route.input, route.output);
        Self::sampling(rate, |hz| {
            let warped = warp::warped_frequency(hz, matrix.rate(), matrix.lambda());
            fir::response_at(&taps, matrix.rate(), warped).norm()
        })
    }

    /// That of a transform whose bins are at most a hertz apart.
    fn size(response: &[f64], rate: f64) -> usize {
        fft::fast_size((4 * response.len()).max(rate as usize))
    }

    fn sampling(rate: f64, gain: impl Fn(f64) -> f64) -> Self {
        const SILENCE_DB: f64 = -160.0;
        let band =
            (0..=Self::STEPS).map(Self::frequency).take_while(|&hz| hz < PASS_BAND / 2.0 * rate);
        Self(band.map(|hz| level::to_db(gain(hz)).max(SILENCE_DB)).collect())
    }

    fn frequency(step: usize) -> f64 {
        Self::LOWEST_HZ * 10f64.powf(step as f64 / Self::STEPS_PER_DECADE)
    }

    fn deviation_from(&self, target: &Self) -> Deviation {
        let floor = target.0.iter().copied().fold(f64::MIN, f64::max) - DEPTH_DB;
        let errors = RANGES.map(|range| -> Vec<f64> {
            let pairs = self.points().zip(&target.0).filter(|([hz, _], _)| range.contains(hz));
            pairs.map(|([_, db], wanted)| db.max(floor) - wanted.max(floor)).collect()
        });
        let rms = |errors: &Vec<f64>| level::power(errors).sqrt();
        Deviation { rms_db: errors.each_ref().map(rms), worst_db: level::peak(&errors.concat()) }
    }
}
