//! The compact view: the sphere, the mode, the order and four knobs.

use egui::{Rect, Ui, vec2};
use periphon_encoder_recipe::GAIN;
use periphon_widgets::{
    Choice, Knob, ORDERS,
    layout::{Card, Cut, horizontal, vertical},
    theme,
};

use super::{Session, input::MODES, knobs, scene, sources};

pub fn show(ui: &mut Ui, session: &mut Session, selected: &mut usize, glow: &mut sources::Glow) {
    Card::paint_panel(ui, ui.max_rect());
    let mut picture = ui.max_rect().shrink(8.0);
    let side = picture.cut_right(2.0 * Knob::SIZE.x);
    let choices = picture.cut_bottom(theme::ROW);

    let mut settings = *session.settings();
    match settings.mode.is_field() {
        true => scene::show_sphere(ui, picture, session),
        false => sources::show_sphere(ui, picture, session, selected, glow),
    }
    let mut row = horizontal(ui, choices, "format");
    row.add(Choice::new(&mut settings.mode, &MODES).help("What the track's channels hold."));
    row.label("Order");
    row.add(Choice::new(&mut settings.order, &ORDERS).help("The order of the output."));
    if settings != *session.settings() {
        session.edit(|edited| *edited = settings);
    }

    let size = vec2(side.width(), 2.0 * Knob::SIZE.y + 20.0);
    let mut grid = vertical(ui, Rect::from_center_size(side.center(), size), "knobs");
    grid.spacing_mut().item_spacing = vec2(0.0, 20.0);
    let parameters = Vec::from_iter(knobs(session, *selected).1.into_iter().chain([GAIN]).take(4));
    for pair in parameters.chunks(2) {
        grid.horizontal(|ui| pair.iter().for_each(|&parameter| drop(session.knob(ui, parameter))));
    }
}
