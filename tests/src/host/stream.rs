//! Playing for long, or on a thread of its own, when only the soundness of the output matters.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{thread, time::Duration};

use clack_host::prelude::InputEvents;
use fastrand::Rng;

use super::audio::Active;
use super::{Instance, Transport};

/// Noise in every input, in blocks of random length.
#[derive(Debug, Clone, Copy)]
pub struct Stream {
    /// The least number of frames to play.
    pub frames: usize,
    /// The peak of the noise, which may be zero.
    pub level: f32,
    /// The chance of a reset before each block.
    pub resets: f64,
    /// Chooses the noise, the blocks and the resets.
    pub seed: u64,
}

impl Instance {
    /// Plays `stream`, and tells whether every output sample was finite.
    #[must_use]
    pub fn stream(&mut self, stream: Stream) -> bool {
        let active = self.active.as_mut().expect("the plugin is not active");
        let is_finite = active.stream(stream, &mut self.transport, &AtomicBool::new(false));
        self.idle();
        is_finite
    }

    /// Does as [`Self::stream`] on an audio thread, which plays on until this one has finished
    /// `work`. That may save and load, but not play or set parameters.
    #[must_use]
    pub fn stream_during(&mut self, stream: Stream, work: impl FnOnce(&mut Self)) -> bool {
        /// Lets the audio thread stop even if the work panics.
        struct Working<'a>(&'a AtomicBool);
        impl Drop for Working<'_> {
            fn drop(&mut self) {
                self.0.store(false, Relaxed);
            }
        }

        let mut active = self.active.take().expect("the plugin is not active");
        let (mut transport, is_working) = (self.transport, AtomicBool::new(true));
        let is_finite = thread::scope(|scope| {
            let working = Working(&is_working);
            let audio = scope.spawn(|| active.stream(stream, &mut transport, &is_working));
            work(self);
            drop(working);
            audio.join().unwrap()
        });
        (self.active, self.transport) = (Some(active), transport);
        self.idle();
        is_finite
    }
}

impl Active {
    fn stream(
        &mut self,
        stream: Stream,
        transport: &mut Option<Transport>,
        go_on: &AtomicBool,
    ) -> bool {
        let random = &mut Rng::with_seed(stream.seed);
        for input in self.inputs.channels() {
            input.fill_with(|| stream.level * (2.0 * random.f32() - 1.0));
        }
        let (mut played, mut is_finite) = (0, true);
        while played < stream.frames || go_on.load(Relaxed) {
            if random.f64() < stream.resets {
                self.reset();
            }
            let frames = random.usize(..=self.setup.max_block);
            self.process(frames, &InputEvents::empty(), transport.as_mut());
            for output in self.outputs.channels() {
                // Without an early exit this runs on vectors.
                is_finite &= output[..frames].iter().fold(true, |all, x| all & x.is_finite());
            }
            played += frames;
            if played > stream.frames && go_on.load(Relaxed) {
                // At the pace of a sound card, so as to leave the processor to the work.
                thread::sleep(Duration::from_secs_f64(frames as f64 / self.setup.rate));
            }
        }
        is_finite
    }
}
