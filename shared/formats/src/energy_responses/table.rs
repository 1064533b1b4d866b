//! Named columns of numbers, as programs and spreadsheets write them.

use std::path::Path;

use periphon_rooms::energy_response::MAX_ROWS;

use crate::columns::{self, cells, hertz};
use crate::error::Fault;
use crate::{Error, Result, text};

const SEPARATORS: [char; 4] = [';', '\t', ',', '|'];

/// A line of a table, with its numbers in the order in which the columns were asked for.
pub struct Row<'a> {
    pub line: usize,
    pub numbers: &'a [f64],
}

/// Hands each row under the header to `take`. The header is the first line that has a cell with
/// the first of the `names`. Other columns, blank lines and comments are passed over.
pub fn read(
    path: &Path,
    names: &[&str],
    mut take: impl FnMut(Row) -> Result<(), Fault>,
) -> Result<()> {
    let text = text::read(path)?;
    let remedy = || format!("head the table with {}", names.join(","));
    let mut lines = (1..).zip(text.lines());
    let found = lines.find_map(|(number, line)| Some((number, header(line, names[0])?)));
    let Some((header_line, (separator, headings))) = found else {
        let cause = format!("there is no header with a column {}", names[0]);
        return Err(Error::new(path, cause, remedy()));
    };
    let column = |name: &&str| {
        let mut matches = (0..headings.len()).filter(|&index| headings[index] == *name);
        let cause = match (matches.next(), matches.next()) {
            (Some(index), None) => return Ok(index),
            (None, _) => format!("there is no column {name}"),
            _ => format!("there are two columns {name}"),
        };
        Err(Fault::new(cause, remedy()).on_line(path, header_line))
    };
    let places = names.iter().map(column).collect::<Result<Vec<_>>>()?;

    let is_blank = |c: char| c.is_whitespace() || c == separator || c == '"';
    let rows = lines.filter(|(_, line)| !columns::is_remark(line.trim_start_matches(is_blank)));
    for (count, (line, row)) in rows.enumerate() {
        let cells = cells(row, separator);
        let number = |(&index, name): (&usize, &&str)| {
            let cell = cells.get(index).copied().unwrap_or_default();
            text::number(cell).ok_or_else(|| {
                let held =
                    if cell.is_empty() { "nothing".into() } else { format!("\"{cell:.24}\"") };
                Fault::new(format!("column {name} holds {held}"), "give a number")
            })
        };
        let outcome = if count == MAX_ROWS {
            Err(Fault::new("there are too many rows", format!("use at most {MAX_ROWS}")))
        } else if cells.iter().skip(headings.len()).any(|cell| !cell.is_empty()) {
            let cause = format!("there are more cells than the header's {}", headings.len());
            Err(Fault::new(cause, "with decimal commas, part the cells by semicolons"))
        } else {
            let numbers: Result<Vec<_>, _> = places.iter().zip(names).map(number).collect();
            numbers.and_then(|numbers| take(Row { line, numbers: &numbers }))
        };
        outcome.map_err(|fault| fault.on_line(path, line))?;
    }
    Ok(())
}

/// The plain headings of the table that has a column `key`, or none.
pub fn headings(path: &Path, key: &str) -> Result<Vec<String>> {
    let found = text::read(path)?.lines().find_map(|line| header(line, key));
    Ok(found.map_or_else(Vec::new, |(_, headings)| headings))
}

/// The separator and the plain headings, if `line` is a header with a column `key`.
fn header(line: &str, key: &str) -> Option<(char, Vec<String>)> {
    let line = line.trim_start_matches('#');
    let split = |separator| (separator, cells(line, separator).into_iter().map(plain).collect());
    SEPARATORS.into_iter().map(split).find(|(_, headings): &(char, Vec<String>)| {
        // A title may have the key word too, but no frequency.
        headings.iter().any(|heading| heading == key)
            && headings.iter().any(|heading| text::number(heading).is_some())
    })
}

/// "Time (s)" as "time", "31,5 Hz" as "31.5", and "1k" or "1.000" as "1000".
fn plain(heading: &str) -> String {
    // No octave lies so low, so that point or comma marks thousands.
    if let Some(hz) = hertz(heading).map(|hz| if hz < 20.0 { 1000.0 * hz } else { hz }) {
        return hz.to_string();
    }
    let word: String = heading.to_lowercase().split_whitespace().collect();
    ["(s)", "[s]", "_s"].iter().find_map(|unit| word.strip_suffix(unit)).unwrap_or(&word).into()
}
