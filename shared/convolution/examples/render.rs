//! Convolves a minute of sound offline, tail and all, in long blocks and on every core.

use periphon_convolution::{Convolver, Error, Workers};

const BLOCK: usize = 32_768;

fn main() -> Result<(), Error> {
    let noise = |frames: usize| Vec::from_iter((0..frames).map(|_| fastrand::f32() - 0.5));
    let (mut input, response) = (noise(60 * 48_000), noise(3 * 48_000));

    let mut builder = Convolver::builder(1, 1);
    builder.filter(0, 0, 0, &response).block_length(BLOCK).workers(Workers::Always);
    let mut convolver = builder.build()?;

    input.resize(input.len() + convolver.tail(), 0.0);
    let mut output = vec![0.0; input.len()];
    for (input, output) in input.chunks(BLOCK).zip(output.chunks_mut(BLOCK)) {
        convolver.process_slices(&[input], &mut [output]);
    }
    println!("{} frames, with the tail", output.len());
    Ok(())
}
