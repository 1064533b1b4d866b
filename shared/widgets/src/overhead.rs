//! A listener and a pair of loudspeakers from above, to scale.

use egui::{
    Align2, Color32, CursorIcon, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, Ui, Vec2,
    emath::Rot2, vec2,
};

use crate::{controls::Grip, keyboard::is_reset, theme};

/// The room around the scene, for the cabinets, the labels and the head's handle.
const MARGIN: Vec2 = vec2(26.0, 50.0);
/// The head stays large enough to take hold of, however far away the loudspeakers are.
const LEAST_HEAD_RADIUS: f32 = 13.0;
const HANDLE_REACH: f32 = 20.0;
const GRID_METRES: f32 = 0.25;

/// A point on the floor, in metres from the middle of the seat.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    /// Negative behind the listener.
    pub ahead: f64,
    /// Negative to the right.
    pub left: f64,
}

/// Where a head is, and where it looks.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Posture {
    /// Metres to the left of the middle.
    pub aside: f64,
    /// Degrees to the left.
    pub turn: f64,
}

impl Posture {
    /// How far a head can be dragged, to either side.
    pub const LIMIT: Self = Self { aside: 0.2, turn: 45.0 };
}

/// The picture. The head is dragged aside, and turned by a handle in front of its nose.
pub struct Overhead {
    /// The left and the right loudspeaker.
    pub loudspeakers: [Spot; 2],
    /// The distance between the ears, in metres.
    pub head_width: f64,
    /// The colour of the head that moves.
    pub colour: Color32,
}

impl Overhead {
    /// Shows it over `rect`, and lets the user change `posture`.
    pub fn show(&self, ui: &Ui, rect: Rect, posture: &mut Posture) {
        let painter = ui.painter_at(rect);
        let offset = |spot: Spot| vec2(-spot.left as f32, -spot.ahead as f32);
        let [left, right] = self.loudspeakers.map(offset);
        let reach = (Posture::LIMIT.aside + self.head_width / 2.0) as f32;
        let half_width = left.x.abs().max(right.x.abs()).max(reach);
        let (top, bottom) = (left.y.min(right.y).min(0.0), left.y.max(right.y).max(0.0));
        let room = rect.shrink2(MARGIN).size().max(Vec2::splat(1.0));
        let scale = (room.x / (2.0 * half_width)).min(room.y / (bottom - top));
        let seat = rect.center() - vec2(0.0, scale * (top + bottom) / 2.0);
        paint_floor(&painter, rect, seat, GRID_METRES * scale);

        let radius = (scale * self.head_width as f32 / 2.0).max(LEAST_HEAD_RADIUS);
        let head = Head { seat, scale, radius };
        let [body, handle] = head.interact(ui, posture);
        let cabinets = [left, right].map(|offset| seat + scale * offset);
        let ears = [-radius, radius].map(|x| head.point(*posture, vec2(x, 0.0)));
        for (cabinet, [near, far]) in cabinets.into_iter().zip([ears, [ears[1], ears[0]]]) {
            painter.line_segment([cabinet, near], (1.5, theme::accent(ui).gamma_multiply(0.8)));
            let faint = Stroke::new(1.0, theme::FAINT.gamma_multiply(0.7));
            painter.extend(Shape::dashed_line(&[cabinet, far], faint, 4.0, 4.0));
        }
        for (cabinet, name) in cabinets.into_iter().zip(["L", "R"]) {
            paint_cabinet(&painter, cabinet, seat, name, theme::accent(ui));
        }
        painter.circle_stroke(seat, radius, (1.0, theme::accent(ui).gamma_multiply(0.7)));
        head.paint(&painter, *posture, self.colour, [&body, &handle].map(is_lit));
    }
}

struct Head {
    seat: Pos2,
    /// Points to the metre.
    scale: f32,
    radius: f32,
}

impl Head {
    /// Where a point lies that is `offset` from the centre of a head which looks straight ahead.
    fn point(&self, posture: Posture, offset: Vec2) -> Pos2 {
        let turned = Rot2::from_angle(-posture.turn.to_radians() as f32) * offset;
        self.seat - vec2(self.scale * posture.aside as f32, 0.0) + turned
    }

    fn handle(&self, posture: Posture) -> Pos2 {
        self.point(posture, vec2(0.0, -self.radius - HANDLE_REACH))
    }

    fn interact(&self, ui: &Ui, posture: &mut Posture) -> [Response; 2] {
        let grip =
            |name: &str, centre: Pos2, radius: f32, value: &mut f64, per_point: f32, limit: f64| {
                let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * radius));
                let id = ui.make_persistent_id(name);
                let response = ui.interact(rect, id, Sense::click_and_drag());
                let is_reset = is_reset(&response);
                let grip = Grip::new(response, centre);
                let moved = grip.dragged_to.map_or(2.0 * grip.steps.x, |aim| aim.x - centre.x);
                *value = match is_reset {
                    true => 0.0,
                    false => (*value - f64::from(moved * per_point)).clamp(-limit, limit),
                };
                grip.finish(name, *value).on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal)
            };
        let (centre, handle) = (self.point(*posture, Vec2::ZERO), self.handle(*posture));
        let Posture { aside, turn } = posture;
        let degrees = (self.radius + HANDLE_REACH).recip().to_degrees();
        [
            grip(
                "Aside",
                centre,
                self.radius + 3.0,
                aside,
                self.scale.recip(),
                Posture::LIMIT.aside,
            )
            .on_hover_text("Drag the head aside to see what it hears. Double-click centres it."),
            grip("Turn", handle, 10.0, turn, degrees, Posture::LIMIT.turn)
                .on_hover_text("Drag to turn the head. Double-click straightens it."),
        ]
    }

    fn paint(&self, painter: &Painter, posture: Posture, colour: Color32, lit: [bool; 2]) {
        let [io, handle] = lit.map(|lit| if lit { theme::TEXT } else { colour });
        let at = |x: f32, y: f32| self.point(posture, self.radius * vec2(x, y));
        painter.line_segment([at(0.0, -1.0), self.handle(posture)], (1.0, handle));
        painter.circle(self.handle(posture), 4.5, theme::WELL, (1.5, handle));
        let nose = vec![at(-0.25, -0.92), at(0.0, -1.28), at(0.25, -0.92)];
        painter.add(Shape::convex_polygon(nose, io, Stroke::NONE));
        for side in [-1.0, 1.0] {
            painter.circle_filled(at(side, 0.0), 0.2 * self.radius, io);
        }
        let fill = theme::WELL.lerp_to_gamma(colour, 0.2);
        painter.circle(at(0.0, 0.0), self.radius - 1.0, fill, (1.5, io));
    }
}

fn is_lit(response: &Response) -> bool {
    response.hovered() || response.dragged()
}

/// A grid through the seat, with lines `pitch` points apart or twice as far as often as needed.
fn paint_floor(painter: &Painter, rect: Rect, seat: Pos2, pitch: f32) {
    painter.rect_filled(rect, 3, theme::WELL);
    let coarseness = (24.0 / pitch).log2().ceil().clamp(0.0, 8.0).exp2();
    let pitch = (pitch * coarseness).max(24.0);
    let stroke = Stroke::new(1.0, theme::WELL.lerp_to_gamma(theme::LINE, 0.7));
    let lines = (rect.size().max_elem() / pitch) as i32;
    for step in (-lines..=lines).map(|line| line as f32 * pitch) {
        painter.vline(seat.x + step, rect.y_range(), stroke);
        painter.hline(rect.x_range(), seat.y + step, stroke);
    }
    let text = format!("Grid {} m", GRID_METRES * coarseness);
    let corner = rect.left_bottom() + vec2(7.0, -5.0);
    painter.text(corner, Align2::LEFT_BOTTOM, text, theme::small(), theme::FAINT);
}

/// A cabinet whose baffle is at `baffle` and faces `seat`.
fn paint_cabinet(painter: &Painter, baffle: Pos2, seat: Pos2, name: &str, colour: Color32) {
    let back = (baffle - seat).normalized();
    let at = |across: f32, depth: f32| baffle + across * back.rot90() + depth * back;
    let corners = vec![at(-11.0, 0.0), at(11.0, 0.0), at(11.0, 24.0), at(-11.0, 24.0)];
    painter.add(Shape::convex_polygon(corners, theme::RAISED, (1.0, theme::HOVERED)));
    painter.line_segment([at(-8.0, 0.0), at(8.0, 0.0)], (3.0, colour));
    painter.text(at(0.0, 13.0), Align2::CENTER_CENTER, name, theme::strong(11.0), theme::TEXT);
}
