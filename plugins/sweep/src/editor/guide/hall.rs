//! The wiring as a picture: from the track to a loudspeaker, across the room, and back.

use egui::{Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};
use periphon_sweep_recipe::{Microphone, Phase};
use periphon_widgets::{layout::fitted, theme};

use crate::editor::{Session, View, channel_list};

const CABLE: Stroke = Stroke { width: 1.5, color: theme::FAINT };
const TRACK_SIZE: Vec2 = vec2(110.0, 32.0);
/// From the middle of the loudspeaker or the microphone to its foot.
const STAND: f32 = 34.0;
const WAVES: usize = 7;

pub fn paint(ui: &Ui, rect: Rect, session: &Session, view: &View) {
    let (settings, painter) = (session.settings(), &ui.painter_at(rect));
    painter.rect_filled(rect, theme::RADIUS, theme::WELL);
    let size = vec2((0.62 * rect.width()).min(480.0), (rect.height() - 108.0).clamp(66.0, 170.0));
    let circuit = Rect::from_center_size(rect.center() + vec2(0.0, 24.0), size);
    let [loudspeaker, microphone] = [circuit.left_top(), circuit.right_top()];
    let track = Rect::from_center_size(circuit.center_bottom(), TRACK_SIZE);

    let foot = vec2(0.0, STAND);
    paint_cable(painter, [track.left_center(), circuit.left_bottom(), loudspeaker + foot]);
    paint_cable(painter, [microphone + foot, circuit.right_bottom(), track.right_center()]);
    painter.rect(track, 6, theme::RAISED, (1.0, theme::accent(ui)), StrokeKind::Inside);
    painter.text(track.center(), Align2::CENTER_CENTER, "This track", theme::body(), theme::TEXT);

    let phase = view.report.live.phase();
    let travel = matches!(phase, Phase::Measuring(_)).then(|| ui.input(|input| input.time).fract());
    paint_waves(painter, loudspeaker, size.x, travel, theme::accent(ui));
    paint_loudspeaker(painter, loudspeaker);
    paint_microphone(painter, microphone);

    let write = |place: Pos2, text: &str, colour| {
        let text = fitted(ui, text, theme::body(), rect.width() - size.x - 8.0, 1);
        painter.galley(place - text.size() / 2.0, text, colour);
    };
    let outputs = match phase {
        Phase::Measuring(progress) => {
            settings.outputs.get(progress.loudspeaker..=progress.loudspeaker)
        }
        _ => None,
    };
    let outputs = outputs.unwrap_or(&settings.outputs);
    let (kind, most) = match settings.reading.microphone {
        Microphone::Plain => ("Microphone", usize::MAX),
        Microphone::SevenOmnis { .. } => ("Omni", 1),
        array => (array.name(), usize::MAX),
    };
    let inputs = &settings.inputs[..settings.inputs.len().min(most)];
    for (place, name, channels) in [
        (loudspeaker, "Loudspeaker", channel_list("output", outputs)),
        (microphone, kind, channel_list("input", inputs)),
    ] {
        write(place - vec2(0.0, STAND + 22.0), name, theme::TEXT);
        write(place - vec2(0.0, STAND + 6.0), &channels, theme::accent(ui));
    }
    if let Some(loopback) = settings.loopback {
        let output = loopback.output.or(settings.outputs.first().copied()).unwrap_or(0);
        let corners = track.expand2(vec2(14.0, 12.0));
        let [left, right] = [corners.left(), corners.right()].map(|x| pos2(x, track.center().y));
        let path = [left, corners.left_top(), corners.right_top(), right];
        painter.extend(Shape::dashed_line(&path, CABLE, 4.0, 3.0));
        let text = format!("Cable from output {} to input {}", output + 1, loopback.input + 1);
        let place = corners.center_top() - vec2(0.0, 3.0);
        painter.text(place, Align2::CENTER_BOTTOM, text, theme::small(), theme::MUTED);
    }
}

/// A bent line with an arrowhead at its end.
fn paint_cable(painter: &Painter, points: [Pos2; 3]) {
    let (tip, along) = (points[2], (points[2] - points[1]).normalized());
    painter.line(points.to_vec(), CABLE);
    let barb = |side: f32| tip - 7.0 * along + side * 4.5 * along.rot90();
    painter.line(vec![barb(1.0), tip, barb(-1.0)], CABLE);
}

/// Fronts that fade with distance, and move on by `travel` of their spacing during a take.
fn paint_waves(painter: &Painter, source: Pos2, reach: f32, travel: Option<f64>, colour: Color32) {
    let strength = if travel.is_some() { 1.0 } else { 0.5 };
    for wave in 0..WAVES {
        let share = (wave as f32 + travel.unwrap_or(0.5) as f32) / WAVES as f32;
        let radius = egui::lerp(30.0..=reach - 24.0, share);
        let half_angle = (14.0 + 22.0 * share) / radius;
        let point = |step: i32| source + radius * Vec2::angled(half_angle * step as f32 / 8.0);
        let ink = colour.gamma_multiply(strength * (1.0 - 0.8 * share));
        painter.line((-8..=8).map(point).collect(), (2.0, ink));
    }
}

fn paint_loudspeaker(painter: &Painter, centre: Pos2) {
    let io = Stroke::new(1.5, theme::MUTED);
    let cabinet = Rect::from_center_size(centre, vec2(38.0, 56.0));
    painter.rect(cabinet, 5, theme::RAISED, io, StrokeKind::Inside);
    for (down, radius) in [(-15.0, 4.5), (8.0, 12.0), (8.0, 3.5)] {
        painter.circle(centre + vec2(0.0, down), radius, theme::WELL, io);
    }
}

fn paint_microphone(painter: &Painter, centre: Pos2) {
    let io = Stroke::new(1.5, theme::MUTED);
    let capsule = Rect::from_center_size(centre - vec2(0.0, 7.0), vec2(19.0, 36.0));
    painter.rect(capsule, 9, theme::RAISED, io, StrokeKind::Inside);
    let cradle = |step| centre + 16.0 * Vec2::angled(std::f32::consts::PI * step as f32 / 16.0);
    painter.line((0..=16).map(cradle).collect(), io);
    painter.vline(centre.x, centre.y + 16.0..=centre.y + STAND, io);
}
