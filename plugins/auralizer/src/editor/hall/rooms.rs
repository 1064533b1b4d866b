//! The list of factory rooms.

use egui::{Align2, Response, Role, Sense, Ui, WidgetInfo, vec2};
use periphon_responses::simulated::Simulated;
use periphon_rooms::shoebox::{self, Room, Shoebox};
use periphon_widgets::{layout::fitted, theme};

use super::{Session, simulate};

/// The octaves at 500 Hz and 1 kHz, whose mean is a room's single figure.
const MIDDLE: [usize; 2] = [4, 5];

pub struct Rooms {
    factory: Vec<Room>,
}

impl Default for Rooms {
    fn default() -> Self {
        Self { factory: shoebox::factory() }
    }
}

impl Rooms {
    /// Leaves a row free below it.
    pub fn show(&self, ui: &mut Ui, session: &mut Session, playing: &Simulated) {
        let is_own = !playing.imported.is_empty() || playing.is_edited();
        let rows = self.factory.len() + usize::from(is_own);
        let height =
            ((ui.available_height() - theme::ROW - theme::GAP) / rows as f32).floor().min(40.0);
        ui.spacing_mut().item_spacing.y = 0.0;
        for room in &self.factory {
            let is_playing = !is_own && room.name == playing.start;
            let mut response = entry(ui, height, room.name, Some(&room.shoebox), is_playing);
            if is_own {
                response = response.on_hover_text("Choosing it discards your own room.");
            }
            if response.clicked() && !is_playing {
                let mut chosen = playing.clone();
                chosen.start_from(room.clone());
                session.edit(|settings| simulate(settings, chosen));
            }
        }
        if is_own {
            let shoebox = playing.imported.is_empty().then_some(&playing.shoebox);
            entry(
                ui,
                height,
                if shoebox.is_some() { "Your own" } else { "Imported" },
                shoebox,
                true,
            );
        }
        ui.add_space(theme::GAP);
    }
}

fn entry(
    ui: &mut Ui,
    height: f32,
    name: &str,
    shoebox: Option<&Shoebox>,
    is_playing: bool,
) -> Response {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
    let (painter, inside) = (ui.painter(), rect.shrink2(vec2(10.0, 0.0)));
    let fill = match (is_playing, response.hovered()) {
        (true, _) => ui.visuals().selection.bg_fill,
        (false, true) => theme::RAISED,
        (false, false) => theme::WELL,
    };
    painter.rect_filled(rect.shrink2(vec2(0.0, 1.5)), theme::RADIUS, fill);
    let label = fitted(ui, name, theme::body(), 100.0, 1);
    painter.galley(inside.left_center() - vec2(0.0, label.size().y / 2.0), label, theme::TEXT);
    if let Some(shoebox) = shoebox {
        let ([length, width, height], times) = (shoebox.size, shoebox.reverberation_times());
        let size = format!("{length:.0} × {width:.0} × {height:.0} m");
        let ink = if is_playing { theme::TEXT } else { theme::FAINT };
        painter.text(
            inside.right_center() - vec2(50.0, 0.0),
            Align2::RIGHT_CENTER,
            size,
            theme::small(),
            ink,
        );
        let time = format!("{:.1} s", MIDDLE.iter().map(|&band| times[band] / 2.0).sum::<f64>());
        painter.text(inside.right_center(), Align2::RIGHT_CENTER, time, theme::body(), theme::TEXT);
    }
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, name));
    response
}
