//! Head trackers over UDP. Internal to Periphon: any release may change it.
//!
//! A [`Listener`] turns packets into the latest [`Reading`], on a thread of its own. Each instance makes a
//! pose of that with its own [`Calibration`].

mod calibration;
mod listener;
mod osc;
mod protocols;
mod reading;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use periphon_spatial::Rotation;
use serde::{Deserialize, Serialize};

pub use self::{
    calibration::Calibration,
    listener::{Listener, Status},
    reading::{Protocol, Reading},
};

/// How an instance listens for a head tracker.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tracking {
    /// Whether it does.
    pub on: bool,
    /// The UDP port.
    pub port: u16,
    /// Whether other devices can reach the port. It is never stored, so that no project opens one to a network.
    #[serde(skip)]
    pub from_network: bool,
    /// What the readings mean.
    pub calibration: Calibration,
}

impl Default for Tracking {
    fn default() -> Self {
        Self { on: false, port: 9000, from_network: false, calibration: Calibration::default() }
    }
}

impl Tracking {
    /// Starts to listen, if it is on.
    pub fn start(&self) -> Option<Tracker> {
        let listener = self.on.then(|| Listener::shared(self.port, self.from_network))?;
        Some(Tracker { listener, calibration: self.calibration })
    }
}

/// A head that is being tracked.
#[derive(Debug, Clone)]
pub struct Tracker {
    /// Where its readings come from.
    pub listener: Arc<Listener>,
    calibration: Calibration,
}

impl Tracker {
    /// The latest pose, which is straight ahead until there is one. The audio thread may ask.
    pub fn pose(&self) -> Rotation {
        self.listener.reading().map_or(Rotation::IDENTITY, |it| self.calibration.pose(it))
    }
}
