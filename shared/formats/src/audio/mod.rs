//! Audio files, recognised by content, with their channels in the order of a WAV file.
//!
//! The uncompressed containers are parsed here. General-purpose decoders take channels to be
//! loudspeakers: they sort them by a mask, stop at 18 or 32, and refuse the `.amb` subformat, RIFX,
//! RF64 or W64. Compressed formats are left to libraries.

mod adaptor;
mod aiff;
mod caf;
mod chunks;
mod compressed;
mod pcm;
mod reader;
mod tags;
mod vorbis;
mod wav;
mod writer;

use std::path::Path;

use periphon_dsp::Signal;

pub use reader::Reader;
pub use tags::Tags;
pub use writer::Writer;

use crate::Result;

/// A whole audio file.
#[derive(Debug, Clone, PartialEq)]
pub struct AudioFile {
    /// The samples, where full scale is 1.
    pub signal: Signal,
    /// What the file says about them.
    pub tags: Tags,
}

/// Loads a whole file. [`Reader`] streams one.
pub fn read(path: &Path) -> Result<AudioFile> {
    Reader::open(path)?.load()
}

/// Writes a whole float WAV file, as [`Writer`] does.
pub fn write(path: &Path, signal: &Signal, tags: &Tags) -> Result<()> {
    let mut writer = Writer::create(path, signal.rate(), signal.channels(), tags)?;
    writer.write_channels(&signal.iter().collect::<Vec<_>>())?;
    writer.finish()
}

/// What a file's header says.
struct Description {
    rate: f64,
    channels: usize,
    frames: u64,
    tags: Tags,
}

/// The samples of an open file.
trait Decoder: Send {
    /// Fills the empty `interleaved` with the next few frames, or with none at the end.
    fn decode(&mut self, interleaved: &mut Vec<f64>) -> Result<(), crate::error::Fault>;
}

/// Where the first sample is that `f32` cannot hold.
fn first_unplayable<T: Copy + Into<f64>>(samples: &[T]) -> Option<usize> {
    let is_playable = |&sample: &T| crate::limits::is_playable(sample.into());
    // A pass that never stops early is vectorised, and nearly always the only one.
    if samples.iter().fold(true, |all, sample| all & is_playable(sample)) {
        return None;
    }
    samples.iter().position(|sample| !is_playable(sample))
}
