//! Speaker layouts as a spreadsheet saves them: a row for each loudspeaker, in angles or coordinates.

use std::path::Path;

use periphon_dsp::level;
use periphon_spatial::{Direction, Loudspeaker, SpeakerLayout};
use serde::{Deserialize, Serialize};

use super::{Assumption, SpeakerLayoutFile, layout_fault};
use crate::columns::{self, Row, shown};
use crate::error::{Fault, InFile};
use crate::{Error, Result, text, write_atomically};

const NAMES: [&str; 7] = ["name", "label", "speaker", "loudspeaker", "spk", "ls", "id"];
const OUTPUTS: [&str; 5] = ["output", "out", "channel", "chan", "ch"];
const ANGLES: [&[&str]; 3] = [
    &["azimuth", "azim", "azi", "az", "phi", "angle"],
    &["elevation", "elev", "ele", "el"],
    &["distance", "dist", "radius", "r", "d"],
];
const COORDINATES: [&[&str]; 3] = [&["x"], &["y"], &["z"]];
/// Without a header, a first column that passes this is degrees. No room has so many metres.
const MOST_METRES: f64 = 25.0;
/// What makes a spreadsheet run a cell as a formula.
const FORMULA_MARKS: [char; 4] = ['=', '+', '-', '@'];

/// What the three numbers of a row mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Axes {
    /// Azimuth to the left, elevation and distance.
    AzimuthLeft,
    /// The same, with azimuth to the right.
    AzimuthRight,
    /// Metres to the front, to the left and up.
    XFront,
    /// Metres to the right, to the front and up.
    YFront,
}

impl Axes {
    /// Each with its description.
    pub const ALL: [(Self, &str); 4] = [
        (Self::AzimuthLeft, "azimuth to the left"),
        (Self::AzimuthRight, "azimuth to the right"),
        (Self::XFront, "x front, y left"),
        (Self::YFront, "x right, y front"),
    ];
}

/// The rows of a file, which can be read again with other axes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// How they are read.
    pub axes: Axes,
    name: String,
    entries: Vec<Entry>,
    subwoofer: Option<usize>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Entry {
    name: String,
    /// In degrees and metres. One that is not given is 0.
    place: [f64; 3],
    gain: f64,
    channel: usize,
}

impl Table {
    /// The layout with these `axes`, which are named as an assumption.
    pub fn with_axes(&self, axes: Axes) -> Result<SpeakerLayoutFile> {
        let layout = self.layout(axes);
        layout.check().map_err(|error| layout_fault(&error)).in_file(Path::new(&self.name))?;
        let text = format!(
            "The layout {} is read with {}. Check its front and its left.",
            self.name,
            Axes::ALL[axes as usize].1
        );
        let table = Some(Self { axes, ..self.clone() });
        Ok(SpeakerLayoutFile {
            assumption: Some(Assumption { text, table }),
            ..SpeakerLayoutFile::of(layout)
        })
    }

    fn layout(&self, axes: Axes) -> SpeakerLayout {
        let loudspeaker = |entry: &Entry| {
            let [a, b, c] = entry.place;
            let angles =
                |azimuth| (Direction::from_degrees(azimuth, b), if c == 0.0 { 2.0 } else { c });
            let point = |it: [f64; 3]| {
                (Direction::from_vector(it).unwrap_or(Direction::FRONT), level::energy(&it).sqrt())
            };
            let (direction, distance) = match axes {
                Axes::AzimuthLeft => angles(a),
                Axes::AzimuthRight => angles(-a),
                Axes::XFront => point([a, b, c]),
                Axes::YFront => point([b, -a, c]),
            };
            Loudspeaker {
                name: entry.name.clone(),
                direction,
                distance,
                gain: entry.gain,
                channel: entry.channel,
            }
        };
        SpeakerLayout {
            loudspeakers: self.entries.iter().map(loudspeaker).collect(),
            subwoofer: self.subwoofer,
            ..SpeakerLayout::new(&self.name, &[])
        }
    }

    /// The degrees by which a layout is unlike the usual ones: they mirror left and right, start at the
    /// front, and have what is called L on the left.
    fn oddness(&self, axes: Axes) -> f64 {
        let layout = self.layout(axes);
        let lopsided = layout.directions().map(|it| {
            let image = Direction::from_degrees(-it.azimuth(), it.elevation());
            layout.directions().map(|other| other.angle_to(image)).fold(180.0, f64::min)
        });
        let crossed =
            layout.loudspeakers.iter().filter(|it| match it.name.to_lowercase().as_str() {
                "l" | "left" | "fl" => it.direction.azimuth() < 0.0,
                "r" | "right" | "fr" => it.direction.azimuth() > 0.0,
                _ => false,
            });
        let first = layout.directions().next().map_or(0.0, |it| it.azimuth().abs());
        lopsided.sum::<f64>() / self.entries.len() as f64
            + 0.1 * first
            + 90.0 * crossed.count() as f64
    }
}

/// Where a row has what.
struct Columns {
    name: Option<usize>,
    output: Option<usize>,
    gain: Option<usize>,
    place: [Option<usize>; 3],
    are_angles: bool,
}

impl Columns {
    fn named(header: &Row) -> Option<Self> {
        let [angles, coordinates] =
            [ANGLES, COORDINATES].map(|all| all.map(|words| header.column(words)));
        let are_angles = angles[0].is_some();
        (are_angles || coordinates[0].and(coordinates[1]).is_some()).then(|| Self {
            name: header.column(&NAMES),
            output: header.column(&OUTPUTS),
            gain: header.column(&["gain"]),
            place: if are_angles { angles } else { coordinates },
            are_angles,
        })
    }

    fn inferred(rows: &[Row]) -> Result<Self, Fault> {
        let values = |column: usize| rows.iter().map(move |row| quantity(row.cell(column)));
        let (mut numeric, worded): (Vec<_>, Vec<_>) = (0..rows[0].cells.len())
            .partition(|&column| 2 * values(column).flatten().count() >= rows.len());
        let counts_from = |first: u8| {
            values(numeric[0]).zip(usize::from(first)..).all(|(it, count)| it == Some(count as f64))
        };
        if numeric.len() > 1 && (counts_from(0) || counts_from(1)) {
            numeric.remove(0);
        }
        if !(1..=3).contains(&numeric.len()) {
            let cause =
                format!("the table has {} columns of numbers and no known header", numeric.len());
            return Err(Fault::new(cause, "head them azimuth, elevation, distance, or x, y, z"));
        }
        let are_angles =
            numeric.len() == 1 || values(numeric[0]).flatten().any(|it| it.abs() > MOST_METRES);
        let place = [0, 1, 2].map(|axis| numeric.get(axis).copied());
        Ok(Self { name: worded.first().copied(), output: None, gain: None, place, are_angles })
    }

    /// `words` are those of each column's heading, which may name a unit.
    fn entry(&self, row: &Row, index: usize, words: &[Vec<String>]) -> Result<Entry, Fault> {
        let has = |column: usize, word: &str| {
            words.get(column).is_some_and(|all| all.iter().any(|it| it == word))
        };
        let number = |column: usize| {
            let units = [
                ("rad", 1f64.to_degrees()),
                ("radians", 1f64.to_degrees()),
                ("cm", 0.01),
                ("mm", 0.001),
                ("ft", 0.3048),
            ];
            let unit = units.iter().find(|(word, _)| has(column, word)).map_or(1.0, |unit| unit.1);
            let cell = row.cell(column);
            let cause =
                || Fault::new(format!("column {} is {}", column + 1, shown(cell)), "give a number");
            quantity(cell).map(|value| unit * value).ok_or_else(cause)
        };
        let mut place = [0.0; 3];
        for (value, column) in place.iter_mut().zip(self.place) {
            *value = column.map_or(Ok(0.0), number)?;
        }
        if self.are_angles && place[1].abs() > 90.0 {
            return Err(Fault::new(
                format!("the elevation is {}°", place[1]),
                "give −90 to 90, from the horizon",
            ));
        }
        let output = self.output.map_or(Ok((index + 1) as f64), number)?;
        if output.fract() != 0.0 || !(1.0..=64.0).contains(&output) {
            return Err(Fault::new(
                format!("the output is {output}"),
                "give a whole number from 1 to 64",
            ));
        }
        let gain = |column| {
            number(column).map(|it| if has(column, "db") { level::from_db(it) } else { it })
        };
        let name = self.name.map_or(output.to_string(), |column| {
            let cell = row.cell(column);
            cell.strip_prefix('\'')
                .filter(|it| it.starts_with(FORMULA_MARKS))
                .unwrap_or(cell)
                .replace("\"\"", "\"")
        });
        Ok(Entry {
            name,
            place,
            gain: self.gain.map_or(Ok(1.0), gain)?,
            channel: output as usize - 1,
        })
    }
}

/// A number, perhaps with its degrees or metres.
fn quantity(cell: &str) -> Option<f64> {
    text::number(cell.trim_end_matches(['°', 'º', 'm']))
}

/// `None` if `text` has no two rows of numbers.
pub fn read(text: &str, name: &str, path: &Path) -> Option<Result<SpeakerLayoutFile>> {
    let all = Vec::from_iter(columns::rows(text, true).take(4 * SpeakerLayout::MAX_LOUDSPEAKERS));
    let numbers = |row: &Row| row.cells.iter().filter_map(|cell| quantity(cell)).count();
    let headed = all.iter().position(|row| numbers(row) == 0 && Columns::named(row).is_some());
    let usual = numbers(all.get(all.len() / 2)?);
    // A row that is spoilt must not pass for a title.
    let is_data = |row: &Row| {
        numbers(row) == usual && row.cells.len() <= usual + 1
            || row.is_delimited && numbers(row) > 0
    };
    let start = headed
        .map(|index| index + 1)
        .or_else(|| all.iter().position(is_data).filter(|_| usual > 0))?;
    let rows =
        all.get(start..).filter(|rows| rows.len() > 1 || headed.is_some() && !rows.is_empty())?;
    Some(read_rows(headed.map(|index| &all[index]), rows, name, path))
}

fn read_rows(
    header: Option<&Row>,
    rows: &[Row],
    name: &str,
    path: &Path,
) -> Result<SpeakerLayoutFile> {
    let columns = header
        .and_then(Columns::named)
        .map_or_else(|| Columns::inferred(rows), Ok)
        .in_file(path)?;
    let split =
        |cell: &&str| cell.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase).collect();
    let words: Vec<Vec<String>> = header.iter().flat_map(|row| &row.cells).map(split).collect();
    let width = header.unwrap_or(&rows[0]).cells.len();
    let (mut entries, mut subwoofer, mut lines) = (Vec::new(), None, Vec::new());
    for (index, row) in rows.iter().enumerate() {
        let label = columns.name.map(|column| row.cell(column).to_lowercase());
        let entry = row.check_width(width).and_then(|()| columns.entry(row, index, &words));
        let entry = entry.map_err(|fault| fault.on_line(path, row.line))?;
        if subwoofer.is_none() && matches!(label.as_deref(), Some("lfe" | "sub" | "subwoofer")) {
            subwoofer = Some(entry.channel);
        } else {
            entries.push(entry);
            lines.push(row.line);
        }
    }
    if columns.are_angles
        && entries.iter().all(|it| it.place[0].abs() < 6.3 && it.place[1].abs() < 1.6)
    {
        return Err(Error::new(
            path,
            "the angles seem to be radians",
            "head their columns \"azimuth (rad)\" and \"elevation (rad)\"",
        ));
    }

    let says = |any: &[&str]| {
        columns.place[0]
            .and_then(|it| words.get(it))
            .is_some_and(|all| all.iter().any(|it| any.contains(&it.as_str())))
    };
    let (usual, other, stated) = match columns.are_angles {
        true => (
            Axes::AzimuthLeft,
            Axes::AzimuthRight,
            [says(&["left", "ccw"]), says(&["right", "cw", "clockwise"])],
        ),
        false => (Axes::XFront, Axes::YFront, [says(&["front", "forward"]), says(&["right"])]),
    };
    let table = Table { axes: usual, name: name.into(), entries, subwoofer };
    let is_other = stated[1] || !stated[0] && table.oddness(other) < table.oddness(usual) - 0.5;
    let axes = if is_other { other } else { usual };
    table.layout(axes).check().map_err(|error| {
        match error.loudspeaker().and_then(|index| lines.get(index)) {
            Some(&line) => layout_fault(&error).on_line(path, line),
            None => layout_fault(&error).in_file(path),
        }
    })?;
    let mut file = table.with_axes(axes)?;
    file.assumption.take_if(|_| stated.contains(&true));
    Ok(file)
}

/// Writes `layout` as CSV, with a header that names its axes.
pub fn write_table(path: &Path, layout: &SpeakerLayout) -> Result<()> {
    let tidy = |value: f64| (value * 1e6).round() / 1e6 + 0.0;
    let mut text = String::from(
        "output,name,azimuth (degrees left),elevation (degrees up),distance (m),gain\n",
    );
    for it in &layout.loudspeakers {
        let guard = if it.name.starts_with(FORMULA_MARKS) { "'" } else { "" };
        let name = it.name.replace('"', "\"\"").replace(char::is_control, " ");
        let [azimuth, elevation, distance, gain] =
            [it.direction.azimuth(), it.direction.elevation(), it.distance, it.gain].map(tidy);
        text += &format!(
            "{},\"{guard}{name}\",{azimuth},{elevation},{distance},{gain}\n",
            it.channel + 1
        );
    }
    text.extend(layout.subwoofer.map(|channel| format!("{},Subwoofer,0,0,2,1\n", channel + 1)));
    write_atomically(path, text.as_bytes())
}
