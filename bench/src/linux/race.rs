//! The built Convolver beside its peers, and its memory.

use std::path::Path;

use anyhow::Result;
use fft_convolver::TwoStageFFTConvolver;
use periphon_dsp::Signal;
use periphon_tests::host::{Blocks, Instance};
use periphon_tests::{Scratch, assert_null, convolve, noise, resized};

use super::clock::{self, median};
use super::workload::Workload;
use super::zita::Zita;
use super::{memory, zita};

pub fn run(workloads: &[Workload], rounds: u16) -> Result<()> {
    let scratch = Scratch::default();
    let timer = scratch.path("zita_timer");
    zita::compile(&timer)?;
    println!("CPU seconds per second of audio, over all threads; resident memory in MB.\n");
    println!(
        "| Workload | In × out | Taps | Block | Periphon | zita | Ratio | fft-convolver | Null | \
         Steady | Peak | Budget |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
    let mut product = 1.0;
    for &workload in workloads {
        let Workload { name, inputs, outputs, taps, block, .. } = workload;
        let responses = workload.responses();
        let state = workload.state(&responses);
        let mut instance = workload.instance(&state);
        let null = check(workload, &mut instance, &responses);

        let [ours, zita, rust] = race(workload, &mut instance, &responses, &timer, rounds)?;
        let memory = memory::measure(workload, &scratch.file("matrix.clapstate", &state))?;
        let [steady, peak, budget] =
            [memory.steady, memory.peak, 5 * workload.bytes() + 30_000_000]
                .map(|bytes| bytes as f64 / 1e6);
        println!(
            "| {name} | {inputs} × {outputs} | {taps} | {block} | {ours:.4} | {zita:.4} | {:.2} \
             | {rust:.3} | {null:.0} dB | {steady:.0} | {peak:.0} | {budget:.0} |",
            zita / ours
        );
        product *= zita / ours;
    }
    println!(
        "\nThe geometric mean of the ratios is {:.2}.",
        product.powf((workloads.len() as f64).recip())
    );
    Ok(())
}

/// Speed counts only if the plugin really plays the whole matrix, with no latency.
fn check(workload: Workload, instance: &mut Instance, responses: &[Signal]) -> f64 {
    let input = noise(workload.rate, workload.inputs, 1_000, 0);
    let expected = convolve(&input, responses);
    let output = instance.process(&resized(&input, expected.frames()), Blocks::Of(workload.block));
    instance.reset();
    assert_null(&output, &expected, workload.name)
}

/// The load of Periphon, of zita in the faster of its two modes, and of the crate. They take turns,
/// so that all meet the same disturbances.
fn race(
    workload: Workload,
    instance: &mut Instance,
    responses: &[Signal],
    timer: &Path,
    rounds: u16,
) -> Result<[f64; 3]> {
    let mut scalar = Zita::start(timer, workload, "scalar")?;
    let mut vector = Zita::start(timer, workload, "vector")?;
    let mut rust = Crate::new(workload, responses)?;
    let mut times = Vec::new();
    for _ in 0..=rounds {
        let ours = clock::cpu(|| workload.play_round(instance));
        times.push([ours, scalar.time_round()?, vector.time_round()?, rust.time_round()]);
    }
    // The first round only fills the filters and the caches.
    let [ours, scalar, vector, rust] = std::array::from_fn(|contender| {
        median(times[1..].iter().map(|round| round[contender])) / workload.seconds_in_round()
    });
    Ok([ours, scalar.min(vector), rust])
}

/// The `fft-convolver` crate, which has one filter for each engine.
struct Crate {
    workload: Workload,
    engines: Vec<TwoStageFFTConvolver<f32>>,
}

impl Crate {
    /// It is slow, so it plays this fraction of a round, which still ends on its partitions' edges.
    const SHORTENING: usize = 6;

    fn new(workload: Workload, responses: &[Signal]) -> Result<Self> {
        let engine = |taps: &[f64]| {
            let mut engine = TwoStageFFTConvolver::default();
            engine.init_default(
                workload.block,
                &taps.iter().map(|&tap| tap as f32).collect::<Vec<_>>(),
            )?;
            Ok(engine)
        };
        let engines = responses.iter().flat_map(Signal::iter).map(engine).collect::<Result<_>>()?;
        Ok(Self { workload, engines })
    }

    fn time_round(&mut self) -> f64 {
        let Workload { block, outputs, .. } = self.workload;
        let (source, mut part) = (self.workload.source(), vec![0.0; block]);
        let mut sums = vec![0.0; outputs * block];
        let seconds = clock::cpu(|| {
            for _ in 0..self.workload.blocks_in_round() / Self::SHORTENING {
                sums.fill(0.0);
                for (row, input) in self.engines.chunks_mut(outputs).zip(source.chunks(block)) {
                    for (engine, sum) in row.iter_mut().zip(sums.chunks_mut(block)) {
                        engine.process(input, &mut part).expect("the blocks are of one length");
                        sum.iter_mut().zip(&part).for_each(|(sum, sample)| *sum += sample);
                    }
                }
                std::hint::black_box(&sums);
            }
        });
        seconds * Self::SHORTENING as f64
    }
}
