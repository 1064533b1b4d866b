//! The audio thread's side of an instance: takes delivery of players, feeds them clean input,
//! lets them rest in silence, and bypasses them.

use std::{
    ops::Range,
    sync::{Arc, atomic::Ordering::Relaxed},
    time::Instant,
};

use periphon_convolution::Crossfade;
use periphon_dsp::{
    Block,
    realtime::{Delay, Ramp, samples},
};
use periphon_recipe::{BYPASS, Controls, Motion, Player, Recipe, Setup, Transport};

use crate::{
    designer::{Delivery, Mailbox, guarded},
    meters::Meters,
};

/// How long a new design takes to fade in, in seconds.
const FADE_SECONDS: f64 = 0.04;

/// The least silence before a player rests, in seconds. Every glide ends within it.
const REST_AFTER_SECONDS: f64 = 0.1;

/// The time over which the CPU load is averaged, in seconds.
const LOAD_SECONDS: f64 = 0.5;

/// At rest the average stops decaying here, far below what the editor shows.
const NEGLIGIBLE_LOAD: f64 = 1e-6;

/// Automation cuts blocks into slivers, which have the time of the whole to finish in.
const SHORTEST_DEADLINE_FRAMES: usize = 64;

pub(crate) struct AudioProcessor<R: Recipe> {
    players: Crossfade<Delivery<R::Player>>,
    mailbox: Arc<Mailbox<R::Player>>,
    ports: Ports,
    /// Frames since the input last sounded or a control moved.
    quiet_for: usize,
    /// Whether the players have yet to be put where the controls are.
    unsteered: bool,
    /// When the players were first called in this block. Resting blocks are not worth timing.
    began: Option<Instant>,
    /// Whether a player has panicked, and must not be called again.
    has_failed: bool,
}

/// The part of a stage that is the same for every recipe.
struct Ports {
    setup: Setup,
    meters: Arc<Meters>,
    input: Block,
    output: Block,
    bypass: Ramp,
    /// Keeps the bypassed sound in step with the latency that the host makes up for.
    bypass_delay: Delay,
    bypassed: Block,
}

impl<R: Recipe> AudioProcessor<R> {
    pub fn new(
        first: Box<Delivery<R::Player>>,
        mailbox: Arc<Mailbox<R::Player>>,
        meters: Arc<Meters>,
        setup: Setup,
    ) -> Self {
        let Setup { rate, channels, block, .. } = setup;
        // A take may begin at once, and a fade would bend its level.
        let fade_frames = if R::MEASURES { 1 } else { (FADE_SECONDS * rate) as usize };
        Self {
            players: Crossfade::new(first, channels, block, fade_frames),
            mailbox,
            ports: Ports {
                setup,
                meters,
                input: Block::new(channels, block),
                output: Block::new(channels, block),
                bypass: Ramp::new(rate),
                bypass_delay: Delay::new(rate, channels, R::longest_latency(rate), block),
                bypassed: Block::new(channels, block),
            },
            quiet_for: usize::MAX,
            unsteered: true,
            began: None,
            has_failed: false,
        }
    }

    pub fn setup(&self) -> Setup {
        self.ports.setup
    }

    pub fn latency(&self) -> usize {
        self.players.iter().last().map_or(0, |newest| newest.player.latency())
    }

    pub fn tail(&self) -> usize {
        self.players.iter().map(|each| each.player.tail()).fold(0, usize::max)
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Does `work`, unless a player has failed and none has come to replace it. Returns whether it
    /// was done. A panic must not reach the host, so it becomes a message.
    pub fn guarded(&mut self, work: impl FnOnce(&mut Self)) -> bool {
        if self.has_failed && !self.replace_failed() {
            return false;
        }
        let outcome = guarded(|| {
            work(self);
            Ok(())
        });
        if let Err(error) = outcome {
            self.has_failed = true;
            self.ports.meters.fault.replace(Box::new(error));
        }
        !self.has_failed
    }

    fn replace_failed(&mut self) -> bool {
        self.players.cut();
        self.mailbox.retire(&mut self.players);
        if self.players.is_free()
            && let Some(delivery) = self.mailbox.collect()
        {
            self.has_failed = self.players.fade_to(delivery).is_err();
            self.players.cut();
            (self.quiet_for, self.unsteered) = (usize::MAX, true);
        }
        !self.has_failed
    }

    pub fn reset(&mut self) {
        self.players.reset();
        self.ports.bypass_delay.reset();
        (self.quiet_for, self.unsteered) = (usize::MAX, true);
    }

    /// Whether all sound has died away, so that changes need no fade and blocks no processing.
    fn is_resting(&self) -> bool {
        let patience = (REST_AFTER_SECONDS * self.ports.setup.rate) as usize;
        self.tail().checked_add(patience).is_some_and(|frames| self.quiet_for >= frames)
    }

    /// Starts a host's block. `moved` tells whether `controls` differ from the last block's.
    pub fn begin(&mut self, controls: &Controls, moved: bool, transport: Transport) {
        let resting = self.is_resting();
        self.take_delivery(controls, resting);
        if moved || self.unsteered {
            let motion = if resting { Motion::Jump } else { Motion::Glide };
            self.players.iter_mut().for_each(|each| each.player.set_parameters(controls, motion));
            self.ports.bypass.set(controls.is_on(BYPASS) && !R::MEASURES, motion);
            self.ports.bypass_delay.set(self.latency(), motion);
            self.quiet_for = if resting { usize::MAX } else { 0 };
            self.unsteered = false;
        }
        self.players.iter_mut().for_each(|each| each.player.follow(transport));
    }

    fn take_delivery(&mut self, controls: &Controls, resting: bool) {
        if resting {
            self.players.cut();
        }
        self.mailbox.retire(&mut self.players);
        if self.players.is_free()
            && let Some(mut delivery) = self.mailbox.collect()
        {
            delivery.player.set_parameters(controls, Motion::Jump);
            let accepted = self.players.fade_to(delivery).is_ok();
            debug_assert!(accepted, "the crossfade was free");
            self.unsteered = true;
            if resting {
                self.players.cut();
            }
        }
    }

    /// Processes `frames` of the host's channels, of which a missing one is silent.
    pub fn play(&mut self, frames: usize, channels: &mut dyn Iterator<Item = Option<&[f32]>>) {
        let widest = |(inputs, outputs): (usize, usize), each: &Delivery<_>| {
            (inputs.max(each.inputs), outputs.max(each.outputs))
        };
        let (inputs, outputs) = self.players.iter().fold((0, 0), widest);
        let resting = self.is_resting();
        let silent_end = self.ports.read(inputs, frames, channels);
        self.quiet_for = silent_end.unwrap_or(self.quiet_for.saturating_add(frames));
        if resting && silent_end.is_none() {
            self.players.iter_mut().for_each(|each| each.player.rest(frames));
            self.ports.output.reshape(0, frames);
        } else {
            self.began.get_or_insert_with(Instant::now);
            self.ports.output.reshape(outputs, frames);
            self.players.process(&self.ports.input, &mut self.ports.output);
            self.ports.blend_bypass();
        }
    }

    /// Writes what [`play`](Self::play) made to `frames` of a port that starts at channel `first`.
    pub fn write(&self, first: usize, port: &mut [&mut [f32]], frames: Range<usize>) {
        self.ports.write(first, port, frames);
    }

    /// Ends a host's block.
    pub fn end(&mut self, frames: usize) {
        let spent = self.began.take().map_or(0.0, |began| began.elapsed().as_secs_f64());
        if !self.ports.setup.offline && frames > 0 {
            self.ports.record_load(frames, spent);
        }
    }
}

impl Ports {
    /// Copies the first `inputs` channels, or all while bypassed. Returns how many frames have
    /// passed since the last sound in them, if there is any.
    fn read(
        &mut self,
        inputs: usize,
        frames: usize,
        channels: &mut dyn Iterator<Item = Option<&[f32]>>,
    ) -> Option<usize> {
        self.input.reshape(if self.bypass.is_off() { inputs } else { self.setup.channels }, frames);
        let watched = self.meters.watched.load(Relaxed);
        let mut silent_end = None;
        for (index, copy) in self.input.iter_mut().enumerate() {
            let Some(channel) = channels.next().flatten() else {
                copy.fill(0.0);
                continue;
            };
            let peak = samples::copy_sanitised(channel, copy);
            if peak > 0.0 {
                silent_end =
                    Some(samples::trailing_silence(copy).min(silent_end.unwrap_or(frames)));
            }
            if watched {
                self.meters.input.raise(index, peak);
            }
        }
        silent_end
    }

    fn blend_bypass(&mut self) {
        let mut dry = &self.input;
        if self.bypass_delay.frames() > 0 {
            self.bypass_delay.process(dry, &mut self.bypassed);
            dry = &self.bypassed;
        }
        if !self.bypass.is_off() {
            let written = self.output.channels();
            self.output.reshape(dry.channels(), dry.frames());
            self.output.iter_mut().skip(written).for_each(|spare| spare.fill(0.0));
            self.bypass.blend(dry, &mut self.output);
        }
    }

    fn write(&self, first: usize, port: &mut [&mut [f32]], frames: Range<usize>) {
        let watched = self.meters.watched.load(Relaxed);
        for (index, channel) in (first..).zip(port) {
            let Some(channel) = channel.get_mut(frames.clone()) else { continue };
            if index >= self.output.channels() {
                channel.fill(0.0);
                continue;
            }
            channel.copy_from_slice(self.output.channel(index));
            if watched {
                self.meters.output.raise(index, samples::peak(channel));
            }
        }
    }

    fn record_load(&self, frames: usize, spent: f64) {
        let load = f64::from(self.meters.load.load(Relaxed));
        if spent == 0.0 && load < NEGLIGIBLE_LOAD {
            return;
        }
        let lasts = frames as f64 / self.setup.rate;
        if spent > frames.max(SHORTEST_DEADLINE_FRAMES) as f64 / self.setup.rate {
            self.meters.late_blocks.fetch_add(1, Relaxed);
        }
        let weight = (lasts / LOAD_SECONDS).min(1.0);
        self.meters.load.store((load + weight * (spent / lasts - load)) as f32, Relaxed);
    }
}
