//! A decoder for each order, of which the one that suits the scene plays.

use periphon_dsp::Block;

use super::{OrderFollower, decoder::Decoding};

/// Decoders of one kind and latency, for the same outputs.
pub struct Decoders {
    /// Those of orders 1, 2 and so on, or just one, each with the frames since it last had any input.
    each: Vec<(Decoding, usize)>,
    follower: Option<OrderFollower>,
    silence: Block,
    feeds: Block,
}

impl Decoders {
    /// With a `follower` there is one of `each` order up to its own, and otherwise one alone. They have so
    /// many `inputs` and `outputs`, in blocks of up to `block` frames.
    pub fn new(
        each: Vec<Decoding>,
        follower: Option<OrderFollower>,
        [inputs, outputs]: [usize; 2],
        block: usize,
    ) -> Self {
        let block = if follower.is_some() { block } else { 0 };
        let each = each.into_iter().map(|it| (it, usize::MAX)).collect();
        Self {
            each,
            follower,
            silence: Block::new(inputs, block),
            feeds: Block::new(outputs, block),
        }
    }

    /// Decodes a `scene` in ambiX, which was made of `input`.
    pub fn process(&mut self, input: &Block, scene: &Block, feeds: &mut Block) {
        let Some(follower) = &mut self.follower else {
            return self.each[0].0.process(scene, feeds);
        };
        let frames = scene.frames();
        follower.listen(input);
        feeds.silence();
        self.silence.reshape(self.silence.channels(), frames);
        self.feeds.reshape(self.feeds.channels(), frames);
        for (order, (decoding, idle_for)) in (1..).zip(&mut self.each) {
            let share = follower.share(order, scene);
            if share.is_none() && *idle_for > decoding.tail() {
                decoding.rest(frames);
                continue;
            }
            *idle_for = if share.is_some() { 0 } else { *idle_for + frames };
            decoding.process(share.unwrap_or(&self.silence), &mut self.feeds);
            for (sums, samples) in feeds.iter_mut().zip(self.feeds.iter()) {
                sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
            }
        }
    }

    /// Forgets all earlier input.
    pub fn reset(&mut self) {
        self.iter_mut().for_each(Decoding::reset);
        self.follower.iter_mut().for_each(OrderFollower::reset);
    }

    /// Each decoder.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Decoding> {
        self.each.iter_mut().map(|(decoding, _)| decoding)
    }

    /// By how many frames the feeds lag.
    pub fn latency(&self) -> usize {
        self.each[0].0.latency()
    }

    /// For how many frames the feeds outlast the scene.
    pub fn tail(&self) -> usize {
        self.each.iter().map(|(decoding, _)| decoding.tail()).fold(0, usize::max)
    }
}
