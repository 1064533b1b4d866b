//! A loudspeaker's level against frequency, and the band in which it can be driven.

use std::ops::Range;

use periphon_dsp::{PowerSpectrum, fft, level, statistics::median};

use super::Options;

/// In Hz: where the level is taken, and where any full-range loudspeaker bears a boost.
const CORE: Range<f64> = 250.0..13_000.0;

/// How far down a loudspeaker's band ends, within the core and outside it.
const CORE_EDGE_DB: f64 = -12.0;
const OUTER_EDGE_DB: f64 = -4.0;

/// The frequencies of a finding's curves: twelfth octaves from 20 Hz to 20 kHz.
pub fn frequencies() -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone {
    (0..121).map(|step| 20.0 * 10f64.powf(f64::from(step) / 40.0))
}

pub struct FrequencyResponse {
    /// The RMS amplitude around each of the [`frequencies`] below half the rate.
    amplitudes: Vec<f64>,
    /// Their median in the core, which a peak or a dip does not move.
    pub level: f64,
}

impl FrequencyResponse {
    pub fn new(response: &[f64], rate: f64) -> Self {
        let size = fft::fast_size(response.len().max((rate / 4.0) as usize));
        let spectrum = PowerSpectrum::new(response, rate, size);
        let half_step = 10f64.powf(1.0 / 80.0);
        let amplitude = |hz: f64| spectrum.mean(hz / half_step..hz * half_step).sqrt();
        let amplitudes = frequencies().filter(|&hz| hz < rate / 2.0).map(amplitude).collect();
        let tone = Self { amplitudes, level: 0.0 };
        Self { level: tone.median_in(CORE), ..tone }
    }

    pub fn median_in(&self, band: Range<f64>) -> f64 {
        let within = frequencies().zip(&self.amplitudes).filter(|(hz, _)| band.contains(hz));
        median(within.map(|(_, &amplitude)| amplitude))
    }

    /// Where the loudspeaker plays, the options allow a boost, and a window of `seconds` resolves.
    pub fn band(&self, options: &Options, seconds: f64) -> Range<f64> {
        let (core, outer) = (self.above(CORE_EDGE_DB), self.above(OUTER_EDGE_DB));
        let foot = core.start.max(outer.start.min(CORE.start));
        let top = core.end.min(outer.end.max(CORE.end));
        foot.max(options.from_hz).max(seconds.recip())..top.min(options.to_hz)
    }

    /// To a hundredth of a decibel, against `reference`.
    pub fn curve_db(&self, reference: f64) -> Vec<f64> {
        let db = |amplitude: &f64| level::to_db(amplitude / reference).max(-120.0);
        self.amplitudes.iter().map(|amplitude| (100.0 * db(amplitude)).round() / 100.0).collect()
    }

    /// From the first frequency to the last that reaches `db` against the level.
    fn above(&self, db: f64) -> Range<f64> {
        let least = self.level * level::from_db(db);
        let loud = frequencies().zip(&self.amplitudes).filter(|&(_, &each)| each >= least);
        let mut loud = loud.map(|(hz, _)| hz);
        let first = loud.next().unwrap_or(CORE.start);
        first..loud.next_back().unwrap_or(first)
    }
}
