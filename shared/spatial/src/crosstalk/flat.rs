//! The inverse that is flat at the ears and leaks the least that a limit on its gain allows.

use periphon_dsp::fft::Complex;
use periphon_dsp::{statistics, window};

use super::spectra::{Bin, Spectra, adjugate, determinant, quotient, shortened};

/// The level to which a narrow notch may first sink so as to keep its separation.
const DEEPEST: f64 = 0.1;
/// The level to which the notch's neighbours may rise to make up for it.
const HIGHEST: f64 = 1.33;
/// Rounds of making up for notches.
const ROUNDS: usize = 40;

/// The filters for a `plant` of unit level, none of which has more gain than `limit`.
pub(super) fn invert(plant: &Spectra, limit: f64) -> Spectra {
    let levels = [0, 1].map(|ear| levels(plant, ear, limit));
    let bins = plant.bins.iter().enumerate();
    let bins = bins.map(|(bin, h)| [0, 1].map(|ear| feeds(h, ear, levels[ear][bin], limit)));
    Spectra { rate: plant.rate, bins: bins.collect() }
}

/// The loudspeakers' feeds that bring `level` to `ear`, and the least to the other one.
///
/// If the left loudspeaker brings x to the ear, the right must bring `level` − x. The limit keeps
/// each within a disc, and the leak grows with the distance of x from the exact inverse's. So the
/// best x is the nearest point of the lens in which the discs overlap.
fn feeds(h: &Bin, ear: usize, level: f64, limit: f64) -> [Complex; 2] {
    let (left, right) = (h[0][ear], h[1][ear]);
    let exact = adjugate(h)[ear].map(|feed| quotient(level * feed, determinant(h)));
    if exact.iter().all(|feed| feed.norm_sqr() <= limit * limit) {
        return exact;
    }
    let x = nearest_in_lens(left * exact[0], limit * left.norm(), level, limit * right.norm());
    [quotient(x, left), quotient(level - x, right)].map(|feed| shortened(feed, limit))
}

/// The nearest to `point` within `first` of 0 and within `second` of `centre`.
fn nearest_in_lens(point: Complex, first: f64, centre: f64, second: f64) -> Complex {
    let in_first = shortened(point, first);
    if (in_first - centre).norm_sqr() <= second * second {
        return in_first;
    }
    let in_second = centre + shortened(point - centre, second);
    if in_second.norm_sqr() <= first * first {
        return in_second;
    }
    let along = (first * first - second * second + centre * centre) / (2.0 * centre).max(1e-30);
    Complex::new(along, (first * first - along * along).max(0.0).sqrt().copysign(point.im))
}

/// The level that each bin is to have at `ear`.
///
/// It is 1 wherever the exact inverse keeps the limit. Filling a pinna's notch would cost all the
/// separation there, so a notch is left and its neighbours make up its third octave. Where they
/// cannot, the level is raised at the cost of separation.
fn levels(plant: &Spectra, ear: usize, limit: f64) -> Vec<f64> {
    let reach = |(bin, h): (usize, &Bin)| {
        let effort = adjugate(h)[ear].iter().map(Complex::norm_sqr).fold(1e-60, f64::max);
        Reach {
            cancelled: limit * (determinant(h).norm_sqr() / effort).sqrt(),
            greatest: limit * (h[0][ear].norm() + h[1][ear].norm()),
            // The bass is weak over octaves and not in notches.
            depth: DEEPEST.powf(window::rise((plant.hz(bin) / 500.0).log2() / 2.0)),
        }
    };
    let reaches: Vec<Reach> = plant.bins.iter().enumerate().map(reach).collect();
    let levels = |lifts: &[f64]| {
        reaches.iter().zip(lifts).map(|(reach, &lift)| reach.level(lift)).collect::<Vec<_>>()
    };
    let mut lifts = vec![1.0; reaches.len()];
    for _ in 0..ROUNDS {
        let powers: Vec<f64> = levels(&lifts).iter().map(|level| level * level).collect();
        let smooth = smoothed(&smoothed(&powers));
        for ((lift, power), reach) in lifts.iter_mut().zip(smooth).zip(&reaches) {
            *lift = (*lift / power.max(0.25).sqrt()).clamp(0.9, reach.depth.recip());
        }
    }
    levels(&lifts)
}

/// The levels that one bin can bring to an ear within the limit.
struct Reach {
    /// With nothing at the other ear.
    cancelled: f64,
    /// With no regard for the other ear.
    greatest: f64,
    /// The share of its lift below which the level may not sink.
    depth: f64,
}

impl Reach {
    fn level(&self, lift: f64) -> f64 {
        self.cancelled.min(lift).min(HIGHEST).max(lift * self.depth).min(self.greatest)
    }
}

/// The running mean over a fifth of an octave.
fn smoothed(bins: &[f64]) -> Vec<f64> {
    statistics::running_mean(bins, |bin| bin - bin / 14..bin + bin / 14 + 1)
}
