//! The built Convolver in real time, one block each period.

use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{array, thread};

use periphon_dsp::statistics::mean;
use periphon_tests::host::{Blocks, Instance, Setup};
use periphon_tests::{noise, null_db};

use super::clock::{self, median, percentile};
use super::workload::{RATE, Workload};

const BLOCKS: [usize; 4] = [32, 64, 256, 441];

/// The engine reads no clock, so after a reset each block has the same work as before. A block that
/// is slow in most passes is the plugin's doing, and one that is slow only once is the machine's.
const PASSES: usize = 3;

/// The seconds by the clock that `work` takes each time, once a period for `seconds`.
fn pace(period: f64, seconds: f64, mut work: impl FnMut()) -> Vec<f64> {
    let start = Instant::now();
    let block = |index: usize| {
        let due = start + Duration::from_secs_f64(index as f64 * period);
        thread::sleep(due.saturating_duration_since(Instant::now()));
        clock::wall(&mut work)
    };
    clock::in_real_time(|| (0..(seconds / period) as usize).map(block).collect())
}

/// Fills the filters afresh, and then times each block.
fn play(workload: Workload, instance: &mut Instance, seconds: f64) -> Vec<f64> {
    let source = workload.source();
    instance.reset();
    workload.play_round(instance);
    pace(workload.period(), seconds, || workload.play_block(instance, &source))
}

/// Times the same sum over a megabyte in each period, so that any spike is the machine's.
fn play_control(period: f64, seconds: f64) -> Vec<f64> {
    let numbers = vec![1u32; 1 << 18];
    pace(period, seconds, || _ = black_box(black_box(&numbers).iter().sum::<u32>()))
}

/// Prints how the 99.9th-percentile block compares with what it is allowed.
pub fn spikes(workloads: &[Workload], seconds: f64) {
    println!("The mean block in µs, and the 99.9th percentile as a share of what it is allowed:");
    println!(
        "with each block's median over {PASSES} passes, and in brackets over all single blocks.\n"
    );
    println!("| Workload | {} |", BLOCKS.map(|block| block.to_string()).join(" | "));
    println!("|---|{}", "--:|".repeat(BLOCKS.len()));
    for &workload in workloads {
        let state = workload.state(&workload.responses());
        let cells = BLOCKS.map(|block| {
            let workload = Workload { block, ..workload };
            let mut instance = workload.instance(&state);
            cell(workload.period(), || play(workload, &mut instance, seconds))
        });
        println!("| {} | {} |", workload.name, cells.join(" | "));
    }
    let periods = BLOCKS.map(|block| block as f64 / RATE);
    let cells = periods.map(|period| cell(period, || play_control(period, seconds)));
    println!("| Control | {} |", cells.join(" | "));
}

fn cell(period: f64, mut pass: impl FnMut() -> Vec<f64>) -> String {
    let passes: [Vec<f64>; PASSES] = array::from_fn(|_| pass());
    let typical = |block: usize| median(passes.iter().map(|times| times[block]));
    let typical: Vec<f64> = (0..passes[0].len()).map(typical).collect();
    let share = |times: &[f64]| {
        100.0 * percentile(times.iter().copied(), 0.999) / (3.0 * mean(times)).max(0.1 * period)
    };
    let all = passes.concat();
    format!("{:.0} µs, {:.0}% ({:.0}%)", 1e6 * mean(&all), share(&typical), share(&all))
}

/// Plays a matrix that is too heavy for one core, live and offline.
pub fn heavy(heavy: Workload, seconds: f64) {
    let Workload { inputs, outputs, taps, block, rate, .. } = heavy;
    println!("{inputs} × {outputs} filters of {taps} taps at {rate} Hz, in blocks of {block}.\n");
    let mut instance = heavy.instance(&heavy.state(&heavy.responses()));
    let (mut times, mut own) = (Vec::new(), 0.0);
    let all =
        clock::cpu(|| own = clock::thread_cpu(|| times = play(heavy, &mut instance, seconds)));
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
