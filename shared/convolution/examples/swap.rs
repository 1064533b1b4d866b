//! Replaces a filter while the sound plays. The new one is built, and the old one dropped, on
//! another thread.

use std::thread;

use periphon_convolution::{Block, Convolver, Crossfade, Error};

const BLOCK: usize = 64;
const FADE_FRAMES: usize = 4 * BLOCK;

fn gain(amplitude: f32) -> Result<Box<Convolver>, Error> {
    Convolver::builder(1, 1).filter(0, 0, 0, &[amplitude]).block_length(BLOCK).build().map(Box::new)
}

fn main() -> Result<(), Error> {
    let mut crossfade = Crossfade::new(gain(1.0)?, 1, BLOCK, FADE_FRAMES);
    let mut next = Some(thread::spawn(|| gain(0.25)).join().expect("building does not panic")?);

    let (mut input, mut output) = (Block::new(1, BLOCK), Block::new(1, BLOCK));
    input.channel_mut(0).fill(1.0);
    loop {
        // It is handed back while another fade is under way.
        next = next.and_then(|next| crossfade.fade_to(next).err());
        crossfade.process(&input, &mut output);
        println!("{:.2}", output.channel(0)[BLOCK - 1]);
        if let Some(old) = crossfade.take_retired() {
            // An audio thread would pass it through a queue, since starting a thread allocates.
            thread::spawn(|| drop(old)).join().expect("dropping does not panic");
            return Ok(());
        }
    }
}
