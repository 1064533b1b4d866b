//! The list of microphones.

use egui::{Rect, Ui};
use periphon_microphone_recipe::{Capsule, MAX_MICROPHONES, Microphone};
use periphon_widgets::{
    Icon, IconButton, Strip,
    layout::{Card, list},
};

use super::Session;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, selected: &mut usize) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Microphones");
    show_tools(&mut tools, session, selected);

    let well = body.max_rect();
    list(&mut body, well, |ui| {
        for (index, output) in (0..MAX_MICROPHONES).zip(&session.settings().outputs) {
            let strip = Strip {
                label: &output.name,
                direction: Capsule::numbered(index).direction(session.controls()),
                level: session.levels().output.fraction(output.channel),
                is_selected: index == *selected,
            };
            let help = format!("Microphone {} in the host's list of parameters.", index + 1);
            if ui.add(strip).on_hover_text(help).clicked() {
                *selected = index;
            }
        }
    });
}

/// From right to left.
fn show_tools(ui: &mut Ui, session: &mut Session, selected: &mut usize) {
    let count = session.settings().outputs.len();
    ui.spacing_mut().item_spacing.x = 4.0;
    let add = IconButton::new(Icon::Add, "Add a microphone, on the next channel.");
    if ui.add_enabled(count < MAX_MICROPHONES, add).clicked() {
        session.edit(Microphone::add);
        *selected = count;
    }
    let help = "Remove the selected microphone. The others keep their channels.";
    if ui.add_enabled(count > 1, IconButton::new(Icon::Remove, help)).clicked() {
        session.change(|settings, controls| settings.remove(*selected, controls));
    }
}
