//! Energy histories as CSV: a table of arrivals, and an echogram.

mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use periphon_rooms::energy_response::{
    Arrival, BANDS, Echogram, Energies, MAX_ENERGY, MAX_SECONDS,
};
use periphon_spatial::Direction;

use self::table::Row;
use crate::error::Fault;
use crate::{Error, Result, write_atomically};

const OCTAVES: [&str; BANDS] =
    ["31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000", "16000"];
const ARRIVAL: &[&str] = &["time", "x", "y", "z"];
const SLOT: &[&str] = &["time"];
/// The share of a step by which a time may be out, having been rounded for printing.
const SLACK: f64 = 0.35;

/// Whether the file has a column of a direction, which an echogram has not.
pub fn holds_arrivals(path: &Path) -> Result<bool> {
    let headings = table::headings(path, ARRIVAL[0])?;
    Ok(headings.iter().any(|heading| ARRIVAL[1..].contains(&heading.as_str())))
}

/// Reads `time,x,y,z,31.5,…,16000`: seconds, a vector towards the sound, and linear energies.
pub fn read_arrivals(path: &Path) -> Result<Vec<Arrival>> {
    let mut arrivals = Vec::new();
    table::read(path, &[ARRIVAL, &OCTAVES].concat(), |Row { numbers, .. }| {
        let direction = Direction::from_vector([numbers[1], numbers[2], numbers[3]]);
        let direction = direction.ok_or_else(|| {
            Fault::new("columns x, y and z have no direction", "point them towards the sound")
        })?;
        arrivals.push(Arrival { time: time(numbers)?, direction, energies: energies(numbers)? });
        Ok(())
    })?;
    Ok(arrivals)
}

/// Reads `time,31.5,…,16000`: the energies of the slots that start at equal steps of time.
pub fn read_echogram(path: &Path) -> Result<Echogram> {
    let (mut lines, mut times, mut slots) = (Vec::new(), Vec::new(), Vec::new());
    table::read(path, &[SLOT, &OCTAVES].concat(), |Row { line, numbers }| {
        lines.push(line);
        times.push(time(numbers)?);
        slots.push(energies(numbers)?);
        Ok(())
    })?;
    let [start, .., last] = times[..] else {
        return Err(Error::new(path, "the echogram has no step of time", "give two rows or more"));
    };
    let step = (last - start) / (times.len() - 1) as f64;
    if let Some(row) = first_uneven(&times, step) {
        let cause = format!("column time holds {}, which is out of step", times[row]);
        return Err(
            Fault::new(cause, "make the times rise in equal steps").on_line(path, lines[row])
        );
    }
    Ok(Echogram { start, step, slots })
}

/// Writes what [`read_arrivals`] reads.
pub fn write_arrivals(path: &Path, arrivals: &[Arrival]) -> Result<()> {
    let row =
        |each: &Arrival| line(each.time, each.direction.vector().iter().chain(&each.energies));
    write(path, ARRIVAL, arrivals.iter().map(row))
}

/// Writes what [`read_echogram`] reads.
pub fn write_echogram(path: &Path, echogram: &Echogram) -> Result<()> {
    let row = |(slot, energies): (usize, &Energies)| line(echogram.time(slot), energies.iter());
    write(path, SLOT, echogram.slots.iter().enumerate().map(row))
}

fn write(path: &Path, leading: &[&str], rows: impl Iterator<Item = String>) -> Result<()> {
    let header = [leading, &OCTAVES].concat().join(",") + "\n";
    write_atomically(path, (header + &rows.collect::<String>()).as_bytes())
}

fn line<'a>(time: f64, others: impl Iterator<Item = &'a f64>) -> String {
    others.fold(time.to_string(), |line, number| format!("{line},{number:e}")) + "\n"
}

/// The row at a gap or a repeat, or failing that the first to have drifted from the `mean` step.
fn first_uneven(times: &[f64], mean: f64) -> Option<usize> {
    let step = |row: usize| times[row] - times[row - 1];
    let mut steps: Vec<f64> = (1..times.len()).map(step).collect();
    steps.sort_by(f64::total_cmp);
    let usual = steps[(steps.len() - 1) / 2];
    let jumps = |&row: &usize| step(row) < 1e-9 || (step(row) - usual).abs() > SLACK * usual.abs();
    let drifts = |&row: &usize| (times[row] - times[0] - row as f64 * mean).abs() > SLACK * mean;
    (1..times.len()).find(jumps).or_else(|| (1..times.len()).find(drifts))
}

fn time(numbers: &[f64]) -> Result<f64, Fault> {
    let time = numbers[0];
    (0.0..=MAX_SECONDS).contains(&time).then_some(time).ok_or_else(|| {
        let remedy = format!("give seconds from 0 to {MAX_SECONDS}");
        Fault::new(format!("column time holds {time:?}"), remedy)
    })
}

fn energies(numbers: &[f64]) -> Result<Energies, Fault> {
    let energies: Energies = *numbers.last_chunk().expect("the octaves are asked for last");
    let Some(band) = energies.iter().position(|energy| !(0.0..=MAX_ENERGY).contains(energy)) else {
        return Ok(energies);
    };
    Err(Fault::new(
        format!("column {} holds {:?}", OCTAVES[band], energies[band]),
        format!("give a linear energy from 0 to {MAX_ENERGY:e}, and not decibels"),
    ))
}
