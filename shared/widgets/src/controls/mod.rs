//! The controls that edit one value each.

mod adjust;
mod channels;
mod choice;
mod grip;
mod icon;
mod knob;
mod latch;
mod menu;
mod number;
mod toggle;

pub(crate) use adjust::field_id;
pub use channels::Channels;
pub use choice::Choice;
pub(crate) use grip::Grip;
pub use icon::{Icon, IconButton};
pub use knob::Knob;
pub use latch::Latch;
pub use menu::menu;
pub use number::Number;
pub use toggle::Toggle;

fn with_help(response: egui::Response, help: &str) -> egui::Response {
    if help.is_empty() {
        return response;
    }
    response.on_hover_text(help).on_disabled_hover_text(help)
}
