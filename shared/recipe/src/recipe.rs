//! What every plugin is made of.

use periphon_dsp::Processor;
use periphon_spatial::{Convention, harmonics};
use serde::{Serialize, de::DeserializeOwned};

use crate::{BYPASS, Controls, Motion, Parameter, Port, Result};

/// The settings of a plugin, which know how to become sound.
///
/// Settings are what a project stores besides parameters. They embed all the data that they use,
/// and are cheap to clone. A change to them makes a new [`Design`], while parameters steer the
/// [`Player`] that is already running.
pub trait Recipe:
    Clone + Default + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static
{
    /// How hosts know the plugin.
    const IDENTITY: Identity;

    /// The version of the stored settings. Raise it whenever an older release would misread what a
    /// newer one saves.
    const FORMAT: u32 = 1;

    /// Whether it listens to microphones and plays to loudspeakers. Bypass then silences it, since
    /// passing the input on would howl, and its [`collect_recording`](Self::collect_recording) are
    /// looked for.
    const MEASURES: bool = false;

    /// A parameter, in milliseconds, that adds to the [tail](Player::tail) of a new player.
    const PRE_DELAY: Option<Parameter> = None;

    /// What runs on the audio thread.
    type Player: Player;
    /// What the editor shows of a design.
    type Report: Send + Sync + 'static;

    /// The plugin's own parameters, in the order of their slots, from 1.
    fn parameters() -> Vec<Parameter>;

    /// [`BYPASS`], then the plugin's own parameters.
    fn all_parameters() -> Vec<Parameter> {
        [vec![BYPASS], Self::parameters()].concat()
    }

    /// The factory presets.
    fn presets() -> Vec<Preset<Self>>;

    /// The greatest latency that any settings give at this sample rate, in frames.
    fn longest_latency(rate: f64) -> usize {
        let _ = rate;
        0
    }

    /// The work that turns what the player has recorded into settings, once it has finished. It is
    /// asked for often, and must return at once.
    fn collect_recording(report: &Self::Report) -> Option<Job<Self>> {
        let _ = report;
        None
    }

    /// What a project stores of settings that are too large for it. If nothing, they are refused.
    fn abridged(&self) -> Option<Self> {
        None
    }

    /// Completes an edit in the editor, so that it brings no jump in level. The `report` is of what
    /// played `before`. Changes to the `controls` count unless the edit has read a file.
    fn complete_edit(&mut self, before: &Self, report: &Self::Report, controls: &mut Controls) {
        let _ = (before, report, controls);
    }

    /// Makes everything that the settings call for. It may take a while, and its filters depend on nothing
    /// but its arguments.
    fn design(&self, setup: Setup) -> Result<Design<Self>>;
}

/// How hosts know a plugin. All of it but the description is stored in projects.
#[derive(Debug, Clone, Copy)]
pub struct Identity {
    /// The name after "Periphon".
    pub name: &'static str,
    /// What it does, in a line.
    pub description: &'static str,
    /// The middle of its VST3 class ids.
    pub code: [u8; 4],
}

impl Identity {
    /// The suffix of the VST3 id of a plugin's first class.
    pub const FIRST_CLASS: [u8; 4] = *b"Main";

    /// The id of the VST3 class that has this suffix.
    pub const fn vst3_class(&self, suffix: [u8; 4]) -> [u8; 16] {
        let mut id = *b"Periphon        ";
        let mut index = 0;
        while index < 4 {
            (id[8 + index], id[12 + index]) = (self.code[index], suffix[index]);
            index += 1;
        }
        id
    }
}

/// The conditions that a design is made for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Setup {
    /// The sample rate in Hz.
    pub rate: f64,
    /// How many channels there are, on each side.
    pub channels: usize,
    /// The longest block, in frames.
    pub block: usize,
    /// Whether it renders a file, for which it may use every core.
    pub offline: bool,
}

impl Setup {
    /// The most channels that anything has.
    pub const MAX_CHANNELS: usize = periphon_convolution::MAX_CHANNELS;

    /// The frames in each block of work on files.
    pub const OFFLINE_BLOCK: usize = 32_768;

    /// The conditions of work on files: all channels, and long blocks.
    pub fn offline(rate: f64) -> Self {
        Self { rate, channels: Self::MAX_CHANNELS, block: Self::OFFLINE_BLOCK, offline: true }
    }

    /// `needed` channels, or as many as there are, with a warning that names `what` needs them.
    pub fn fit(&self, what: &str, needed: usize, warnings: &mut Vec<String>) -> usize {
        if needed > self.channels {
            warnings.push(self.shortage(what, needed));
        }
        needed.min(self.channels)
    }

    /// The highest order up to `wanted` that `convention` defines and the channels hold. If that is
    /// lower, `warnings` says why.
    pub fn playable_order(
        &self,
        wanted: usize,
        convention: Convention,
        warnings: &mut Vec<String>,
    ) -> usize {
        let mut order = wanted.min(harmonics::MAX_ORDER);
        if order > convention.max_order() {
            let last = convention.max_order();
            warnings.push(format!(
                "{convention} ends at order {last}; choose ambiX to keep order {order}."
            ));
            order = last;
        }
        let room = self.channels.isqrt() - 1;
        if order > room {
            let shortage = self.shortage(&format!("Order {order}"), harmonics::channels(order));
            warnings.push(format!("Playing order {room}. {shortage}"));
        }
        order.min(room)
    }

    /// Says what to do when `needed` channels are more than there are.
    pub fn shortage(&self, what: &str, needed: usize) -> String {
        format!(
            "{what} needs {needed} channels, but this class of the plugin has {}; use the Wide \
             class, which has up to 64.",
            self.channels
        )
    }
}

/// The outcome of [`Recipe::design`].
pub struct Design<R: Recipe> {
    /// For the audio thread.
    pub player: R::Player,
    /// For the plugin's own editor.
    pub report: R::Report,
    /// For what all editors and commands share.
    pub io: IoLayout,
}

/// What there is to say of any design.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct IoLayout {
    /// The channels that it listens to.
    pub input: Port,
    /// The channels that it writes.
    pub output: Port,
    /// Where it does less than the settings ask, and why.
    pub warnings: Vec<String>,
}

/// The real-time half of a recipe. No method may allocate, free or take a lock.
///
/// It is steered before it first plays, and whenever a parameter changes. It passes over input
/// channels beyond those in its [`IoLayout`].
pub trait Player: Processor + Send + 'static {
    /// The [`tail`](Self::tail) of a player that makes sound of its own.
    const ENDLESS: usize = usize::MAX;

    /// Follows the parameters.
    fn set_parameters(&mut self, controls: &Controls, motion: Motion);

    /// Learns what the host is doing, before each block.
    fn follow(&mut self, transport: Transport) {
        let _ = transport;
    }

    /// For how many frames the output goes on after the input stops, latency included.
    fn tail(&self) -> usize;

    /// By how many frames the output lags, for the host to make up.
    fn latency(&self) -> usize {
        0
    }

    /// Lets `frames` of silence pass unprocessed, once the tail has ended.
    fn rest(&mut self, frames: usize) {
        let _ = frames;
    }
}

/// The host's transport at the start of a block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Transport {
    /// Whether it is rolling.
    pub playing: bool,
    /// The frames since the start of the project, if the host says.
    pub position: Option<i64>,
    /// Whether the host is rendering a file.
    pub offline: bool,
}

/// Slow work for the thread that designs, such as reading a file.
pub type Job<R> = Box<dyn FnOnce() -> Result<Outcome<R>> + Send>;

/// What a [`Job`] leads to.
pub enum Outcome<R> {
    /// A change to the settings, as they are by then.
    Edit(Box<dyn FnOnce(&mut R) + Send>),
    /// Only a word to the user.
    Note(String),
}

/// A named starting point.
pub struct Preset<R> {
    /// What the menu calls it.
    pub name: &'static str,
    /// Changes the settings and the parameters, which it finds as they are.
    pub apply: fn(&mut R, &mut Controls),
}
