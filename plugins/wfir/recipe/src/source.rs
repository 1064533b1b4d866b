//! The file that a filter comes from, and how its channels are wired.

use std::path::Path;

use periphon_dsp::Signal;
use periphon_formats::{embedded::EmbeddedSignal, file, taps};
use periphon_recipe::{Result, refuse};
use serde::{Deserialize, Serialize};

/// Taps or a response, as settings hold them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Source {
    /// The name of the file.
    pub name: String,
    /// The samples, as they were in the file.
    pub audio: EmbeddedSignal,
    /// Whether two channels hold a 2×2 matrix, with the inputs one after the other.
    pub packed: bool,
    /// The λ of a file that is marked as warped taps.
    pub marked_lambda: Option<f64>,
}

/// How filters join the two inputs to the two outputs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wiring {
    /// One filter serves every channel.
    Mono,
    /// Each channel has its own.
    Stereo,
    /// From each input to each output.
    Matrix,
}

/// The place of one filter.
#[derive(Debug, Clone, Copy)]
pub(super) struct Route {
    pub name: &'static str,
    pub input: usize,
    pub output: usize,
}

impl Wiring {
    /// What the editor calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mono => "Mono",
            Self::Stereo => "Stereo",
            Self::Matrix => "2×2",
        }
    }

    /// Its filters, in the order of a file's channels.
    pub(super) fn routes(self) -> Vec<Route> {
        let routes: &[_] = match self {
            Self::Mono => &[("Mono", 0, 0)],
            Self::Stereo => &[("Left", 0, 0), ("Right", 1, 1)],
            Self::Matrix => &[("L → L", 0, 0), ("L → R", 0, 1), ("R → L", 1, 0), ("R → R", 1, 1)],
        };
        routes.iter().map(|&(name, input, output)| Route { name, input, output }).collect()
    }
}

impl Source {
    /// Reads audio, or columns of text, which are taken to be at `text_rate`.
    pub fn read(path: &Path, text_rate: f64) -> Result<Self> {
        let (name, file) = (file::name(path), taps::read(path, text_rate)?);
        let mut source = Self { marked_lambda: file.tags.lambda, ..Self::new(&name, &file.signal) };
        if file.signal.peak() == 0.0 {
            refuse!("{name} holds only silence; choose another file.");
        }
        match file.tags.packed_inputs {
            Some(2) if source.may_be_packed() => source.packed = true,
            Some(inputs @ 2..) => refuse!(
                "{name} is a packed matrix of {inputs} inputs and {} outputs, but a warped matrix \
                 is 2×2; play it in the Convolver.",
                file.signal.channels()
            ),
            _ => {}
        }
        source.check()?;
        Ok(source)
    }

    /// A source that did not come from a file.
    pub fn new(name: &str, signal: &Signal) -> Self {
        let audio = EmbeddedSignal::new(signal);
        Self { name: name.into(), audio, packed: false, marked_lambda: None }
    }

    /// Whether it has the shape of a packed 2×2 matrix.
    pub fn may_be_packed(&self) -> bool {
        self.audio.channels() == 2 && self.audio.frames().is_multiple_of(2)
    }

    /// How its filters are wired.
    pub fn wiring(&self) -> Wiring {
        match self.audio.channels() {
            1 => Wiring::Mono,
            2 if !self.is_packed() => Wiring::Stereo,
            _ => Wiring::Matrix,
        }
    }

    /// The length of each filter.
    pub fn frames(&self) -> usize {
        self.audio.frames() / if self.is_packed() { 2 } else { 1 }
    }

    /// A channel for each of the wiring's routes.
    pub(super) fn filters(&self) -> Result<Signal> {
        self.check()?;
        let signal = self.audio.signal();
        if !self.is_packed() {
            return Ok(signal);
        }
        let frames = self.frames();
        let cut =
            |route: Route| signal.channel(route.output)[route.input * frames..][..frames].into();
        Ok(Signal::new(signal.rate(), self.wiring().routes().into_iter().map(cut).collect()))
    }

    pub(super) fn is_packed(&self) -> bool {
        self.packed && self.may_be_packed()
    }

    fn check(&self) -> Result<()> {
        periphon_responses::check_length(&self.name, &self.audio)?;
        match self.audio.channels() {
            1 | 2 | 4 => Ok(()),
            channels => refuse!(
                "{} has {channels} channels; use one, two or four (left to left, left to right, \
                 right to left, right to right).",
                self.name
            ),
        }
    }
}
