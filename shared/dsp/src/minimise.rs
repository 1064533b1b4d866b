//! The least of a smooth function of many variables, by L-BFGS (Nocedal 1980).

use std::collections::VecDeque;

use crate::level::dot;

/// How many earlier steps shape the next.
const MEMORY: usize = 12;
/// A step must gain this share of what its slope promises (Armijo), and is halved at most so often.
const SUFFICIENT: f64 = 1e-4;
const HALVINGS: i32 = 30;

/// Takes up to so many `steps` downhill from `point`. `cost` gives the value and the gradient.
pub fn minimise(
    mut point: Vec<f64>,
    steps: usize,
    cost: impl Fn(&[f64]) -> (f64, Vec<f64>),
) -> Vec<f64> {
    let (mut value, mut gradient) = cost(&point);
    // Each move, and the change in the gradient over it.
    let mut history: VecDeque<[Vec<f64>; 2]> = VecDeque::new();
    for _ in 0..steps {
        let uphill = newton_step(&gradient, &history);
        let slope = dot(&gradient, &uphill);
        let attempt = |halvings: i32| {
            let length = 0.5_f64.powi(halvings);
            let next = added(&point, -length, &uphill);
            let (found, gradient) = cost(&next);
            (found < value - SUFFICIENT * length * slope).then_some((next, found, gradient))
        };
        let Some((next, found, steeper)) = (0..HALVINGS).find_map(attempt) else { break };
        let pair = [added(&next, -1.0, &point), added(&steeper, -1.0, &gradient)];
        if dot(&pair[0], &pair[1]) > 0.0 {
            history.truncate(MEMORY - 1);
            history.push_front(pair);
        }
        (point, value, gradient) = (next, found, steeper);
    }
    point
}

/// The gradient times the inverse Hessian that the `history` implies, newest first.
fn newton_step(gradient: &[f64], history: &VecDeque<[Vec<f64>; 2]>) -> Vec<f64> {
    let (mut step, mut shares) = (gradient.to_vec(), Vec::new());
    for [moved, change] in history {
        let share = *shares.push_mut(dot(moved, &step) / dot(moved, change));
        step = added(&step, -share, change);
    }
    let scale =
        history.front().map_or(1.0, |[moved, change]| dot(moved, change) / dot(change, change));
    step.iter_mut().for_each(|it| *it *= scale);
    for ([moved, change], share) in history.iter().zip(shares).rev() {
        step = added(&step, share - dot(change, &step) / dot(moved, change), moved);
    }
    step
}

fn added(a: &[f64], times: f64, b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + times * b).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_finds_the_floor_of_rosenbrocks_valley() {
        let found = super::minimise(vec![-1.2, 1.0], 1000, |point| {
            let (x, wall) = (point[0], point[1] - point[0] * point[0]);
            (
                (1.0 - x).powi(2) + 100.0 * wall * wall,
                vec![2.0 * (x - 1.0) - 400.0 * x * wall, 200.0 * wall],
            )
        });
        assert!(found.iter().all(|it| (it - 1.0).abs() < 1e-6), "{found:?}");
    }
}
