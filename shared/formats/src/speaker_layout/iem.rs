//! The JSON of the IEM plugins: a layout, a decoder, or both.

use periphon_spatial::decoder::{DecodingMatrix, OrderWeights, Published, Weighted};
use periphon_spatial::harmonics::{self, order_of};
use periphon_spatial::{Convention, Direction, Imaginary, Loudspeaker, SpeakerLayout};
use serde_json::Value;

use super::json::Entry;
use super::{Calibration, SpeakerLayoutFile, layout_fault, placement};
use crate::error::Fault;

const MOST: usize = SpeakerLayout::MAX_LOUDSPEAKERS;

/// A row of the decoder.
struct Feed {
    channel: usize,
    /// For ambiX, without the weights.
    gains: Vec<f64>,
}

pub fn read(document: &Value, name: &str) -> Result<SpeakerLayoutFile, Fault> {
    let root = Entry::root(document);
    let list = root.optional("LoudspeakerLayout").or_else(|| root.optional("GenericLayout"));
    let decoder = root.optional("Decoder");
    if list.is_none() && decoder.is_none() {
        let cause = "there is no \"LoudspeakerLayout\" and no \"Decoder\"";
        return Err(Fault::new(cause, "choose a file that the IEM plugins can load"));
    }
    let subwoofer =
        [&decoder, &list].into_iter().flatten().find_map(|each| each.optional("SubwooferChannel"));
    // The plugins write −1 for none.
    let subwoofer = subwoofer.filter(|entry| entry.number() != Ok(-1.0));
    let mut layout = SpeakerLayout {
        name: name.into(),
        loudspeakers: Vec::new(),
        imaginary: Vec::new(),
        subwoofer: subwoofer.map(|entry| entry.channel()).transpose()?,
    };
    let entries = list.map_or(Ok(Vec::new()), |list| read_layout(&list, &mut layout))?;
    let published = decoder.map(|decoder| read_decoder(&decoder, &mut layout)).transpose()?;
    layout.check().map_err(|error| {
        match error.loudspeaker().and_then(|index| entries.get(index)) {
            Some(entry) => layout_fault(&error).within(&format!("entry {entry} of the layout")),
            None => layout_fault(&error),
        }
    })?;
    let designed_here = published.is_none();
    let (delay, level, calibration) = (designed_here, designed_here, Calibration::read(&root)?);
    Ok(SpeakerLayoutFile { published, delay, level, calibration, ..SpeakerLayoutFile::of(layout) })
}

/// Adds the layout to `layout`, and returns the number of each real loudspeaker's entry.
fn read_layout(list: &Entry, layout: &mut SpeakerLayout) -> Result<Vec<usize>, Fault> {
    let list = list.optional("Elements").map_or_else(|| list.required("Loudspeakers"), Ok)?;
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
            layout.imaginary.push(Imaginary { direction, gain });
            continue;
        }
        layout.loudspeakers.push(Loudspeaker {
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

/// The decoder with its rows in the order of `layout`, which gains any loudspeaker that it lacked.
fn read_decoder(decoder: &Entry, layout: &mut SpeakerLayout) -> Result<Published, Fault> {
    let choices = [
        ("none", OrderWeights::Basic),
        ("maxrE", OrderWeights::MaxRe),
        ("inPhase", OrderWeights::InPhase),
    ];
    let weights =
        decoder.field_or("Weights", OrderWeights::Basic, |entry| entry.choice(&choices))?;
    let mut feeds = read_feeds(decoder, layout)?;
    let order = order_of(feeds[0].gains.len() - 1);
    if decoder.field_or("WeightsAlreadyApplied", false, Entry::flag)? {
        let applied = weights.for_order(order);
        let cells = feeds.iter_mut().flat_map(|feed| feed.gains.iter_mut().enumerate());
        cells.for_each(|(acn, gain)| *gain /= applied[order_of(acn)]);
    }
    for &Feed { channel, ref gains } in &feeds {
        match layout.loudspeakers.iter_mut().find(|each| each.channel == channel) {
            // The matrix has the last word on whether a loudspeaker sounds.
            Some(muted) if muted.gain == 0.0 && gains.iter().any(|&gain| gain != 0.0) => {
                muted.gain = 1.0
            }
            Some(_) => {}
            None => {
                let direction =
                    placement::free_place(placement::aim_of(gains), &layout.loudspeakers);
                layout.loudspeakers.push(Loudspeaker {
                    name: String::new(),
                    direction,
                    distance: 1.0,
                    gain: 1.0,
                    channel,
                });
            }
        }
    }
    // The matrix already holds the layout's gains, which the layout will apply again.
    let matrix = DecodingMatrix::from_fn(layout.loudspeakers.len(), order, |row, acn| {
        let Loudspeaker { channel, gain, .. } = layout.loudspeakers[row];
        let feed = feeds.iter().find(|feed| feed.channel == channel && gain != 0.0);
        feed.map_or(0.0, |feed| feed.gains[acn] / gain)
    });
    Published::new(Weighted { matrix, weights }, None).map_err(Fault::damaged)
}

/// At least one row, all of one full order.
fn read_feeds(decoder: &Entry, layout: &SpeakerLayout) -> Result<Vec<Feed>, Fault> {
    let conventions = [("n3d", Convention::N3D), ("sn3d", Convention::AMBIX)];
    let convention = decoder.required("ExpectedInputNormalization")?.choice(&conventions)?;
    let rows = decoder.required("Matrix")?.list("row", MOST)?;
    let channels = read_routing(decoder, rows.len(), layout)?;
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
fn read_routing(decoder: &Entry, rows: usize, layout: &SpeakerLayout) -> Result<Vec<usize>, Fault> {
    let Some(routing) = decoder.optional("Routing") else {
        return Ok(match layout.loudspeakers.len() == rows {
            true => layout.loudspeakers.iter().map(|each| each.channel).collect(),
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
