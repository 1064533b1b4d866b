//! The two rows that say how a B-format scene is laid out.

use egui::Ui;
use periphon_spatial::Convention;

use crate::{Choice, Toggle, layout::row};

/// The conventions of whole scenes, by name.
pub const CONVENTIONS: [(Convention, &str); 3] =
    [(Convention::AMBIX, "ambiX"), (Convention::FUMA, "FuMa"), (Convention::N3D, "N3D")];

/// The orders of a scene, by name.
pub const ORDERS: [(usize, &str); 7] = [
    (1, "1 · 4 channels"),
    (2, "2 · 9 channels"),
    (3, "3 · 16 channels"),
    (4, "4 · 25 channels"),
    (5, "5 · 36 channels"),
    (6, "6 · 49 channels"),
    (7, "7 · 64 channels"),
];

/// Shows the choice of a convention and an order, and tells whether either has changed.
pub fn scene_format(ui: &mut Ui, convention: &mut Convention, order: &mut usize) -> bool {
    let help =
        "The sequence and levels of the channels. Both ends of a connection must agree on it.";
    let format = row(ui, "Format", |ui| ui.add(Choice::new(convention, &CONVENTIONS).help(help)));
    let help = "Higher orders are sharper, and both ends must agree on this too. Above 3, they need \
                the Wide class, and are not in FuMa.";
    let order = row(ui, "Order", |ui| ui.add(Choice::new(order, &ORDERS).help(help)));
    format.changed() || order.changed()
}

/// Shows the switch that follows the order of what arrives, and tells whether it has changed.
pub fn order_following(ui: &mut Ui, is_on: &mut bool) -> bool {
    let help = "Plays a scene of a lower order than the one set as what it is. It moves up at once, and \
                down after two seconds.";
    ui.add(Toggle::new(is_on, "Follow the order").help(help)).changed()
}
