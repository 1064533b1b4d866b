//! Microphone calibration files: lines of Hz, dB and perhaps degrees, under any header.

use std::path::Path;

use periphon_measurement::microphone::{Calibration, Error, MAX_POINTS, Point};

use crate::columns::{self, Row, Table, shown};
use crate::error::Fault;
use crate::{Result, text};

const REMEDY: &str =
    "give each line as Hz, dB and perhaps degrees, such as 1000 -0.5, with no thousands marks";

/// Reads a calibration and names it after its file. A sensitivity in the header is not applied.
pub fn read(path: &Path) -> Result<Calibration> {
    parse(&text::read_short(path)?, path)
}

fn parse(text: &str, path: &Path) -> Result<Calibration> {
    let Table { header, rows } = columns::table(text, 2);
    let layout = header.as_ref().and_then(Layout::named).unwrap_or(Layout::USUAL);
    // Notes are passed over, but not a damaged line of the table.
    let rows = rows.filter(|row| {
        row.cells.iter().take(2).any(|cell| !cell.is_empty() && columns::is_numeral(cell))
            || columns::is_numeral(row.cell(layout.frequency))
    });
    let mut points = Vec::new();
    for row in rows {
        if points.len() == MAX_POINTS {
            let cause = format!("there are over {MAX_POINTS} points");
            return Err(Fault::new(cause, "use fewer").on_line(path, row.line));
        }
        points.push((row.line, layout.point(&row).map_err(|fault| fault.on_line(path, row.line))?));
    }
    if points.is_sorted_by(|a, b| a.1.hz >= b.1.hz) {
        points.reverse();
    }
    points.dedup_by_key(|(_, point)| *point);
    let (lines, points): (Vec<usize>, _) = points.into_iter().unzip();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    Calibration::new(name, points).map_err(|error| {
        let fault = Fault::new(error.to_string(), REMEDY);
        match error {
            Error::Order(index) | Error::Level(index) => fault.on_line(path, lines[index]),
            Error::Count(_) => fault.in_file(path),
        }
    })
}

/// Which column holds what.
struct Layout {
    frequency: usize,
    /// The hertz in each unit of the frequency.
    unit: f64,
    level: usize,
    phase: Option<usize>,
    width: usize,
}

impl Layout {
    const USUAL: Self = Self { frequency: 0, unit: 1.0, level: 1, phase: Some(2), width: 3 };

    fn named(header: &Row) -> Option<Self> {
        let frequency = header.column(&columns::FREQUENCY_HEADINGS)?;
        let level = header.column(&["db", "gain", "level", "mag", "magnitude", "spl"])?;
        let phase = header.column(&["deg", "degrees", "phase"]);
        let is_kilohertz = header.cell(frequency).to_lowercase().contains("khz");
        let unit = if is_kilohertz { 1e3 } else { 1.0 };
        Some(Self { frequency, unit, level, phase, width: header.cells.len() })
    }

    fn point(&self, row: &Row) -> Result<Point, Fault> {
        row.check_width(self.width)?;
        let number = |name: &str, cell: &str, parse: fn(&str) -> Option<f64>| {
            parse(cell).ok_or_else(|| Fault::new(format!("the {name} is {}", shown(cell)), REMEDY))
        };
        let phase = self.phase.map(|column| row.cell(column)).filter(|cell| !cell.is_empty());
        Ok(Point {
            hz: self.unit * number("frequency", row.cell(self.frequency), columns::hertz)?,
            db: number("level", row.cell(self.level), text::number)?,
            degrees: phase.map(|cell| number("phase", cell, text::number)).transpose()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(text: &str) -> Result<Vec<[f64; 2]>> {
        let calibration = parse(text, Path::new("mic.txt"))?;
        Ok(calibration.points().iter().map(|point| [point.hz, point.db]).collect())
    }

    #[test]
    fn every_separator_and_header_gives_the_same_points() {
        for text in [
            "\"Sens Factor =-.8dB, SERNO: 7\"\n20.5\t-1.5\n1000\t0\n",
            "* 1 2\n% 3 4\nHz,dB\n\n20.5,-1.5\n,\n1000,0\n",
            "2024 microphone\nHz;dB;\n20,5;-1,5;\n1000;0;\n",
            "20,5 -1,5 10\n1000 0 0 # reference\nEnd of data",
            "\"20,5\",\"-1,5\"\n\"1000\",\"0\"",
            "1e3, 0\n20.5, −1.5",
            "Note,Level (dB),Freq (kHz)\nlow,-1.5,0.0205\n,0,1",
            "20.5\t\t-1.5\n1 000\t\t0",
        ] {
            assert_eq!(points(text), Ok(vec![[20.5, -1.5], [1000.0, 0.0]]), "{text}");
        }
    }

    #[test]
    fn a_damaged_or_ambiguous_line_is_named() {
        for second in ["30 x", "30,5,1,5", "10 0", "30", "30 94", "30,,5"] {
            assert_eq!(points(&format!("20 0\n{second}\n40 0")).unwrap_err().line(), Some(2));
        }
        for first in ["NaN 0", "20 (1.5)", "20,1.5-", "20;#DIV/0!", "about 20,0,5", ",1.5"] {
            let error = points(&format!("Title\n{first}\n30 0\n40 0")).unwrap_err();
            assert_eq!(error.line(), Some(2), "{first}");
        }
        assert_eq!(points("20\t0\t5\n30\t\t5").unwrap_err().line(), Some(2));
    }
}
