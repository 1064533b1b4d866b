//! How the input is read.

use egui::{Rect, RichText, Ui};
use periphon_widgets::{layout::Card, scene_format, theme};

use super::Session;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Input");
    let settings = session.settings();
    let (mut input, mut order) = (settings.input, settings.order);
    scene_format(&mut body, &mut input, &mut order);
    if let Some(sounding) = lower_order(session) {
        let text = RichText::new(format!("Order {sounding} is arriving: use it"));
        let help = "The channels of the higher orders are silent. A decoder for the order that \
                    arrives has the right level and the sharpest image.";
        if tools.button(text.color(theme::WARNING)).on_hover_text(help).clicked() {
            order = sounding;
        }
    }
    if (input, order) != (settings.input, settings.order) {
        session.edit(|settings| (settings.input, settings.order) = (input, order));
    }
}

/// The order that sounds, if the decoder counts on a higher one. Pressure alone fits any order.
fn lower_order(session: &Session) -> Option<usize> {
    let report = &session.view()?.report;
    report.live.sounding_order().filter(|order| (1..report.order).contains(order))
}
