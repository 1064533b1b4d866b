//! The trim and the fade, as handles on the picture and as fields below it.

use egui::{Color32, Ui};
use periphon_convolver_recipe::{Fade, Shape};
use periphon_panels::linear;
use periphon_widgets::{Handle, Number, Plot, Toggle, keyboard::is_reset};

use super::View;

/// The least that the edits leave of a response, and the shortest fade, in seconds.
const LEAST: f64 = 0.002;

const TRIM: Handle = Handle {
    name: "Trim",
    help: "Cuts the start of every response, so that what follows sounds earlier. Double-click to undo.",
    height: 0.0,
};
const FADE: Handle = Handle {
    name: "Fade",
    help: "Where the added decay begins. Double-click to remove the fade.",
    height: 0.7,
};
const END: Handle = Handle {
    name: "End",
    help: "Drag left to shorten the reverberation. Double-click to remove the fade.",
    height: 1.0,
};

pub fn show_handles(ui: &Ui, plot: &Plot, view: &View, shape: &mut Shape) {
    let units = view.per_second;
    let cut = Color32::from_black_alpha(70);
    plot.shade(0.0..shape.trim * units, cut);
    plot.shade(end(shape, view.seconds) * units..view.seconds * units, cut);

    let show = |handle, time: f64, set: Setter, reset: fn(&mut Shape), shape: &mut Shape| {
        // Out of view, a handle waiting at the edge would jump there when touched.
        let (shown, x) = (plot.x_range(), time.min(view.seconds) * units);
        if x < shown.start || x > shown.end * (1.0 + 1e-6) {
            return;
        }
        let mut x = time * units;
        let response = plot.handle(ui, handle, &mut x);
        if is_reset(&response) {
            reset(shape);
        } else if response.changed() {
            set(shape, x / units, view.seconds);
        }
    };
    show(TRIM, shape.trim, set_trim, |shape| shape.trim = 0.0, shape);
    if let Some(fade) = shape.fade {
        show(FADE, fade.start, set_start, |shape| shape.fade = None, shape);
    }
    show(END, end(shape, view.seconds), set_end, |shape| shape.fade = None, shape);
}

pub fn show_fields(ui: &mut Ui, seconds: f64, shape: &mut Shape) {
    let field = |ui: &mut Ui, label, help, time: f64, default: f64, decimals| {
        ui.label(label);
        let max = 1e3 * seconds.max(time);
        let (mut time, scale) = (time, linear(0.0..=max, 1e3 * default, "ms", decimals));
        ui.add(Number::new(&mut time, scale).times(1e3).help(help)).changed().then_some(time)
    };
    if let Some(time) = field(ui, "Trim", "Cuts the start of every response.", shape.trim, 0.0, 1) {
        set_trim(shape, time, seconds);
    }
    ui.add_space(12.0);
    let decimals = usize::from(seconds < 1.0);
    let usual = usual_fade(shape, seconds);
    let mut fades = shape.fade.is_some();
    let help = "Adds 60 dB of decay between two times, which sounds like a drier room.";
    if ui.add(Toggle::new(&mut fades, "Fade out").help(help)).changed() {
        shape.fade = fades.then_some(usual);
    }
    ui.add_enabled_ui(fades, |ui| {
        let fade = shape.fade.unwrap_or(usual);
        if let Some(time) =
            field(ui, "from", "Where the added decay begins.", fade.start, usual.start, decimals)
        {
            set_start(shape, time, seconds);
        }
        if let Some(time) =
            field(ui, "to", "Where the response ends.", fade.end, usual.end, decimals)
        {
            set_end(shape, time, seconds);
        }
    });
}

/// Sets one time of a shape, as far as the others and the length of the response allow.
type Setter = fn(shape: &mut Shape, time: f64, seconds: f64);

fn set_trim(shape: &mut Shape, time: f64, seconds: f64) {
    shape.trim = time.min(end(shape, seconds) - LEAST).max(0.0);
}

fn set_start(shape: &mut Shape, time: f64, _seconds: f64) {
    if let Some(fade) = &mut shape.fade {
        fade.start = time.min(fade.end - LEAST).max(0.0);
    }
}

/// An end that reaches the start pushes it along.
fn set_end(shape: &mut Shape, time: f64, seconds: f64) {
    let Fade { start, end } = shape.fade.unwrap_or_else(|| usual_fade(shape, seconds));
    let new_end = time.max(shape.trim + LEAST);
    let start = if start > new_end - LEAST { start * new_end / end } else { start };
    shape.fade = Some(Fade { start, end: new_end });
}

fn end(shape: &Shape, seconds: f64) -> f64 {
    shape.fade.map_or(seconds, |fade| fade.end.min(seconds))
}

/// A fade that spares the early reflections and ends with the response.
fn usual_fade(shape: &Shape, seconds: f64) -> Fade {
    Fade { start: egui::lerp(shape.trim..=seconds, 0.1), end: seconds }
}
