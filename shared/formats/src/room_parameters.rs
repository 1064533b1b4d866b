//! Acoustic figures as JSON and CSV, in seconds, decibels and fractions; or differences in JNDs.

use periphon_measurement::acoustics::{Analysis, Comparison, Index, Reason, SpeechLevels};
use serde_json::{Map, Value, json};

/// CSV ends before β, since programs may count its columns.
const COLUMNS: usize = Index::Beta as usize;

/// A value for each of [`Index::ALL`].
type Row = [Result<f64, Reason>; Index::ALL.len()];

/// `{"onset", "bands": [{"hz", "edt", …, "reasons"}], "average", "sti", "warnings"}`. A missing value is `null`, and
/// `reasons` says why under the same key.
pub fn json(analysis: &Analysis, levels: Option<&SpeechLevels>) -> String {
    let bands = analysis.bands.iter().map(|band| object(Some(band.hz), row(|i| band.get(i))));
    let average = object(None, row(|index| analysis.average(index)));
    let bands: Vec<Value> = bands.collect();
    let Analysis { onset, modulation, warnings, .. } = analysis;
    let sti = modulation.map(|it| (it.sti(levels) * 1e5).round() / 1e5);
    format!(
        "{:#}\n",
        json!({ "onset": onset, "bands": bands, "average": average, "sti": sti, "warnings": warnings })
    )
}

/// As [`json`], in JNDs.
pub fn comparison_json(comparison: &Comparison) -> String {
    let bands = comparison.bands.iter().map(|band| object(Some(band.hz), row(|i| band.get(i))));
    let average = object(None, row(|index| comparison.average(index)));
    let bands: Vec<Value> = bands.collect();
    format!("{:#}\n", json!({ "unit": "jnd", "bands": bands, "average": average }))
}

/// A header and a line for each band. A missing value is empty, and the last column says why.
pub fn csv(analysis: &Analysis) -> String {
    table(analysis.bands.iter().map(|band| line(&band.hz.to_string(), row(|i| band.get(i)))))
}

/// As [`csv`], in JNDs, with a last line for the average.
pub fn comparison_csv(comparison: &Comparison) -> String {
    let bands =
        comparison.bands.iter().map(|band| line(&band.hz.to_string(), row(|i| band.get(i))));
    table(bands.chain([line("average", row(|index| comparison.average(index)))]))
}

fn row(value: impl Fn(Index) -> Result<f64, Reason>) -> Row {
    // Five places are far below any JND, and keep the files readable. Adding 0 unsigns a zero.
    Index::ALL.map(|index| value(index).map(|value| (value * 1e5).round() / 1e5 + 0.0))
}

fn key(index: Index) -> String {
    index.name().to_lowercase()
}

fn object(hz: Option<f64>, row: Row) -> Value {
    let (mut object, mut reasons) = (Map::new(), Map::new());
    if let Some(hz) = hz {
        object.insert("hz".into(), if hz.fract() == 0.0 { json!(hz as u64) } else { json!(hz) });
    }
    for (index, value) in Index::ALL.into_iter().zip(row) {
        object.insert(key(index), json!(value.ok()));
        reasons.extend(value.err().map(|reason| (key(index), reason.to_string().into())));
    }
    object.insert("reasons".into(), reasons.into());
    object.into()
}

fn table(lines: impl Iterator<Item = String>) -> String {
    format!(
        "hz,{},reasons\n{}",
        Index::ALL.map(key)[..COLUMNS].join(","),
        lines.collect::<String>()
    )
}

fn line(label: &str, row: Row) -> String {
    let cells = row.map(|value| value.map(|value| value.to_string()).unwrap_or_default());
    let reason = |(index, value): (Index, Result<f64, Reason>)| {
        value.err().map(|reason| format!("{}: {reason}", index.name()))
    };
    let reasons: Vec<String> =
        Index::ALL.into_iter().zip(row).take(COLUMNS).filter_map(reason).collect();
    format!(
        "{label},{},\"{}\"\n",
        cells[..COLUMNS].join(","),
        reasons.join("; ").replace('"', "\"\"")
    )
}
