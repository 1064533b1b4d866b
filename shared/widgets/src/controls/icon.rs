//! Buttons whose pictures are drawn, so that they depend on no font.

use egui::{Response, Role, Sense, Ui, Vec2, Widget, WidgetInfo, vec2};

use super::with_help;
use crate::theme;

/// The picture on an [`IconButton`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Icon {
    /// A chevron to the left.
    Previous,
    /// A chevron to the right.
    Next,
    /// An arrow upwards.
    Up,
    /// An arrow downwards.
    Down,
    /// A plus.
    Add,
    /// A cross.
    Remove,
    /// An arrow that turns back to the left.
    Undo,
    /// One that turns back to the right.
    Redo,
}

impl Icon {
    /// Lines through points around the centre.
    fn strokes(self) -> &'static [&'static [[f32; 2]]] {
        match self {
            Self::Previous => &[&[[2.0, -4.5], [-2.5, 0.0], [2.0, 4.5]]],
            Self::Next => &[&[[-2.0, -4.5], [2.5, 0.0], [-2.0, 4.5]]],
            Self::Up => &[&[[-4.0, -0.5], [0.0, -4.5], [4.0, -0.5]], &[[0.0, -4.0], [0.0, 5.0]]],
            Self::Down => &[&[[-4.0, 0.5], [0.0, 4.5], [4.0, 0.5]], &[[0.0, 4.0], [0.0, -5.0]]],
            Self::Undo => &[
                &[[-2.0, -5.5], [-5.0, -2.5], [-2.0, 0.5]],
                &[
                    [-5.0, -2.5],
                    [1.5, -2.5],
                    [4.0, -1.5],
                    [5.0, 1.0],
                    [4.0, 3.5],
                    [1.5, 4.5],
                    [-2.0, 4.5],
                ],
            ],
            Self::Redo => &[
                &[[2.0, -5.5], [5.0, -2.5], [2.0, 0.5]],
                &[
                    [5.0, -2.5],
                    [-1.5, -2.5],
                    [-4.0, -1.5],
                    [-5.0, 1.0],
                    [-4.0, 3.5],
                    [-1.5, 4.5],
                    [2.0, 4.5],
                ],
            ],
            Self::Add => &[&[[-5.0, 0.0], [5.0, 0.0]], &[[0.0, -5.0], [0.0, 5.0]]],
            Self::Remove => &[&[[-4.0, -4.0], [4.0, 4.0]], &[[-4.0, 4.0], [4.0, -4.0]]],
        }
    }
}

/// A square button with a picture and a tooltip.
pub struct IconButton<'a> {
    icon: Icon,
    help: &'a str,
}

impl<'a> IconButton<'a> {
    /// A button that `help` explains.
    pub fn new(icon: Icon, help: &'a str) -> Self {
        Self { icon, help }
    }
}

impl Widget for IconButton<'_> {
    fn ui(self, ui: &mut Ui) -> Response {
        let (rect, response) = ui.allocate_exact_size(Vec2::splat(theme::ROW), Sense::click());
        let fill = if response.hovered() { theme::HOVERED } else { theme::RAISED };
        ui.painter().rect_filled(rect, theme::RADIUS, fill);
        for stroke in self.icon.strokes() {
            let points = stroke.iter().map(|&[x, y]| rect.center() + vec2(x, y)).collect();
            ui.painter().line(points, (1.5, theme::TEXT));
        }
        response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), self.help));
        with_help(response, self.help)
    }
}
