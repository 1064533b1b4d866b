//! A level as the convolver holds it: its own, or shared with the workers.

use std::sync::Arc;

use pulp::Arch;

use crate::history::History;
use crate::level::{Level, Playing};
use crate::shared_work::SharedLevel;
use crate::workers::Pool;

pub(crate) struct LevelSlot {
    pub playing: Playing,
    /// See [`Level::period_cost`] and [`Level::refill_cost`].
    pub period_cost: f64,
    pub refill_cost: f64,
    owner: Owner,
}

enum Owner {
    Own(Box<Level>),
    Shared(SharedLevel),
}

impl LevelSlot {
    pub fn new(arch: Arch, level: Level, inputs: usize, pool: Option<&Arc<Pool>>) -> Self {
        let (period_cost, refill_cost) = (level.period_cost(), level.refill_cost());
        let playing = level.silence();
        let owner = match pool {
            Some(pool) => {
                let input = History::for_level(arch, inputs, level.size());
                Owner::Shared(SharedLevel::new(level, input, pool.clone()))
            }
            None => Owner::Own(level.into()),
        };
        Self { playing, period_cost, refill_cost, owner }
    }

    pub fn reset(&mut self) {
        self.playing.reset();
        match &mut self.owner {
            Owner::Own(level) => level.reset(),
            Owner::Shared(level) => level.reset(),
        }
    }

    /// Does what [`Level::work`] does.
    #[inline]
    pub fn work(&mut self, history: &History, budget: &mut f64) -> bool {
        match &mut self.owner {
            Owner::Own(level) => level.work(history, &mut self.playing, budget),
            Owner::Shared(level) => level.work(history, &mut self.playing, budget),
        }
    }
}
