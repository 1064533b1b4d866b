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

/// Taps from a text file.
#[derive(Debug, Clone, PartialEq)]
pub struct TextTaps {
    /// A channel for each column.
    pub signal: Signal,
    /// Whether the file gave its sample rate.
    pub has_rate: bool,
}

/// Reads audio, or else text as [`read_text`] does.
pub fn read(path: &Path, text_rate: f64) -> Result<AudioFile> {
    if !is_text(path) {
        return audio::read(path);
    }
    Ok(AudioFile { signal: read_text(path, text_rate)?.signal, tags: Tags::default() })
}

/// Reads a line for each tap and a column for each channel, below any title. REW's header or a first
/// column of times gives the sample rate, which is otherwise `usual_rate`.
pub fn read_text(path: &Path, usual_rate: f64) -> Result<TextTaps> {
    let mut text = text::read(path)?;
    let rew = take_rew_header(&mut text);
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
    if rew.as_ref().is_some_and(|rew| rew.frames.is_some_and(|it| it > channels[0].len() as f64)) {
        return Err(Fault::truncated().in_file(path));
    }
    let stated = rew.as_ref().map(|rew| rew.rate).or_else(|| take_times(&mut channels));
    let rate = stated.unwrap_or(usual_rate);
    limits::check_rate(rate).in_file(path)?;
    let signal = Signal::new(rate, channels).scaled(rew.map_or(1.0, |rew| rew.gain));
    Ok(TextTaps { signal, has_rate: stated.is_some() })
}

/// What REW writes above an impulse response, as numbers with a comment each.
struct RewHeader {
    rate: f64,
    /// What undoes its normalisation.
    gain: f64,
    frames: Option<f64>,
}

/// Leaves the header's lines empty, so that those below keep their numbers.
fn take_rew_header(text: &mut String) -> Option<RewHeader> {
    let end = text.find("* Data start")?;
    let header = &text[..end];
    let value = |label: &str| {
        let line = header.lines().find(|line| line.contains(label))?;
        text::number(line.split("//").next()?.trim_matches(['"', ' ']))
    };
    let peak = value("// Peak value")
        .filter(|&peak| header.contains("IR is normalised") && limits::is_playable(peak));
    let rew = RewHeader {
        rate: value("// Sample interval")?.recip().round(),
        gain: peak.map_or(1.0, f64::abs),
        frames: value("// Response length"),
    };
    text.replace_range(..end, &"\n".repeat(header.matches('\n').count()));
    Some(rew)
}

/// Removes a first column that rises evenly, in seconds or milliseconds, and returns its sample rate.
fn take_times(channels: &mut Vec<Vec<f64>>) -> Option<f64> {
    const USUAL_RATES: [f64; 11] =
        [8e3, 16e3, 22.05e3, 24e3, 32e3, 44.1e3, 48e3, 88.2e3, 96e3, 176.4e3, 192e3];
    let [times, _, ..] = &channels[..] else { return None };
    let steps = times.len().checked_sub(1).filter(|&steps| steps >= 7)?;
    let step = (times[steps] - times[0]) / steps as f64;
    let is_even =
        |(index, time): (usize, &f64)| (time - times[0] - index as f64 * step).abs() < 0.5 * step;
    let is_even = times.iter().enumerate().all(is_even);
    // The times are rounded, so the rate is the usual one that is near.
    let is_near =
        |rate: &f64| [1.0, 1e3].iter().any(|unit| (rate * step / unit - 1.0).abs() < 0.02);
    let rate = USUAL_RATES.into_iter().find(is_near);
    // A column that only counts the samples says nothing.
    if is_even && (rate.is_some() || step == 1.0) {
        channels.remove(0);
    }
    rate.filter(|_| is_even)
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
    fn the_header_of_rew_gives_the_rate_and_the_gain_and_no_taps() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("rew.txt");
        let text = "* Impulse Response data saved by REW\n* IR is normalised\n0.25 // Peak value before normalisation\n\
                    1 // Peak index\n3 // Response length\n2.2675736961451248E-5 // Sample interval (seconds)\n\
                    0.0 // Start time (seconds)\n* Data start\n0.0\n1.0\n-0.5\n";
        std::fs::write(&path, text).unwrap();
        let expected =
            TextTaps { signal: Signal::mono(44_100.0, vec![0.0, 0.25, -0.125]), has_rate: true };
        assert_eq!(read_text(&path, 48_000.0).unwrap(), expected);
        std::fs::write(&path, text.replace("-0.5\n", "")).unwrap();
        assert!(read_text(&path, 48_000.0).unwrap_err().to_string().contains("truncated"));
    }

    #[test]
    fn a_column_of_times_or_of_counts_is_no_channel() {
        for step in [1.0 / 96_000.0, 1.0 / 44.1, 1.0] {
            let lines =
                (0..40).map(|index| format!("{:.6}\t{}\n", f64::from(index) * step, index % 3));
            let channels = parsed(&lines.collect::<String>()).unwrap();
            assert_eq!(
                (channels.len(), &channels[0][..4]),
                (1, &[0.0, 1.0, 2.0, 0.0][..]),
                "{step}"
            );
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
