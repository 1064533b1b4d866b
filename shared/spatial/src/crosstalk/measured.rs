//! Plants from measurements.

use periphon_dsp::{Signal, decay, level, window};
use serde::{Deserialize, Serialize};

use super::plant::{MOST_SKEW, check_rate};
use super::{Error, Plant};

/// The seconds that are kept before the onset. The first half of them fades in.
const LEAD: f64 = 0.004;
/// The automatic window for a room, in seconds.
const DIRECT: f64 = 0.006;
/// The automatic window for an anechoic response, in seconds.
const WHOLE: f64 = 0.06;
/// A response is anechoic if less than [`LATE_SHARE`] of its energy comes after this many seconds.
const LATE: f64 = 0.012;
const LATE_SHARE: f64 = 0.003;
/// So is one that ends within this many seconds, since its maker has already cut it.
const SHORT: f64 = 0.05;

/// How much of a measurement counts, from each loudspeaker's onset. The last quarter fades out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Window {
    /// 6 ms of a response in a room, and 60 ms of an anechoic one.
    #[default]
    Automatic,
    /// From 1 to 500 ms.
    Milliseconds(f64),
}

impl Plant {
    /// From each loudspeaker's response at the left and the right ear. The two share their time
    /// origin and their gain, but may differ in rate and length.
    pub fn measured(
        left: &Signal,
        right: &Signal,
        window: Window,
        rate: f64,
    ) -> Result<Self, Error> {
        check_rate(rate)?;
        let takes = [Take::new(left)?, Take::new(right)?];
        if (takes[0].onset - takes[1].onset).abs() > MOST_SKEW {
            return Err(Error::Apart);
        }
        let seconds = match window {
            Window::Automatic if takes.iter().all(Take::is_anechoic) => WHOLE,
            Window::Automatic => DIRECT,
            Window::Milliseconds(length) if length.is_nan() => return Err(Error::Number),
            Window::Milliseconds(length) => length.clamp(1.0, 500.0) / 1e3,
        };
        // On a sample of the coarser rate, which is then within half a sample of the finer.
        let coarser = left.rate().min(right.rate());
        let origin = ((takes[0].onset.min(takes[1].onset) - LEAD) * coarser).floor() / coarser;
        Self::new(&takes.map(|take| take.cut(origin, seconds)), rate)
    }
}

/// One loudspeaker at the two ears.
struct Take<'a> {
    ears: &'a Signal,
    /// In seconds, at the earlier ear.
    onset: f64,
}

impl<'a> Take<'a> {
    fn new(ears: &'a Signal) -> Result<Self, Error> {
        if ears.channels() != 2 {
            return Err(Error::Channels(ears.channels()));
        }
        check_rate(ears.rate())?;
        if !ears.iter().flatten().all(|sample| sample.is_finite()) {
            return Err(Error::Number);
        }
        let louder = ears.channel(0).iter().zip(ears.channel(1)).map(|(l, r)| l.abs().max(r.abs()));
        let onset = decay::onset(&louder.collect::<Vec<_>>()).ok_or(Error::Silent)?;
        Ok(Self { ears, onset: onset as f64 / ears.rate() })
    }

    fn is_anechoic(&self) -> bool {
        let late = (((self.onset + LATE) * self.ears.rate()) as usize).min(self.ears.frames());
        let energy_from =
            |frame| self.ears.iter().map(|ear| level::energy(&ear[frame..])).sum::<f64>();
        self.ears.seconds() - self.onset < SHORT || energy_from(late) < LATE_SHARE * energy_from(0)
    }

    /// The response from the time `origin`, which may be negative, to `seconds` after the onset.
    fn cut(&self, origin: f64, seconds: f64) -> Signal {
        let rate = self.ears.rate();
        let frames = (origin * rate).round() as isize..((self.onset + seconds) * rate) as isize;
        let cut = |ear: &[f64]| {
            let windowed = |frame: isize| {
                let sample = usize::try_from(frame).ok().and_then(|frame| ear.get(frame));
                let time = frame as f64 / rate - self.onset;
                let gain = window::rise(2.0 + 2.0 * time / LEAD)
                    * window::rise(4.0 - 4.0 * time / seconds);
                sample.map_or(0.0, |sample| gain * sample)
            };
            frames.clone().map(windowed).collect()
        };
        Signal::new(rate, self.ears.iter().map(cut).collect())
    }
}
