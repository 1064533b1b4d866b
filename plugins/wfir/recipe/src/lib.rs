//! The WFIR: a warped FIR filter (Farina, Glasgal, Armelloni and Torger 2001, §3.1).
//!
//! ```text
//! source ─ equaliser ─ fit ─ warped taps ─ change of rate ─ player
//! ```
//!
//! Everything up to the [`Warped`] taps happens at the source's sample rate, so a project's rate
//! has no say in how the filter sounds.
//!
//! Internal to Periphon: any release may change it.

mod player;
mod presets;
mod report;
mod source;
#[cfg(test)]
mod tests;
mod warped;

use std::ops::RangeInclusive;

use periphon_dsp::{
    FilterMatrix,
    warp::{MAX_LAMBDA, WarpedMatrix},
};
use serde::{Deserialize, Serialize};

pub use periphon_dsp::warp::{MAX_TAPS, Method, Timing};

pub use self::{
    player::WfirPlayer,
    report::{Curve, Deviation, Filter, RANGES, Report, Shape},
    source::{Source, Wiring},
    warped::Warped,
};
use periphon_recipe::{
    Design, Error, Identity, IoLayout, Parameter, Port, Preset, Recipe, Result, Setup,
};

/// The level of the output.
pub const GAIN: Parameter = Parameter::gain(1);

/// The values that λ may take.
pub const LAMBDA_RANGE: RangeInclusive<f64> = -MAX_LAMBDA..=MAX_LAMBDA;

/// The settings of the WFIR.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Wfir {
    /// Where the filter comes from. Without one, sound passes unchanged.
    pub source: Option<Source>,
    /// What the source holds.
    pub role: Role,
    /// The playback λ, at the source's rate.
    pub lambda: Lambda,
    /// The number of taps that are designed.
    pub taps: usize,
    /// How they are found.
    pub method: Method,
    /// What becomes of the delay of a [`Role::Response`].
    pub timing: Timing,
    /// How a [`Role::Loudspeaker`] is equalised.
    pub correction: Correction,
    /// Whether a file of one channel is being played. A plugin always has two.
    #[serde(skip)]
    pub mono_input: bool,
}

/// What a [`Source`] holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// A plain filter, to be imitated.
    Response,
    /// A measurement, to be flattened.
    Loudspeaker,
    /// Warped taps, to be played as they are.
    Taps,
}

/// How λ is chosen.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Lambda {
    /// As given.
    Fixed(f64),
    /// To follow the Bark scale.
    Bark,
    /// For the least error. [`Role::Taps`] have no error, and take their file's λ or else Bark.
    Best,
}

/// The reach of a loudspeaker's equaliser.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Correction {
    /// The lowest frequency that is corrected.
    pub from_hz: f64,
    /// The highest.
    pub to_hz: f64,
    /// The most by which a dip is filled.
    pub boost_db: f64,
    /// The width of the finest detail that is corrected, in octaves.
    pub smoothing: f64,
}

impl Correction {
    /// The values of `from_hz`.
    pub const FROM_RANGE: RangeInclusive<f64> = 10.0..=5_000.0;
    /// The values of `to_hz`.
    pub const TO_RANGE: RangeInclusive<f64> = 100.0..=20_000.0;
    /// The values of `boost_db`.
    pub const BOOST_RANGE: RangeInclusive<f64> = 0.0..=18.0;
    /// The values of `smoothing`.
    pub const SMOOTHING_RANGE: RangeInclusive<f64> = 0.04..=2.0;
}

impl Default for Correction {
    fn default() -> Self {
        Self { from_hz: 50.0, to_hz: 16_000.0, boost_db: 6.0, smoothing: 0.33 }
    }
}

impl Default for Wfir {
    fn default() -> Self {
        Self {
            source: None,
            role: Role::Response,
            lambda: Lambda::Best,
            taps: 128,
            method: Method::LeastSquares,
            timing: Timing::Trim,
            correction: Correction::default(),
            mono_input: false,
        }
    }
}

impl Wfir {
    /// Takes a new source. One that is marked as warped taps is played as it was made.
    pub fn load(&mut self, source: Source) {
        let was_marked = self.source.as_ref().is_some_and(|old| old.marked_lambda.is_some());
        if let Some(lambda) = source.marked_lambda {
            (self.role, self.lambda) = (Role::Taps, Lambda::Fixed(lambda));
        } else if was_marked && self.role == Role::Taps {
            // It was the old file that chose these, and not the user.
            (self.role, self.lambda) = (Role::Response, Lambda::Best);
        }
        self.source = Some(source);
    }

    /// The warped taps, at the source's rate.
    pub fn warp(&self) -> Result<Warped> {
        let none = || Error::Settings("There is no filter yet; open a file first.".into());
        Warped::new(self, self.source.as_ref().ok_or_else(none)?)
    }

    /// Lays the filters out for the channels that there are.
    fn spread(&self, filters: WarpedMatrix, wiring: Wiring) -> Result<WarpedMatrix> {
        let (inputs, second) = match (wiring, self.mono_input) {
            (Wiring::Mono, false) => (2, 0),
            (Wiring::Stereo, true) => (1, 1),
            _ => return Ok(filters),
        };
        let mut taps = FilterMatrix::new(filters.rate(), inputs, 2);
        taps.add(0, 0, 0, &filters.taps().response(0, 0));
        taps.add(inputs - 1, 1, 0, &filters.taps().response(second, second));
        WarpedMatrix::new(taps, filters.lambda()).map_err(unplayable)
    }
}

impl Recipe for Wfir {
    const IDENTITY: Identity = Identity {
        name: "WFIR",
        description: "Warped FIR filter and loudspeaker equaliser",
        code: *b"Wfir",
    };

    type Player = WfirPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        vec![GAIN]
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        let warped = match &self.source {
            Some(source) => Warped::new(self, source)?,
            None => Warped::neutral(self, setup.rate)?,
        };
        let moved = warped.matrix.at_rate(setup.rate).map_err(unplayable)?;
        let matrix = self.spread(moved, warped.wiring)?;
        let Warped { shape: designed, delay, filters, mut warnings, .. } = warped;
        let playing = match designed.rate == setup.rate {
            true => designed,
            false => {
                Shape { rate: setup.rate, lambda: matrix.lambda(), taps: matrix.taps().frames() }
            }
        };
        warnings.extend(filters.iter().find_map(|filter| filter.drift(&matrix, designed.rate)));

        let port = |channels| if channels == 2 { Port::stereo() } else { Port::plain(channels) };
        Ok(Design {
            player: WfirPlayer::new(&matrix, setup),
            report: Report { designed, playing, delay, filters },
            io: IoLayout { input: port(matrix.inputs()), output: port(matrix.outputs()), warnings },
        })
    }
}

fn unplayable(cause: periphon_dsp::warp::Error) -> Error {
    Error::of("The filter cannot be played", cause)
}
