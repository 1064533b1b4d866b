//! The capsules of a tetrahedral microphone.

use egui::Ui;
use periphon_measurement::probe::Tetrahedron;
use periphon_widgets::{Number, layout::row};

use super::linear;

/// A row for their radius, and one for their directivity.
pub fn show(ui: &mut Ui, Tetrahedron { radius, directivity }: &mut Tetrahedron) {
    let usual = Tetrahedron::default();
    let scale = linear(0.0..=1e3 * Tetrahedron::RADII.end(), 1e3 * usual.radius, "mm", 1);
    let help = "From the centre to each capsule. At 0, the spacing is not corrected.";
    row(ui, "Radius", |ui| ui.add(Number::new(radius, scale).times(1e3).help(help)));
    let scale = linear(Tetrahedron::DIRECTIVITIES, usual.directivity, "", 2);
    let help = "The capsules' directivity: 1 is a cardioid, and less is wider.";
    row(ui, "Directivity", |ui| ui.add(Number::new(directivity, scale).help(help)));
}
