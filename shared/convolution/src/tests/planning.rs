//! The planner's limits and the scheduler's evenness.

use super::*;
use crate::planner;
use crate::scheduler::{Pass, Schedule, Timing, Work};

#[test]
fn spectra_of_filters_from_256_taps_on_take_at_most_two_and_a_half_times_their_size() {
    let (rng, taps) = (&mut Rng::with_seed(1), vec![1.0; 1 << 20]);
    for _ in 0..200 {
        let length = 2f64.powf(8.0 + 12.0 * rng.f64()) as usize;
        let delay = if length >= 512 && rng.bool() { rng.usize(..100_000) } else { 0 };
        let filter = Filter { input: 0, output: 0, delay, taps: &taps[..length] };
        let sizes = planner::plan(&[filter], rng.usize(1..5000));
        let bins =
            planner::segments(&sizes).map(|part| part.partitions_of(&filter).len() * part.size);
        let floats = 2 * bins.sum::<usize>();
        assert!((2 * length..=5 * length / 2).contains(&floats), "{length} taps in {sizes:?}");
    }
}

#[test]
fn a_long_filter_among_many_short_ones_still_gets_long_partitions() {
    let taps = vec![1.0; 100_001];
    let mut filters = vec![Filter { input: 0, output: 0, delay: 0, taps: &taps[..16] }; 4000];
    filters[0].taps = &taps;
    let sizes = planner::plan(&filters, 64);
    assert!(sizes.iter().any(|&size| size >= 4096), "{sizes:?}");
}

#[test]
fn the_schedule_gives_each_step_once_in_order_and_within_a_burst_of_its_time() {
    let work = [(10, 3e4), (0, 0.0), (140, 7e4)].map(|(steps, cost)| Work { steps, cost });
    for (burst, phase) in [(5e3, 0.0), (5e3, 0.4), (5e3, 0.999), (1e3, 0.4)] {
        let mut schedule = Schedule::new(work, Timing { burst, phase });
        let (mut budget, mut taken) = (2e5, Vec::new());
        for block in 1..=50 {
            let share = f64::from(block) / 50.0;
            while let Some((pass, steps)) = schedule.take(share, &mut budget) {
                taken.extend(steps.map(|step| (pass, step)));
            }
            assert!((-burst..burst + 3e3).contains(&(2e5 - budget - 1e5 * share)));
            assert!(schedule.progress() >= share);
        }
        let forward = (0..10).map(|step| (Pass::Forward, step));
        assert!(taken.into_iter().eq(forward.chain((0..140).map(|step| (Pass::Inverse, step)))));
    }
}

#[test]
fn a_hundred_levels_that_start_together_spread_their_bursts_over_the_period() {
    let work = [Work { steps: 1, cost: 2_500.0 }, Work::default(), Work::default()];
    let mut bursts = [0; 4];
    for _ in 0..100 {
        let schedule = Schedule::new(work, Timing::next(256));
        let quarter = (1..=4).position(|n| schedule.overdue(f64::from(n) / 4.0) > 0.0);
        bursts[quarter.unwrap()] += 1;
    }
    // Other tests draw phases meanwhile, so these need not be successive.
    assert!(bursts.iter().all(|&count| count < 50), "{bursts:?}");
}
