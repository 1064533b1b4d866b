//! Plays the excitation on each output in turn, and records. The input never reaches the output.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use periphon_dsp::{Block, Processor, level};
use periphon_recipe::{BYPASS, Controls, Motion, Player, Transport};

use super::{
    ARM, LEVEL,
    live::{Ending, Live, RecordBuffer},
    transport_state::TransportState,
};

/// How long a cancelled take takes to fall silent, in seconds. A dead stop would click.
const FADE_SECONDS: f64 = 0.002;

/// The channels that a take uses, counted from 0.
#[derive(Debug, Clone)]
pub(super) struct Wiring {
    /// The loudspeakers, in the order in which they play.
    pub outputs: Vec<usize>,
    /// The output that carries every turn, for the loopback.
    pub reference: Option<usize>,
    /// The input of each track.
    pub inputs: Vec<usize>,
}

/// The Sweep on the audio thread.
pub struct SweepPlayer {
    /// One loudspeaker's turn, at full scale. It is empty if no take can be made.
    excitation: Vec<f32>,
    wiring: Wiring,
    live: Arc<Live>,
    fade_frames: usize,
    amplitude: f32,
    armed: bool,
    bypassed: bool,
    /// The transport, until the block that it belongs to has begun.
    transport: Option<Transport>,
    transport_state: TransportState,
    take: Option<Take>,
    /// Set by a successor, which only has a shared reference.
    superseded: AtomicBool,
}

struct Take {
    record_buffer: Box<RecordBuffer>,
    position: usize,
    follows_transport: bool,
    /// Once it has been cancelled, how many frames of its fade are left.
    fading: Option<usize>,
}

impl SweepPlayer {
    pub(super) fn new(excitation: &[f64], wiring: Wiring, live: Arc<Live>) -> Self {
        Self {
            excitation: excitation.iter().map(|&sample| sample as f32).collect(),
            wiring,
            fade_frames: (FADE_SECONDS * live.schedule().rate).ceil() as usize,
            live,
            amplitude: 0.0,
            armed: false,
            bypassed: false,
            transport: None,
            transport_state: TransportState::default(),
            take: None,
            superseded: false.into(),
        }
    }

    /// Starts or cancels a take, as the user and the host have asked since the last block.
    fn obey(&mut self, frames: usize) {
        let (rate, transport) = (self.live.schedule().rate, self.transport.take());
        let cued = transport.is_some_and(|now| self.transport_state.starts(now, frames, rate))
            && self.armed;
        let has_halted = transport.is_some_and(|now| !now.playing);
        let (stop, start) = (self.live.take_stop(), self.live.take_start());
        let veto = match (self.superseded.load(Relaxed), self.bypassed) {
            (true, _) => Some(Ending::Redesigned),
            (_, true) => Some(Ending::Bypassed),
            _ => self.excitation.is_empty().then_some(Ending::Impossible),
        };
        match &mut self.take {
            Some(take @ Take { fading: None, .. }) => {
                let halt =
                    (has_halted && take.follows_transport).then_some(Ending::TransportStopped);
                if let Some(ending) = veto.or(stop.then_some(Ending::Stopped)).or(halt) {
                    take.fading = Some(self.fade_frames);
                    self.live.set_ending(Some(ending));
                }
            }
            None if (start || cued) && veto.is_some() => self.live.set_ending(veto),
            None if start || cued => self.begin(cued),
            _ => {}
        }
    }

    fn begin(&mut self, follows_transport: bool) {
        let record_buffer = if self.live.is_deconvolving() { None } else { self.live.blank.take() };
        self.live.set_ending(record_buffer.is_none().then_some(Ending::Busy));
        self.transport_state.spend();
        self.take = record_buffer.map(|mut record_buffer| {
            record_buffer.amplitude = self.amplitude;
            Take { record_buffer, position: 0, follows_transport, fading: None }
        });
    }

    /// Gives up the tape. There is only one, so its queue has room and nothing is freed.
    fn end(&mut self) {
        match self.take.take() {
            Some(Take { record_buffer, fading: None, .. }) => {
                self.live.set_ending(Some(Ending::Finished));
                self.live.set_deconvolving(true);
                self.live.recorded.replace(record_buffer);
            }
            Some(Take { record_buffer, .. }) => drop(self.live.blank.replace(record_buffer)),
            None => {}
        }
    }

    /// Plays and records from frame `start` to the end of the block, the turn or the fade, and
    /// returns how many frames that was.
    fn advance(&mut self, input: &Block, output: &mut Block, start: usize) -> Option<usize> {
        let (take, length) = (self.take.as_mut()?, self.live.schedule().frames());
        let turn = take.position / self.excitation.len();
        let rest = &self.excitation[take.position % self.excitation.len()..];
        let frames = rest.len().min(input.frames() - start).min(take.fading.unwrap_or(usize::MAX));

        let channels = output.channels();
        let outputs = self.wiring.reference.into_iter().chain([self.wiring.outputs[turn]]);
        for channel in outputs.filter(|&channel| channel < channels) {
            let played = output.channel_mut(channel)[start..][..frames].iter_mut().zip(rest);
            for (frame, (sample, excitation)) in played.enumerate() {
                let fade = |left: usize| (left - frame) as f32 / self.fade_frames as f32;
                *sample = excitation * take.record_buffer.amplitude * take.fading.map_or(1.0, fade);
            }
        }
        let tracks = take.record_buffer.samples.chunks_exact_mut(length);
        for (track, &channel) in tracks.zip(&self.wiring.inputs) {
            let track = &mut track[take.position..][..frames];
            match channel < input.channels() {
                true => track.copy_from_slice(&input.channel(channel)[start..][..frames]),
                false => track.fill(0.0),
            }
        }

        take.position += frames;
        take.fading = take.fading.map(|left| left - frames);
        if take.position == length || take.fading == Some(0) {
            self.end();
        }
        Some(frames)
    }
}

impl Processor for SweepPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        output.silence();
        self.obey(input.frames());
        let mut done = 0;
        while done < input.frames()
            && let Some(frames) = self.advance(input, output, done)
        {
            done += frames;
        }
        self.live.set_position(self.take.as_ref().map(|take| take.position));
    }

    fn reset(&mut self) {
        if let Some(take) = &mut self.take
            && take.fading.replace(0).is_none()
        {
            self.live.set_ending(Some(Ending::Reset));
        }
        self.end();
        // A request from before the host stopped running us must not sound when it resumes.
        self.live.take_start();
        self.live.set_position(None);
        self.transport_state.interrupt();
    }

    fn catch_up(&mut self, playing: &Self, _: usize) -> bool {
        playing.superseded.store(true, Relaxed);
        self.transport_state = playing.transport_state.handed_on();
        // A take that ended while we were being designed is in a report that nobody asks any more.
        let is_orphaned = playing.live.is_deconvolving();
        let cancelled = is_orphaned || matches!(playing.take, Some(Take { fading: None, .. }));
        self.live.set_ending(cancelled.then_some(Ending::Redesigned).or(playing.live.ending()));
        playing.take.is_none()
    }
}

impl Player for SweepPlayer {
    fn set_parameters(&mut self, controls: &Controls, _: Motion) {
        self.amplitude = level::from_db(controls.get(LEVEL)) as f32;
        (self.armed, self.bypassed) = (controls.is_on(ARM), controls.is_on(BYPASS));
    }

    fn follow(&mut self, transport: Transport) {
        self.transport = Some(transport);
    }

    fn tail(&self) -> usize {
        Self::ENDLESS
    }
}
