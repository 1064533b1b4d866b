//! How loud the responses are, and the gain that normalises them.

use periphon_dsp::{FilterMatrix, Signal, bands, level, loudness, to_frames};
use periphon_recipe::{Controls, Port, Setup};
use periphon_responses::Loudness;

use super::{Convolver, GAIN, Report, Routing, Source, gather::Seats, routing};

/// Plain channels are a room if this share of their energy from 1 to 4 kHz comes so many seconds
/// after their peak. Equalisers, loudspeakers and cancellers have ended by then.
const REVERBERANT_SHARE: f64 = 1e-3;
const REVERBERANT_SECONDS: f64 = 0.025;

impl Convolver {
    /// Whether the design in `report` is normalised.
    pub fn is_normalised(&self, report: &Report) -> bool {
        self.shape.normalise || self.loudness.is_some() && report.loudness.heard.is_some()
    }

    /// Switches normalising for the design in `report`, and moves the gain against any blast.
    pub fn set_normalised(&mut self, on: bool, report: &Report, controls: &mut Controls) {
        let is_hall = report.loudness.heard.is_some();
        self.shape.normalise = on && !is_hall;
        if is_hall {
            self.loudness = on.then_some(0.0);
        }
        report.loudness.make_up(on, GAIN, controls);
    }
}

pub(super) fn measure(
    settings: &Convolver,
    seats: &Seats,
    report: &Report,
    setup: Setup,
) -> Loudness {
    let given =
        if settings.shape.normalise { loudness::normalising_gain(&seats.matrix) } else { 1.0 };
    let is_matrix = match settings.source {
        Source::Patch(_) => true,
        Source::Responses(_) => settings.routing.is_matrix(),
        Source::Factory | Source::Simulated(_) => false,
    };
    if is_matrix || seats.order.is_none() && !is_reverberant(&seats.matrix) {
        return Loudness { gain_db: level::to_db(given), heard: None };
    }
    let ratio = at_ears(settings, seats, report, setup);
    Loudness::of_hall(given * given * ratio, level::to_db(given), settings.loudness)
}

/// Against bypass. B-format is decoded to two channels, and plain channels count as ears.
fn at_ears(settings: &Convolver, seats: &Seats, report: &Report, setup: Setup) -> f64 {
    let (rate, order) = (seats.matrix.rate(), seats.order.map(|_| 1));
    let outputs = if order.is_some() { 4 } else { seats.matrix.outputs() };
    let mut part = Seats::new(rate, seats.names.clone(), outputs, order);
    for (seat, output, filter) in seats.matrix.iter().filter(|cell| cell.1 < outputs) {
        part.matrix.add_filter(seat, output, filter, 1.0);
    }
    // Each source of a scene is as loud as one that plays alone.
    let routing = if settings.routing == Routing::Scene { Routing::Mono } else { settings.routing };
    let routed = routing::route(
        &Convolver { routing, ..settings.clone() },
        part,
        report,
        Port::default(),
        &mut Vec::new(),
    );
    let decoder = order.map(|order| settings.decoder(order, setup).matrix);
    let ears = |row: Signal| match &decoder {
        Some(decoder) => decoder.apply(&row),
        None if row.channels() == 1 => row.clone().beside(row),
        None => row,
    };
    let rows = (0..routed.matrix.inputs()).map(|row| ears(routed.matrix.row(row)));
    match routed.input.width() {
        2 => loudness::of_music(&Vec::from_iter(rows)),
        _ => {
            rows.map(|row| loudness::of_music(&[row])).sum::<f64>() / routed.matrix.inputs() as f64
        }
    }
}

fn is_reverberant(matrix: &FilterMatrix) -> bool {
    let (rate, octaves) = (matrix.rate(), bands::octaves(1000.0, 4000.0));
    let energy = |taps: &[f64]| bands::band_energies(taps, rate, &octaves).iter().sum::<f64>();
    let (mut late, mut all) = (0.0, 0.0);
    for (seat, output, _) in matrix.iter().take(4) {
        let taps = matrix.response(seat, output);
        let mut rest = taps[level::peak_index(&taps)..].to_vec();
        let early = rest.len().min(to_frames(REVERBERANT_SECONDS, rate));
        // A sudden cut into the ringing of a bass filter would itself reach the treble.
        rest[..early * 4 / 5].fill(0.0);
        periphon_dsp::window::fade_in(&mut rest[early * 4 / 5..early]);
        late += if early < rest.len() { energy(&rest) } else { 0.0 };
        all += energy(&taps);
    }
    late > REVERBERANT_SHARE * all
}
