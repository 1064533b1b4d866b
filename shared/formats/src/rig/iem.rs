//! The JSON of the IEM plugins: a layout, a decoder, or both.

use periphon_spatial::decoder::{DecodingMatrix, OrderWeights, Published, Weighted};
use periphon_spatial::harmonics::{self, order_of};
use periphon_spatial::{Convention, Direction, Imaginary, Loudspeaker, Rig};
use serde_json::Value;

use super::json::Entry;
use super::{Calibration, RigFile, placement, rig_fault};
use crate::error::Fault;

const MOST: usize = Rig::MAX_LOUDSPEAKERS;

/// A row of the decoder.
struct Feed {
    channel: usize,
    /// For ambiX, without the weights.
    gains: Vec<f64>,
}

pub fn read(document: &Value, name: &str) -> Result<RigFile, Fault> {
    let root = Entry::root(document);
    let layout = root.optional("LoudspeakerLayout").or_else(|| root.optional("GenericLayout"));
    let decoder = root.optional("Decoder");
    if layout.is_none() && decoder.is_none() {
        let cause = "there is no \"LoudspeakerLayout\" and no \"Decoder\"";
        return Err(Fault::new(cause, "choose a file that the IEM plugins can load"));
    }
    let subwoofer = [&decoder, &layout]
        .into_iter()
        .flatten()
        .find_map(|each| each.optional("SubwooferChannel"));
    // The plugins write −1 for none.
    let subwoofer = subwoofer.filter(|entry| entry.number() != Ok(-1.0));
    let mut rig = Rig {
        name: name.into(),
        loudspeakers: Vec::new(),
        imaginary: Vec::new(),
        subwoofer: subwoofer.map(|entry| entry.channel()).transpose()?,
    };
    let entries = layout.map_or(Ok(Vec::new()), |layout| read_layout(&layout, &mut rig))?;
    let published = decoder.map(|decoder| read_decoder(&decoder, &mut rig)).transpose()?;
    rig.check().map_err(|error| {
        match error.loudspeaker().and_then(|index| entries.get(index)) {
            Some(entry) => rig_fault(&error).within(&format!("entry {entry} of the layout")),
            None => rig_fault(&error),
        }
    })?;
    let designed_here = published.is_none();
    let (delay, level, calibration) = (designed_here, designed_here, Calibration::read(&root)?);
    Ok(RigFile { rig, published, delay, level, near_field: false, calibration })
}

/// Adds the layout to `rig`, and returns the number of each real loudspeaker's entry.
fn read_layout(layout: &Entry, rig: &mut Rig) -> Result<Vec<usize>, Fault> {
    let list = layout.optional("Elements").map_or_else(|| layout.required("Loudspeakers"), Ok)?;
    let mut numbers = Vec::new();
    for (number, entry) in (1..).zip(list.list("entry", 2 * MOST)?) {
        let elevation = entry.required("Elevation")?;
        if elevation.number()?.abs() > 90.0 {
            return Err(elevation.is_not("−90 to 90 degrees"));
        }
        let direction =
            Direction::from_degrees(entry.required("Azimuth")?.number()?, elevation.number()?);
        let gain = entry.field_or("Gain", 1.0, Entry::number)?;
        if entry.field_or("IsImaginary", false, Entry::flag)? {
            rig.imaginary.push(Imaginary { direction, gain });
            continue;
        }
        rig.loudspeakers.push(Loudspeaker {
            name: entry.optional("Name").map(|name| name.text()).unwrap_or_default(),
            direction,
            distance: entry.required("Radius")?.number()?,
            gain,
            channel: entry.required("Channel")?.channel()?,
        });
        numbers.push(number);
    }
    Ok(numbers)
}

/// The decoder with its rows in the order of `rig`, which gains any loudspeaker that it lacked.
fn read_decoder(decoder: &Entry, rig: &mut Rig) -> Result<Published, Fault> {
    let choices = [
        ("none", OrderWeights::Basic),
        ("maxrE", OrderWeights::MaxRe),
        ("inPhase", OrderWeights::InPhase),
    ];
    let weights =
        decoder.field_or("Weights", OrderWeights::Basic, |entry| entry.choice(&choices))?;
    let mut feeds = read_feeds(decoder, rig)?;
    let order = order_of(feeds[0].gains.len() - 1);
    if decoder.field_or("WeightsAlreadyApplied", false, Entry::flag)? {
        let applied = weights.for_order(order);
        let cells = feeds.iter_mut().flat_map(|feed| feed.gains.iter_mut().enumerate());
        cells.for_each(|(acn, gain)| *gain /= applied[order_of(acn)]);
    }
    for &Feed { channel, ref gains } in &feeds {
        match rig.loudspeakers.iter_mut().find(|each| each.channel == channel) {
            // The matrix has the last word on whether a loudspeaker sounds.
            Some(muted) if muted.gain == 0.0 && gains.iter().any(|&gain| gain != 0.0) => {
                muted.gain = 1.0
            }
            Some(_) => {}
            None => {
                let direction = placement::free_place(placement::aim_of(gains), &rig.loudspeakers);
                rig.loudspeakers.push(Loudspeaker {
                    name: String::new(),
                    direction,
                    distance: 1.0,
                    gain: 1.0,
                    channel,
                });
            }
        }
    }
    // The matrix already holds the layout's gains, which the rig will apply again.
    let matrix = DecodingMatrix::from_fn(rig.loudspeakers.len(), order, |row, acn| {
        let Loudspeaker { channel, gain, .. } = rig.loudspeakers[row];
        let feed = feeds.iter().find(|feed| feed.channel == channel && gain != 0.0);
        feed.map_or(0.0, |feed| feed.gains[acn] / gain)
    });
    Published::new(Weighted { matrix, weights }, None).map_err(Fault::damaged)
}

/// At least one row, all of one full order.
fn read_feeds(decoder: &Entry, rig: &Rig) -> Result<Vec<Feed>, Fault> {
    let conventions = [("n3d", Convention::N3D), ("sn3d", Convention::AMBIX)];
    let convention = decoder.required("ExpectedInputNormalization")?.choice(&conventions)?;
    let rows = decoder.required("Matrix")?.list("row", MOST)?;
    let channels = read_routing(decoder, rows.len(), rig)?;
    let cells = rows
        .iter()
        .map(|row| row.list("gain", harmonics::MAX_CHANNELS))
        .collect::<Result<Vec<_>, _>>()?;
    // The odd row out is at fault, even if it is the first.
    let rows_of = |length: usize| cells.iter().filter(|row| row.len() == length).count();
    let orders = 0..=harmonics::MAX_ORDER;
    let columns =
        orders.map(harmonics::channels).max_by_key(|&length| rows_of(length)).unwrap_or(1);
    let components = convention.channels(columns).map_err(Fault::damaged)?;
    let feed = |((row, cells), channel): ((&Entry, &Vec<Entry>), usize)| {
        if cells.len() != columns {
            let remedy = match rows_of(columns) {
                0 => "give 4, 9, 16, 25, 36, 49 or 64".into(),
                _ => format!("give {columns}, as in the other rows"),
            };
            return Err(row.fault(&format!("has {} gains", cells.len()), &remedy));
        }
        let gains = cells
            .iter()
            .zip(&components)
            .map(|(cell, component)| Ok(cell.number()? / component.to_sn3d));
        Ok(Feed { channel, gains: gains.collect::<Result<_, Fault>>()? })
    };
    rows.iter().zip(&cells).zip(channels).map(feed).collect()
}

/// The output of each row.
fn read_routing(decoder: &Entry, rows: usize, rig: &Rig) -> Result<Vec<usize>, Fault> {
    let Some(routing) = decoder.optional("Routing") else {
        return Ok(match rig.loudspeakers.len() == rows {
            true => rig.loudspeakers.iter().map(|each| each.channel).collect(),
            false => (0..rows).collect(),
        });
    };
    let mut channels = Vec::new();
    for entry in routing.list("entry", MOST)? {
        let channel = entry.channel()?;
        if channels.contains(&channel) {
            return Err(
                entry.fault(&format!("repeats output {}", channel + 1), "give each row its own")
            );
        }
        channels.push(channel);
    }
    if channels.len() != rows {
        return Err(routing.fault(
            &format!("has {} entries for {rows} rows", channels.len()),
            "give one for each row",
        ));
    }
    Ok(channels)
}
