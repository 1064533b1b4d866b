//! A true-stereo reverb of two seconds, played in blocks of 64 frames with no latency.

use periphon_convolution::{Convolver, Error};

const RATE: usize = 48_000;
const BLOCK: usize = 64;

/// Noise that falls by 60 dB in two seconds.
fn hall(seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let decay = |frame: usize| 1e-3_f32.powf(frame as f32 / (2 * RATE) as f32);
    (0..2 * RATE).map(|frame| 0.02 * (random.f32() - 0.5) * decay(frame)).collect()
}

fn main() -> Result<(), Error> {
    let responses = [0, 1, 2, 3].map(hall);
    let mut builder = Convolver::builder(2, 2);
    for (index, taps) in responses.iter().enumerate() {
        builder.filter(index / 2, index % 2, 0, taps);
    }
    let mut convolver = builder.block_length(BLOCK).build()?;

    // From here on nothing allocates, so this could be an audio callback.
    let (mut input, mut output) = ([[0.0; BLOCK]; 2], [[0.0; BLOCK]; 2]);
    input[0][0] = 1.0;
    for block in 0..2 * RATE / BLOCK {
        convolver.process_slices(&input, &mut output);
        input[0][0] = 0.0;
        if (block * BLOCK).is_multiple_of(RATE / 2) {
            let energy: f32 = output[0].iter().map(|sample| sample * sample).sum();
            println!(
                "{:.1} s: {:.0} dB",
                (block * BLOCK) as f32 / RATE as f32,
                10.0 * energy.log10()
            );
        }
    }
    Ok(())
}
