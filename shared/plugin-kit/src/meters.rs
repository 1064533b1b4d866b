//! What the audio thread tells the editor.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use atomic_float::AtomicF32;
use periphon_dsp::realtime::Slot;
use periphon_recipe::{Error, Setup};

/// Written by the audio thread and read by the editor.
#[derive(Default)]
pub(crate) struct Meters {
    pub input: Peaks,
    pub output: Peaks,
    /// Whether an editor is open. Otherwise nobody needs the peaks.
    pub watched: AtomicBool,
    /// The recent time spent processing, as a share of the time that the audio lasted.
    pub load: AtomicF32,
    /// How many blocks took longer to process than to play.
    pub late_blocks: AtomicU32,
    /// Why the audio thread has fallen silent, until the editor has read it.
    pub fault: Slot<Error>,
}

/// The largest magnitude in each channel since the editor last looked.
pub(crate) struct Peaks([AtomicF32; Setup::MAX_CHANNELS]);

impl Default for Peaks {
    fn default() -> Self {
        Self(std::array::from_fn(|_| AtomicF32::new(0.0)))
    }
}

impl Peaks {
    pub fn raise(&self, channel: usize, peak: f32) {
        if peak > self.0[channel].load(Relaxed) {
            self.0[channel].store(peak, Relaxed);
        }
    }

    /// The largest of all, which stays as it is.
    pub fn loudest(&self) -> f32 {
        self.0.iter().map(|peak| peak.load(Relaxed)).fold(0.0, f32::max)
    }

    /// The peaks of the first `channels`. All start again from zero.
    pub fn take(&self, channels: usize) -> Vec<f32> {
        let mut peaks: Vec<f32> = self.0.iter().map(|peak| peak.swap(0.0, Relaxed)).collect();
        peaks.truncate(channels);
        peaks
    }
}
