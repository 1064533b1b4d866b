//! Where the energy of the scene comes from, as it plays.

use egui::{Color32, Ui};
use periphon_dsp::level;
use periphon_spatial::{Direction, EnergyMap, realtime::Tap, sphere};
use periphon_widgets::{Ramp, Shading, theme};

pub const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

/// From quiet to the loudest.
pub const HEAT: Ramp = Ramp(&[
    theme::WELL,
    rgb(0x19_2344),
    rgb(0x2c_3c80),
    rgb(0x6c_48a0),
    rgb(0xc0_5c80),
    rgb(0xf0_a058),
]);
/// The dB that the colours span.
pub const SPAN_DB: f64 = 20.0;

/// After so many seconds without an excerpt, the player is at rest.
const STALE_SECONDS: f64 = 0.5;
/// The directions among which the loudest is looked for, about 6° apart.
const DIRECTIONS: usize = 1000;

#[derive(Default)]
pub struct Live {
    map: EnergyMap,
    /// When the last excerpt came.
    updated: f64,
    /// The loudest direction and its level in dB, unless the scene is silent.
    pub loudest: Option<(Direction, f64)>,
    shading: Option<Shading>,
}

impl Live {
    /// Takes what the player has for it.
    pub fn listen(&mut self, ui: &Ui, tap: &Tap) {
        let now = ui.input(|input| input.time);
        let is_stale = now - self.updated > STALE_SECONDS;
        tap.read(|scene| {
            // The first after a pause may be from before it.
            match is_stale {
                true => self.map = EnergyMap::default(),
                false => self.map.update(scene, now - self.updated),
            }
            let levels =
                sphere::grid(DIRECTIONS).into_iter().map(|from| (from, self.level_db(from)));
            self.loudest = self.map.order().and_then(|_| levels.max_by(|a, b| a.1.total_cmp(&b.1)));
            (self.updated, self.shading) = (now, None);
        });
        if is_stale && self.loudest.take().is_some() {
            self.shading = None;
        }
    }

    pub fn level_db(&self, from: Direction) -> f64 {
        level::energy_to_db(self.map.power(from).max(1e-20))
    }

    pub fn shading(&mut self) -> &Shading {
        let shading = self.shading.take().unwrap_or_else(|| {
            let below = |from| self.loudest.map_or(SPAN_DB, |(_, top)| top - self.level_db(from));
            Shading::new(HEAT, |from| 1.0 - below(from) / SPAN_DB)
        });
        self.shading.insert(shading)
    }
}
