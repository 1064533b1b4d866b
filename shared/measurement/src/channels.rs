//! Work on the channels of a take, shared among threads.

use std::{panic, thread};

use periphon_dsp::{Signal, level};

/// Each thread needs memory for several copies of a channel.
const MOST_THREADS: usize = 4;

/// Maps the channels on several threads, each of which has its own `workspace`.
pub fn each_channel<W, T: Send>(
    signal: &Signal,
    workspace: impl Fn() -> W + Sync,
    map: impl Fn(&mut W, usize, &[f64]) -> T + Sync,
) -> Vec<T> {
    let threads = thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS);
    let share = signal.channels().div_ceil(threads).max(1);
    let run = |first: usize| {
        let mut work = workspace();
        let channels = signal.iter().enumerate().skip(first).take(share);
        channels.map(|(index, samples)| map(&mut work, index, samples)).collect::<Vec<T>>()
    };
    thread::scope(|scope| {
        let firsts = (share..signal.channels()).step_by(share);
        let others: Vec<_> = firsts.map(|first| scope.spawn(move || run(first))).collect();
        let mut results = run(0);
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    })
}

/// The channel with the most energy, or `None` if all are silent.
pub fn loudest(signal: &Signal) -> Option<usize> {
    let energies = each_channel(signal, || (), |(), _, samples| level::energy(samples));
    energies.iter().any(|energy| *energy > 0.0).then(|| level::peak_index(&energies))
}
