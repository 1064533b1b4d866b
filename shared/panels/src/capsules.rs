//! The capsules of a microphone array.

use egui::Ui;
use periphon_measurement::probe::{SphericalArray, Tetrahedron};
use periphon_widgets::{Choice, Number, layout::row};

use super::linear;

/// A row for the microphone's name, one for its radius, and one for its capsules' directivity.
pub fn show(ui: &mut Ui, microphone: &mut Tetrahedron) {
    show_models(ui, microphone, None);
    show_dimensions(ui, microphone);
}

/// A list of the named tetrahedra, and of the spherical arrays if there is a place for one.
pub fn show_models(
    ui: &mut Ui,
    microphone: &mut Tetrahedron,
    sphere: Option<&mut Option<SphericalArray>>,
) {
    let mut models = vec![((Tetrahedron::default(), None), "Other tetrahedron")];
    for (name, named) in Tetrahedron::NAMED {
        models.push(((named, None), name));
    }
    let chosen_sphere = sphere.as_deref().copied().flatten();
    if models.iter().all(|(model, _)| model.0 != *microphone) {
        models[0].0.0 = *microphone;
    }
    models.extend(
        SphericalArray::ALL
            .into_iter()
            .filter(|_| sphere.is_some())
            .map(|it| ((*microphone, Some(it)), it.name())),
    );
    let mut chosen = (*microphone, chosen_sphere);
    let help = "Sets the geometry. A maker's own calibration of one unit is not applied.";
    row(ui, "Model", |ui| ui.add(Choice::new(&mut chosen, &models).help(help)));
    *microphone = chosen.0;
    sphere.into_iter().for_each(|sphere| *sphere = chosen.1);
}

/// A row for the radius, and one for the capsules' directivity.
pub fn show_dimensions(ui: &mut Ui, Tetrahedron { radius, directivity }: &mut Tetrahedron) {
    let usual = Tetrahedron::default();
    let scale = linear(0.0..=1e3 * Tetrahedron::RADII.end(), 1e3 * usual.radius, "mm", 1);
    let help = "From the centre to each capsule. At 0, the spacing is not corrected.";
    row(ui, "Radius", |ui| ui.add(Number::new(radius, scale).times(1e3).help(help)));
    let scale = linear(Tetrahedron::DIRECTIVITIES, usual.directivity, "", 2);
    let help = "The capsules' directivity: 1 is a cardioid, and less is wider.";
    row(ui, "Directivity", |ui| ui.add(Number::new(directivity, scale).help(help)));
}
