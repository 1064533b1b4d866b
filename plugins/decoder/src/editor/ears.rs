//! What each ear hears of a sound from one direction.

use egui::{Color32, Rect, Stroke, Ui};
use periphon_decoder_recipe::Ears;
use periphon_panels::{describe, note};
use periphon_spatial::Direction;
use periphon_widgets::{Axis, Legend, Plot, layout::Card};

/// Blue for the left and red for the right, as on an audiogram.
const COLOURS: [Color32; 2] =
    [Color32::from_rgb(0x72, 0xb4, 0xf8), Color32::from_rgb(0xf4, 0x94, 0x8c)];
pub const LEFT_SHADE: Color32 = Color32::from_rgb(0x2c, 0x66, 0xb4);
pub const RIGHT_SHADE: Color32 = Color32::from_rgb(0xb0, 0x52, 0x50);

pub fn show(ui: &mut Ui, rect: Rect, title: &str, ears: &Ears, source: Option<Direction>) {
    let Card { mut tools, body } = Card::new(ui, rect, title);
    let source = source.unwrap_or(Direction::FRONT);
    tools.add(Legend::default().line("Left", COLOURS[0]).line("Right", COLOURS[1]));
    note(&mut tools, format!("From {}", describe(source)));
    let (x, y) = (Axis::logarithmic(100.0..=16e3, "Hz"), Axis::linear(-30.0..=20.0, "dB"));
    let place = body.max_rect().with_max_y(body.max_rect().bottom() + 5.0);
    let plot = Plot::zoomable(&body, place, "ears", x, y);
    for (ear, colour) in COLOURS.into_iter().enumerate().rev() {
        plot.line(ears.response_db(ear, source), Stroke::new(1.5, colour));
    }
}
