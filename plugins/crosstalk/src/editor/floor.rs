//! The listener and the loudspeakers from above, or else the measured responses.

use egui::{Rect, Ui};
use periphon_crosstalk_recipe::{Branch, Dipole, Model};
use periphon_panels::linear;
use periphon_spatial::crosstalk::{Placement, Pose};
use periphon_widgets::{
    Number, Overhead, Posture, Spot,
    layout::{Card, Cut, horizontal},
    theme,
};

use super::{MOVED, filters};

pub struct Floor {
    posture: Posture,
}

impl Default for Floor {
    /// A little aside, since the figures of a centred head flatter.
    fn default() -> Self {
        Self { posture: Posture { aside: 0.02, turn: 0.0 } }
    }
}

impl Floor {
    pub fn pose(&self) -> Pose {
        Pose { aside: self.posture.aside, turn: self.posture.turn, ..Pose::default() }
    }

    pub fn show(&mut self, ui: &mut Ui, rect: Rect, Branch { dipole, plant, .. }: &Branch) {
        if dipole.pair.active_measurement().is_some() {
            let Card { body, .. } = Card::new(ui, rect, "Measured, within the window");
            let whole = 0..plant.matrix().frames();
            return filters::show_taps(&body, body.max_rect(), plant.matrix(), whole);
        }
        let Card { mut body, .. } = Card::new(ui, rect, "From above");
        let mut rest = body.max_rect();
        let fields = rest.cut_bottom(theme::ROW);
        let Placement { left, right } = dipole.pair.placement;
        let picture = Overhead {
            loudspeakers: [left, right].map(|at| Spot { ahead: at.x, left: at.y }),
            head_width: if dipole.model == Model::Sphere {
                dipole.diameter
            } else {
                Dipole::DIAMETER
            },
            colour: MOVED,
        };
        picture.show(&body, rest, &mut self.posture);
        self.show_fields(&mut horizontal(&mut body, fields, "pose"));
    }

    fn show_fields(&mut self, ui: &mut Ui) {
        let Posture { aside, turn } = Posture::LIMIT;
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.label("Aside");
        let scale = linear(-100.0 * aside..=100.0 * aside, 0.0, "cm", 1);
        let help = "Moves the head to the left, to see what it hears. The sound does not change.";
        ui.add(Number::new(&mut self.posture.aside, scale).times(100.0).help(help));
        ui.add_space(2.0);
        ui.label("Turn");
        let help = "Turns the head to the left, to see what it hears. The sound does not change.";
        ui.add(Number::new(&mut self.posture.turn, linear(-turn..=turn, 0.0, "°", 0)).help(help));
    }
}
