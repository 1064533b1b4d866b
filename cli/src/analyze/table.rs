//! Acoustic figures as a table for reading, with footnotes for what is missing.

use periphon_measurement::acoustics::{Analysis, Comparison, Index, Reason, SpeechLevels};

struct Row {
    label: String,
    values: [Result<f64, Reason>; Index::ALL.len()],
}

impl Row {
    fn new(label: impl ToString, value: impl Fn(Index) -> Result<f64, Reason>) -> Self {
        Self { label: label.to_string(), values: Index::ALL.map(value) }
    }
}

pub fn figures(analysis: &Analysis, levels: Option<&SpeechLevels>) -> String {
    let bands = analysis.bands.iter().map(|band| Row::new(band.hz, |index| band.get(index)));
    let rows: Vec<Row> =
        bands.chain([Row::new("average", |index| analysis.average(index))]).collect();
    let table = table(&rows, Index::unit, |index, value| format!("{value:.*}", index.decimals()));
    let basis = if levels.is_some() { "at the given levels" } else { "from the room alone" };
    let sti = analysis
        .modulation
        .map(|it| format!(" STI is {:.2}, {basis}.", it.sti(levels)))
        .unwrap_or_default();
    format!("The direct sound begins at {:.1} ms.{sti}\n\n{table}", 1000.0 * analysis.onset)
}

pub fn differences(comparison: &Comparison) -> String {
    let bands = comparison.bands.iter().map(|band| Row::new(band.hz, |index| band.get(index)));
    let average = Row::new("average", |index| comparison.average(index));
    table(&bands.chain([average]).collect::<Vec<_>>(), |_| "JND", |_, value| format!("{value:+.1}"))
}

fn table(
    rows: &[Row],
    unit: fn(Index) -> &'static str,
    number: fn(Index, f64) -> String,
) -> String {
    let applies = |index: &Index| {
        rows.iter().any(|row| !row.values[*index as usize].is_err_and(Reason::is_inapplicable))
    };
    let columns: Vec<Index> = Index::ALL.into_iter().filter(applies).collect();
    let line = |label: &str, cell: &mut dyn FnMut(Index) -> String| {
        let cells: String = columns.iter().map(|&index| format!("{:>7}", cell(index))).collect();
        format!("{label:>7}{}\n", cells.trim_end())
    };
    let mut text = line("Band", &mut |index| index.name().into());
    text += &line("Hz", &mut |index| unit(index).into());
    let mut notes: Vec<Reason> = Vec::new();
    for row in rows {
        text += &line(&row.label, &mut |index| match row.values[index as usize] {
            Ok(value) => number(index, value),
            Err(reason) => {
                let known = notes.iter().position(|&note| note == reason);
                notes.extend(known.is_none().then_some(reason));
                format!("[{}]", known.map_or(notes.len(), |at| at + 1))
            }
        });
    }
    let notes: String = (1..).zip(notes).map(|(at, note)| format!("[{at}] {note}\n")).collect();
    if notes.is_empty() { text } else { format!("{text}\n{notes}") }
}
