//! The built Convolver in real time, one block each period.

use std::thread;
use std::time::{Duration, Instant};

use periphon_tests::host::{Blocks, Instance, Setup};
use periphon_tests::{noise, null_db};

use super::clock::{self, percentile};
use super::workload::Workload;

/// The seconds by the clock that each block takes, over `seconds` of paced audio.
fn pace(workload: Workload, instance: &mut Instance, seconds: f64) -> Vec<f64> {
    let (source, period) = (workload.source(), workload.period());
    workload.play_round(instance);
    let start = Instant::now();
    let block = |index: usize| {
        let due = start + Duration::from_secs_f64(index as f64 * period);
        thread::sleep(due.saturating_duration_since(Instant::now()));
        clock::wall(|| workload.play_block(instance, &source))
    };
    clock::in_real_time(|| (0..(seconds / period) as usize).map(block).collect())
}

fn mean(times: &[f64]) -> f64 {
    times.iter().sum::<f64>() / times.len() as f64
}

/// Prints how the 99.9th-percentile block compares with what it is allowed.
pub fn spikes(workloads: &[Workload], seconds: f64) {
    println!("Microseconds by the clock: mean / 99.9th percentile / allowed.\n");
    println!("| Workload | 32 | 64 | 256 | 441 |\n|---|--:|--:|--:|--:|");
    for &workload in workloads {
        let state = workload.state(&workload.responses());
        let cells = [32, 64, 256, 441].map(|block| {
            let workload = Workload { block, ..workload };
            let times = pace(workload, &mut workload.instance(&state), seconds);
            let (mean, high) = (mean(&times), percentile(times, 0.999));
            let allowed = (3.0 * mean).max(0.1 * workload.period());
            let verdict = if high > allowed { " (over)" } else { "" };
            format!("{:.0} / {:.0} / {:.0}{verdict}", 1e6 * mean, 1e6 * high, 1e6 * allowed)
        });
        println!("| {} | {} |", workload.name, cells.join(" | "));
    }
}

/// Plays a matrix that is too heavy for one core, live and offline.
pub fn heavy(heavy: Workload, seconds: f64) {
    let Workload { inputs, outputs, taps, block, rate, .. } = heavy;
    println!("{inputs} × {outputs} filters of {taps} taps at {rate} Hz, in blocks of {block}.\n");
    let mut instance = heavy.instance(&heavy.state(&heavy.responses()));
    let (mut times, mut own) = (Vec::new(), 0.0);
    let all =
        clock::cpu(|| own = clock::thread_cpu(|| times = pace(heavy, &mut instance, seconds)));
    let played = seconds + heavy.seconds_in_round();
    let late = times.iter().filter(|&&time| time > heavy.period()).count();
    println!("Live: {:.2} cores, {:.2} of them on the audio thread.", all / played, own / played);
    println!(
        "A block takes {:.0}% of its period on average and {:.0}% at the 99.9th percentile; {late} of {} were late.",
        100.0 * mean(&times) / heavy.period(),
        100.0 * percentile(times.iter().copied(), 0.999) / heavy.period(),
        times.len()
    );

    let input = noise(rate, inputs, 3 * taps / 2, 1);
    instance.reset();
    let live = instance.process(&input, Blocks::Of(block));
    instance.activate(Setup { max_block: block, ..Setup::offline(rate) });
    let null = null_db(&instance.process(&input, Blocks::Of(block)), &live);
    let mut elapsed = 0.0;
    let all = clock::cpu(|| elapsed = clock::wall(|| heavy.play_round(&mut instance)));
    println!(
        "Offline: {:.2} cores busy, and a null of {null:.0} dB against the live result.",
        all / elapsed
    );
}
