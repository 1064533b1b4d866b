//! A rectangular room from above, to scale, with sources and a listener to drag.

use egui::{
    Align2, CursorIcon, Painter, Pos2, Rect, Response, Sense, Shape, Stroke, StrokeKind, Ui, Vec2,
    emath::RectTransform, pos2, vec2,
};

use crate::{controls::Grip, theme};

/// The space around the walls, for their lengths.
const MARGIN: Vec2 = vec2(44.0, 22.0);
const RADIUS: f32 = 9.0;
/// Metres for a press of an arrow key.
const STEP: f32 = 0.1;

/// The picture, with the front wall on the right.
///
/// Places are in metres from the back right corner: x towards the front, and y to the left.
pub struct FloorPlan<'a> {
    ui: &'a Ui,
    painter: Painter,
    to_screen: RectTransform,
}

impl<'a> FloorPlan<'a> {
    /// Paints a floor of `size`, as length and width, over `rect`.
    pub fn new(ui: &'a Ui, rect: Rect, size: Vec2) -> Self {
        let painter = ui.painter_at(rect);
        let scale = (rect.shrink2(MARGIN).size().max(Vec2::splat(1.0)) / size).min_elem();
        let floor = Rect::from_center_size(rect.center(), scale * size);
        let metres = Rect::from_min_max(pos2(0.0, size.y), pos2(size.x, 0.0));
        painter.rect_filled(rect, 3, theme::WELL);
        painter.rect_filled(floor, 0, theme::CARD);

        let pitch = [1.0, 2.0, 5.0, 10.0].into_iter().find(|pitch| pitch * scale >= 16.0);
        let pitch = pitch.unwrap_or(20.0);
        for step in (1..).map(|line| line as f32 * pitch).take_while(|&at| at < size.max_elem()) {
            let grid = painter.with_clip_rect(floor);
            grid.vline(floor.left() + scale * step, floor.y_range(), (1.0, theme::LINE));
            grid.hline(floor.x_range(), floor.bottom() - scale * step, (1.0, theme::LINE));
        }
        painter.rect_stroke(floor, 0, (2.0, theme::FAINT), StrokeKind::Outside);

        let label = |place, align, text: String| {
            painter.text(place, align, text, theme::small(), theme::FAINT);
        };
        let length = format!("{:.1} m · grid {pitch} m", size.x);
        label(floor.center_bottom() + vec2(0.0, 5.0), Align2::CENTER_TOP, length);
        let width = format!("{:.1} m", size.y);
        label(floor.left_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, width);
        label(floor.right_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER, "Front".into());
        Self { ui, painter, to_screen: RectTransform::from_to(metres, floor) }
    }

    /// The path of a direct sound.
    pub fn path(&self, source: Pos2, listener: Pos2) {
        let ends = [source, listener].map(|place| self.to_screen * place);
        let stroke = Stroke::new(1.0, theme::accent(self.ui).gamma_multiply(0.6));
        self.painter.extend(Shape::dashed_line(&ends, stroke, 4.0, 4.0));
    }

    /// A source with a short name. The response is marked as changed if it has been moved.
    pub fn source(&self, name: &str, place: &mut Pos2) -> Response {
        let centre = self.to_screen * *place;
        let response = self.grip(name, place);
        let is_lit = response.hovered() || response.dragged();
        let fill = if is_lit { theme::TEXT } else { theme::accent(self.ui) };
        self.painter.circle(centre, RADIUS, fill, (1.0, theme::WELL));
        self.painter.text(centre, Align2::CENTER_CENTER, name, theme::strong(11.0), theme::WELL);
        response
    }

    /// The listener, who faces the front. The response is marked as changed after a move.
    pub fn listener(&self, place: &mut Pos2) -> Response {
        let centre = self.to_screen * *place;
        let response = self.grip("Listener", place);
        let is_lit = response.hovered() || response.dragged();
        let io = if is_lit { theme::accent(self.ui) } else { theme::TEXT };
        let at = |x: f32, y: f32| centre + RADIUS * vec2(x, y);
        let nose = vec![at(0.8, -0.4), at(1.5, 0.0), at(0.8, 0.4)];
        self.painter.add(Shape::convex_polygon(nose, io, Stroke::NONE));
        for side in [-1.0, 1.0] {
            self.painter.circle_filled(at(0.0, side), 0.27 * RADIUS, io);
        }
        self.painter.circle(centre, RADIUS - 1.0, theme::RAISED, (1.5, io));
        response
    }

    fn grip(&self, name: &str, place: &mut Pos2) -> Response {
        let (ui, centre) = (self.ui, self.to_screen * *place);
        let rect = Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS + 4.0));
        let id = ui.make_persistent_id(name);
        let grip = Grip::new(ui.interact(rect, id, Sense::click_and_drag()), centre);
        *place = grip
            .dragged_to
            .map_or(*place + STEP * grip.steps, |aim| self.to_screen.inverse() * aim);
        grip.finish(name, place.x.into()).on_hover_and_drag_cursor(CursorIcon::Move)
    }
}
