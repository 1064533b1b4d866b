//! What the editor shows of the responses, as they were before the trim and the fade.

use std::sync::Arc;

use periphon_dsp::{FilterMatrix, Signal, decay, level};
use periphon_responses::{Loudness, Upmixed};
use periphon_rooms::shaping::Pressures;
use periphon_spatial::{Convention, Direction, direct_sound};

use super::{Shape, gather::Seats};

/// Points along the time axis of a trace.
const POINTS: usize = 1024;

/// How long after the direct sound the close view of a response ends, in seconds.
const EARLY_SECONDS: f64 = 0.12;

/// Channels of each seat that get a trace.
const TRACES: usize = 4;

/// The responses in pictures and figures.
#[derive(Debug, Clone)]
pub struct Report {
    /// The length of the longest response, which every trace and decay spans.
    pub seconds: f64,
    /// The order that plays, unless the channels are plain.
    pub order: Option<usize>,
    /// Each response, or each input of a matrix.
    pub seats: Vec<Seat>,
    /// The number of channels of each seat.
    pub channels: usize,
    /// The filters that are not empty.
    pub cells: Vec<Cell>,
    /// Where the direct sound of each row of filters comes from, before rotation: the two
    /// loudspeakers of a pair, or else the seats. It is empty for plain channels.
    pub sources: Vec<Direction>,
    /// What normalising has found and done.
    pub loudness: Loudness,
    /// What shaping has done to the first response.
    pub pressures: Arc<Pressures>,
    /// The responses that were upmixed. Holding them spares the next design the work.
    pub upmixed: Vec<Arc<Upmixed>>,
}

/// One response.
#[derive(Debug, Clone)]
pub struct Seat {
    /// The name of its file or input.
    pub name: String,
    /// Its first channels that are not empty.
    pub traces: Vec<Trace>,
    /// The length of the start of the response that [`Trace::early_peaks`] spans.
    pub early_seconds: f64,
    /// The Schroeder decay of the first trace, in dB.
    pub decay: Vec<f32>,
    /// When the direct sound begins and when it has passed, in seconds.
    pub direct: Option<std::ops::Range<f64>>,
    /// Where the direct sound comes from.
    pub direction: Option<Direction>,
}

/// The outline of one channel.
#[derive(Debug, Clone)]
pub struct Trace {
    /// The name of the channel.
    pub name: String,
    /// The largest magnitude in each of equal stretches of time.
    pub peaks: Vec<f32>,
    /// The same for the direct sound and the first reflections alone.
    pub early_peaks: Vec<f32>,
}

/// One filter of the matrix.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    /// Its seat.
    pub input: usize,
    /// Its channel.
    pub output: usize,
    /// Its gain for white noise.
    pub level_db: f64,
    /// Its length.
    pub seconds: f64,
}

impl Report {
    pub(super) fn new(seats: &Seats, pressures: Pressures) -> Self {
        let matrix = &seats.matrix;
        let cells = matrix.iter().map(|(input, output, filter)| Cell {
            input,
            output,
            level_db: level::energy_to_db(
                filter.taps.iter().map(|&tap| f64::from(tap * tap)).sum(),
            ),
            seconds: filter.end() as f64 / matrix.rate(),
        });
        Self {
            seconds: seats.frames as f64 / matrix.rate(),
            order: seats.order,
            seats: (0..matrix.inputs()).map(|seat| Seat::new(seats, seat)).collect(),
            channels: matrix.outputs(),
            cells: cells.collect(),
            sources: Vec::new(),
            loudness: Loudness::default(),
            pressures: pressures.into(),
            upmixed: seats.upmixed.clone(),
        }
    }
}

impl Seat {
    fn new(seats: &Seats, seat: usize) -> Self {
        let matrix = &seats.matrix;
        let shown: Vec<usize> = match seats.order {
            Some(_) => (0..matrix.outputs()).take(TRACES).collect(),
            None => sounding_outputs(matrix, seat).take(TRACES).collect(),
        };
        let channels = shown.iter().map(|&output| matrix.response(seat, output)).collect();
        let mut signal = Signal::new(matrix.rate(), channels);
        signal.resize(seats.frames);

        let found = match seats.order {
            Some(_) => direct_sound::find(&signal),
            None => direct_sound::find(&signal.clone().with_channels(1)),
        };
        let direct_end = found.as_ref().map_or(0, |found| found.end);
        let early = seats.frames.min(direct_end + (EARLY_SECONDS * matrix.rate()) as usize);

        let points = POINTS.min(seats.frames);
        let edge = |point: usize| point * seats.frames / points;
        let trace = |(&output, taps): (&usize, &[f64])| Trace {
            name: match seats.order {
                Some(_) => Convention::AMBIX.channel_name(output),
                None => (output + 1).to_string(),
            },
            peaks: peaks(taps),
            early_peaks: peaks(&taps[..early]),
        };
        let decay = signal.iter().next().map(decay::schroeder).map_or_else(Vec::new, |energy| {
            let db = |at| level::energy_to_db(energy[edge(at)] / energy[0]).max(-200.0) as f32;
            (0..points).map(db).collect()
        });

        let traces = shown.iter().zip(signal.iter()).map(trace).collect();
        let seconds = |frame: usize| frame as f64 / matrix.rate();
        Self {
            name: seats.names[seat].clone(),
            traces,
            early_seconds: seconds(early),
            decay,
            direct: found.as_ref().map(|found| seconds(found.onset)..seconds(found.end)),
            direction: found.and_then(|found| found.direction),
        }
    }

    /// The amplitude that `shape` leaves of this response at a time in seconds.
    pub fn gain(&self, shape: &Shape, time: f64) -> f64 {
        let is_direct = self.direct.as_ref().is_some_and(|direct| time < direct.end);
        if shape.silence_direct && is_direct { 0.0 } else { shape.gain(time) }
    }

    /// What `shape` makes of [`decay`](Self::decay), which spans `seconds`. It is worked out from
    /// the curve alone, so that a picture can follow a drag without waiting for a design.
    pub fn shaped_decay(&self, shape: &Shape, seconds: f64) -> Vec<f32> {
        let step = seconds / self.decay.len() as f64;
        let (mut later, mut remaining) = (0.0, 0.0);
        let mut shaped = self.decay.clone();
        for (point, db) in shaped.iter_mut().enumerate().rev() {
            let energy = level::energy_from_db(f64::from(*db));
            remaining += (energy - later) * self.gain(shape, (point as f64 + 0.5) * step).powi(2);
            later = energy;
            *db = level::energy_to_db(remaining).max(-200.0) as f32;
        }
        shaped
    }
}

fn peaks(taps: &[f64]) -> Vec<f32> {
    level::peaks(taps, POINTS).map(|peak| peak as f32).collect()
}

fn sounding_outputs(matrix: &FilterMatrix, seat: usize) -> impl Iterator<Item = usize> {
    matrix.iter().filter(move |&(input, ..)| input == seat).map(|(_, output, _)| output)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trimmed_decay_stays_level_until_the_trim_and_is_unchanged_after_it() {
        // 60 dB in a second, of which the trim takes the first 30.
        let decay: Vec<f32> = (0..100).map(|point| -0.6 * point as f32).collect();
        let (name, traces) = (String::new(), Vec::new());
        let seat = Seat { name, traces, early_seconds: 0.0, decay, direct: None, direction: None };
        let shaped = seat.shaped_decay(&Shape { trim: 0.5, ..Shape::default() }, 1.0);
        for (shaped, whole) in shaped.iter().zip(&seat.decay) {
            assert!((shaped - whole.min(-30.0)).abs() < 1e-3);
        }
    }
}
