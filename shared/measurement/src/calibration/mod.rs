//! A speaker layout and its inverse filters, from one B-format response of each loudspeaker (Farina
//! and Ugolotti 1998, §6).

mod arrival;
mod direct;
mod error;
mod options;
mod survey;
mod tone;

use periphon_dsp::{Signal, fft, inverse, level};
use periphon_spatial::{Direction, Loudspeaker, SPEED_OF_SOUND, SpeakerLayout};
use serde::{Deserialize, Serialize};

use self::{direct::Direct, survey::Survey, tone::FrequencyResponse};
pub use self::{
    error::Error,
    options::{Inversion, Options},
    tone::frequencies,
};

/// The length of an inverse, in seconds, unless the window asks for more.
const FILTER_SECONDS: f64 = 0.08;

/// The delay of a minimum-phase inverse, in seconds: room for a fraction of a sample to ring.
const MINIMUM_PHASE_LATENCY: f64 = 0.002;

/// What a calibration makes.
#[derive(Debug, Clone, PartialEq)]
pub struct Calibrated {
    /// The loudspeakers where they were found, on the outputs of their responses' numbers.
    pub layout: SpeakerLayout,
    /// A channel for each loudspeaker, which corrects its delay, gain, polarity and frequency response. None is
    /// turned up overall: all are brought to the level of the quietest.
    pub filters: Signal,
    /// The samples by which the filters delay the farthest loudspeaker.
    pub latency: usize,
    /// What was found of each loudspeaker.
    pub findings: Vec<Finding>,
    /// How it was made.
    pub options: Options,
    /// Doubts about the measurement, as sentences.
    pub warnings: Vec<String>,
}

/// What was found of one loudspeaker. Layout files hold this, so its fields keep their names.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// Its output, from 0.
    pub output: usize,
    /// Where it is.
    pub direction: Direction,
    /// How much later than the nearest loudspeaker it arrives.
    pub delay_ms: f64,
    /// How much louder than the quietest it is.
    pub gain_db: f64,
    /// Whether it is wired backwards.
    pub reversed: bool,
    /// How much of its sound was inverted, from the peak on.
    pub window_ms: f64,
    /// The lowest frequency that may be boosted in full.
    pub from_hz: f64,
    /// The highest.
    pub to_hz: f64,
    /// The level of its direct sound at the [`frequencies`], against the level that all are given.
    pub before_db: Vec<f64>,
    /// The same through its filter.
    pub after_db: Vec<f64>,
}

/// Calibrates a speaker layout from an ambiX response for each output in turn, all with one time
/// origin and one gain. An output that plays only bass becomes the subwoofer, and gets no filter.
pub fn calibrate(responses: &[Signal], options: &Options) -> Result<Calibrated, Error> {
    options.check()?;
    let Survey { sounds, subwoofer, mut warnings } = Survey::new(responses, options)?;
    let rate = responses[0].rate();
    let nearest = sounds.iter().map(Direct::time).fold(f64::INFINITY, f64::min);
    let quietest = sounds.iter().map(|sound| sound.tone.level).fold(f64::INFINITY, f64::min);
    let last_peak = sounds.iter().map(|sound| sound.peak).max().unwrap_or(0);

    let seconds = FILTER_SECONDS.max(2e-3 * options.window_ms.unwrap_or(0.0));
    let (taps, latency) = match options.inversion {
        Inversion::MinimumPhase => (seconds / 2.0, MINIMUM_PHASE_LATENCY),
        Inversion::Kirkeby | Inversion::LeastSquares => (seconds, seconds / 2.0),
    };
    let [taps, latency] = [taps, latency].map(|seconds| (seconds * rate).round() as usize);

    let (mut filters, mut findings) = (Vec::new(), Vec::new());
    for sound in &sounds {
        let band = sound.tone.band(options, sound.seconds);
        let limit = inverse::Limit { boost_db: options.max_boost_db, band: band.clone() };
        let design = inverse::Design { rate, taps, delay: sound.lead + latency, limit };
        let inverse = invert(sound, &design, options.inversion, quietest);
        let after = FrequencyResponse::new(&fft::convolve(&sound.pressure, &inverse), rate);
        findings.push(Finding {
            output: sound.output,
            direction: sound.direction,
            delay_ms: 1e3 * (sound.time() - nearest) / rate,
            gain_db: level::to_db(sound.tone.level / quietest),
            reversed: sound.arrival.sign < 0.0,
            window_ms: 1e3 * sound.seconds,
            from_hz: band.start,
            to_hz: band.end,
            before_db: sound.tone.curve_db(quietest),
            after_db: after.curve_db(quietest),
        });
        filters.push([vec![0.0; last_peak - sound.peak], inverse].concat());
    }

    warnings.extend(latency_warning(&findings, options));
    let place = |finding: &Finding| Loudspeaker {
        name: String::new(),
        direction: finding.direction,
        distance: options.nearest_metres + 1e-3 * finding.delay_ms * SPEED_OF_SOUND,
        gain: 1.0,
        channel: finding.output,
    };
    let loudspeakers = findings.iter().map(place).collect();
    let layout =
        SpeakerLayout { name: "Calibrated".into(), loudspeakers, imaginary: Vec::new(), subwoofer };
    layout.check().map_err(|fault| Error::general(fault.to_string()))?;
    let filters = Signal::new(rate, filters);
    Ok(Calibrated { layout, filters, latency, findings, options: *options, warnings })
}

/// The filter that turns a direct sound into a positive impulse of the given level.
fn invert(sound: &Direct, design: &inverse::Design, inversion: Inversion, level: f64) -> Vec<f64> {
    let scale = sound.arrival.sign / sound.tone.level;
    let response: Vec<f64> = sound.pressure.iter().map(|sample| scale * sample).collect();
    let inverse = match inversion {
        Inversion::Kirkeby => design.kirkeby(&response),
        Inversion::MinimumPhase => design.minimum_phase(&response, 1.0),
        Inversion::LeastSquares => design.least_squares(&response),
    };
    // Rounded as it will be played, which halves its size in a file.
    inverse.iter().map(|tap| f64::from((level * scale * tap) as f32)).collect()
}

/// A loudspeaker that seems far away, yet is as loud as a near one, was measured with more latency.
fn latency_warning(findings: &[Finding], options: &Options) -> Option<String> {
    /// Loudspeakers of one layout are rarely set further apart in level, in dB.
    const MOST_EXCESS_DB: f64 = 8.0;
    let nearest = findings.iter().min_by(|a, b| a.delay_ms.total_cmp(&b.delay_ms))?;
    let metres = |it: &Finding| options.nearest_metres + 1e-3 * it.delay_ms * SPEED_OF_SOUND;
    let excess_db = |it: &Finding| {
        it.gain_db - nearest.gain_db + level::to_db(metres(it) / options.nearest_metres)
    };
    let late = findings.iter().filter(|it| it.delay_ms > 8.0 && excess_db(it) > MOST_EXCESS_DB);
    let names =
        Vec::from_iter(late.map(|it| format!("output {} ({:.1} m)", it.output + 1, metres(it))));
    (!names.is_empty()).then(|| {
        format!(
            "The distance of {} does not fit the level. The takes may differ in latency, and then the delays are wrong; measure all in one take, or with a loopback.",
            names.join(", ")
        )
    })
}
