//! Real spherical harmonics in ambiX: ACN order, SN3D, no Condon-Shortley sign
//! (Nachbar, Zotter, Deleflie and Sontacchi 2011).

use std::ops::Range;

use crate::Direction;

/// The highest order that fits a track of 64 channels.
pub const MAX_ORDER: usize = 7;
/// The channels of a full set of [`MAX_ORDER`].
pub const MAX_CHANNELS: usize = channels(MAX_ORDER);

/// Where ambiX keeps X, Y and Z.
pub const XYZ: [usize; 3] = [3, 1, 2];

/// The number of channels in a full set up to `order`.
pub const fn channels(order: usize) -> usize {
    (order + 1) * (order + 1)
}

/// The order to which a channel belongs.
pub const fn order_of(acn: usize) -> usize {
    acn.isqrt()
}

/// The channels that belong to one order.
pub const fn of_order(order: usize) -> Range<usize> {
    order * order..channels(order)
}

/// Whether an ambiX channel changes its sign when x, y or z does.
pub fn is_odd_in(acn: usize) -> [bool; 3] {
    let n = order_of(acn);
    let centre = n * n + n;
    let (m, is_sine) = (acn.abs_diff(centre), acn < centre);
    [(m % 2 == 1) != is_sine, is_sine, (n + m) % 2 == 1]
}

/// The order of a full set with exactly this many channels, up to [`MAX_ORDER`].
pub fn order_for(channels: usize) -> Option<usize> {
    (0..=MAX_ORDER).find(|&order| self::channels(order) == channels)
}

/// The Legendre polynomials P₀(x), P₁(x), …, by Bonnet's recursion.
pub(crate) fn legendre(x: f64) -> impl Iterator<Item = f64> {
    let (mut below, mut present) = (0.0, 1.0);
    (0..).map(f64::from).map(move |n| {
        (below, present) = (present, ((2.0 * n + 1.0) * x * present - n * below) / (n + 1.0));
        below
    })
}

/// The gains that encode a plane wave from `direction`, up to `order`.
pub fn evaluate(direction: Direction, order: usize) -> Vec<f64> {
    let mut gains = vec![0.0; channels(order)];
    evaluate_into(direction, &mut gains);
    gains
}

/// Fills `gains`, of any length, with the first harmonics, without allocating. Those above
/// [`MAX_ORDER`] are zero.
pub fn evaluate_into(direction: Direction, gains: &mut [f64]) {
    let [x, y, z] = direction.vector();
    let top = order_of(gains.len().saturating_sub(1)).min(MAX_ORDER);
    gains.fill(0.0);
    // (x + iy)^m carries both the azimuth and the Legendre function's cos^m(elevation).
    let (mut cosine, mut sine) = (1.0, 0.0);
    let mut sectoral = 1.0;
    for m in 0..=top {
        let (mut below, mut legendre) = (0.0, sectoral);
        for n in m..=top {
            let centre = n * n + n;
            let scaled = SN3D_SQUARED[centre + m].sqrt() * legendre;
            for (acn, azimuthal) in [(centre - m, sine), (centre + m, cosine)] {
                if let Some(gain) = gains.get_mut(acn) {
                    *gain = scaled * azimuthal;
                }
            }
            let above = (2 * n + 1) as f64 * z * legendre - (n + m) as f64 * below;
            (below, legendre) = (legendre, above / (n + 1 - m) as f64);
        }
        (cosine, sine) = (cosine * x - sine * y, sine * x + cosine * y);
        sectoral *= (2 * m + 1) as f64;
    }
}

/// (2 − δₘ)(n − m)! / (n + m)!, at the ACN of order n and degree m ≥ 0.
const SN3D_SQUARED: [f64; MAX_CHANNELS] = {
    let mut table = [1.0; MAX_CHANNELS];
    let mut n = 1;
    while n <= MAX_ORDER {
        let (mut m, mut value) = (1, 2.0);
        while m <= n {
            value /= ((n + m) * (n + 1 - m)) as f64;
            table[n * n + n + m] = value;
            m += 1;
        }
        n += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sphere;

    #[test]
    fn the_first_two_orders_match_their_closed_forms() {
        let direction = Direction::from_degrees(25.0, -40.0);
        let ([x, y, z], root3) = (direction.vector(), 3f64.sqrt());
        let second = [
            root3 * x * y,
            root3 * y * z,
            1.5 * z * z - 0.5,
            root3 * x * z,
            root3 / 2.0 * (x * x - y * y),
        ];
        let expected = [1.0, y, z, x].into_iter().chain(second);
        assert!(evaluate(direction, 2).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-14));
    }

    #[test]
    fn harmonics_are_orthogonal_with_a_mean_square_of_one_over_2n_plus_1() {
        let all: Vec<_> = sphere::grid(4000).into_iter().map(|d| evaluate(d, MAX_ORDER)).collect();
        for a in 0..MAX_CHANNELS {
            for b in 0..=a {
                let mean = all.iter().map(|gains| gains[a] * gains[b]).sum::<f64>() / 4000.0;
                let expected = f64::from(a == b) / (2 * order_of(a) + 1) as f64;
                assert!((mean - expected).abs() < 1e-4, "ACN {a} and {b}: {mean}");
            }
        }
    }

    #[test]
    fn a_partial_set_is_the_start_of_a_full_one() {
        let (direction, mut gains) = (Direction::from_degrees(100.0, 10.0), [9.0; 6]);
        evaluate_into(direction, &mut gains);
        assert_eq!(gains, evaluate(direction, 2)[..6]);
    }
}
