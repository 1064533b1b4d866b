//! Responses that come as several files, of which choosing one finds the rest.

mod names;
mod schemes;

use std::path::{Path, PathBuf};

use periphon_dsp::Signal;

use crate::audio::{self, AudioFile, Reader, Tags};
use crate::error::InFile;
use crate::{Error, Result, limits};

/// A response gathered from one file or several.
#[derive(Debug, Clone, PartialEq)]
pub struct AudioSet {
    /// All channels, padded to the longest.
    pub signal: Signal,
    /// What the first file says about the channels.
    pub tags: Tags,
    /// The file name without its extension, and without the part that tells the members apart.
    pub name: String,
    /// The files, in the order of their channels.
    pub files: Vec<PathBuf>,
    /// What their names say of the channels.
    pub order: ChannelOrder,
}

/// What the names of a set's files say of its channels.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChannelOrder {
    /// Nothing.
    Unknown,
    /// They are in FuMa order, W X Y Z R S T U V …, with any normalisation.
    Letters,
    /// They are left and right, or LL, LR, RL and RR.
    Sides,
}

/// Loads the file at `path`, with the rest of its set if it belongs to one.
pub fn read(path: &Path) -> Result<AudioSet> {
    let Some(set) = schemes::find(path) else {
        let AudioFile { signal, tags } = audio::read(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        return Ok(AudioSet {
            signal,
            tags,
            name,
            files: vec![path.into()],
            order: ChannelOrder::Unknown,
        });
    };
    let readers = open_all(&set, path)?;
    let (rate, tags) = (readers[0].rate(), readers[0].tags().clone());
    let count = readers.iter().map(Reader::channels).sum();
    let longest = readers.iter().map(Reader::frames).max().unwrap_or(0);
    limits::check_channels(count).in_file(path)?;
    limits::check_samples(count, longest).in_file(path)?;

    let mut channels = Vec::new();
    for reader in readers {
        channels.extend(reader.load()?.signal.into_channels());
    }
    let files = set.members.into_iter().map(|member| member.path).collect();
    let signal = Signal::new(rate, channels);
    Ok(AudioSet { signal, tags, name: set.name, files, order: set.order })
}

/// The files of the set that `path` belongs to, as far as they exist, or else `path` alone.
pub fn members(path: &Path) -> Vec<PathBuf> {
    let members = schemes::find(path).into_iter().flat_map(|set| set.members);
    let present: Vec<_> = members.map(|member| member.path).filter(|path| path.exists()).collect();
    if present.is_empty() { vec![path.into()] } else { present }
}

/// Opens every member, and checks that they belong together.
fn open_all(set: &schemes::Set, chosen: &Path) -> Result<Vec<Reader>> {
    let rate = Reader::open(chosen)?.rate();
    let chosen = chosen.file_name().unwrap_or_default().display();
    let open = |member: &schemes::Member| {
        let refuse = |cause: String, remedy| Err(Error::new(&member.path, cause, remedy));
        if !member.path.exists() {
            let cause = format!("this file is missing from the set of {chosen}");
            return refuse(cause, "put it in the same folder, or rename the other to use it alone");
        }
        let reader = Reader::open(&member.path)?;
        if reader.rate() != rate {
            let cause = format!("this file is at {} Hz, but {chosen} at {rate} Hz", reader.rate());
            return refuse(cause, "export the whole set at one sample rate");
        }
        if reader.channels() != member.channels {
            let (found, named) = (reader.channels(), member.channels);
            let cause = format!("this file has {found} channels, but its name stands for {named}");
            return refuse(cause, "rename it or export it again");
        }
        Ok(reader)
    };
    set.members.iter().map(open).collect()
}
