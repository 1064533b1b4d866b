//! Times deconvolution beside SciPy, and against the length of the take.

use std::time::Instant;

use anyhow::{Result, ensure};
use periphon_dsp::{Signal, level};
use periphon_measurement::deconvolution::{self, Options};
use periphon_measurement::excitation::Excitation;
use periphon_tests::{python, succeed};

const RATE: f64 = 48_000.0;
const CHANNELS: usize = 16;
const DELAY: usize = 480;

pub fn run(rounds: u16) -> Result<()> {
    let sweep = Excitation { seconds: 27.0, gap: 0.0, ..Excitation::default() }.period(RATE);
    let sweep = Signal::mono(RATE, sweep);
    let [short, long] = [30.0, 300.0].map(|seconds| take(sweep.channel(0), seconds));
    let sizes = [CHANNELS, short.frames(), sweep.frames()].map(|size| size.to_string());
    // The contenders take turns, so that all meet the same disturbances.
    let mut times = Vec::new();
    for _ in 0..rounds {
        let scipy = succeed(python("fftconvolve_timer.py").args(&sizes)).trim().parse()?;
        // Ten short takes last about as long as the long one, and so are disturbed as much.
        let ten: f64 = (0..10).map(|_| time(&sweep, &short)).sum::<Result<_>>()?;
        times.push([scipy, ten / 10.0, time(&sweep, &long)?]);
    }
    let [scipy, short, long] = std::array::from_fn(|contender| {
        times.iter().map(|round: &[f64; 3]| round[contender]).fold(f64::INFINITY, f64::min)
    });
    println!("Seconds to deconvolve {CHANNELS} channels.\n");
    println!("| SciPy, 30 s | Periphon, 30 s | Ratio | Periphon, 300 s | Growth |");
    println!("|--:|--:|--:|--:|--:|");
    println!(
        "| {scipy:.2} | {short:.2} | {:.2} | {long:.2} | {:.1} |",
        scipy / short,
        long / short
    );
    Ok(())
}

/// The sweep at half its level, a little late, in noise.
fn take(sweep: &[f64], seconds: f64) -> Signal {
    let mut random = fastrand::Rng::with_seed(0);
    let mut take = Signal::silence(RATE, CHANNELS, (seconds * RATE) as usize);
    for channel in take.iter_mut() {
        channel.fill_with(|| 1e-3 * (random.f64() - 0.5));
        channel[DELAY..].iter_mut().zip(sweep).for_each(|(sample, sweep)| *sample += 0.5 * sweep);
    }
    take
}

/// Speed counts only if every channel comes out right.
fn time(sweep: &Signal, take: &Signal) -> Result<f64> {
    let start = Instant::now();
    let measured = deconvolution::from_file(sweep, take, &Options::default())?.remove(0);
    let seconds = start.elapsed().as_secs_f64();
    let right =
        |response: &[f64]| response[DELAY] == level::peak(response) && response[DELAY] > 0.4;
    ensure!(measured.response.iter().all(right), "the response is wrong");
    Ok(seconds)
}
