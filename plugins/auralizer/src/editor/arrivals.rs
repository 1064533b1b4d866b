//! The direct sound and the reflections, on the sphere and in a table.

use egui::{Color32, Rect, RichText, Sense, Ui, lerp};
use periphon_rooms::reflections::{Arrival, Reflectogram};
use periphon_widgets::{
    Sphere, Table,
    layout::Cut,
    theme,
    units::{decibels, number},
};

const TABLE_WIDTH: f32 = 350.0;
/// How near the pointer must be to a dot.
const REACH: f32 = 12.0;

#[derive(Default)]
pub struct Arrivals {
    /// The one under the pointer, in either picture.
    pub pointed: Option<usize>,
}

impl Arrivals {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, found: &Reflectogram) {
        let table = rect.cut_right(TABLE_WIDTH);
        let on_sphere = self.show_sphere(ui, rect, found);
        self.pointed = self.show_table(ui, table, &found.arrivals, on_sphere).or(on_sphere);
    }

    /// Louder arrivals are larger, and later ones fainter.
    fn show_sphere(&self, ui: &Ui, rect: Rect, found: &Reflectogram) -> Option<usize> {
        let (sphere, direct) = (Sphere::new(ui, rect), found.arrivals.first()?);
        let centre = |index: usize| sphere.position(found.arrivals[index].direction);
        for (index, arrival) in found.arrivals.iter().enumerate().skip(1).rev() {
            let loudness = 1.0 - arrival.level_db / found.threshold_db.min(-1.0);
            let lateness = (arrival.time - direct.time) / found.mixing_time;
            let colour =
                theme::accent(ui).gamma_multiply(lerp(0.95..=0.4, lateness.min(1.0) as f32));
            ui.painter().circle_filled(
                centre(index),
                lerp(2.0..=7.0, loudness.clamp(0.0, 1.0) as f32),
                colour,
            );
        }
        sphere.marker(direct.direction, "D", theme::TEXT);
        if let Some(index) = self.pointed.filter(|&index| index < found.arrivals.len()) {
            ui.painter().circle_stroke(centre(index), 10.0, (1.5, Color32::WHITE));
        }
        let response = ui.interact(rect, ui.make_persistent_id("sphere"), Sense::hover());
        let pointer = response.hover_pos();
        response.on_hover_text(
            "Where the direct sound, D, and the reflections come from. Louder ones are larger, and \
             later ones fainter.",
        );
        let pointer = pointer?;
        let distance = |index: &usize| centre(*index).distance(pointer);
        let near = (0..found.arrivals.len()).filter(|index| distance(index) < REACH);
        near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// Scrolls to the `sought` row, and returns the one under the pointer.
    fn show_table(
        &self,
        ui: &mut Ui,
        rect: Rect,
        arrivals: &[Arrival],
        sought: Option<usize>,
    ) -> Option<usize> {
        let direct = arrivals.first()?;
        let count = format!("{} found", arrivals.len() - 1);
        let table = Table {
            columns: [
                (&count, 0.16),
                ("Delay", 0.37),
                ("Level", 0.59),
                ("Azimuth", 0.78),
                ("Elevation", 0.98),
            ],
            help: "Delay and level are against the direct sound. Left and up are positive.",
            marked: self.pointed,
            sense: Sense::hover(),
        };
        let mut pointed = None;
        let rows = arrivals.iter().enumerate().map(|(index, each)| cells(index, each, direct));
        table.show(ui, rect, rows, |index, row| {
            pointed = pointed.or(row.hovered().then_some(index));
            if sought == Some(index) {
                row.scroll_to_me(None);
            }
        });
        pointed
    }
}

fn cells(index: usize, arrival: &Arrival, direct: &Arrival) -> [RichText; 5] {
    [
        RichText::new(if index == 0 { "Direct".into() } else { index.to_string() }).weak(),
        format!("{} ms", number(1e3 * (arrival.time - direct.time), 1)).into(),
        decibels(arrival.level_db, 1).into(),
        format!("{}°", number(arrival.direction.azimuth(), 0)).into(),
        format!("{}°", number(arrival.direction.elevation(), 0)).into(),
    ]
}
