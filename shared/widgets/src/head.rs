//! A head that turns about one axis.

use egui::{Align2, Rect, Shape, Stroke, Ui, Vec2, emath::Rot2, vec2};

use crate::theme;

/// The side from which a head is seen, which shows one of its angles.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HeadView {
    /// From above, for its turn to the left.
    Above,
    /// From its right, for its nod upwards.
    Beside,
    /// From behind, for its tilt to the right.
    Behind,
}

impl HeadView {
    /// In the order of yaw, pitch and roll.
    pub const ALL: [Self; 3] = [Self::Above, Self::Beside, Self::Behind];

    /// Paints the head in headphones, with the angle in words beneath it.
    pub fn show(self, ui: &Ui, rect: Rect, degrees: f64) {
        let (clockwise, words) = match self {
            Self::Above => (-degrees, ["left", "right", "Ahead"]),
            Self::Beside => (-degrees, ["up", "down", "Level"]),
            Self::Behind => (degrees, ["to the right", "to the left", "Upright"]),
        };
        let picture = rect.with_max_y(rect.bottom() - theme::ROW);
        let (painter, accent, radius) =
            (ui.painter(), theme::accent(ui), 0.25 * picture.size().min_elem());
        let turn = Rot2::from_angle(clockwise.to_radians() as f32);
        let at = |point: Vec2| picture.center() + radius * (turn * point);
        let (outline, band) = (Stroke::new(1.5, theme::MUTED), Stroke::new(0.14 * radius, accent));
        let solid = |points: &[Vec2], fill| {
            let corners = points.iter().copied().map(at).collect();
            painter.add(Shape::convex_polygon(corners, fill, Stroke::NONE));
        };

        painter.circle_filled(picture.center(), 1.85 * radius, theme::WELL);
        for axis in [Vec2::X, Vec2::Y].map(|it| 1.85 * radius * it) {
            painter.line_segment(
                [picture.center() - axis, picture.center() + axis],
                (1.0, theme::LINE),
            );
        }
        match self {
            Self::Above => {
                solid(&[vec2(-0.28, -0.9), vec2(0.0, -1.4), vec2(0.28, -0.9)], theme::MUTED)
            }
            Self::Beside => {
                solid(&[vec2(0.9, -0.28), vec2(1.38, 0.22), vec2(0.9, 0.3)], theme::MUTED)
            }
            Self::Behind => {}
        }
        if self != Self::Above {
            solid(
                &[vec2(-0.38, 0.5), vec2(0.38, 0.5), vec2(0.42, 1.45), vec2(-0.42, 1.45)],
                theme::HOVERED,
            );
        }
        painter.circle(picture.center(), radius, theme::RAISED, outline);
        let strap = match self {
            Self::Above => vec![vec2(-1.1, 0.0), vec2(1.1, 0.0)],
            Self::Beside => vec![Vec2::ZERO, vec2(0.0, -1.12)],
            Self::Behind => Vec::from_iter(
                (0..=24_u8)
                    .map(|step| 1.15 * Vec2::angled(-f32::from(step) * 7.5_f32.to_radians())),
            ),
        };
        painter.line(strap.into_iter().map(at).collect(), band);
        if self == Self::Beside {
            painter.circle_filled(picture.center(), 0.36 * radius, accent);
        } else {
            for side in [-1.0, 1.0] {
                let cup = [vec2(0.95, -0.4), vec2(1.28, -0.28), vec2(1.28, 0.28), vec2(0.95, 0.4)];
                solid(&cup.map(|it| side * it), accent);
            }
        }

        let text = match degrees.round() {
            0.0 => words[2].into(),
            angle => format!("{}° {}", angle.abs(), words[usize::from(angle < 0.0)]),
        };
        painter.text(rect.center_bottom(), Align2::CENTER_BOTTOM, text, theme::body(), theme::TEXT);
    }
}
