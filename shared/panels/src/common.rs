//! The small things that panels and editors are put together from.

use std::ops::RangeInclusive;

use egui::{Align, Label, Layout, Rect, RichText, Ui};
use periphon_plugin_kit::Session;
use periphon_recipe::{Parameter, Recipe, RotationParameters};
use periphon_spatial::Direction;
use periphon_widgets::{
    Choice, Icon, IconButton, Knob, Scale, Toggle,
    layout::{Card, Cut, horizontal, region, vertical},
    theme,
    units::signed_decibels,
};

/// A card that has tabs for its heading, in one group or several.
pub fn tabbed<T: Copy + PartialEq>(
    ui: &mut Ui,
    rect: Rect,
    tab: &mut T,
    groups: &[&[(T, &str)]],
) -> Card {
    // The first tab tells the card from any other without a title.
    let ui = &mut vertical(ui, rect, groups[0][0].1);
    let mut card = Card::new(ui, rect, "");
    let place = card.tools.max_rect().with_min_x(card.body.max_rect().left());
    let mut heading = horizontal(ui, place, "tabs");
    for group in groups {
        heading.add(Choice::new(tab, group));
    }
    card.tools.set_max_width(heading.available_width());
    card
}

/// Cuts a card off the right of `strip`, with the knobs that turn a scene and set its level.
pub fn rotation_and_level<R: Recipe>(
    ui: &mut Ui,
    strip: &mut Rect,
    session: &mut Session<R>,
    turn: RotationParameters,
    gain: Parameter,
) {
    let mut card = Card::new(ui, strip.cut_right(Knob::card_width(4)), "Rotation and level");
    session.knobs(&mut card.body, [turn.yaw, turn.pitch, turn.roll, gain]);
}

/// Fills a picture that has nothing to show with the reason. Returns the room for a remedy.
pub fn explain(ui: &mut Ui, heading: &str, reason: &str) -> Ui {
    let place = Rect::from_center_size(ui.max_rect().center(), egui::vec2(460.0, 130.0));
    let mut ui = region(ui, place, "explanation", Layout::top_down(Align::Center));
    ui.label(RichText::new(heading).heading().color(theme::TEXT));
    ui.label(reason);
    ui.add_space(4.0);
    ui
}

/// A row with the name of a file that is in use. Returns whether the user has just removed it.
pub fn loaded(ui: &mut Ui, name: &str, help: &str) -> bool {
    let size = egui::vec2(ui.available_width(), theme::ROW);
    let contents = |ui: &mut Ui| {
        let remove = ui.add(IconButton::new(Icon::Remove, help));
        let name = Label::new(RichText::new(name).color(theme::TEXT)).truncate();
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(name));
        remove.clicked()
    };
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), contents).inner
}

/// The switch that evens out the levels of responses, beside the gain that it has added. Returns
/// its new state if the user has just changed it.
pub fn normalise(ui: &mut Ui, mut is_on: bool, gain_db: f64, help: &str) -> Option<bool> {
    let row = ui.horizontal(|ui| {
        let response = ui.add(Toggle::new(&mut is_on, "Normalise").help(help));
        if is_on {
            ui.weak(signed_decibels(gain_db));
        }
        response.changed()
    });
    row.inner.then_some(is_on)
}

/// Small, wrapped text that explains the controls around it.
pub fn note(ui: &mut Ui, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(text).small().weak()).wrap());
}

/// A heading within a card.
pub fn title(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).font(theme::strong(13.0)).color(theme::TEXT));
}

/// A title and a sentence, above the controls that they introduce.
pub fn section(ui: &mut Ui, heading: &str, text: &str) {
    ui.add_space(theme::GAP);
    title(ui, heading);
    ui.label(text);
    ui.add_space(2.0);
}

/// A scale on which equal differences take equal room.
pub const fn linear(
    range: RangeInclusive<f64>,
    default: f64,
    unit: &'static str,
    decimals: usize,
) -> Scale {
    Scale { min: *range.start(), max: *range.end(), default, unit, decimals, logarithmic: false }
}

/// A scale on which equal ratios take equal room.
pub const fn ratios(
    range: RangeInclusive<f64>,
    default: f64,
    unit: &'static str,
    decimals: usize,
) -> Scale {
    Scale { logarithmic: true, ..linear(range, default, unit, decimals) }
}

/// Such as "30° left, 10° up".
pub fn describe(direction: Direction) -> String {
    let azimuth = match direction.azimuth().round() {
        0.0 => "the front".into(),
        180.0 | -180.0 => "the back".into(),
        angle => format!("{}° {}", angle.abs(), if angle > 0.0 { "left" } else { "right" }),
    };
    match direction.elevation().round() {
        0.0 => azimuth,
        90.0 => "above".into(),
        -90.0 => "below".into(),
        angle => format!("{azimuth}, {}° {}", angle.abs(), if angle > 0.0 { "up" } else { "down" }),
    }
}
