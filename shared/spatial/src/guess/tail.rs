//! What the reverberation of four channels says about the microphone.
//!
//! In a diffuse field B-format's channels are unrelated, and X, Y and Z are alike in level. The
//! capsules of a tetrahedron all agree, by 2/3 if they are cardioids. In true stereo and in a pair of
//! binaural responses the levels read the same backwards, and only one source's channels agree.

use std::ops::Range;

use periphon_dsp::{Signal, level, statistics::mean};

use super::student;
use crate::direct_sound::{bins_within, correlation};
use crate::{Component, harmonics};

/// Hz. Lower, any microphones agree; higher, a tetrahedron's capsules no longer do.
const BAND: Range<f64> = 250.0..2000.0;
/// In seconds. Each stretch counts alike, so that no strong reflection rules.
const STRETCH: f64 = 0.02;
const STRETCHES: usize = 15;
/// The pairs of channels: within each half, across the halves, and mirrored.
const PAIRS: [[usize; 2]; 6] = [[0, 1], [2, 3], [0, 2], [1, 3], [0, 3], [1, 2]];

/// The levels and the correlations of the first four channels.
pub struct Tail {
    /// Against the first channel.
    db: [f64; 4],
    correlations: [f64; 6],
}

impl Tail {
    /// From the frame at which the direct sound ends. `None` if nothing follows that.
    pub fn measure(signal: &Signal, start: usize) -> Option<Self> {
        let (length, first) = ((STRETCH * signal.rate()) as usize, signal.channel(0));
        let floor = 1e-6 * level::energy(first);
        let mut sums = [[0.0; 4]; 4];
        let starts = (start..signal.frames()).step_by(length.max(1)).take(STRETCHES);
        for frames in
            starts.map(|at| at..signal.frames().min(at + length)).filter(|_| signal.channels() >= 4)
        {
            if level::energy(&first[frames.clone()]) < floor {
                continue;
            }
            let bins = [0, 1, 2, 3]
                .map(|it| bins_within(BAND, &signal.channel(it)[frames.clone()], signal.rate()));
            let energy: f64 = bins.iter().map(|it| correlation(it, it)).sum();
            for (row, a) in sums.iter_mut().zip(&bins) {
                row.iter_mut().zip(&bins).for_each(|(sum, b)| *sum += correlation(a, b) / energy);
            }
        }
        let energies = [0, 1, 2, 3].map(|it| sums[it][it].max(1e-3 * sums[0][0]));
        energies[0].is_normal().then(|| Self {
            db: energies.map(|energy| level::energy_to_db(energy / energies[0])),
            correlations: PAIRS.map(|[a, b]| sums[a][b] / (energies[a] * energies[b]).sqrt()),
        })
    }

    /// Of each channel, against the first.
    pub fn energies(&self) -> [f64; 4] {
        self.db.map(level::energy_from_db)
    }

    /// The log-likelihood of its shape as B-format, over that as unrelated channels. The common level
    /// of X, Y and Z is weighed elsewhere.
    pub fn as_b_format(&self, components: &[Component]) -> f64 {
        let db = |acn| Some(self.db[components.iter().take(4).position(|it| it.acn == acn)?]);
        let [Some(x), Some(y), Some(z)] = harmonics::XYZ.map(db) else { return 0.0 };
        // Floors and ceilings are near, and absorb: less comes from above and below.
        let levels = student(x - y, 2.0) + student(z - (x + y) / 2.0 + 1.0, 2.0);
        let unrelated = student(x - y, 6.0) + student(z - (x + y) / 2.0, 5.0);
        // A dry room, or a microphone with unmatched capsules, leaves its channels related.
        let correlations = either(self.all_near(0.0, 0.15), self.all_near(0.0, 0.35));
        either(levels - unrelated, 0.0) + correlations - self.any_correlations()
    }

    /// The same as the capsules of a tetrahedron.
    pub fn as_a_format(&self) -> f64 {
        let common = mean(&self.correlations);
        let levels: f64 = self.db[1..].iter().map(|&it| student(it, 1.5)).sum();
        let spread: f64 = self.correlations.iter().map(|it| student(it - common, 0.09)).sum();
        // Six departures from their own mean have five degrees of freedom.
        let correlations = student(common - 0.6, 0.13) + spread * 5.0 / 6.0 - 6f64.ln() / 2.0;
        levels - self.any_levels() + correlations - self.any_correlations()
    }

    /// The same as LL, LR, RL and RR.
    pub fn as_two_pairs(&self) -> f64 {
        let ([_, lr, rl, rr], [first, second, across @ ..]) = (self.db, self.correlations);
        let crossing = (lr + rl - rr) / 2.0;
        let levels = student(rr, 1.0)
            + student(lr - rl, 1.5)
            + either(student(crossing, 1.5), student(crossing + 8.0, 8.0));
        let pair = |a: f64, b: f64| {
            student(a - b, 0.12)
                + either(student((a + b) / 2.0, 0.08), student((a + b) / 2.0 - 0.35, 0.3))
        };
        let apart = |others: [f64; 4]| others.iter().map(|&it| student(it, 0.08)).sum::<f64>();
        // Some libraries have LL, RL, LR, RR. And a pair may have been made from one measurement.
        let measured = either(
            pair(first, second) + apart(across),
            pair(across[0], across[1]) + apart([first, second, across[2], across[3]]),
        );
        let derived = pair(first, second)
            + pair(across[0], across[1])
            + student(across[2] - 0.5, 0.35)
            + student(across[3] - 0.6, 0.35);
        levels - self.any_levels() + either(measured, derived) - self.any_correlations()
    }

    fn any_levels(&self) -> f64 {
        self.db[1..].iter().map(|&it| student(it, 5.0)).sum()
    }

    fn any_correlations(&self) -> f64 {
        either(self.all_near(0.0, 0.15), self.all_near(0.2, 0.4))
    }

    fn all_near(&self, centre: f64, spread: f64) -> f64 {
        self.correlations.iter().map(|it| student(it - centre, spread)).sum()
    }
}

/// The log-density of an even mixture.
fn either(a: f64, b: f64) -> f64 {
    a.max(b) + (0.5 + 0.5 * (-(a - b).abs()).exp()).ln()
}
