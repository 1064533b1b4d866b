//! Parsers for the values of options. Their errors say what to give.

use std::ops::RangeInclusive;

use clap::builder::RangedU64ValueParser;
use periphon_recipe::{Parameter, Setup};
use periphon_responses::simulated::Simulated;
use periphon_rooms::shoebox;
use periphon_spatial::harmonics;

/// A finite number in `range`.
pub fn among(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    let (min, max) = range.into_inner();
    move |text| match text.parse::<f64>() {
        Ok(value) if value.is_finite() && (min..=max).contains(&value) => Ok(value),
        _ if max.is_infinite() => Err(format!("give a number from {min} up")),
        _ => Err(format!("give a number from {min} to {max}")),
    }
}

/// A value of `parameter`.
pub fn within(parameter: Parameter) -> impl Fn(&str) -> Result<f64, String> + Clone {
    among(parameter.min..=parameter.max)
}

/// A whole number in `range`.
pub fn count(range: RangeInclusive<usize>) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(*range.start() as u64..=*range.end() as u64)
}

/// A channel, counted from 1, or a number of channels.
pub fn channel() -> RangedU64ValueParser<usize> {
    count(1..=Setup::MAX_CHANNELS)
}

/// An Ambisonic order.
pub fn order() -> RangedU64ValueParser<usize> {
    count(1..=harmonics::MAX_ORDER)
}

/// Any angle in degrees, which is brought within ±180°.
pub fn angle(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(degrees) if degrees.abs() <= 180.0 => Ok(degrees),
        Ok(degrees) if degrees.is_finite() => Ok((degrees + 180.0).rem_euclid(360.0) - 180.0),
        _ => Err("give an angle in degrees".into()),
    }
}

/// The name of a factory room.
pub fn room(name: &str) -> Result<Box<Simulated>, String> {
    Simulated::factory(name).map(Box::new).map_err(|_| format!("choose from {}", rooms()))
}

/// The help of an option that takes a [`room`], ending in `rest`.
pub fn room_help(rest: &str) -> String {
    format!("A simulated room: {}{rest}", rooms())
}

fn rooms() -> String {
    listed(shoebox::factory().iter().map(|room| room.name))
}

/// Names as they are typed, with commas between them.
pub fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(spelt).collect::<Vec<_>>().join(", ")
}

/// A name as it is typed: `Concert hall` is `concert-hall`.
pub fn spelt(name: &str) -> String {
    name.to_lowercase().replace(' ', "-")
}
