//! Shelf files: the gains G1 and G2 of a decoder, for each third octave from 20 Hz.

use std::path::Path;

use periphon_dsp::graphic::{self, BANDS};

use crate::columns::{self, Row, Table, shown};
use crate::error::Fault;
use crate::{Error, Result, text, write_atomically};

/// G1, the gain of the pressure, and G2, that of the velocity, for each band.
pub type Gains = [[f64; 2]; BANDS];

/// Reads 31 lines of G1 and G2, each perhaps after its frequency, below any title. A header may
/// name the columns, which can then be in any order and among others.
pub fn read(path: &Path) -> Result<Gains> {
    let text = text::read_short(path)?;
    let Table { header, mut rows } = columns::table(&text, 2);
    let bands: Vec<Row> = rows.by_ref().take(BANDS).collect();
    let layout = header.as_ref().and_then(Layout::named).unwrap_or_else(|| Layout::usual(&bands));

    let mut gains = [[0.0; 2]; BANDS];
    for (band, row) in bands.iter().enumerate() {
        gains[band] = layout.gains(row, band).map_err(|fault| fault.on_line(path, row.line))?;
    }
    let count = bands.len() + rows.count();
    if count != BANDS {
        let remedy = format!("give {BANDS}, one for each third octave from 20 Hz");
        return Err(Error::new(path, format!("there are {count} lines of gains"), remedy));
    }
    if (0..BANDS).all(|band| is_centre(gains[band][0], band)) {
        let fault = Fault::new("the first of two columns holds frequencies", "give both G1 and G2");
        return Err(fault.on_line(path, bands[0].line));
    }
    Ok(gains)
}

/// Writes the two columns alone, as the paper's decoder reads them.
pub fn write(path: &Path, gains: &Gains) -> Result<()> {
    write_atomically(path, gains.map(|[g1, g2]| format!("{g1:?}\t{g2:?}\n")).concat().as_bytes())
}

/// Which column holds what.
struct Layout {
    frequency: Option<usize>,
    g1: usize,
    g2: usize,
    width: usize,
}

impl Layout {
    fn named(header: &Row) -> Option<Self> {
        let (g1, g2) = (header.column(&["g1"])?, header.column(&["g2"])?);
        let frequency = header.column(&columns::FREQUENCY_HEADINGS);
        Some(Self { frequency, g1, g2, width: header.cells.len() })
    }

    fn usual(rows: &[Row]) -> Self {
        if 2 * rows.iter().filter(|row| row.cells.len() > 2).count() > rows.len() {
            Self { frequency: Some(0), g1: 1, g2: 2, width: 3 }
        } else {
            Self { frequency: None, g1: 0, g2: 1, width: 2 }
        }
    }

    fn gains(&self, row: &Row, band: usize) -> Result<[f64; 2], Fault> {
        row.check_width(self.width)?;
        let gain = |name: &str, cell: &str| {
            text::number(cell).filter(|gain| *gain >= 0.0).ok_or_else(|| {
                Fault::new(format!("{name} is {}", shown(cell)), "give a linear gain of 0 or more")
            })
        };
        let gains = [gain("G1", row.cell(self.g1))?, gain("G2", row.cell(self.g2))?];
        let frequency = self.frequency.map(|column| row.cell(column));
        if let Some(cell) = frequency.filter(|cell| !names_centre(cell, band)) {
            let (found, number, centre) = (shown(cell), band + 1, graphic::centres()[band]);
            let cause =
                format!("the frequency is {found}, but band {number} is near {centre:.0} Hz");
            return Err(Fault::new(cause, "give the third octaves from 20 Hz in rising order"));
        }
        Ok(gains)
    }
}

fn is_centre(hz: f64, band: usize) -> bool {
    (hz / graphic::centres()[band] - 1.0).abs() < 0.1
}

/// The band tells whether `1,250` is in hertz or kilohertz.
fn names_centre(cell: &str, band: usize) -> bool {
    columns::hertz(cell).is_some_and(|hz| is_centre(hz, band) || is_centre(1000.0 * hz, band))
}
