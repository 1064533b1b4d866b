//! What becomes of a sound from each direction, and where the sound is now.

use std::sync::Arc;

use egui::{Align2, Rect, Ui, vec2};
use periphon_decoder_panels::monitor;
use periphon_decoder_recipe::Figures;
use periphon_dsp::level;
use periphon_panels::describe;
use periphon_spatial::Direction;
use periphon_widgets::{
    Choice, Ramp, Shading, Sphere,
    layout::{Card, Cut},
    theme,
    units::{decibels, signed_decibels},
};

use super::live::{self, Live, rgb};
use super::{Session, View, ears};

/// From little to much. It stays dark enough for white labels.
const AMOUNT: Ramp =
    Ramp(&[theme::WELL, rgb(0x18_284c), rgb(0x22_4c8c), rgb(0x26_7c9c), rgb(0x5a_ac8c)]);
const BALANCE: Ramp = Ramp(&[ears::LEFT_SHADE, theme::WELL, ears::RIGHT_SHADE]);

/// The legends' reach to either side of 0 dB.
const ENERGY_SPAN_DB: f64 = 6.0;
const BALANCE_SPAN_DB: f64 = 15.0;

#[derive(Default)]
pub struct Map {
    quantity: Quantity,
    live: Live,
    painted: Option<Painted>,
    /// The direction under the pointer, or else that of the sound.
    pub subject: Option<Direction>,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Quantity {
    #[default]
    Scene,
    /// On headphones, the difference between the ears.
    Sharpness,
    Energy,
}

/// A shading, and what it was made for.
struct Painted {
    view: Arc<View>,
    order: usize,
    quantity: Quantity,
    /// The middle of the energy's scale. A file's matrices may have any level.
    middle_db: f64,
    shading: Shading,
}

impl Map {
    pub fn show(&mut self, card: Card, session: &Session, view: &Arc<View>, output: &mut usize) {
        let (Card { mut tools, body }, figures) = (card, view.report.playing());
        let options: &[_] = match figures.map {
            Some(_) => &[
                (Quantity::Scene, "Scene"),
                (Quantity::Sharpness, "Sharpness"),
                (Quantity::Energy, "Evenness"),
            ],
            None => &[(Quantity::Scene, "Scene"), (Quantity::Sharpness, "Ears")],
        };
        if options.iter().all(|(quantity, _)| *quantity != self.quantity) {
            self.quantity = Quantity::Scene;
        }
        let help = "What the colours show: where the sound is now, or what the decoder makes of a sound \
                    from each direction.";
        tools.add(Choice::new(&mut self.quantity, options).help(help));
        self.live.listen(&body, &view.report.tap);
        let mut picture = body.max_rect();
        let foot = picture.cut_bottom(22.0);
        let sphere = Sphere::new(&body, picture.shrink2(vec2(16.0, 6.0)));
        sphere.shade(self.shading(view));
        match &figures.map {
            Some((layout, _)) => {
                let (alignment, levels) = (&session.settings().alignment, session.levels());
                let all = monitor::outputs(layout, alignment);
                monitor::show_lamps(&body, &sphere, picture, &all, alignment, levels, output);
            }
            None => monitor::show_ears(&body, &sphere, session.levels()),
        }
        let (pointed, loudest) = (sphere.pointed(&body), self.live.loudest);
        self.subject = pointed.or(loudest.map(|(direction, _)| direction));
        let level = |db: f64| format!("{}FS", decibels(db, 0));
        let lines = match (pointed, loudest) {
            (Some(from), Some(_)) if self.quantity == Quantity::Scene => [
                format!("From {}: {}", describe(from), level(self.live.level_db(from))),
                describe_figures(figures, from),
            ],
            (Some(from), _) => {
                [format!("From {}", describe(from)), describe_figures(figures, from)]
            }
            (None, loudest) => [
                loudest.map_or("No sound".into(), |(from, db)| {
                    format!("Loudest from {}: {}", describe(from), level(db))
                }),
                "Point at the map for the values in a direction".into(),
            ],
        };
        let [first, second] = lines;
        let (painter, corner) = (body.painter(), foot.left_bottom());
        painter.text(
            corner - vec2(0.0, 15.0),
            Align2::LEFT_BOTTOM,
            first,
            theme::body(),
            theme::TEXT,
        );
        painter.text(corner, Align2::LEFT_BOTTOM, second, theme::small(), theme::FAINT);
        self.show_legend(&body, foot.with_min_x(foot.right() - 190.0), session, figures);
    }

    fn shading(&mut self, view: &Arc<View>) -> &Shading {
        let (quantity, order) = (self.quantity, view.report.playing().order);
        if quantity == Quantity::Scene {
            return self.live.shading();
        }
        self.painted.take_if(|old| {
            !Arc::ptr_eq(&old.view, view) || (old.quantity, old.order) != (quantity, order)
        });
        let paint = || {
            let middle_db = mean_energy_db(view.report.playing()).round();
            let shading = shade(view.report.playing(), quantity, middle_db);
            Painted { view: view.clone(), order, quantity, middle_db, shading }
        };
        &self.painted.get_or_insert_with(paint).shading
    }

    fn show_legend(&self, ui: &Ui, rect: Rect, session: &Session, figures: &Figures) {
        let middle_db = self.painted.as_ref().map_or(0.0, |painted| painted.middle_db);
        let levels =
            [-ENERGY_SPAN_DB, 0.0, ENERGY_SPAN_DB].map(|db| signed_decibels(middle_db + db));
        let (ramp, title, ticks) = match (&figures.map, self.quantity) {
            (_, Quantity::Scene) => (live::HEAT, "Energy", ["−20 dB", "−10 dB", "Loudest"]),
            (None, _) => (BALANCE, "The louder ear", ["Left, 15 dB", "0", "Right, 15 dB"]),
            (_, Quantity::Sharpness) => (AMOUNT, "rE", ["0.2 vague", "0.6", "1 sharp"]),
            (_, Quantity::Energy) => (AMOUNT, "Energy", levels.each_ref().map(String::as_str)),
        };
        let is_steered = self.quantity != Quantity::Scene
            && figures.map.is_some()
            && session.settings().is_parametric();
        let title = format!("{title}{}", if is_steered { ", before steering" } else { "" });
        let place = rect.right_top() - vec2(0.0, 4.0);
        ui.painter().text(place, Align2::RIGHT_BOTTOM, title, theme::small(), theme::MUTED);
        ramp.show_legend(ui, rect, &ticks);
    }
}

/// Over the directions that the layout covers.
fn mean_energy_db(figures: &Figures) -> f64 {
    let Some((layout, matrix)) = &figures.map else { return 0.0 };
    let sources = layout.covered_directions();
    let sum: f64 = sources.iter().map(|&from| matrix.image(layout, from).energy).sum();
    level::energy_to_db(sum / sources.len() as f64)
}

fn shade(figures: &Figures, quantity: Quantity, middle_db: f64) -> Shading {
    let Some((layout, matrix)) = &figures.map else {
        let difference = |from| figures.ears.as_ref().map_or(0.0, |ears| ears.difference_db(from));
        return Shading::new(BALANCE, |from| 0.5 - 0.5 * difference(from) / BALANCE_SPAN_DB);
    };
    Shading::new(AMOUNT, |from| {
        let image = matrix.image(layout, from);
        match quantity {
            Quantity::Scene | Quantity::Sharpness => (image.r_e - 0.2) / 0.8,
            Quantity::Energy => {
                0.5 + 0.5 * (level::energy_to_db(image.energy) - middle_db) / ENERGY_SPAN_DB
            }
        }
    })
}

fn describe_figures(figures: &Figures, from: Direction) -> String {
    if let Some((layout, matrix)) = &figures.map {
        let image = matrix.image(layout, from);
        let energy = signed_decibels(level::energy_to_db(image.energy));
        return format!("Energy {energy} · rE {:.2} · rV {:.2}", image.r_e, image.r_v);
    }
    let difference = figures.ears.as_ref().map_or(0.0, |ears| ears.difference_db(from));
    let ear = if difference > 0.0 { "left" } else { "right" };
    format!("{:.1} dB louder in the {ear} ear", difference.abs())
}
