//! What passes between the editor, the player and the thread that deconvolves, without a lock.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::SeqCst};

use periphon_dsp::realtime::Slot;

/// Starts and stops takes, and tells how they are going. Each design has its own, so a request
/// never outlives the settings that it was made for.
#[derive(Debug)]
pub struct Live {
    schedule: Schedule,
    start: AtomicBool,
    stop: AtomicBool,
    /// How many frames of the take have been played, or [`IDLE`].
    position: AtomicUsize,
    /// The place of the last ending in [`Ending::ALL`], or a place beyond it.
    ending: AtomicU8,
    /// There is one tape, which is in one of these slots, with the player, or being read.
    pub(super) blank: Slot<RecordBuffer>,
    pub(super) recorded: Slot<RecordBuffer>,
    deconvolving: AtomicBool,
}

const IDLE: usize = usize::MAX;

/// The shape of a take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Schedule {
    /// The sample rate in Hz.
    pub rate: f64,
    /// How many loudspeakers play, one straight after another.
    pub loudspeakers: usize,
    /// How often each plays the excitation.
    pub repeats: usize,
    /// The length of each loudspeaker's turn, with all its repeats and gaps.
    pub turn_frames: usize,
    /// How many inputs are recorded, the loopback among them.
    pub tracks: usize,
}

/// The memory that a take is recorded in.
#[derive(Debug)]
pub(super) struct RecordBuffer {
    /// One whole track after another.
    pub samples: Vec<f32>,
    /// The amplitude at which the excitation was played.
    pub amplitude: f32,
}

/// What the Sweep is doing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Phase {
    /// Nothing.
    Idle,
    /// A take has been asked for. If this lasts, the host is not running the track.
    Starting,
    /// It is playing and recording.
    Measuring(Progress),
    /// A take has been recorded, and is being turned into responses.
    Deconvolving,
}

/// How far a take has come.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Progress {
    /// The place among the outputs of the loudspeaker that is playing, from 0.
    pub loudspeaker: usize,
    /// Which repeat it is playing, from 0.
    pub repeat: usize,
    /// How much of the whole take is done, from 0 to 1.
    pub fraction: f64,
    /// How long the rest of it lasts.
    pub seconds_left: f64,
}

/// Why a take ended, or did not begin.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// It was played to its end.
    Finished,
    /// It was played to its end, but gave no responses.
    Failed,
    /// The user stopped it.
    Stopped,
    /// The plugin was bypassed.
    Bypassed,
    /// The host reset the plugin.
    Reset,
    /// The settings changed.
    Redesigned,
    /// The transport that had started it stopped.
    TransportStopped,
    /// The take before it was still being deconvolved.
    Busy,
    /// The settings allow no take on this track.
    Impossible,
}

impl Ending {
    const ALL: [Self; 9] = [
        Self::Finished,
        Self::Failed,
        Self::Stopped,
        Self::Bypassed,
        Self::Reset,
        Self::Redesigned,
        Self::TransportStopped,
        Self::Busy,
        Self::Impossible,
    ];

    /// A sentence for the user.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Finished => "The take is finished.",
            Self::Failed => "The take could not be used.",
            Self::Stopped => "The take was stopped.",
            Self::Bypassed => "The take was cancelled, because the plugin was bypassed.",
            Self::Reset => "The take was cancelled, because the host reset the plugin.",
            Self::Redesigned => "The take was cancelled, because the settings changed.",
            Self::TransportStopped => "The take was cancelled, because the transport stopped.",
            Self::Busy => "The take did not start, because the last was still being deconvolved.",
            Self::Impossible => "The take did not start, because these settings allow none here.",
        }
    }
}

impl Schedule {
    /// The length of the whole take.
    pub fn frames(&self) -> usize {
        self.loudspeakers * self.turn_frames
    }

    /// How long the whole take lasts.
    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / self.rate
    }

    fn progress(&self, position: usize) -> Progress {
        Progress {
            loudspeaker: position / self.turn_frames,
            repeat: position % self.turn_frames * self.repeats / self.turn_frames,
            fraction: position as f64 / self.frames() as f64,
            seconds_left: (self.frames() - position) as f64 / self.rate,
        }
    }
}

impl Live {
    pub(super) fn new(schedule: Schedule) -> Self {
        let (blank, recorded) = (Slot::default(), Slot::default());
        // Zeros would come as untouched pages, for the audio thread to fault in one by one.
        let samples = vec![f32::MIN_POSITIVE; schedule.tracks * schedule.frames()];
        blank.replace(Box::new(RecordBuffer { samples, amplitude: 1.0 }));
        Self {
            schedule,
            start: false.into(),
            stop: false.into(),
            position: IDLE.into(),
            ending: u8::MAX.into(),
            blank,
            recorded,
            deconvolving: false.into(),
        }
    }

    /// Asks for a take, unless one is under way.
    pub fn start(&self) {
        if self.phase() == Phase::Idle {
            self.start.store(true, SeqCst);
        }
    }

    /// Ends the take that is under way or has been asked for.
    pub fn stop(&self) {
        self.start.store(false, SeqCst);
        self.stop.store(true, SeqCst);
    }

    /// What is going on just now.
    pub fn phase(&self) -> Phase {
        match self.position.load(SeqCst) {
            IDLE if self.is_deconvolving() => Phase::Deconvolving,
            IDLE if self.start.load(SeqCst) => Phase::Starting,
            IDLE => Phase::Idle,
            position => Phase::Measuring(self.schedule.progress(position)),
        }
    }

    /// Why the last take ended. There is none before the first, or during one.
    pub fn ending(&self) -> Option<Ending> {
        Ending::ALL.get(usize::from(self.ending.load(SeqCst))).copied()
    }

    /// The shape of the takes that this design makes.
    pub fn schedule(&self) -> Schedule {
        self.schedule
    }

    pub(super) fn take_start(&self) -> bool {
        self.start.swap(false, SeqCst)
    }

    pub(super) fn take_stop(&self) -> bool {
        self.stop.swap(false, SeqCst)
    }

    pub(super) fn set_position(&self, position: Option<usize>) {
        self.position.store(position.unwrap_or(IDLE), SeqCst);
    }

    pub(super) fn set_ending(&self, ending: Option<Ending>) {
        let place = Ending::ALL.iter().position(|&each| Some(each) == ending);
        self.ending.store(place.map_or(u8::MAX, |place| place as u8), SeqCst);
    }

    pub(super) fn is_deconvolving(&self) -> bool {
        self.deconvolving.load(SeqCst)
    }

    pub(super) fn set_deconvolving(&self, deconvolving: bool) {
        self.deconvolving.store(deconvolving, SeqCst);
    }
}
