//! The shoebox from above, with its measures and how long it rings.

use egui::{Align, Align2, Layout, Pos2, Rect, Response, Sense, Ui, pos2, vec2};
use periphon_responses::simulated::Simulated;
use periphon_rooms::{energy_response, shoebox::Shoebox};
use periphon_widgets::{
    FloorPlan, Number,
    keyboard::is_reset,
    layout::{Cut, horizontal, vertical},
    theme,
};

use crate::{linear, ratios};

pub fn show(ui: &mut Ui, room: &mut Simulated) {
    let mut factory = Simulated::factory(&room.start).unwrap_or_default();
    factory.set_stereo(room.sources() > 1);
    let (shoebox, mut usual) = (&mut room.shoebox, factory.shoebox);

    let mut plan = ui.max_rect();
    let mut side = plan.cut_right(216.0);
    let sizes = plan.cut_bottom(theme::ROW);
    let heights = side.cut_bottom(2.0 * theme::ROW + 4.0);
    show_size(&mut horizontal(ui, sizes, "size"), shoebox, usual.size);
    resize(&mut usual, shoebox.size);
    show_floor(ui, plan, shoebox, &usual);
    show_heights(&mut vertical(ui, heights, "heights"), shoebox, &usual);
    show_times(ui, side, shoebox);
}

fn show_size(ui: &mut Ui, shoebox: &mut Shoebox, usual: [f64; 3]) {
    let mut size = shoebox.size;
    ui.spacing_mut().item_spacing.x = 6.0;
    for (axis, label) in ["Length", "Width", "Height"].into_iter().enumerate() {
        ui.label(label);
        let help = "The room's size. The sources and the listener move with the walls.";
        ui.add(Number::new(&mut size[axis], ratios(Shoebox::SIZE, usual[axis], "m", 1)).help(help));
    }
    if size != shoebox.size {
        resize(shoebox, size);
    }
}

/// Stretches the plan. People keep their height.
fn resize(shoebox: &mut Shoebox, size: [f64; 3]) {
    let before = std::mem::replace(&mut shoebox.size, size);
    for point in shoebox.sources.iter_mut().chain([&mut shoebox.listener]) {
        (0..2).for_each(|axis| point[axis] *= size[axis] / before[axis]);
    }
}

fn show_floor(ui: &Ui, rect: Rect, shoebox: &mut Shoebox, usual: &Shoebox) {
    let before = shoebox.clone();
    let plan = FloorPlan::new(ui, rect, vec2(before.size[0] as f32, before.size[1] as f32));
    let on_floor = |point| {
        let [x, y, _] = before.inside(point);
        pos2(x as f32, y as f32)
    };
    let follow = |point: &mut [f64; 3], usual: &[f64; 3], grip: &dyn Fn(&mut Pos2) -> Response| {
        let mut place = on_floor(*point);
        let response = grip(&mut place);
        if is_reset(&response) {
            *point = [usual[0], usual[1], point[2]];
        } else if response.changed() {
            *point = before.inside([place.x.into(), place.y.into(), point[2]]);
        }
        response.on_hover_text(format!(
            "{:.1} m from the back wall and {:.1} m from the right one. Drag to move; \
             double-click to put back.",
            point[0], point[1]
        ));
    };

    let names = if before.sources.len() > 1 { &["L", "R"][..] } else { &["S"] };
    for &source in before.sources.iter().take(names.len()) {
        plan.path(on_floor(source), on_floor(before.listener));
    }
    for ((source, usual), name) in shoebox.sources.iter_mut().zip(&usual.sources).zip(names) {
        follow(source, usual, &|place| plan.source(name, place));
    }
    follow(&mut shoebox.listener, &usual.listener, &|place| plan.listener(place));
}

fn show_heights(ui: &mut Ui, shoebox: &mut Shoebox, usual: &Shoebox) {
    ui.spacing_mut().item_spacing.y = 4.0;
    let range = Shoebox::CLEARANCE..=shoebox.size[2] - Shoebox::CLEARANCE;
    let mut show = |label: &str, points: &mut [[f64; 3]], usual: f64| {
        let Some(mut height) = points.first().map(|point| point[2].min(*range.end())) else {
            return;
        };
        let scale = linear(range.clone(), usual.min(*range.end()), "m", 1);
        let (size, layout) =
            (vec2(ui.available_width(), theme::ROW), Layout::right_to_left(Align::Center));
        ui.allocate_ui_with_layout(size, layout, |ui| {
            if ui.add(Number::new(&mut height, scale).help("Above the floor.")).changed() {
                points.iter_mut().for_each(|point| point[2] = height);
            }
            ui.label(label);
        });
    };
    show("Source height", &mut shoebox.sources, usual.sources[0][2]);
    show("Listener height", std::slice::from_mut(&mut shoebox.listener), usual.listener[2]);
}

/// A bar for each octave from 125 Hz to 8 kHz.
fn show_times(ui: &Ui, rect: Rect, shoebox: &Shoebox) {
    let times = shoebox.reverberation_times();
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, 3, theme::WELL);
    let mut bars = rect.shrink(8.0);
    let title = bars.cut_top(16.0);
    let text =
        |place, align, text: &str, colour| painter.text(place, align, text, theme::small(), colour);
    text(title.left_center(), Align2::LEFT_CENTER, "Reverberation time (RT60)", theme::MUTED);
    let middle = format!("{:.2} s", (times[4] + times[5]) / 2.0);
    painter.text(
        title.right_center(),
        Align2::RIGHT_CENTER,
        middle,
        theme::strong(13.0),
        theme::TEXT,
    );

    let bars = bars.shrink2(vec2(0.0, 15.0));
    let (octaves, times) = (&energy_response::octaves()[2..9], &times[2..9]);
    // Whole seconds, so that the bars are seen to move when the room changes.
    let longest = times.iter().copied().fold(1.0, f64::max).ceil();
    let pitch = bars.width() / times.len() as f32;
    for (index, (octave, time)) in octaves.iter().zip(times).enumerate() {
        let foot = bars.left_bottom() + vec2((index as f32 + 0.5) * pitch, 0.0);
        let top = foot - vec2(0.0, bars.height() * (time / longest) as f32);
        let bar = Rect::from_two_pos(foot, top).expand2(vec2(0.36 * pitch, 0.0));
        painter.rect_filled(bar, 2, theme::accent(ui).gamma_multiply(0.6));
        text(top - vec2(0.0, 2.0), Align2::CENTER_BOTTOM, &format!("{time:.1}"), theme::MUTED);
        let hz = octave.nominal();
        let name = if hz < 1e3 { format!("{hz}") } else { format!("{}k", hz / 1e3) };
        text(foot + vec2(0.0, 3.0), Align2::CENTER_TOP, &name, theme::FAINT);
    }
    ui.interact(rect, ui.make_persistent_id("times"), Sense::hover()).on_hover_text(
        "The seconds in which sound falls by 60 dB, in octaves from 125 Hz to 8 kHz, by Eyring's \
         formula. The single figure is the mean at 500 Hz and 1 kHz.",
    );
}
