//! From a host's blocks to the hops of a short-time transform, and back.

use super::samples;
use crate::Block;

/// Collects the input a hop at a time, while it plays what the last hop gave. So the output lags by two.
pub struct Hops {
    /// The last whole hop, and the one that is being filled.
    pub input: Block,
    /// The hop that is being played, and the unfinished one after it.
    pub output: Block,
    /// How much of the present hop has passed.
    position: usize,
}

impl Hops {
    /// For so many channels, and hops of `hop` frames.
    pub fn new(inputs: usize, outputs: usize, hop: usize) -> Self {
        Self {
            input: Block::new(inputs, 2 * hop),
            output: Block::new(outputs, 2 * hop),
            position: 0,
        }
    }

    fn hop(&self) -> usize {
        self.input.frames() / 2
    }

    /// Goes on through a block from the frame that is `done`. Returns true at the end of each hop, which
    /// is the time to transform, and false at the end of the block.
    pub fn exchange(&mut self, input: &Block, output: &mut Block, done: &mut usize) -> bool {
        let hop = self.hop();
        let run = (hop - self.position).min(input.frames() - *done);
        let mut given = input.iter();
        for channel in self.input.iter_mut() {
            let unfilled = &mut channel[hop + self.position..][..run];
            match given.next() {
                Some(given) => _ = samples::copy_sanitised(&given[*done..][..run], unfilled),
                None => unfilled.fill(0.0),
            }
        }
        for (index, channel) in output.iter_mut().map(|it| &mut it[*done..][..run]).enumerate() {
            match index < self.output.channels() {
                true => {
                    channel.copy_from_slice(&self.output.channel(index)[self.position..][..run])
                }
                false => channel.fill(0.0),
            }
        }
        *done += run;
        self.rest(run) > 0
    }

    /// Whether the hop that has just been filled is silent.
    pub fn is_silent(&self) -> bool {
        self.input.iter().all(|channel| samples::is_silent(&channel[self.hop()..]))
    }

    /// Lets `frames` pass, and returns how many hops have ended.
    pub fn rest(&mut self, frames: usize) -> usize {
        let elapsed = self.position + frames;
        self.position = elapsed % self.hop();
        elapsed / self.hop()
    }

    /// Silences both sides.
    pub fn silence(&mut self) {
        self.input.silence();
        self.output.silence();
    }

    /// Starts a hop.
    pub fn rewind(&mut self) {
        self.position = 0;
    }
}
