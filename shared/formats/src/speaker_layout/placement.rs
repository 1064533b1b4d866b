//! Places for loudspeakers that a file's matrix feeds, but that it does not place, or not apart.
//! They only serve for pictures and for other methods: the matrix plays as it is.

use std::iter::once;

use periphon_dsp::level::dot;
use periphon_spatial::{Direction, Loudspeaker, harmonics};

/// In degrees.
const STEP: f64 = 2.0;

/// Where a row of ambiX gains is most sensitive, to the nearest degree. A row that hears all
/// directions alike, as that of a subwoofer does, is put at the front.
pub fn aim_of(row: &[f64]) -> Direction {
    let gain = |[azimuth, elevation]: [i32; 2]| {
        let mut wave = [0.0; harmonics::MAX_CHANNELS];
        harmonics::evaluate_into(direction([azimuth, elevation]), &mut wave[..row.len()]);
        dot(row, &wave) * row[0].signum()
    };
    let margin = 1e-9 * dot(row, row).sqrt();
    let best_around = |centre: [i32; 2], reach: [i32; 2], step: usize| {
        let around =
            |axis: usize| (centre[axis] - reach[axis]..=centre[axis] + reach[axis]).step_by(step);
        let candidates =
            around(0).flat_map(|azimuth| around(1).map(move |elevation| [azimuth, elevation]));
        let better = |best: ([i32; 2], f64), angles| match gain(angles) {
            found if found > best.1 + margin => (angles, found),
            _ => best,
        };
        candidates.fold((centre, gain(centre)), better).0
    };
    let height = i32::from(hears_height(row));
    direction(best_around(best_around([0, 0], [180, 90 * height], 10), [10, 10 * height], 1))
}

/// Whether the harmonics that tell up from down, those of odd n + m, have a part in `row`.
fn hears_height(row: &[f64]) -> bool {
    let odd = row.iter().enumerate().filter(|(acn, _)| (acn + harmonics::order_of(*acn)) % 2 == 1);
    odd.map(|(_, gain)| gain * gain).sum::<f64>() > 1e-3 * dot(row, row)
}

fn direction([azimuth, elevation]: [i32; 2]) -> Direction {
    Direction::from_degrees(azimuth.into(), elevation.into())
}

/// `wanted`, or a place beside it if one of `others` is there already.
pub fn free_place(wanted: Direction, others: &[Loudspeaker]) -> Direction {
    // Near a pole, azimuth alone would not get away.
    let (azimuth, elevation) = (wanted.azimuth(), wanted.elevation().clamp(-60.0, 60.0));
    let beside =
        (1..180).map(|steps| Direction::from_degrees(azimuth + STEP * f64::from(steps), elevation));
    let is_free = |place: &Direction| {
        others.iter().all(|other| other.direction.angle_to(*place) > STEP / 3.0)
    };
    once(wanted).chain(beside).find(is_free).unwrap_or(wanted)
}
