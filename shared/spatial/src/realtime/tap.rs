//! Excerpts of a scene, for a picture of it.

use periphon_dsp::{Block, realtime::Slot};

/// The length of an excerpt.
const FRAMES: usize = 1024;

/// One buffer, which a reader and the audio thread pass to and fro. Once nobody reads, it stays full,
/// and the audio thread only finds that out.
#[derive(Debug)]
pub struct Tap {
    filling: Slot<Excerpt>,
    full: Slot<Excerpt>,
}

#[derive(Debug)]
struct Excerpt {
    scene: Block,
    filled: usize,
}

impl Tap {
    /// For the first so many `channels`.
    pub fn new(channels: usize) -> Self {
        let tap = Self { filling: Slot::default(), full: Slot::default() };
        tap.full.replace(Box::new(Excerpt { scene: Block::new(channels, FRAMES), filled: FRAMES }));
        tap
    }

    /// Copies from a block, if a reader is waiting.
    pub fn write(&self, scene: &Block) {
        let Some(mut excerpt) = self.filling.take() else { return };
        let (start, frames) = (excerpt.filled, scene.frames().min(FRAMES - excerpt.filled));
        for (to, from) in excerpt.scene.iter_mut().zip(scene.iter()) {
            to[start..][..frames].copy_from_slice(&from[..frames]);
        }
        excerpt.filled += frames;
        if excerpt.filled == FRAMES { &self.full } else { &self.filling }.replace(excerpt);
    }

    /// Calls `read` if an excerpt is ready, and asks for the next.
    pub fn read(&self, read: impl FnOnce(&Block)) {
        if let Some(mut excerpt) = self.full.take() {
            read(&excerpt.scene);
            excerpt.filled = 0;
            self.filling.replace(excerpt);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_copies_one_excerpt_for_each_reading_and_nothing_without_one() {
        let (tap, mut block, mut read) = (Tap::new(1), Block::new(1, 600), Vec::new());
        for value in 1..=9 {
            block.channel_mut(0).fill(value as f32);
            tap.write(&block);
            if value % 4 == 1 {
                tap.read(|it| read.push([it.channel(0)[0], it.channel(0)[FRAMES - 1]]));
            }
        }
        assert_eq!(read, [[0.0; 2], [2.0, 3.0], [6.0, 7.0]]);
    }
}
