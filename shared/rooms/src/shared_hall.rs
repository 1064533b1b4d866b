//! One hall for a whole scene, which gives each source reflections from its own side.
//!
//! Turning a response by θ mixes each pair of its channels of degree ±m by cos mθ and sin mθ. A source on the horizon
//! has just those factors in the scene's sectoral channels, so a sparse matrix turns the response for every source at
//! once. The tail is alike from all sides. It is fed by W, which keeps its level for a source at any height.

use periphon_dsp::{FilterMatrix, Signal, decay, to_frames, window};
use periphon_spatial::{Direction, Rotation, harmonics};

use crate::render;

/// The early sound gives way to the tail between these seconds after the first sound.
const HANDOVER: [f64; 2] = [0.1, 0.12];

/// From ambiX to ambiX, for a `response` whose `source` is in that direction.
pub fn matrix(response: &Signal, source: Direction) -> FilterMatrix {
    let (rate, channels) = (response.rate(), response.channels());
    let order = harmonics::order_of(channels - 1);
    let ahead = render::rotate(response, Rotation::from_degrees(-source.azimuth(), 0.0, 0.0));
    let [start, end] =
        HANDOVER.map(|it| decay::onset(ahead.channel(0)).unwrap_or(0) + to_frames(it, rate));
    let late_share =
        |frame: usize| window::rise((frame as f64 - start as f64) / (end - start) as f64);
    let early = |acn: usize, gain: f64| {
        Vec::from_iter(
            (0..end)
                .zip(ahead.channel(acn))
                .map(|(frame, tap)| gain * tap * (1.0 - late_share(frame))),
        )
    };

    let (mut matrix, front) =
        (FilterMatrix::new(rate, channels, channels), harmonics::evaluate(Direction::FRONT, order));
    for n in 0..=order {
        let zonal = n * n + n;
        matrix.add(0, zonal, 0, ahead.channel(zonal));
        for m in 1..=n {
            let ([cosine, sine], [from_cosine, from_sine]) =
                ([zonal + m, zonal - m], [m * m + 2 * m, m * m]);
            let gain = front[from_cosine].recip();
            for (own, other, sign) in [(cosine, sine, -1.0), (sine, cosine, 1.0)] {
                matrix.add(from_cosine, own, 0, &early(own, gain));
                matrix.add(from_sine, own, 0, &early(other, sign * gain));
                let tail = ahead.channel(own).iter().enumerate().skip(start);
                matrix.add(
                    0,
                    own,
                    start,
                    &Vec::from_iter(tail.map(|(frame, tap)| tap * late_share(frame))),
                );
            }
        }
    }
    matrix
}

#[cfg(test)]
mod tests {
    use periphon_dsp::level;

    use super::*;

    const RATE: f64 = 8000.0;

    /// Plane waves from all around, of which the first comes from 20° left of `turn`.
    fn hall(turn: f64) -> Signal {
        let (mut hall, mut random) =
            (Signal::silence(RATE, 16, 4000), crate::random::Random::stream(1, 0));
        for frame in (0..4000).step_by(3) {
            let direction = Direction::from_degrees(
                turn + 20.0 + 137.5 * frame as f64,
                60.0 * (frame as f64).sin(),
            );
            let gain =
                if frame == 0 { 4.0 } else { 0.3 * random.sign() * (frame as f64 / -1500.0).exp() };
            hall.iter_mut()
                .zip(harmonics::evaluate(direction, 3))
                .for_each(|(to, it)| to[frame] = gain * it);
        }
        hall
    }

    #[test]
    fn each_source_gets_the_early_sound_from_its_own_side_at_the_same_level() {
        let matrix = matrix(&hall(0.0), Direction::from_degrees(20.0, 0.0));
        for azimuth in [0.0, 47.0, -90.0, 163.0] {
            let source = harmonics::evaluate(Direction::from_degrees(azimuth, 0.0), 3);
            let played =
                matrix.apply(&Signal::new(RATE, source.into_iter().map(|it| vec![it]).collect()));
            let truth = hall(azimuth - 20.0);
            for (played, truth) in played.iter().zip(truth.iter()) {
                assert!(played[..800].iter().zip(truth).all(|(a, b)| (a - b).abs() < 1e-5));
            }
            let [played, truth] =
                [played, truth].map(|it| it.iter().map(level::energy).sum::<f64>());
            assert!(level::energy_to_db(played / truth).abs() < 0.2);
        }
    }
}
