//! AmbDec's configuration files, versions 1 to 3.

mod syntax;

use std::path::Path;

use periphon_dsp::level;
use periphon_spatial::{
    Component, Convention, Direction, Loudspeaker, Normalisation, Ordering, SpeakerLayout,
    decoder::{Bass, DecodingMatrix, OrderWeights, Published, Weighted},
    harmonics::{self, order_of},
};
use syntax::{Command, Commands, Line};

use super::{Assumption, SpeakerLayoutFile, layout_fault, placement};
use crate::error::Fault;
use crate::{Result, text};

const KEYWORDS: [&str; 18] = [
    "/description",
    "/version",
    "/dec/chan_mask",
    "/dec/hor_order",
    "/dec/ver_order",
    "/dec/freq_bands",
    "/dec/speakers",
    "/dec/coeff_scale",
    "/opt/input_scale",
    "/opt/nfeff_comp",
    "/opt/delay_comp",
    "/opt/level_comp",
    "/opt/xover_freq",
    "/opt/xover_ratio",
    "/speakers/{",
    "/matrix/{",
    "/lfmatrix/{",
    "/hfmatrix/{",
];

pub fn is_recognised(text: &str) -> bool {
    let mut first_words = text.lines().filter_map(|line| line.split_whitespace().next());
    first_words.any(|word| KEYWORDS.iter().any(|keyword| word.eq_ignore_ascii_case(keyword)))
}

pub fn read(text: &str, name: &str, path: &Path) -> Result<SpeakerLayoutFile> {
    let file = Commands::parse(text, path)?;
    let columns = columns(&file)?;
    file.check_known(&KEYWORDS)?;
    let (layout, is_scaled) = layout(&file, name)?;
    let band =
        |keyword, gain_db| band(file.block(keyword)?, &columns, layout.loudspeakers.len(), gain_db);
    let bands = file.required("/dec/freq_bands")?;
    let published = if bands.choice(&[("1", false), ("2", true)])? {
        let ratio = file.optional("/opt/xover_ratio");
        let ratio_db = ratio.map_or(Ok(0.0), |line| line.argument(0, "decibels", text::number))?;
        let crossover_hz =
            file.required("/opt/xover_freq")?.argument(0, "10 to 20000 Hz", |word| {
                text::number(word).filter(|hz| (10.0..=20_000.0).contains(hz))
            })?;
        let bass = Bass { band: band("/lfmatrix/{", -ratio_db / 2.0)?, crossover_hz };
        Published::new(band("/hfmatrix/{", ratio_db / 2.0)?, Some(bass))
    } else {
        Published::new(band("/matrix/{", 0.0)?, None)
    };
    let published = Some(published.map_err(|error| Fault::damaged(error).in_file(path))?);
    let option = |keyword, choices: &[_]| {
        file.optional(keyword).map_or(Ok(false), |line| line.choice(choices))
    };
    let switch = [("on", true), ("off", false)];
    Ok(SpeakerLayoutFile {
        calibration: None,
        assumption: is_scaled.then(|| Assumption {
            text: format!("The distances in {name} are too small to be metres, so they are scaled to 2 m, and give no delay."),
            table: None,
        }),
        layout,
        published,
        delay: option("/opt/delay_comp", &switch)? && !is_scaled,
        level: option("/opt/level_comp", &switch)?,
        near_field: option(
            "/opt/nfeff_comp",
            &[("input", true), ("output", true), ("none", false), ("off", false)],
        )? && !is_scaled,
    })
}

/// What each column of the matrices takes.
fn columns(file: &Commands) -> Result<Vec<Component>> {
    let has_mask = file.required("/version")?.choice(&[("1", false), ("2", false), ("3", true)])?;
    let scale = file.required("/dec/coeff_scale")?;
    let normalisation = scale.choice(&[
        ("n3d", Normalisation::N3d),
        ("sn3d", Normalisation::Sn3d),
        ("fuma", Normalisation::Fuma),
        ("fmset", Normalisation::Fuma),
    ])?;
    let (ordering, channels): (_, Vec<usize>) = if has_mask {
        let mask = file.required("/dec/chan_mask")?.argument(
            0,
            "a hexadecimal mask, such as 1ff",
            |word| u64::from_str_radix(word.trim_start_matches(['0', 'x', 'X']), 16).ok(),
        )?;
        (Ordering::Acn, (0..harmonics::MAX_CHANNELS).filter(|acn| mask >> acn & 1 == 1).collect())
    } else {
        let order = |keyword, highest: usize| {
            let expected = format!("0 to {highest}");
            file.required(keyword)?
                .argument(0, &expected, |word| word.parse().ok().filter(|&order| order <= highest))
        };
        let horizontal = order("/dec/hor_order", 3)?;
        let full = harmonics::channels(order("/dec/ver_order", horizontal)?);
        // Above the vertical order only X and Y, U and V, and P and Q are left.
        let is_used = |channel: &usize| *channel < full || [1, 2, 7, 8, 14, 15].contains(channel);
        (Ordering::Fuma, (0..harmonics::channels(horizontal)).filter(is_used).collect())
    };
    let convention = Convention { ordering, normalisation };
    let components: Option<_> =
        channels.into_iter().map(|channel| convention.component(channel)).collect();
    components.ok_or_else(|| scale.error("is FuMa, which ends at third order", "use n3d or sn3d"))
}

/// The layout, and whether its distances had to be scaled up.
fn layout(file: &Commands, name: &str) -> Result<(SpeakerLayout, bool)> {
    let declared = file.required("/dec/speakers")?;
    let count =
        declared.argument(0, &format!("2 to {}", SpeakerLayout::MAX_LOUDSPEAKERS), |word| {
            word.parse().ok().filter(|count| (2..=SpeakerLayout::MAX_LOUDSPEAKERS).contains(count))
        })?;
    let Command { line: opening, body } = file.block("/speakers/{")?;
    let mut loudspeakers: Vec<Loudspeaker> = Vec::new();
    for line in body.iter().take(count + 1) {
        let mut loudspeaker = loudspeaker(line, loudspeakers.len())?;
        if let Some(earlier) = loudspeakers.iter().position(|each| each.name == loudspeaker.name) {
            let repeats = format!(
                "repeats loudspeaker {} of line {}",
                loudspeaker.name, body[earlier].number
            );
            return Err(line.error(&repeats, "remove one, or give each its own label"));
        }
        // A file may offer alternative feeds for one place, as AmbDec's own stereo decoder does.
        loudspeaker.direction = placement::free_place(loudspeaker.direction, &loudspeakers);
        loudspeakers.push(loudspeaker);
    }
    if body.len() != count {
        let differs =
            format!("has {} loudspeakers, but line {} says {count}", body.len(), declared.number);
        return Err(opening.error(&differs, "make them agree"));
    }
    let farthest = loudspeakers.iter().map(|each| each.distance).fold(0.0, f64::max);
    let is_scaled = farthest < 0.2 && loudspeakers.iter().any(|each| each.distance < 0.1);
    for each in loudspeakers.iter_mut().filter(|_| is_scaled) {
        each.distance = if farthest > 0.0 { 2.0 * each.distance / farthest } else { 2.0 };
    }
    let layout =
        SpeakerLayout { name: name.into(), loudspeakers, imaginary: Vec::new(), subwoofer: None };
    layout.check().map_err(|error| {
        error.loudspeaker().map_or(opening, |index| &body[index]).blame(layout_fault(&error))
    })?;
    Ok((layout, is_scaled))
}

fn loudspeaker(line: &Line, channel: usize) -> Result<Loudspeaker> {
    if line.keyword != "add_spkr" {
        return Err(line.error("does not belong among the loudspeakers", "use add_spkr"));
    }
    let expected = "a label, metres, azimuth, and an elevation from −90 to 90";
    let number = |index| line.argument(index, expected, text::number);
    let (distance, azimuth) = (number(1)?, number(2)?);
    let elevation =
        line.argument(3, expected, |word| text::number(word).filter(|angle| angle.abs() <= 90.0))?;
    let direction = Direction::from_degrees(azimuth, elevation);
    Ok(Loudspeaker { name: line.arguments[0].into(), direction, distance, gain: 1.0, channel })
}

fn band(
    block: &Command,
    columns: &[Component],
    loudspeakers: usize,
    gain_db: f64,
) -> Result<Weighted> {
    let order = columns.iter().map(|column| order_of(column.acn)).max().unwrap_or(0);
    let (mut weights, mut rows) = (None, Vec::new());
    for line in &block.body {
        let has = format!("has {} gains", line.arguments.len());
        match &*line.keyword {
            "add_row" if line.arguments.len() == columns.len() => rows.push(line.numbers()?),
            "add_row" => {
                return Err(
                    line.error(&has, &format!("give {}, one for each channel", columns.len()))
                );
            }
            "order_gain" if weights.is_some() => {
                return Err(line.error("is repeated", "remove one"));
            }
            "order_gain" if line.arguments.len() > order => {
                weights = Some(line.numbers()?[..=order].to_vec())
            }
            "order_gain" => {
                return Err(line.error(&has, &format!("give one for each order from 0 to {order}")));
            }
            _ => return Err(line.error("does not belong in a matrix", "use order_gain or add_row")),
        }
    }
    let weights = weights.ok_or_else(|| block.line.error("has no order_gain line", "add it"))?;
    if rows.len() != loudspeakers {
        let differs = format!("has {} rows for {loudspeakers} loudspeakers", rows.len());
        return Err(block.line.error(&differs, "give one add_row for each"));
    }
    let matrix = DecodingMatrix::from_fn(rows.len(), order, |row, acn| {
        let cell = columns.iter().zip(&rows[row]).find(|(column, _)| column.acn == acn);
        cell.map_or(0.0, |(column, gain)| level::from_db(gain_db) * gain / column.to_sn3d)
    });
    Ok(Weighted { matrix, weights: OrderWeights::Listed(weights) })
}
