//! Brings any source to one form: a row of filters for each seat, in ambiX, at the project's rate.

use std::sync::Arc;

use periphon_dsp::{FilterMatrix, Signal, resample::Resampler};
use periphon_recipe::{Port, Result, Setup, refuse};
use periphon_responses::{Filter, ImpulseResponse, Patch, Upmixed, simulated::Simulated};
use periphon_rooms::shaping::{Pressures, Shaping};
use periphon_spatial::harmonics;

use super::{Convolver, Routing, Source};

const FACTORY_ORDER: usize = 3;

/// The most taps in one design: a gibibyte as `f32`, and twice that in the engine.
const MOST_TAPS: f64 = (1 << 28) as f64;

/// The responses of all seats.
pub(super) struct Seats {
    /// An input for each seat, and an output for each channel of the responses.
    pub matrix: FilterMatrix,
    pub names: Vec<String>,
    /// The order of the outputs, unless they are plain channels.
    pub order: Option<usize>,
    /// The length of the responses, which the matrix does not know if they end in zeros.
    pub frames: usize,
    /// What a `.conf` calls the outputs.
    pub output_names: Vec<String>,
    pub upmixed: Vec<Arc<Upmixed>>,
}

impl Seats {
    pub fn new(rate: f64, names: Vec<String>, outputs: usize, order: Option<usize>) -> Self {
        let matrix = FilterMatrix::new(rate, names.len(), outputs);
        Self { matrix, names, order, frames: 0, output_names: Vec::new(), upmixed: Vec::new() }
    }

    fn add(&mut self, seat: usize, output: usize, taps: &[f64]) {
        if seat < self.matrix.inputs() && output < self.matrix.outputs() {
            self.matrix.add(seat, output, 0, taps);
            self.frames = self.frames.max(taps.len());
        }
    }

    /// Shapes each seat, and returns what that does to the first.
    pub fn shape(&mut self, shaping: &Shaping, warnings: &mut Vec<String>) -> Pressures {
        let rate = self.matrix.rate();
        let pressure = |matrix: &FilterMatrix| {
            let first = matrix.iter().next().map(|(seat, output, _)| matrix.response(seat, output));
            Signal::mono(rate, first.unwrap_or_default())
        };
        let before = pressure(&self.matrix);
        if shaping.is_neutral() {
            return Pressures { before, after: None };
        }
        let mut shaped = FilterMatrix::new(rate, self.matrix.inputs(), self.matrix.outputs());
        let mut doubts = Vec::new();
        for (seat, name) in self.names.iter().enumerate() {
            shaped.add_row(seat, 0, &shaping.apply(name, self.matrix.row(seat), &mut doubts));
        }
        warnings.extend(doubts.into_iter().next());
        (self.frames, self.matrix) = (shaped.frames().max(1), shaped);
        Pressures { before, after: Some(pressure(&self.matrix)) }
    }

    /// The outputs, when they are not B-format.
    pub fn plain_output(&self) -> Port {
        let mut port = Port::plain(self.matrix.outputs());
        for (channel, name) in port.channels.iter_mut().zip(&self.output_names) {
            if !name.is_empty() {
                channel.clone_from(name);
            }
        }
        port
    }
}

/// Gathers as much of the source as the channels of `setup` can play.
pub(super) fn seats(
    settings: &Convolver,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<Seats> {
    match &settings.source {
        Source::Patch(patch) => from_patch(patch, setup, warnings),
        Source::Simulated(room) => {
            from_room(room, settings.playable_order(room.order, setup, warnings), setup)
        }
        Source::Responses(responses) if !responses.is_empty() => {
            from_responses(responses, settings, setup, warnings)
        }
        Source::Factory | Source::Responses(_) => {
            let order = settings.playable_order(FACTORY_ORDER, setup, warnings);
            let hall = periphon_rooms::factory::hall(setup.rate, order);
            let names = vec!["Factory hall".into()];
            let mut seats = Seats::new(setup.rate, names, hall.channels(), Some(order));
            hall.iter().enumerate().for_each(|(acn, taps)| seats.add(0, acn, taps));
            Ok(seats)
        }
    }
}

fn from_room(room: &Simulated, order: usize, setup: Setup) -> Result<Seats> {
    let mut seats =
        Seats::new(setup.rate, room.source_names(), harmonics::channels(order), Some(order));
    for (seat, response) in room.responses(setup.rate, order)?.iter().enumerate() {
        response.iter().enumerate().for_each(|(acn, taps)| seats.add(seat, acn, taps));
    }
    Ok(seats)
}

fn from_responses(
    responses: &[ImpulseResponse],
    settings: &Convolver,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> Result<Seats> {
    let responses = settings.routing.playable(responses, warnings);
    let first = &responses[0];
    let upmix = if settings.routing.is_matrix() {
        1
    } else {
        settings.playable_order(settings.upmix, setup, &mut Vec::new())
    };
    let width = |each: &ImpulseResponse| {
        if each.can_upmix(upmix) { harmonics::channels(upmix) } else { each.audio.channels() }
    };
    let taps = |each: &ImpulseResponse| width(each) as f64 * each.frames_at(setup.rate);
    check_size(&first.name, responses.iter().map(taps).sum(), setup)?;

    if settings.routing == Routing::Separate && ImpulseResponse::can_join(responses) {
        warnings.push(
            "The responses are mono, so all inputs are summed to one channel. To play one on each side, join them, or give --inputs -1.".into(),
        );
    }

    let per_file = seats_in_file(first, settings.routing)?;
    let mut names: Vec<String> = match settings.routing.is_matrix() {
        true => (1..=per_file).map(|input| format!("Input {input}")).collect(),
        false => responses.iter().map(|each| each.name.clone()).collect(),
    };
    if settings.routing != Routing::Glide {
        names.truncate(setup.fit("Playing every input", names.len(), warnings));
    }

    let components =
        responses.iter().map(ImpulseResponse::components).collect::<Result<Vec<_>>>()?;
    let mut raise = |(place, each): (usize, &ImpulseResponse)| {
        let raised = each.can_upmix(upmix).then(|| each.upmixed(upmix, setup.rate, place))?;
        raised
            .inspect_err(|_| {
                warnings.push(format!("{} holds no directions, so it is not upmixed.", each.name))
            })
            .ok()
    };
    let upmixed = Vec::from_iter(responses.iter().enumerate().map(&mut raise));
    let added = upmixed.iter().flatten().map(|_| harmonics::channels(upmix) - 1);
    let last = components.iter().flatten().map(|each| each.acn).chain(added).max().unwrap_or(0);
    let is_scene = responses.iter().any(|each| each.convention.is_some());
    let order = (is_scene && settings.routing != Routing::Diagonal)
        .then(|| settings.playable_order(harmonics::order_of(last), setup, warnings));
    if let Some(plain) = responses.iter().find(|each| is_scene && each.convention.is_none()) {
        warnings.push(format!(
            "{} is plain among B-format responses, so it plays as ambiX.",
            plain.name
        ));
    }
    let outputs = match (order, settings.routing, last + 1) {
        (Some(order), ..) => harmonics::channels(order),
        // True stereo comes out on two.
        (None, Routing::Pair | Routing::Mono, 4) => 4,
        (None, _, channels) => setup.fit("Playing every output", channels, warnings),
    };

    let mut seats = Seats::new(setup.rate, names, outputs, order);
    for (index, response) in responses.iter().enumerate() {
        if let Some(raised) = &upmixed[index] {
            raised.signal().iter().enumerate().for_each(|(acn, taps)| seats.add(index, acn, taps));
            seats.upmixed.push(raised.clone());
        } else if settings.routing == Routing::Diagonal {
            let plain = ImpulseResponse { convention: None, ..response.clone() };
            plain
                .prepare(setup.rate, 1)?
                .for_each(|it| seats.add(it.channel, it.channel, &it.taps));
        } else {
            for Filter { part, channel, taps } in response.prepare(setup.rate, per_file)? {
                seats.add(index + part, channel, &taps);
            }
        }
    }
    Ok(seats)
}

/// How many seats one file holds.
fn seats_in_file(response: &ImpulseResponse, routing: Routing) -> Result<usize> {
    let frames = response.audio.frames();
    match routing {
        Routing::Diagonal => Ok(response.audio.channels()),
        Routing::Packed(inputs) if !(1..=Setup::MAX_CHANNELS).contains(&inputs) => {
            refuse!("A packed matrix has 1 to {} inputs, not {inputs}.", Setup::MAX_CHANNELS)
        }
        Routing::Packed(inputs) if !frames.is_multiple_of(inputs) => refuse!(
            "{} is {frames} samples long, which does not split into {inputs} equal inputs; \
             check the number of inputs.",
            response.name
        ),
        Routing::Packed(inputs) => Ok(inputs),
        Routing::Separate | Routing::Pair | Routing::Mono | Routing::Glide | Routing::Scene => {
            Ok(1)
        }
    }
}

fn from_patch(patch: &Patch, setup: Setup, warnings: &mut Vec<String>) -> Result<Seats> {
    let matrix = &patch.matrix;
    let rate = if patch.has_rate { matrix.rate() } else { setup.rate };
    let name = |input: usize| match patch.input_names.get(input) {
        Some(name) if !name.is_empty() => name.clone(),
        _ => format!("Input {}", input + 1),
    };
    let names =
        (0..setup.fit("Playing every input", matrix.inputs(), warnings)).map(name).collect();
    let outputs = setup.fit("Playing every output", matrix.outputs(), warnings);
    let mut seats = Seats::new(setup.rate, names, outputs, None);
    seats.output_names.clone_from(&patch.output_names);

    let resampler = Resampler::new(rate, setup.rate);
    let mut taps_so_far = 0.0;
    for cell in matrix.cells() {
        taps_so_far += cell.taps.len() as f64 * setup.rate / rate;
        check_size(&patch.name, taps_so_far.max(cell.delay as f64 * setup.rate / rate), setup)?;
        let taps = [vec![0.0; cell.delay], cell.taps].concat();
        seats.add(cell.input, cell.output, &resampler.response(&taps));
    }
    Ok(seats)
}

fn check_size(name: &str, taps: f64, setup: Setup) -> Result<()> {
    if taps > MOST_TAPS {
        refuse!(
            "{name} comes to {:.0} million taps at {} Hz, and the limit is {:.0} million; use \
             shorter responses or fewer channels.",
            taps / 1e6,
            setup.rate,
            MOST_TAPS / 1e6
        );
    }
    Ok(())
}
