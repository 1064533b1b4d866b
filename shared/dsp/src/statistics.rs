//! Summaries of a series of values.

use std::ops::Range;

/// The arithmetic mean, which is NaN of nothing.
pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The upper median, which is 0 of nothing.
pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by(count / 2, f64::total_cmp).1,
    }
}

/// The rise per step of the least-squares line, which is NaN of fewer than two values.
pub fn slope(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let middle = (count - 1.0) / 2.0;
    let moments = values.iter().enumerate().map(|(step, value)| (step as f64 - middle) * value);
    12.0 * moments.sum::<f64>() / (count * (count * count - 1.0))
}

/// For each index, the mean of the values `around` it, as far as there are any. The cost does not
/// depend on how many those are.
pub fn running_mean(values: &[f64], around: impl Fn(usize) -> Range<usize>) -> Vec<f64> {
    let mut sums = vec![0.0; values.len() + 1];
    for (index, value) in values.iter().enumerate() {
        sums[index + 1] = sums[index] + value;
    }
    let mean = |Range { start, end }: Range<usize>| {
        let end = end.min(values.len());
        (sums[end] - sums[start]) / (end - start) as f64
    };
    (0..values.len()).map(around).map(mean).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_ignores_an_outlier_and_takes_the_upper_of_two() {
        assert_eq!([median([1e9, 1.0, 2.0]), median([2.0, 1.0]), median([])], [2.0, 2.0, 0.0]);
    }

    #[test]
    fn the_slope_of_a_sampled_parabola_is_that_at_its_middle() {
        assert_eq!(slope(&[0.0, 1.0, 4.0, 9.0, 16.0]), 4.0);
        assert!(slope(&[]).is_nan() && slope(&[1.0]).is_nan());
    }

    #[test]
    fn a_running_mean_narrows_at_the_end() {
        assert_eq!(running_mean(&[1.0, 3.0, 7.0], |index| index..index + 2), [2.0, 5.0, 7.0]);
    }
}
