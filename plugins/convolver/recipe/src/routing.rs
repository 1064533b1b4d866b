//! How the inputs reach the responses.

use periphon_dsp::{FilterMatrix, level};
use periphon_recipe::{Port, Setup};
use periphon_responses::ImpulseResponse;
use periphon_rooms::shared_hall;
use periphon_spatial::{Convention, Direction, HarmonicRotation, Rotation};
use serde::{Deserialize, Serialize};

use super::{Convolver, Report, Source, gather::Seats};

/// How the inputs reach the responses. A `.conf` has a routing of its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Routing {
    /// Input 1 plays through response 1, input 2 through response 2, and so on.
    Separate,
    /// Two inputs share one response. B-format is turned to either side, to make a virtual pair of
    /// loudspeakers. Of plain channels, one serves both sides, two are left and right, and four
    /// are true stereo: LL, LR, RL, RR. A simulated room with two sources plays from those.
    Pair,
    /// Input 1 plays as a [`Pair`](Self::Pair) would play it from both sides, or through B-format as it is.
    Mono,
    /// Input 1 is panned between neighbouring responses by the Position parameter.
    Glide,
    /// The input is an ambiX scene, for each of whose sources the first response is turned.
    Scene,
    /// One file holds a matrix: a channel for each output, and this many inputs one after another.
    Packed(usize),
    /// Each channel of one file filters the input of the same number.
    Diagonal,
}

impl Routing {
    /// The routing of a packed file with this many inputs, where −1 stands for a diagonal matrix.
    pub fn packed(inputs: i32) -> Self {
        usize::try_from(inputs).map_or(Self::Diagonal, Self::Packed)
    }

    /// Whether one file is read as a whole matrix.
    pub fn is_matrix(self) -> bool {
        matches!(self, Self::Packed(_) | Self::Diagonal)
    }

    /// Those of `responses` that this routing has a use for.
    pub(super) fn playable<'a>(
        self,
        responses: &'a [ImpulseResponse],
        warnings: &mut Vec<String>,
    ) -> &'a [ImpulseResponse] {
        let most =
            if matches!(self, Self::Separate | Self::Glide) { Setup::MAX_CHANNELS } else { 1 };
        if let Some(unused) = responses.get(most) {
            let name = &unused.name;
            warnings.push(format!("This routing has no use for {name} or any response after it."));
        }
        &responses[..most.min(responses.len())]
    }
}

/// The filters as the engine plays them, and what the player needs to know of them.
pub(super) struct Routed {
    pub matrix: FilterMatrix,
    /// The length of the filters, with any zeros that they end in.
    pub frames: usize,
    pub input: Port,
    pub output: Port,
    /// Where the direct sound of each row comes from. It is empty for plain channels.
    pub directions: Vec<Direction>,
    /// For a glide, how alike each row is to the next, from 0 to 1.
    pub correlation: Option<Vec<f64>>,
}

impl Routed {
    /// Plays a single output on the left and the right.
    pub fn fill_both_sides(&mut self) {
        if self.output.width() == 1 {
            let mut both = FilterMatrix::new(self.matrix.rate(), self.matrix.inputs(), 2);
            for (row, _, filter) in self.matrix.iter() {
                (0..2).for_each(|side| both.add_filter(row, side, filter, 1.0));
            }
            (self.matrix, self.output) = (both, Port::stereo());
        }
    }
}

pub(super) fn route(
    settings: &Convolver,
    seats: Seats,
    report: &Report,
    output: Port,
    warnings: &mut Vec<String>,
) -> Routed {
    let directions = report.seats.iter().filter(|_| seats.order.is_some());
    let mut routed = Routed {
        input: Port::plain(seats.matrix.inputs()),
        output,
        matrix: seats.matrix,
        frames: seats.frames,
        directions: directions.map(|seat| seat.direction.unwrap_or(Direction::FRONT)).collect(),
        correlation: None,
    };
    match (settings.routing, seats.order) {
        _ if matches!(settings.source, Source::Patch(_)) => {}
        (Routing::Separate | Routing::Packed(_) | Routing::Diagonal, _) => {}
        (Routing::Mono, None) if routed.matrix.outputs() == 4 => {
            let both = stereo_matrix(&routed.matrix).expect("four channels are true stereo");
            routed.matrix = FilterMatrix::new(both.rate(), 1, 2);
            both.iter()
                .for_each(|(_, side, filter)| routed.matrix.add_filter(0, side, filter, 1.0));
            routed.output = Port::stereo();
        }
        (Routing::Mono, None) if routed.matrix.outputs() == 1 => routed.fill_both_sides(),
        (Routing::Mono, _) => {}
        (Routing::Scene, Some(order)) => {
            routed.input = Port::scene(Convention::AMBIX, order);
            let mut response = routed.matrix.row(0);
            response.resize(routed.frames);
            routed.matrix = shared_hall::matrix(&response, routed.directions[0]);
            routed.directions = vec![Direction::FRONT];
        }
        (Routing::Scene, None) => warnings.push(format!(
            "Only input 1 plays: a scene needs a B-format response, and {} is plain.",
            seats.names[0]
        )),
        (Routing::Glide, _) => {
            routed.input = Port::plain(1);
            routed.correlation = Some(likeness_of_neighbours(&routed.matrix));
        }
        (Routing::Pair, _) if routed.matrix.inputs() == 2 => routed.input = Port::stereo(),
        (Routing::Pair, Some(order)) => {
            let half = settings.width.clamp(0.0, 360.0) / 2.0;
            let turns = [half, -half].map(|yaw| Rotation::from_degrees(yaw, 0.0, 0.0));
            routed.input = Port::stereo();
            routed.matrix = turned_copies(&routed.matrix, order, &turns);
            routed.directions = turns.map(|turn| turn.apply(routed.directions[0])).into();
        }
        (Routing::Pair, None) => match stereo_matrix(&routed.matrix) {
            Some(matrix) => {
                (routed.input, routed.output) = (Port::stereo(), Port::stereo());
                routed.matrix = matrix;
            }
            None => warnings.push(format!(
                "Only input 1 plays: a stereo pair needs B-format, or 1, 2 or 4 plain channels, \
                 and {} has {}.",
                seats.names[0],
                routed.matrix.outputs()
            )),
        },
    }
    routed
}

/// A row for each of `turns`, holding the one B-format response of `matrix`, turned.
fn turned_copies(matrix: &FilterMatrix, order: usize, turns: &[Rotation]) -> FilterMatrix {
    let mut turned = FilterMatrix::new(matrix.rate(), turns.len(), matrix.outputs());
    let mut rotation = HarmonicRotation::new(order);
    for (row, &turn) in turns.iter().enumerate() {
        rotation.set(turn);
        for (_, from, filter) in matrix.iter() {
            for to in 0..matrix.outputs() {
                let gain = rotation.gain(to, from);
                if gain.abs() > 1e-12 {
                    turned.add_filter(row, to, filter, gain);
                }
            }
        }
    }
    turned
}

/// The one plain response of `matrix` as a stereo effect, if it has the channels for that.
fn stereo_matrix(matrix: &FilterMatrix) -> Option<FilterMatrix> {
    // The channel that serves LL, LR, RL and RR.
    let channels = match matrix.outputs() {
        1 => [Some(0), None, None, Some(0)],
        2 => [Some(0), None, None, Some(1)],
        4 => [Some(0), Some(1), Some(2), Some(3)],
        _ => return None,
    };
    let mut stereo = FilterMatrix::new(matrix.rate(), 2, 2);
    for (cell, channel) in channels.into_iter().enumerate() {
        if let Some(channel) = channel {
            stereo.add(cell / 2, cell % 2, 0, &matrix.response(0, channel));
        }
    }
    Some(stereo)
}

/// The correlation of each row's first channel with the next row's.
fn likeness_of_neighbours(matrix: &FilterMatrix) -> Vec<f64> {
    let correlation = |row: usize| {
        let (this, next) = (matrix.response(row - 1, 0), matrix.response(row, 0));
        let scale = (level::energy(&this) * level::energy(&next)).sqrt();
        if scale > 0.0 { (level::dot(&this, &next) / scale).clamp(0.0, 1.0) } else { 1.0 }
    };
    (1..matrix.inputs()).map(correlation).collect()
}
