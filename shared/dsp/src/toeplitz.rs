//! The normal equations of a least-squares filter.

use crate::level;

/// Solves a positive definite Toeplitz system, given its first `row` (Levinson 1947).
pub fn solve(row: &[f64], right: &[f64]) -> Vec<f64> {
    let Some(mut error) = row.first().copied() else { return Vec::new() };
    // The prediction-error filter, last tap first.
    let mut backward = vec![1.0];
    let mut solution = vec![right[0] / error];
    for order in 1..row.len() {
        let reflection = -level::dot(&backward, &row[1..]) / error;
        backward.insert(0, 0.0);
        for low in 0..=order / 2 {
            let (a, b) = (backward[low], backward[order - low]);
            (backward[low], backward[order - low]) = (a + reflection * b, b + reflection * a);
        }
        error *= 1.0 - reflection * reflection;
        let reached: f64 = solution.iter().rev().zip(&row[1..]).map(|(x, r)| x * r).sum();
        let step = (right[order] - reached) / error;
        solution.push(0.0);
        solution.iter_mut().zip(&backward).for_each(|(x, b)| *x += step * b);
    }
    solution
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levinson_solves_a_system_whose_answer_is_known() {
        let solution = solve(&[4.0, 2.0, 1.0], &[3.0, 0.0, 9.0]);
        assert!(solution.iter().zip([1.0, -2.0, 3.0]).all(|(a, b)| (a - b).abs() < 1e-12));
    }
}
