//! The `.config` files of the ambix plugins, which have a matrix but no places.

use std::path::Path;

use periphon_spatial::{
    Convention, Loudspeaker, Normalisation, Ordering, SpeakerLayout,
    decoder::{DecodingMatrix, OrderWeights, Published, Weighted},
    harmonics::{self, order_of},
};

use super::{SpeakerLayoutFile, layout_fault, placement};
use crate::error::{Fault, InFile};
use crate::{Result, columns::shown, text};

const MATRIX: &str = "#DECODERMATRIX";

pub fn is_recognised(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().to_uppercase().starts_with(MATRIX))
}

/// What the `#GLOBAL` section says of the matrix.
struct Global {
    convention: Convention,
    /// Within each order the columns go from the highest degree down, the cosine first (Daniel's SID).
    is_sid: bool,
    gain: f64,
    /// Left and right, front and back, up and down, and the Condon-Shortley phase.
    reversed: [bool; 4],
}

pub fn read(text: &str, name: &str, path: &Path) -> Result<SpeakerLayoutFile> {
    let mut global =
        Global { convention: Convention::AMBIX, is_sid: false, gain: 1.0, reversed: [false; 4] };
    let (mut section, mut rows) = (String::new(), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let line = line.split("//").next().unwrap_or_default();
        let words = Vec::from_iter(line.split_whitespace());
        let outcome = match (words.first(), section.as_str()) {
            (Some(word), _) if word.starts_with('#') => {
                section = word.to_uppercase();
                Ok(())
            }
            (Some(key), "#GLOBAL") => global.set(key, words.get(1).unwrap_or(&"")),
            (Some(_), MATRIX) => global.row(&words, &rows).map(|row| rows.push(row)),
            _ => Ok(()),
        };
        outcome.map_err(|fault| fault.on_line(path, number))?;
    }
    if section == MATRIX {
        return Err(
            Fault::new("the matrix has no #END", "copy or export the file again").in_file(path)
        );
    }

    let mut layout = SpeakerLayout::new(name, &[]);
    for (channel, row) in rows.iter().enumerate() {
        let direction = placement::free_place(placement::aim_of(row), &layout.loudspeakers);
        let name = (channel + 1).to_string();
        layout.loudspeakers.push(Loudspeaker {
            name,
            direction,
            distance: 2.0,
            gain: 1.0,
            channel,
        });
    }
    layout.check().map_err(|error| layout_fault(&error)).in_file(path)?;
    let matrix =
        DecodingMatrix::from_fn(rows.len(), order_of(rows[0].len() - 1), |row, acn| rows[row][acn]);
    let published = Published::new(Weighted { matrix, weights: OrderWeights::Basic }, None);
    Ok(SpeakerLayoutFile {
        published: Some(published.map_err(Fault::damaged).in_file(path)?),
        delay: false,
        level: false,
        ..SpeakerLayoutFile::of(layout)
    })
}

impl Global {
    /// The other keys belong to the binaural plugin.
    fn set(&mut self, key: &str, value: &str) -> Result<(), Fault> {
        let wrong = |expected: String| {
            Fault::new(format!("{key} is {}", shown(value)), format!("give {expected}"))
        };
        let switches = ["/flip", "/flop", "/flap", "/invert_condon_shortley"];
        match key.to_lowercase().as_str() {
            "/coeff_scale" => {
                let scales = [
                    ("sn3d", Normalisation::Sn3d),
                    ("n3d", Normalisation::N3d),
                    ("fuma", Normalisation::Fuma),
                ];
                self.convention.normalisation = text::choice(value, &scales).map_err(wrong)?;
            }
            "/coeff_seq" => {
                let orders = [
                    ("acn", (Ordering::Acn, false)),
                    ("sid", (Ordering::Acn, true)),
                    ("fuma", (Ordering::Fuma, false)),
                ];
                (self.convention.ordering, self.is_sid) =
                    text::choice(value, &orders).map_err(wrong)?;
            }
            "/dec_mat_gain" => {
                self.gain = text::number(value).ok_or_else(|| wrong("a number".into()))?
            }
            key => {
                if let Some(index) = switches.iter().position(|switch| *switch == key) {
                    self.reversed[index] =
                        text::choice(value, &[("0", false), ("1", true)]).map_err(wrong)?;
                }
            }
        }
        Ok(())
    }

    /// The gains of a full ambiX set.
    fn row(&self, words: &[&str], before: &[Vec<f64>]) -> Result<Vec<f64>, Fault> {
        let length = harmonics::channels(order_of(words.len().min(harmonics::MAX_CHANNELS) - 1));
        if words.len() > length || before.len() == SpeakerLayout::MAX_LOUDSPEAKERS {
            return Err(Fault::new(
                "the matrix has over 64 rows or columns",
                "use a smaller decoder",
            ));
        }
        if before.first().is_some_and(|first| first.len() != length) {
            return Err(Fault::new(
                "this row is of another order than the first",
                "give every row as many gains",
            ));
        }
        let mut row = vec![0.0; length];
        for (column, word) in words.iter().enumerate() {
            let gain = text::number(word.trim_end_matches(','));
            let gain = gain
                .ok_or_else(|| Fault::new(format!("a gain is {}", shown(word)), "give a number"))?;
            let component =
                self.convention.component(if self.is_sid { sid_to_acn(column) } else { column });
            let component = component.ok_or_else(|| {
                Fault::new("FuMa ends at third order", "use sn3d or n3d, and acn")
            })?;
            row[component.acn] = self.gain * self.sign(component.acn) * gain / component.to_sn3d;
        }
        Ok(row)
    }

    fn sign(&self, acn: usize) -> f64 {
        let order = order_of(acn) as isize;
        let degree = acn as isize - order * (order + 1);
        let is_odd = degree % 2 != 0;
        let changes = [degree < 0, is_odd != (degree < 0), (order + degree) % 2 != 0, is_odd];
        changes
            .iter()
            .zip(self.reversed)
            .map(|(&changes, is_on)| if changes && is_on { -1.0 } else { 1.0 })
            .product()
    }
}

fn sid_to_acn(column: usize) -> usize {
    let order = order_of(column);
    let (within, middle) = (column - order * order, order * (order + 1));
    let degree = order - within / 2;
    if within.is_multiple_of(2) { middle + degree } else { middle - degree }
}
