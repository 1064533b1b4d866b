//! A response at a higher order than it was measured at. Each is made once, for as long as any design holds it.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use periphon_dsp::{FilterMatrix, Signal};
use periphon_formats::embedded::EmbeddedSignal;
use periphon_recipe::{Error, Result};
use periphon_rooms::upmix::upmix;
use periphon_spatial::{Convention, harmonics};

use crate::ImpulseResponse;

static HELD: Mutex<Vec<Weak<Upmixed>>> = Mutex::new(Vec::new());

/// An upmixed response. A design keeps it, so that the next need not make it again.
#[derive(Debug)]
pub struct Upmixed {
    origin: Origin,
    /// One row, at half the size of a [`Signal`].
    channels: FilterMatrix,
    frames: usize,
}

/// All that it depends on.
#[derive(Debug, PartialEq)]
struct Origin {
    order: usize,
    rate: f64,
    place: usize,
    convention: Option<Convention>,
    audio: EmbeddedSignal,
}

impl Upmixed {
    /// Its channels in ambiX.
    pub fn signal(&self) -> Signal {
        let mut signal = self.channels.row(0);
        signal.resize(self.frames);
        signal
    }
}

impl ImpulseResponse {
    /// The highest order that it has a channel of, if it is B-format.
    pub fn order(&self) -> Option<usize> {
        let last = self.components().ok()?.iter().map(|it| it.acn).max();
        self.convention.and(last).map(harmonics::order_of)
    }

    /// Whether it is B-format with directions, of an order below `order`.
    pub fn can_upmix(&self, order: usize) -> bool {
        self.packed.is_none() && self.order().is_some_and(|own| (1..order).contains(&own))
    }

    /// The response at `order` and `rate`. Those that play together each have their own `place`.
    pub fn upmixed(&self, order: usize, rate: f64, place: usize) -> Result<Arc<Upmixed>> {
        let origin =
            Origin { order, rate, place, convention: self.convention, audio: self.audio.clone() };
        let held = || HELD.lock().unwrap_or_else(PoisonError::into_inner);
        let alive = Vec::from_iter(held().iter().filter_map(Weak::upgrade));
        if let Some(found) = alive.into_iter().find(|it| it.origin == origin) {
            return Ok(found);
        }
        let raised = upmix(self.at_rate(rate)?, order, place as u64)
            .map_err(|cause| Error::of(&self.name, cause))?;
        let mut channels = FilterMatrix::new(rate, 1, raised.channels());
        channels.add_row(0, 0, &raised);
        let made = Arc::new(Upmixed { origin, channels, frames: raised.frames() });
        held().retain(|it| it.strong_count() > 0);
        held().push(Arc::downgrade(&made));
        Ok(made)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_made_again_only_for_another_order_rate_place_or_reading() {
        let wave =
            Signal::new(48_000.0, [1.0, 0.6, 0.0, 0.8].map(|gain| vec![0.0, gain, 0.0]).into());
        let opened = |convention| ImpulseResponse::new("hall", &wave, Some(convention));
        let first = opened(Convention::AMBIX).upmixed(3, 48_000.0, 0).unwrap();
        let is_shared = |(convention, order, rate, place)| {
            Arc::ptr_eq(&first, &opened(convention).upmixed(order, rate, place).unwrap())
        };
        let (ambix, fuma) = (Convention::AMBIX, Convention::FUMA);
        let others = [
            (ambix, 3, 48e3, 0),
            (fuma, 3, 48e3, 0),
            (ambix, 2, 48e3, 0),
            (ambix, 3, 96e3, 0),
            (ambix, 3, 48e3, 1),
        ];
        assert_eq!(others.map(is_shared), [true, false, false, false, false]);
    }
}
