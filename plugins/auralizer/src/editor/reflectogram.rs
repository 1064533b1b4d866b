//! The start of a response, with the threshold and the mixing time that pick its reflections.

use egui::{Align2, Color32, CursorIcon, Rect, Sense, Stroke, Ui};
use periphon_auralizer_recipe::Method;
use periphon_panels::{linear, ratios};
use periphon_rooms::reflections::{Mixing, Options, Reflectogram};
use periphon_widgets::{
    Axis, Choice, Handle, Legend, Number, Plot, Scale,
    keyboard::is_reset,
    layout::{Cut, horizontal},
    theme,
    units::decibels,
};

use super::Session;

const THRESHOLD: Color32 = Color32::from_rgb(0x8c, 0xc4, 0xf4);
/// How much is shown before the direct sound, as a share of the span.
const LEAD: f64 = 0.02;
/// A trimmed response takes less than this to rise to its peak.
const NOTICED_MS: f64 = 3.0;
/// The mixing times that can be set, in milliseconds.
const MIXING_RANGE: std::ops::RangeInclusive<f64> = 5.0..=500.0;

const MIXING: Handle = Handle {
    name: "Mixing time",
    help: "From here on, the sound counts as reverberation. Double-click to have it estimated.",
    height: 1.0,
};

#[derive(Default)]
pub struct Picture {
    /// The milliseconds shown and the lowest level. They hold still under a drag.
    span: f64,
    floor_db: f64,
    /// Where a drag has taken the threshold, against the direct sound.
    dragged_db: Option<f64>,
}

impl Picture {
    /// `pointed` is an arrival to pick out.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        session: &mut Session,
        found: &Reflectogram,
        pointed: Option<usize>,
    ) {
        let before = session.settings().reflections;
        let mut options = before;
        let fields = rect.cut_bottom(theme::ROW);
        if self.span == 0.0 || !ui.input(|input| input.pointer.any_down()) {
            self.span = 1e3 * (1.25 * found.mixing_time + 0.03);
            self.floor_db = 10.0 * ((found.threshold_db - 15.0) / 10.0).floor().min(-4.0);
        }
        let time = Axis::linear(-LEAD * self.span..=self.span, "ms");
        let plot =
            Plot::zoomable(ui, rect, "reflections", time, Axis::linear(self.floor_db..=3.0, "dB"));
        self.paint(ui, &plot, found, pointed);
        show_lateness(ui, rect, found);
        let mixing = mixing_ms(options.mixing, found);
        plot.shade(mixing..self.span, Color32::from_black_alpha(90));
        self.show_threshold(ui, &plot, rect, found, &mut options);
        let mut dragged = mixing;
        let response = plot.handle(ui, MIXING, &mut dragged);
        if is_reset(&response) {
            options.mixing = Mixing::Estimated;
        } else if response.changed() {
            options.mixing = Mixing::Time(
                dragged.round().clamp(*MIXING_RANGE.start(), *MIXING_RANGE.end()) / 1e3,
            );
        }

        show_fields(&mut horizontal(ui, fields, "fields"), found, &mut options);
        if session.settings().method == Method::Reflections {
            Legend::default()
                .line("Found", theme::accent(ui))
                .line("Threshold", THRESHOLD)
                .show(ui, fields);
        } else {
            let text = "Heard only with the Reflections method";
            ui.painter().text(
                fields.right_center(),
                Align2::RIGHT_CENTER,
                text,
                theme::small(),
                theme::FAINT,
            );
        }
        if options != before {
            session.edit(|settings| settings.reflections = options);
        }
    }

    fn paint(&self, ui: &Ui, plot: &Plot, found: &Reflectogram, pointed: Option<usize>) {
        let direct = found.arrivals.first().map_or(0.0, |direct| direct.time);
        let delay = |seconds: f64| 1e3 * (seconds - direct);
        let curve = found.energy_db.iter().enumerate();
        plot.fill(
            curve.map(|(frame, &db)| [delay(frame as f64 / found.rate), db]),
            theme::FAINT.gamma_multiply(0.6),
        );
        for (index, arrival) in found.arrivals.iter().enumerate() {
            let stroke = match pointed == Some(index) {
                true => Stroke::new(3.0, Color32::WHITE),
                false => Stroke::new(1.5, theme::accent(ui)),
            };
            plot.line(
                [arrival.level_db, self.floor_db].map(|db| [delay(arrival.time), db]),
                stroke,
            );
        }
        plot.read_out(ui, |ms| {
            let db = found.energy_db.get(((direct + ms / 1e3) * found.rate) as usize);
            db.map_or_else(String::new, |&db| decibels(db, 1))
        });
    }

    /// A drag anywhere on the plot moves the threshold, since a thin line is hard to catch.
    fn show_threshold(
        &mut self,
        ui: &Ui,
        plot: &Plot,
        rect: Rect,
        found: &Reflectogram,
        options: &mut Options,
    ) {
        let response = ui
            .interact(rect, ui.make_persistent_id("threshold"), Sense::CLICK | Sense::DRAG)
            .on_hover_and_drag_cursor(CursorIcon::ResizeVertical)
            .on_hover_text("Drag up or down to move the threshold. Double-click to reset it.");
        let scale = threshold_scale();
        if response.dragged() {
            let rise = f64::from(response.drag_delta().y / rect.height()) * self.floor_db;
            let moved = (options.threshold_db + rise).clamp(scale.min, scale.max);
            *self.dragged_db.get_or_insert(found.threshold_db) += moved - options.threshold_db;
            options.threshold_db = moved;
        } else {
            self.dragged_db = None;
        }
        if response.double_clicked() {
            options.threshold_db = scale.default;
        }
        let db = self.dragged_db.unwrap_or(found.threshold_db);
        let width = if response.hovered() || response.dragged() { 2.0 } else { 1.0 };
        let ends = [-LEAD * self.span, mixing_ms(options.mixing, found).min(self.span)];
        plot.line(ends.map(|ms| [ms, db]), Stroke::new(width, THRESHOLD));
    }
}

/// The plot counts from the direct sound, so it says when that comes well after the track.
fn show_lateness(ui: &Ui, plot: Rect, found: &Reflectogram) {
    let ms = 1e3 * found.arrivals.first().map_or(0.0, |direct| direct.time);
    if ms >= NOTICED_MS {
        let text = format!("The direct sound plays {ms:.1} ms late");
        let place = plot.right_top() + egui::vec2(-12.0, 26.0);
        ui.painter().text(place, Align2::RIGHT_TOP, text, theme::body(), theme::WARNING);
    }
}

fn threshold_scale() -> Scale {
    linear(0.0..=40.0, Options::default().threshold_db, "dB", 1)
}

/// A time that was set is shown at once, without waiting for its design.
fn mixing_ms(mixing: Mixing, found: &Reflectogram) -> f64 {
    1e3 * if let Mixing::Time(seconds) = mixing { seconds } else { found.mixing_time }
}

fn show_fields(ui: &mut Ui, found: &Reflectogram, options: &mut Options) {
    ui.label("Threshold");
    let help = "How far a reflection must rise above the diffuse sound at the mixing time.";
    ui.add(Number::new(&mut options.threshold_db, threshold_scale()).help(help));
    ui.add_space(8.0);

    ui.label("Mixing");
    let mut ms = mixing_ms(options.mixing, found);
    let mut volume =
        if let Mixing::Volume(volume) = options.mixing { volume } else { (ms * ms).round() };
    let time = if let Mixing::Time(seconds) = options.mixing { seconds } else { found.mixing_time };
    let kinds = [
        (Mixing::Estimated, "Estimated"),
        (Mixing::Volume(volume), "Volume"),
        (Mixing::Time(time), "Time"),
    ];
    let help = "When reflections give way to reverberation: estimated from how dense they are, \
                worked out from the hall's volume, or as you set it.";
    ui.add(Choice::new(&mut options.mixing, &kinds).help(help));
    if let Mixing::Volume(_) = options.mixing {
        let help = "The mixing time in milliseconds is the square root of this.";
        ui.add(Number::new(&mut volume, ratios(25.0..=250e3, 10e3, "m³", 0)).help(help));
        options.mixing = Mixing::Volume(volume);
    } else if ui
        .add(
            Number::new(&mut ms, ratios(MIXING_RANGE, 80.0, "ms", 0))
                .help("After the direct sound."),
        )
        .changed()
    {
        options.mixing = Mixing::Time(ms / 1e3);
    }
}
