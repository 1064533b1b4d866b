//! Two-channel UHJ, which holds a horizontal scene in stereo, and Super Stereo (Gerzon 1985).
//!
//! Both relate W, X and Y to the sum S and the difference D of left and right. The gains are complex, with j a
//! lead of 90°, and take X and Y at √2 times their level in ambiX.

use std::f64::consts::{PI, SQRT_2};
use std::ops::RangeInclusive;

use periphon_dsp::{FilterMatrix, fft::Complex, to_frames, window};

/// The widths of Super Stereo.
pub const WIDTH_RANGE: RangeInclusive<f64> = 0.0..=0.7;
/// One that suits most recordings.
pub const WIDTH: f64 = 0.46;

/// The phase shifter's delay and window, with which it is true from 20 Hz.
const DELAY_SECONDS: f64 = 2048.0 / 48_000.0;
const KAISER_BETA: f64 = 5.0;

/// The channels of W, X and Y in ambiX, and their scale in the tables.
const CHANNELS: [(usize, f64); 3] = [(0, 1.0), (3, SQRT_2), (1, SQRT_2)];

/// For W, X and Y, the gains to or from S and D.
type Table = [[Complex; 2]; 3];

const fn real(gain: f64) -> Complex {
    Complex::new(gain, 0.0)
}

const fn j(gain: f64) -> Complex {
    Complex::new(0.0, gain)
}

const ENCODING: Table = [
    [real(0.939_692_6), j(-0.342_020_1)],
    [real(0.185_574), j(0.509_860_4)],
    [real(0.0), real(0.655_451_6)],
];
const DECODING: Table = [
    [real(0.981_532), j(0.163_582)],
    [real(0.418_496), j(-0.828_331)],
    [j(0.186_633), real(0.795_968)],
];
const SUPER_STEREO: Table = [
    [real(0.609_863_7), j(0.689_651_1)],
    [real(0.862_477_6), j(-0.762_695_5)],
    [j(0.215_619_4), real(1.682_241_5)],
];

/// The delay of each matrix, in frames.
pub fn latency(rate: f64) -> usize {
    to_frames(DELAY_SECONDS, rate)
}

/// From first-order ambiX to left and right.
pub fn encoder(rate: f64) -> FilterMatrix {
    let mut matrix = FilterMatrix::new(rate, 4, 2);
    for ((acn, scale), [sum, difference]) in CHANNELS.into_iter().zip(ENCODING) {
        for (side, gain) in [sum + difference, sum - difference].into_iter().enumerate() {
            matrix.add(acn, side, 0, &filter(0.5 * scale * gain, rate));
        }
    }
    matrix
}

/// From UHJ to first-order ambiX.
pub fn decoder(rate: f64) -> FilterMatrix {
    to_scene(DECODING, rate)
}

/// From ordinary stereo to first-order ambiX, at a `width` in [`WIDTH_RANGE`].
pub fn super_stereo(rate: f64, width: f64) -> FilterMatrix {
    let width = periphon_dsp::within(WIDTH_RANGE, width);
    to_scene(SUPER_STEREO.map(|[sum, difference]| [sum, width * difference]), rate)
}

fn to_scene(table: Table, rate: f64) -> FilterMatrix {
    let mut matrix = FilterMatrix::new(rate, 2, 4);
    for ((acn, scale), [sum, difference]) in CHANNELS.into_iter().zip(table) {
        for (side, gain) in [sum + difference, sum - difference].into_iter().enumerate() {
            matrix.add(side, acn, 0, &filter(gain / scale, rate));
        }
    }
    matrix
}

/// The same complex `gain` at all frequencies. A Hilbert transformer lags, so j is its negative.
fn filter(gain: Complex, rate: f64) -> Vec<f64> {
    let half = latency(rate) as i64;
    let tap = |n: i64| match n {
        0 => gain.re,
        _ if n % 2 == 0 => 0.0,
        _ => {
            -gain.im * 2.0 / (PI * n as f64)
                * window::kaiser_at(n as f64 / half as f64, KAISER_BETA)
        }
    };
    (-half..=half).map(tap).collect()
}

#[cfg(test)]
mod tests {
    use periphon_dsp::fir;

    use super::*;
    use crate::{Direction, harmonics};

    /// Azimuth, and then the left, the right, and the degrees by which the left leads.
    const PUBLISHED: [[f64; 4]; 4] = [
        [0.0, 0.6302, 0.6302, 35.0],
        [30.0, 0.8274, 0.3790, 31.7],
        [90.0, 0.9489, 0.1711, -98.2],
        [180.0, 0.6302, 0.6302, -115.0],
    ];

    fn through(matrix: &FilterMatrix, inputs: &[Complex], hz: f64) -> Vec<Complex> {
        let gain = |from, to| fir::response_at(&matrix.response(from, to), matrix.rate(), hz);
        let output = |to| (0..).zip(inputs).map(|(from, it)| it * gain(from, to)).sum();
        (0..matrix.outputs()).map(output).collect()
    }

    #[test]
    fn sources_have_the_published_levels_and_phases() {
        for (rate, hz) in [(44_100.0, 20_000.0), (48_000.0, 25.0), (96_000.0, 1000.0)] {
            for [azimuth, left, right, lead] in PUBLISHED {
                let wave = harmonics::evaluate(Direction::from_degrees(azimuth, 0.0), 1);
                let pair = through(&encoder(rate), &Vec::from_iter(wave.into_iter().map(real)), hz);
                assert!(
                    (pair[0].norm() - left).abs() < 0.003 && (pair[1].norm() - right).abs() < 0.003
                );
                assert!(
                    ((pair[0] / pair[1]).arg().to_degrees() - lead).abs() < 0.4,
                    "{azimuth} {hz}"
                );
            }
        }
    }

    /// The azimuth of the intensity.
    fn heard(matrix: &FilterMatrix, pair: [Complex; 2]) -> f64 {
        let scene = through(matrix, &pair, 1000.0);
        (scene[1] / scene[0]).re.atan2((scene[3] / scene[0]).re).to_degrees()
    }

    #[test]
    fn the_published_pairs_decode_to_their_own_directions() {
        for [azimuth, left, right, lead] in PUBLISHED {
            let pair = [Complex::from_polar(left, lead.to_radians()), real(right)];
            let error = (heard(&decoder(48_000.0), pair).abs() - azimuth).abs();
            assert!(error < 5.0, "{azimuth}: {error}");
        }
    }

    #[test]
    fn super_stereo_keeps_the_middle_in_front_and_widens_the_sides() {
        let at = |width, right| heard(&super_stereo(48_000.0, width), [real(1.0), real(right)]);
        assert!(at(WIDTH, 1.0).abs() < 0.1 && at(0.0, 0.0).abs() < 0.1);
        assert!(30.0 < at(WIDTH, 0.0) && at(WIDTH, 0.0) < at(0.7, 0.0));
    }
}
