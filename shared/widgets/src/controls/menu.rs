//! The button that opens a list of actions.

use egui::{Response, Ui};

/// Shows the button, and returns the index of an entry that has just been picked.
pub fn menu<'a>(
    ui: &mut Ui,
    label: &str,
    help: &str,
    entries: impl Iterator<Item = &'a str>,
) -> Option<usize> {
    let mut picked = None;
    let menu = ui.menu_button(label, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, entry) in entries.enumerate() {
            if ui.button(entry).clicked() {
                picked = Some(index);
                ui.close();
            }
        }
    });
    if picked.is_some() {
        return_keyboard(&menu.response);
    }
    menu.response.on_hover_text(help);
    picked
}

/// Gives the keyboard back to the button of a list, if that is what picked from it.
pub(super) fn return_keyboard(button: &Response) {
    if !button.ctx.input(|input| input.pointer.any_click()) {
        button.request_focus();
    }
}
