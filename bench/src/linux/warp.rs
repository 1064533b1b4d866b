//! Times the warped kernel beside a plain loop, and measures what warping leaves of a canceller.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use periphon_dsp::warp::{self, Design, Timing, WarpedFir, WarpedMatrix};
use periphon_dsp::{Block, FilterMatrix, Processor};
use periphon_spatial::crosstalk::{self, Listener, Options, Placement, Plant, Pose, Side};
use periphon_spatial::hrtf::HrirSet;

const RATE: f64 = 48_000.0;
const TAPS: usize = 128;
const LAMBDA: f32 = 0.766;
const FRAMES: usize = 1 << 14;
const ROUNDS: usize = 9;

pub fn run() -> Result<()> {
    kernel()?;
    canceller()
}

fn kernel() -> Result<()> {
    let mut random = fastrand::Rng::with_seed(0);
    let taps: Vec<_> =
        (0..TAPS).map(|_| [0, 1].map(|_| [0, 1].map(|_| random.f32() - 0.5))).collect();
    let mut cells = FilterMatrix::new(RATE, 2, 2);
    for (input, output) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let cell: Vec<f64> = taps.iter().map(|tap| tap[input][output].into()).collect();
        cells.add(input, output, 0, &cell);
    }
    let matrix = WarpedMatrix::new(cells, LAMBDA.into())?;

    println!(
        "| Block | Plain loop | Periphon | Ratio | Periphon, in silence |\n|--:|--:|--:|--:|--:|"
    );
    for frames in [1, 4, 8, 16, 32, 128, 512] {
        let [mut input, silence, mut found, mut expected] = [(); 4].map(|()| Block::new(2, frames));
        input.iter_mut().for_each(|channel| channel.fill_with(|| random.f32() - 0.5));
        let (mut filter, mut states) = (WarpedFir::new(&matrix, frames), vec![[0.0; 2]; TAPS]);
        let [mut plain, mut ours, mut silent] = [f64::INFINITY; 3];
        // The contenders take turns, so that both meet the same disturbances.
        for _ in 0..ROUNDS {
            plain = plain.min(time(frames, || {
                plain_loop(&taps, &mut states, black_box(&input), &mut expected)
            }));
            ours = ours.min(time(frames, || filter.process(black_box(&input), &mut found)));
        }
        let pairs = found.iter().flatten().zip(expected.iter().flatten());
        let error: f32 = pairs.map(|(a, b)| (a - b).powi(2)).sum();
        ensure!(error < 1e-6, "the kernel is wrong");
        for _ in 0..ROUNDS {
            silent = silent.min(time(frames, || filter.process(&silence, &mut found)));
        }
        println!(
            "| {frames} | {plain:.0} ns | {ours:.0} ns | {:.1} | {silent:.0} ns |",
            plain / ours
        );
        ensure!(frames < 32 || plain >= 3.0 * ours, "the kernel is not three times as fast");
    }
    Ok(())
}

/// Nanoseconds for each frame.
fn time(frames: usize, mut play_block: impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..FRAMES / frames).for_each(|_| play_block());
    1e9 * start.elapsed().as_secs_f64() / FRAMES as f64
}

/// One chain for each input, and both in one loop, so that neither waits for the other.
fn plain_loop(taps: &[[[f32; 2]; 2]], states: &mut [[f32; 2]], input: &Block, output: &mut Block) {
    for frame in 0..input.frames() {
        let (mut x, mut sums) = ([0, 1].map(|side| input.channel(side)[frame]), [0.0; 2]);
        for (tap, state) in taps.iter().zip(&mut *states) {
            sums = [0, 1].map(|to| sums[to] + (tap[0][to] * x[0] + tap[1][to] * x[1]));
            let y = [0, 1].map(|side| state[side] - LAMBDA * x[side]);
            (*state, x) = ([0, 1].map(|side| x[side] + LAMBDA * y[side]), y);
        }
        output.iter_mut().zip(sums).for_each(|(channel, sum)| channel[frame] = sum);
    }
}

fn canceller() -> Result<()> {
    let (placement, kemar) =
        (Placement::new(0.6, 1.7, Side::Front), Listener::HrirSet(HrirSet::kemar()));
    let plant = Plant::modelled(&placement, Pose::default(), &kemar, RATE)?;
    let target = crosstalk::design(&plant, &Options::full_band(), RATE)?.matrix;
    let separation = |filters: &_| crosstalk::evaluate(&plant, filters).least_separation_db();
    println!("\nThe plain canceller separates by {:.1} dB.\n", separation(&target));
    println!("| Taps | λ | Latency | Separation | Mean separation | Fit | Tone error |");
    println!("|--:|--:|--:|--:|--:|--:|--:|");
    let (method, timing) = (warp::Method::LeastSquares, Timing::BestDelay);
    for taps in [128, 256, 512, 1024] {
        for lambda in
            [0.0, warp::bark_lambda(RATE), warp::best_lambda(&target, taps, method, timing)?]
        {
            let start = Instant::now();
            let fitted = Design { lambda, taps, method, timing }.fit(&target)?;
            let milliseconds = start.elapsed().as_millis();
            let ears = crosstalk::evaluate(&plant, &fitted.matrix.to_plain());
            println!(
                "| {taps} | {lambda:.2} | {} | {:.1} dB | {:.1} dB | {milliseconds} ms | {:.1} dB |",
                fitted.latency,
                ears.least_separation_db(),
                ears.mean_separation_db(12_500.0),
                ears.ripple_db(),
            );
        }
    }
    Ok(())
}
