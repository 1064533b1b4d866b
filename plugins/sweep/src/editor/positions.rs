//! The way of one omni through its seven positions.

use egui::{Align2, Rect, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use periphon_measurement::probe::SEVEN_POSITIONS;
use periphon_sweep_recipe::{Microphone, Sweep};
use periphon_widgets::theme;

use super::Session;

/// For each position: the way from the centre, its name, and where the picture has it.
const PLACES: [(&str, &str, Vec2); 7] = [
    ("", "", Vec2::ZERO),
    ("in front of", "Front", vec2(0.62, -0.56)),
    ("behind", "Back", vec2(-0.62, 0.56)),
    ("to the left of", "Left", vec2(-1.15, 0.0)),
    ("to the right of", "Right", vec2(1.15, 0.0)),
    ("above", "Up", vec2(0.0, -1.0)),
    ("below", "Down", vec2(0.0, 1.0)),
];
const RADIUS: f32 = 14.0;

/// The position of the next take, if the microphone is one that moves.
pub fn current(settings: &Sweep) -> Option<usize> {
    let moves = matches!(settings.reading.microphone, Microphone::SevenOmnis { .. });
    moves.then_some(settings.position.min(PLACES.len() - 1))
}

/// How many positions are still to be measured.
pub fn missing(settings: &Sweep) -> usize {
    let is_missing = |&position: &usize| !settings.measurement.has_position(position);
    current(settings).map_or(0, |_| (0..PLACES.len()).filter(is_missing).count())
}

/// How far a set of positions has come, while it is under way.
pub fn progress(settings: &Sweep) -> Option<String> {
    let (all, missing) = (PLACES.len(), missing(settings));
    let instruction = instruction(settings).filter(|_| (1..all).contains(&missing))?;
    Some(format!("Measured {} of {all} positions. {instruction}", all - missing))
}

/// Where to put the microphone for the next take.
pub fn instruction(settings: &Sweep) -> Option<String> {
    let Microphone::SevenOmnis { spacing } = settings.reading.microphone else { return None };
    Some(match current(settings)? {
        0 => "Put the microphone at the centre, and mark the place.".into(),
        position => {
            format!(
                "Move the microphone {} mm {} the centre.",
                (1e3 * spacing) as f32,
                PLACES[position].0
            )
        }
    })
}

/// The positions as seen from behind, with those that are measured filled. A click picks the next.
pub fn show(ui: &Ui, rect: Rect, session: &mut Session) {
    let (settings, painter, accent) = (session.settings(), ui.painter(), theme::accent(ui));
    let reach = (rect.height() / 2.0 - RADIUS - 4.0).min(rect.width() / 3.6);
    for (_, _, offset) in PLACES {
        painter
            .line_segment([rect.center(), rect.center() + reach * offset], (1.5, theme::HOVERED));
    }
    for (position, (_, name, offset)) in PLACES.into_iter().enumerate() {
        let centre = rect.center() + reach * offset;
        let is_done = settings.measurement.has_position(position);
        let (fill, ink) =
            if is_done { (accent, theme::WELL) } else { (theme::RAISED, theme::TEXT) };
        painter.circle_filled(centre, RADIUS, fill);
        let label = SEVEN_POSITIONS[position];
        painter.text(centre, Align2::CENTER_CENTER, label, theme::strong(11.0), ink);
        let (side, align) = match offset.x < 0.0 {
            true => (-1.0, Align2::RIGHT_CENTER),
            false => (1.0, Align2::LEFT_CENTER),
        };
        let beside = centre + vec2(side * (RADIUS + 8.0), 0.0);
        painter.text(beside, align, name, theme::small(), theme::FAINT);

        let disc = Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS));
        let response = ui.interact(disc, ui.make_persistent_id(label), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), label));
        if response.hovered() || current(&settings) == Some(position) {
            painter.circle_stroke(centre, RADIUS + 3.0, (1.5, theme::TEXT));
        }
        let help = if is_done { "Measured. Click to do it again." } else { "Click to do it next." };
        if response.on_hover_text(help).clicked() {
            session.edit(|settings| settings.position = position);
        }
    }
}
