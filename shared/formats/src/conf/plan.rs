//! Follows the commands of a `.conf` file, and checks their size, without loading any samples.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::locate::{self, Locator};
use super::syntax::{Command, Excerpt, Pair, Placement};
use crate::audio::Reader;
use crate::error::{Fault, InFile};
use crate::limits::{self, MAX_CHANNELS, MAX_FILTER_FRAMES, MAX_MATRIX_TAPS};
use crate::packed::{Packing, Place};
use crate::{Error, Result, disk};

/// Bounds the list of impulses, which packed matrices and copies multiply.
const MAX_IMPULSES: usize = 1 << 20;
/// The pairs of the largest matrix.
const MAX_PAIRS: usize = MAX_CHANNELS * MAX_CHANNELS;
/// The longest path that `/cd` commands may add up to.
const MAX_PATH_BYTES: usize = 4096;

/// The header of an audio file that the `.conf` names.
pub struct Audio {
    pub path: PathBuf,
    pub rate: f64,
    channels: usize,
    frames: usize,
    /// The first line that names it.
    pub line: usize,
}

#[derive(Clone, Copy)]
pub enum Source {
    Dirac,
    /// Centred `half` samples after its start.
    Hilbert {
        half: usize,
    },
    /// `audio` is an index into [`Plan::audio`].
    File {
        audio: usize,
        channel: usize,
        offset: usize,
    },
}

/// One term of a filter. Its times are in samples of its own source.
#[derive(Clone, Copy)]
pub struct Impulse {
    pub source: Source,
    pub gain: f64,
    pub start: usize,
    pub length: usize,
}

impl Impulse {
    pub fn end(&self) -> usize {
        self.start + self.length
    }

    pub fn audio(&self) -> Option<usize> {
        if let Source::File { audio, .. } = self.source { Some(audio) } else { None }
    }
}

#[derive(Default)]
pub struct Plan {
    pub path: PathBuf,
    pub inputs: usize,
    pub outputs: usize,
    pub input_names: Vec<String>,
    pub output_names: Vec<String>,
    pub audio: Vec<Audio>,
    pub impulses: BTreeMap<Pair, Vec<Impulse>>,
    /// `/convolver/new` has fixed the size of the matrix.
    declared: bool,
    folder: String,
    locator: Locator,
    /// Indices into `audio`, by the path as written.
    known: BTreeMap<String, usize>,
    /// The source of each pair that is a copy.
    copies: BTreeMap<Pair, Pair>,
    copy_count: usize,
    impulse_count: usize,
}

impl Plan {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), ..Self::default() }
    }

    /// The highest rate of any audio file.
    pub fn rate(&self) -> Option<f64> {
        self.audio.iter().map(|audio| audio.rate).reduce(f64::max)
    }

    pub fn apply(&mut self, command: Command, line: usize) -> Result<(), Fault> {
        match command {
            Command::New { inputs, outputs } => {
                if self.inputs > 0 {
                    let cause = "/convolver/new comes after the matrix was begun";
                    return Err(Fault::new(cause, "give it once, before any impulse"));
                }
                (self.inputs, self.outputs, self.declared) = (inputs, outputs, true);
            }
            Command::Folder(folder) => self.folder = self.resolve(&folder)?,
            Command::InputName(index, name) => set_name(&mut self.input_names, index, name),
            Command::OutputName(index, name) => set_name(&mut self.output_names, index, name),
            Command::Read { pair, placement, excerpt, channel, file } => {
                let audio = self.open(&file, line)?;
                let Audio { channels, frames, .. } = self.audio[audio];
                if channel >= channels {
                    let cause = format!("{file} has no channel {}", channel + 1);
                    return Err(Fault::new(cause, format!("give one from 1 to {channels}")));
                }
                let source = Source::File { audio, channel, offset: excerpt.offset };
                self.add(pair, source, placement, excerpt_length(excerpt, frames)?)?;
            }
            Command::Packed { inputs, placement, excerpt, file } => {
                let audio = self.open(&file, line)?;
                let Audio { channels, frames, .. } = self.audio[audio];
                let packing = Packing::new(channels, frames, inputs)
                    .map_err(|error| Fault::new(error.to_string(), format!("see {file}")))?;
                let length = excerpt_length(excerpt, packing.length)?;
                for Place { input, output, start } in packing.places() {
                    let source =
                        Source::File { audio, channel: output, offset: start + excerpt.offset };
                    self.add(Pair { input, output }, source, placement, length)?;
                }
            }
            Command::Dirac { pair, placement } => self.add(pair, Source::Dirac, placement, 1)?,
            Command::Hilbert { pair, placement, length } => {
                let half = length / 2;
                let delay = placement.delay.checked_sub(half).ok_or_else(|| {
                    let cause = "the delay is less than half the Hilbert filter's length";
                    Fault::new(cause, format!("make it {half} or more"))
                })?;
                self.add(pair, Source::Hilbert { half }, Placement { delay, ..placement }, length)?;
            }
            Command::Copy { to, from } => {
                self.copy_count += 1;
                check_count(self.copy_count, MAX_PAIRS, "copies")?;
                self.include(to)?;
                self.include(from)?;
                if self.originals(from).any(|pair| pair == to) {
                    return Err(Fault::new("this copies a filter to itself", "remove the line"));
                }
                self.copies.insert(to, from);
            }
            Command::Ignored => {}
        }
        Ok(())
    }

    /// Carries out the copies, which follow later additions to their source, and checks the size.
    pub fn finish(&mut self) -> Result<()> {
        let own = self.impulses.clone();
        for (to, from) in self.copies.clone() {
            let copied: Vec<Impulse> =
                self.originals(from).filter_map(|pair| own.get(&pair)).flatten().copied().collect();
            copied
                .into_iter()
                .try_for_each(|impulse| self.push(to, impulse))
                .in_file(&self.path)?;
        }
        if self.impulses.is_empty() {
            let remedy = "choose a jconvolver or mcfx file that has /impulse commands";
            return Err(Error::new(&self.path, "the file describes no filters", remedy));
        }
        self.check_size().in_file(&self.path)
    }

    fn check_size(&self) -> Result<(), Fault> {
        let rate = self.rate().unwrap_or(1.0);
        let mut taps = 0.0;
        for impulses in self.impulses.values() {
            let (mut start, mut end, mut summed) = (f64::MAX, 0_f64, 0.0);
            for impulse in impulses {
                let ratio = impulse.audio().map_or(1.0, |audio| rate / self.audio[audio].rate);
                // An impulse at another rate is resampled with its delay.
                start = start.min(if ratio == 1.0 { impulse.start as f64 } else { 0.0 });
                end = end.max(impulse.end() as f64 * ratio);
                summed += impulse.length as f64 * ratio;
            }
            check_length(end as usize)?;
            // Each file is added to the whole filter in turn.
            let files: BTreeSet<usize> = impulses.iter().filter_map(Impulse::audio).collect();
            taps += ((end - start) * files.len().max(1) as f64).max(summed);
        }
        if taps > MAX_MATRIX_TAPS as f64 {
            let cause = format!(
                "the filters have {taps:.0} taps in all, and the limit is {MAX_MATRIX_TAPS}"
            );
            return Err(Fault::new(cause, "use fewer or shorter ones"));
        }
        Ok(())
    }

    /// `pair`, what it is a copy of, what that is a copy of, and so on.
    fn originals(&self, pair: Pair) -> impl Iterator<Item = Pair> {
        std::iter::successors(Some(pair), |pair| self.copies.get(pair).copied())
    }

    fn add(
        &mut self,
        pair: Pair,
        source: Source,
        placement: Placement,
        length: usize,
    ) -> Result<(), Fault> {
        self.include(pair)?;
        let Placement { gain, delay: start } = placement;
        check_length(start + length)?;
        self.push(pair, Impulse { source, gain, start, length })
    }

    fn push(&mut self, pair: Pair, impulse: Impulse) -> Result<(), Fault> {
        self.impulse_count += 1;
        check_count(self.impulse_count, MAX_IMPULSES, "impulses")?;
        self.impulses.entry(pair).or_default().push(impulse);
        Ok(())
    }

    /// Grows the matrix to hold `pair`, unless its size was declared.
    fn include(&mut self, pair: Pair) -> Result<(), Fault> {
        let (input, output) = (pair.input + 1, pair.output + 1);
        if self.declared && (input > self.inputs || output > self.outputs) {
            let size = format!("{} × {}", self.inputs, self.outputs);
            let cause = format!("input {input} to output {output} is outside the {size} matrix");
            return Err(Fault::new(cause, "correct this line or /convolver/new"));
        }
        (self.inputs, self.outputs) = (self.inputs.max(input), self.outputs.max(output));
        Ok(())
    }

    fn resolve(&self, path: &str) -> Result<String, Fault> {
        let too_long = || Fault::new("the path is too long", "shorten it");
        Some(locate::join(&self.folder, path))
            .filter(|p| p.len() <= MAX_PATH_BYTES)
            .ok_or_else(too_long)
    }

    /// The index of `file` in `audio`.
    fn open(&mut self, file: &str, line: usize) -> Result<usize, Fault> {
        let written = self.resolve(file)?;
        if let Some(&index) = self.known.get(&written) {
            return Ok(index);
        }
        check_count(self.audio.len() + 1, 4 * MAX_PAIRS, "audio files")?;
        let home = disk::folder_of(&self.path);
        let path = self.locator.find(home, &self.folder, file).ok_or_else(|| {
            Fault::new(format!("{written} was not found"), "put it in the folder of the .conf file")
        })?;
        let reader = Reader::open(&path)?;
        let (rate, channels, frames) = (reader.rate(), reader.channels(), reader.frames());
        limits::check_samples(channels, frames).in_file(&path)?;
        self.known.insert(written, self.audio.len());
        self.audio.push(Audio { path, rate, channels, frames: frames as usize, line });
        Ok(self.audio.len() - 1)
    }
}

fn set_name(names: &mut Vec<String>, index: usize, name: String) {
    names.resize(names.len().max(index + 1), String::new());
    names[index] = name;
}

/// How much of `excerpt` there is in audio of `frames` samples.
fn excerpt_length(Excerpt { offset, length }: Excerpt, frames: usize) -> Result<usize, Fault> {
    if offset >= frames {
        let cause = format!("the offset of {offset} is past the response's {frames} samples");
        return Err(Fault::new(cause, "lower it"));
    }
    Ok(if length == 0 { frames - offset } else { length.min(frames - offset) })
}

fn check_count(count: usize, most: usize, things: &str) -> Result<(), Fault> {
    if count <= most {
        return Ok(());
    }
    Err(Fault::new(format!("there are over {most} {things}"), "use fewer"))
}

fn check_length(frames: usize) -> Result<(), Fault> {
    if frames <= MAX_FILTER_FRAMES {
        return Ok(());
    }
    let cause = format!("a filter is {frames} samples long with its delay");
    Err(Fault::new(cause, format!("shorten it to {MAX_FILTER_FRAMES}")))
}
