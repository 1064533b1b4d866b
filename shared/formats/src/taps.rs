//! The coefficients of a filter, as an audio file or as columns of text.

use std::path::Path;

use periphon_dsp::Signal;

use crate::audio::{self, AudioFile, Tags};
use crate::columns::{self, Row, Table, shown};
use crate::error::{Fault, InFile};
use crate::{Error, Result, limits, text};

/// The endings of files that are read as text.
pub const TEXT_ENDINGS: [&str; 3] = ["txt", "csv", "dat"];

/// Whether the name of a file says that it is text, which has no sample rate of its own.
pub fn is_text(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    TEXT_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// Reads audio, or else text with a line for each tap and a column for each channel below any
/// title, which is taken to be at `text_rate`.
pub fn read(path: &Path, text_rate: f64) -> Result<AudioFile> {
    if !is_text(path) {
        return audio::read(path);
    }
    limits::check_rate(text_rate).in_file(path)?;
    let text = text::read(path)?;
    let mut channels = Vec::new();
    let Table { header, rows } = columns::table(&text, 1);
    // Nothing else would show that the first tap was lost.
    let has_tap = |row: &Row| row.cells.iter().any(|cell| text::number(cell).is_some());
    for row in header.filter(|row| row.is_delimited && has_tap(row)).into_iter().chain(rows) {
        append(&row, &mut channels).map_err(|fault| fault.on_line(path, row.line))?;
    }
    if channels.is_empty() {
        return Err(Error::new(path, "there are no taps", "write one number on each line"));
    }
    Ok(AudioFile { signal: Signal::new(text_rate, channels), tags: Tags::default() })
}

fn append(row: &Row, channels: &mut Vec<Vec<f64>>) -> Result<(), Fault> {
    if channels.is_empty() {
        limits::check_channels(row.cells.len())?;
        channels.resize(row.cells.len(), Vec::new());
    }
    for (channel, cell) in channels.iter_mut().zip(&row.cells) {
        channel.push(text::number(cell).filter(|&tap| limits::is_playable(tap)).ok_or_else(
            || {
                Fault::new(
                    format!("a tap is {}", shown(cell)),
                    "write numbers, and # before a comment",
                )
            },
        )?);
    }
    if row.cells.len() != channels.len() {
        let cause = format!("there are {} columns after {}", row.cells.len(), channels.len());
        return Err(Fault::new(cause, "give every line a tap for each channel"));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Vec<Vec<f64>>> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("taps.TXT");
        std::fs::write(&path, text).unwrap();
        Ok(read(&path, 48_000.0)?.signal.into_channels())
    }

    #[test]
    fn columns_are_channels_however_they_are_punctuated() {
        for text in ["# EQ\n0.5\n\n-2.5e-1\n", "0,5\r\n−0,25", "0.5,\n-0.25, % last"] {
            assert_eq!(parsed(text).unwrap(), [[0.5, -0.25]], "{text}");
        }
        for text in ["0.5 1\n0\t2", "0.5,1\n0,2", "0,5;1\n0;2", "EQ 2\nL,R\n\"0,5\",\"1\"\n0,2"] {
            assert_eq!(parsed(text).unwrap(), [[0.5, 0.0], [1.0, 2.0]], "{text}");
        }
    }

    #[test]
    fn words_and_ragged_lines_are_refused_by_their_line() {
        for text in [
            "1\nloud",
            "1\n2 3",
            "1\nnan",
            "1\n1e99",
            "EQ\nnan\n1",
            "1\n#DIV/0!",
            "1;1\n;1",
            "EQ\nabout 1;1\n1;1",
        ] {
            assert_eq!(parsed(text).unwrap_err().line(), Some(2), "{text}");
        }
        assert!(parsed("# nothing").unwrap_err().to_string().contains("no taps"));
    }
}
