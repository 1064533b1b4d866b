//! Layouts as the JSON of the IEM plugins.

use std::path::Path;

use periphon_spatial::decoder::DecodingMatrix;
use periphon_spatial::{Direction, SpeakerLayout, harmonics};
use serde_json::{Value, json};

use super::{Calibration, layout_fault};
use crate::{Error, Result, write_atomically};

/// Writes `layout`, and the decoder that has a row of `matrix` for each of its loudspeakers.
pub fn write(path: &Path, layout: &SpeakerLayout, matrix: Option<&DecodingMatrix>) -> Result<()> {
    write_with(path, layout, matrix, None)
}

/// The same as [`write()`], with the layout's calibration if it has one.
pub fn write_with(
    path: &Path,
    layout: &SpeakerLayout,
    matrix: Option<&DecodingMatrix>,
    calibration: Option<&Calibration>,
) -> Result<()> {
    layout.check().map_err(|error| layout_fault(&error).in_file(path))?;
    let mut document = json!({
        "Name": layout.name,
        "Description": "Written by Periphon",
        "LoudspeakerLayout": layout_entry(layout),
    });
    if let Some(matrix) = matrix {
        if matrix.rows() != layout.loudspeakers.len() {
            return Err(Error::new(path, "the matrix does not fit the layout", "design it again"));
        }
        document["Decoder"] = decoder(layout, matrix);
    }
    if let Some(channel) = layout.subwoofer {
        // The plugins look in the decoder, and pass over what they do not know in the layout.
        let owner = if matrix.is_some() { "Decoder" } else { "LoudspeakerLayout" };
        document[owner]["SubwooferChannel"] = json!(channel + 1);
    }
    match calibration {
        Some(calibration) => calibration.write_into(path, document),
        None => write_atomically(path, format!("{document:#}\n").as_bytes()),
    }
}

fn layout_entry(layout: &SpeakerLayout) -> Value {
    let real = layout.loudspeakers.iter().map(|each| {
        let mut entry = entry(each.direction, each.distance, each.gain, each.channel, false);
        if !each.name.is_empty() {
            entry["Name"] = json!(each.name);
        }
        entry
    });
    let last_used =
        layout.loudspeakers.iter().map(|each| each.channel).chain(layout.subwoofer).max();
    let imaginary = (layout.imaginary.iter().zip(last_used.unwrap_or(0) + 1..))
        .map(|(each, channel)| entry(each.direction, 1.0, each.gain, channel, true));
    json!({"Name": layout.name, "Loudspeakers": real.chain(imaginary).collect::<Value>()})
}

fn entry(direction: Direction, radius: f64, gain: f64, channel: usize, imaginary: bool) -> Value {
    // So that 30° is not written as 29.999999999999996.
    let tidy = |degrees: f64| (degrees * 1e10).round() / 1e10 + 0.0;
    json!({
        "Azimuth": tidy(direction.azimuth()),
        "Elevation": tidy(direction.elevation()),
        "Radius": radius,
        "IsImaginary": imaginary,
        "Channel": channel + 1,
        "Gain": gain,
    })
}

/// The plugins play the matrix alone, so it takes in the loudspeakers' gains.
fn decoder(layout: &SpeakerLayout, matrix: &DecodingMatrix) -> Value {
    let rows = layout.loudspeakers.iter().enumerate().map(|(row, each)| {
        (0..harmonics::channels(matrix.order()))
            .map(|acn| each.gain * matrix.gain(row, acn))
            .collect::<Value>()
    });
    json!({
        "Name": layout.name,
        "Description": "Written by Periphon",
        "ExpectedInputNormalization": "sn3d",
        "Weights": "none",
        "WeightsAlreadyApplied": false,
        "Matrix": rows.collect::<Value>(),
        "Routing": layout.loudspeakers.iter().map(|each| each.channel + 1).collect::<Value>(),
    })
}
