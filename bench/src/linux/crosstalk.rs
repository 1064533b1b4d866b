//! Times the design of a cross-talk canceller against the length of some audio.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use periphon_spatial::crosstalk::{
    Listener, Method, Options, Placement, Plant, Pose, Side, design, evaluate,
};
use periphon_spatial::hrtf::HrirSet;
use periphon_spatial::hrtf::sphere::Sphere;

const RATE: f64 = 48_000.0;
const AUDIO_SECONDS: f64 = 0.1;
const ROUNDS: usize = 21;

pub fn run() -> Result<()> {
    let placement = Placement::new(0.6, 1.7, Side::Front);
    let model = |listener| Plant::modelled(&placement, Pose::default(), listener, RATE);
    let (sphere, kemar) =
        (Listener::Sphere(Sphere::default()), Listener::HrirSet(HrirSet::kemar()));
    let plant = model(&kemar)?;
    let canceller = |method| design(&plant, &Options { method, ..Options::full_band() }, RATE);
    let filters = canceller(Method::Flat)?.matrix;
    ensure!(evaluate(&plant, &filters).least_separation_db() > 20.0, "the canceller is wrong");

    println!("| Step | Time | Share of 100 ms |\n|---|--:|--:|");
    let seconds = row("Design, flat", || canceller(Method::Flat));
    row("Design, Kirkeby", || canceller(Method::Kirkeby));
    row("Plant of the sphere", || model(&sphere));
    row("Plant of KEMAR", || model(&kemar));
    row("Separation and tone", || evaluate(&plant, &filters));
    ensure!(seconds < AUDIO_SECONDS, "a design takes longer than 100 ms of audio lasts");
    Ok(())
}

/// Prints and returns the median seconds that `work` takes.
fn row<T>(step: &str, work: impl Fn() -> T) -> f64 {
    let mut times = [(); ROUNDS].map(|()| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64()
    });
    times.sort_by(f64::total_cmp);
    let seconds = times[ROUNDS / 2];
    println!("| {step} | {:.1} ms | {:.2} |", 1e3 * seconds, seconds / AUDIO_SECONDS);
    seconds
}
