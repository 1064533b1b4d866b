//! The passage of players to the audio thread and back, in which neither side waits.

use periphon_convolution::{Crossfade, Processor};
use periphon_dsp::{Block, realtime::Slot};

/// A player, with the number of channels that it uses.
pub(crate) struct Delivery<P> {
    pub player: P,
    pub inputs: usize,
    pub outputs: usize,
}

impl<P: Processor> Processor for Delivery<P> {
    fn process(&mut self, input: &Block, output: &mut Block) {
        self.player.process(input, output);
    }

    fn reset(&mut self) {
        self.player.reset();
    }

    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        self.player.catch_up(&playing.player, frames)
    }

    fn warm_up(&self) -> usize {
        self.player.warm_up()
    }
}

pub(crate) struct Mailbox<P> {
    /// Holds only the newest: one that was not collected in time is never heard.
    inbox: Slot<Delivery<P>>,
    /// Players that the audio thread must not free itself. It is emptied before each delivery, so
    /// at most the two on stage and the one in the inbox can come back in between.
    outbox: [Slot<Delivery<P>>; 4],
}

impl<P: Processor> Mailbox<P> {
    pub fn new() -> Self {
        Self { inbox: Slot::default(), outbox: Default::default() }
    }

    /// Leaves a player for the audio thread, in place of any that is still waiting.
    pub fn deliver(&self, delivery: Delivery<P>) {
        self.free_retired();
        self.inbox.replace(Box::new(delivery));
    }

    /// Frees what the audio thread has handed back.
    pub fn free_retired(&self) {
        self.outbox.iter().for_each(|slot| drop(slot.take()));
    }

    pub fn has_delivery(&self) -> bool {
        !self.inbox.is_empty()
    }

    /// Takes the waiting player. This is safe on the audio thread.
    pub fn collect(&self) -> Option<Box<Delivery<P>>> {
        self.inbox.take()
    }

    /// Takes back the player that a fade has replaced. This is for the audio thread alone.
    pub fn retire(&self, players: &mut Crossfade<Delivery<P>>) {
        if let Some(free) = self.outbox.iter().find(|slot| slot.is_empty())
            && let Some(retired) = players.take_retired()
        {
            free.replace(retired);
        }
    }
}
