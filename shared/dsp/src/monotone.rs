//! Interpolation that is smooth and never overshoots.

/// A cubic through `N` equally spaced values, whose slope at each is the harmonic mean of those to
/// either side. Beyond its ends it goes on falling, but not rising.
#[derive(Debug, Clone)]
pub struct MonotoneCubic<const N: usize> {
    values: [f64; N],
    slopes: [f64; N],
}

impl<const N: usize> MonotoneCubic<N> {
    /// Through two or more `values`, at 0, 1, 2 and so on.
    pub fn new(values: [f64; N]) -> Self {
        let rise = |from: usize| values[from.min(N - 2) + 1] - values[from.min(N - 2)];
        let slope = |index: usize| match (rise(index.saturating_sub(1)), rise(index)) {
            (before, after) if before * after > 0.0 => 2.0 * before * after / (before + after),
            _ => 0.0,
        };
        Self { values, slopes: std::array::from_fn(slope) }
    }

    /// The value at any place.
    pub fn at(&self, place: f64) -> f64 {
        let inside = place.clamp(0.0, (N - 1) as f64);
        let below = (inside as usize).min(N - 2);
        let (t, rise) = (inside - below as f64, self.values[below + 1] - self.values[below]);
        let (first, last) = (self.slopes[below], self.slopes[below + 1]);
        let bend = (1.0 - t) * (first - rise) - t * (last - rise);
        let beyond = ((place - inside) * self.slopes[inside as usize]).min(0.0);
        self.values[below] + t * (rise + (1.0 - t) * bend) + beyond
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_stays_a_line_and_a_step_does_not_overshoot() {
        let line = MonotoneCubic::new([3.0, 1.0, -1.0]);
        assert_eq!([-1.0, 0.25, 1.5, 3.0].map(|place| line.at(place)), [3.0, 2.5, 0.0, -3.0]);
        // Between two level ends it is 3t² − 2t³.
        let step = MonotoneCubic::new([0.0, 0.0, 1.0, 1.0]);
        assert_eq!([0.5, 1.25, 2.5].map(|place| step.at(place)), [0.0, 0.15625, 1.0]);
    }
}
