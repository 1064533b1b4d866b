//! From a stored impulse response to the filters that play: unpacked, in ambiX, at the project's
//! rate.

use periphon_dsp::{Signal, resample::Resampler};
use periphon_formats::embedded::EmbeddedSignal;
use periphon_recipe::{Result, refuse};
use periphon_spatial::harmonics;

use crate::ImpulseResponse;

/// One channel of a prepared response, or one input's part of it in a packed matrix.
pub struct Filter {
    /// The input, in a packed matrix.
    pub part: usize,
    /// The ambiX channel, or the file's own if that is not B-format.
    pub channel: usize,
    /// The samples.
    pub taps: Vec<f64>,
}

impl ImpulseResponse {
    /// Its filters at `rate`, with each channel cut into so many equal `parts`. They come one at a
    /// time, so that a long response is never in memory twice.
    pub fn prepare(&self, rate: f64, parts: usize) -> Result<impl Iterator<Item = Filter>> {
        let resampler = Resampler::new(self.audio.rate(), rate);
        Ok(self.components()?.into_iter().enumerate().flat_map(move |(stored, component)| {
            let mut taps = self.audio.channel(stored);
            taps.iter_mut().for_each(|tap| *tap *= component.to_sn3d);
            let filter = |(part, taps)| Filter {
                part,
                channel: component.acn,
                taps: resampler.response(taps),
            };
            Vec::from_iter(taps.chunks((taps.len() / parts).max(1)).enumerate().map(filter))
        }))
    }

    /// All its filters at `rate`. B-format gets whole orders, silent where the file lacks a
    /// channel.
    pub fn at_rate(&self, rate: f64) -> Result<Signal> {
        let filters = Vec::from_iter(self.prepare(rate, 1)?);
        let last = filters.iter().map(|filter| filter.channel).max().unwrap_or(0);
        let width = self
            .convention
            .map_or(self.audio.channels(), |_| harmonics::channels(harmonics::order_of(last)));
        let mut channels = vec![Vec::new(); width];
        filters.into_iter().for_each(|filter| channels[filter.channel] = filter.taps);
        Ok(Signal::new(rate, channels))
    }

    /// The length of each channel at `rate`, for a check before the work.
    pub fn frames_at(&self, rate: f64) -> f64 {
        self.audio.frames() as f64 * rate / self.audio.rate()
    }
}

/// Refuses audio that would take more than a gibibyte as `f64`, however little it takes stored.
pub fn check_length(name: &str, audio: &EmbeddedSignal) -> Result<()> {
    const MOST_SAMPLES: usize = 1 << 27;
    let most = MOST_SAMPLES / audio.channels().max(1);
    if audio.frames() > most {
        refuse!("{name} is too long to work on; shorten it to {most} samples.");
    }
    Ok(())
}
