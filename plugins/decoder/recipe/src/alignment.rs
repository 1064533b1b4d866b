//! Fitting the feeds to real loudspeakers: distance or calibration, bass, routing, solo and mute.

use periphon_dsp::{FilterMatrix, fft, fir, resample::Resampler, within};
use periphon_formats::speaker_layout::Calibration;
use periphon_recipe::{Port, Setup};
use periphon_spatial::{SPEED_OF_SOUND, SpeakerLayout};
use serde::{Deserialize, Serialize};

/// What is done to the feeds. Outputs count from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SpeakerAlignment {
    /// Whether nearer loudspeakers are delayed, to arrive with the farthest.
    pub delay: bool,
    /// Whether nearer loudspeakers are turned down, to be as loud as the farthest.
    pub level: bool,
    /// The filters that were measured for the outputs.
    pub calibration: Option<Calibration>,
    /// Whether they play, in place of `delay` and `level`. Their latency stays either way, so that
    /// the two can be compared without a jump.
    pub calibrated: bool,
    /// The frequency below which the subwoofer takes over, in Hz.
    pub crossover: Option<f64>,
    /// The outputs that are silent.
    pub muted: Vec<usize>,
    /// If there are any, the only outputs that play.
    pub soloed: Vec<usize>,
    /// The output that plays pink noise. It is not saved: opening a project must not start it.
    #[serde(skip)]
    pub noise: Option<usize>,
}

impl Default for SpeakerAlignment {
    fn default() -> Self {
        Self {
            delay: true,
            level: true,
            calibration: None,
            calibrated: true,
            crossover: None,
            muted: Vec::new(),
            soloed: Vec::new(),
            noise: None,
        }
    }
}

impl SpeakerAlignment {
    /// The frequencies that the crossover can take, in Hz.
    pub const CROSSOVER_RANGE: std::ops::RangeInclusive<f64> = 40.0..=250.0;

    /// The subwoofer's output: the layout's own, or the first after the layout if a crossover needs
    /// one.
    pub fn subwoofer(&self, layout: &SpeakerLayout) -> Option<usize> {
        layout.subwoofer.or(self.crossover.map(|_| layout.channels()))
    }

    /// Whether solo and mute let an output play.
    pub fn lets_play(&self, output: usize) -> bool {
        !self.muted.contains(&output) && (self.soloed.is_empty() || self.soloed.contains(&output))
    }

    /// The calibration, if there is one and it is switched on.
    pub fn playing_calibration(&self) -> Option<&Calibration> {
        self.calibration.as_ref().filter(|_| self.calibrated)
    }

    /// The delay that all outputs have in common, in frames.
    pub(super) fn latency(&self, rate: f64) -> usize {
        let frames = |made: &Calibration| made.latency() as f64 * rate / made.rate();
        self.calibration.as_ref().map_or(0.0, frames).round() as usize
    }

    /// The filters from each loudspeaker's feed to the outputs.
    pub(super) fn design(
        &self,
        layout: &SpeakerLayout,
        setup: Setup,
        warnings: &mut Vec<String>,
    ) -> (FilterMatrix, Port) {
        let subwoofer = self.subwoofer(layout);
        let needed = layout.channels().max(subwoofer.map_or(0, |output| output + 1));
        let outputs = setup.fit(&layout.name, needed, warnings);
        let name =
            |output: usize| match layout.loudspeakers.iter().find(|each| each.channel == output) {
                Some(loudspeaker) if loudspeaker.name.is_empty() => (output + 1).to_string(),
                Some(loudspeaker) => loudspeaker.name.clone(),
                None => (if subwoofer == Some(output) { "Sub" } else { "–" }).into(),
            };

        let split =
            self.crossover.map(|hz| fir::crossover(setup.rate, within(Self::CROSSOVER_RANGE, hz)));
        let [low, high] = split.unwrap_or_else(|| [Vec::new(), vec![1.0]]);
        let farthest = layout.farthest();
        let mut matrix = FilterMatrix::new(setup.rate, layout.loudspeakers.len(), outputs);
        let plays = |output: &usize| *output < outputs && self.lets_play(*output);
        let latency = self.latency(setup.rate);
        let calibration =
            self.playing_calibration().map(|made| (made, Resampler::new(made.rate(), setup.rate)));
        let mut measured = |output: usize| {
            let (calibration, resampler) = calibration.as_ref()?;
            let filter = calibration.filter(output);
            if filter.is_none() {
                warnings.push(format!(
                    "Output {} was not measured, and is not calibrated.",
                    output + 1
                ));
            }
            filter.map(|filter| resampler.response(&filter))
        };
        for (feed, loudspeaker) in layout.loudspeakers.iter().enumerate() {
            let (delay, gain, taps) = match measured(loudspeaker.channel) {
                Some(filter) if self.crossover.is_none() => (0, 1.0, filter),
                Some(filter) => (0, 1.0, fft::convolve(&filter, &high)),
                None => {
                    let lead = if self.delay { farthest - loudspeaker.distance } else { 0.0 };
                    let delay = (lead / SPEED_OF_SOUND * setup.rate).round() as usize;
                    let gain = if self.level { loudspeaker.distance / farthest } else { 1.0 };
                    (latency + delay, gain, high.clone())
                }
            };
            if plays(&loudspeaker.channel) {
                let taps: Vec<f64> = taps.iter().map(|tap| loudspeaker.gain * gain * tap).collect();
                matrix.add(feed, loudspeaker.channel, delay, &taps);
            }
            if let Some(subwoofer) = subwoofer.filter(plays) {
                matrix.add(feed, subwoofer, latency, &low);
            }
        }
        if matrix.frames() == 0 {
            warnings.push("Every loudspeaker is muted, or left out by a solo.".into());
        }
        (matrix, Port::named(&layout.name, (0..outputs).map(name)))
    }
}
