//! How the input is read.

use egui::{Rect, Ui};
use periphon_decoder_recipe::Decoder;
use periphon_widgets::{layout::Card, order_following, scene_format};

use super::Session;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Input");
    let Decoder { mut input, mut order, mut follows_order, .. } = *session.settings();
    if scene_format(&mut body, &mut input, &mut order)
        | order_following(&mut tools, &mut follows_order)
    {
        session.edit(|it| (it.input, it.order, it.follows_order) = (input, order, follows_order));
    }
}
