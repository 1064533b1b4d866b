//! Separation and tone at the ears, for a head other than the model: centred, and where the user
//! has moved it.

use std::sync::Arc;

use egui::{Color32, Rect, RichText, Stroke, Ui};
use periphon_crosstalk_recipe::Model;
use periphon_panels::{Background, note};
use periphon_spatial::crosstalk::{Performance, Point, Pose};
use periphon_widgets::{
    Axis, Legend, Plot,
    layout::{Cut, horizontal},
    theme,
    units::decibels,
};

use super::{MOVED, View};

/// The figures end here, in Hz. Above it, no two heads agree.
const HIGHEST_HZ: f64 = 4000.0;

/// The curves, which are worked out again only when the design or the pose has changed.
#[derive(Default)]
pub struct Ears {
    shown: Option<Curves>,
    next: Background<Curves>,
}

struct Curves {
    view: Arc<View>,
    branch: usize,
    pose: Pose,
    centred: Performance,
    moved: Option<Performance>,
}

impl Ears {
    pub fn show(&mut self, ui: &mut Ui, view: &Arc<View>, branch: usize, pose: Pose) {
        self.update(ui, view, branch, pose);
        let Some(Curves { centred, moved, .. }) = &self.shown else { return ui.request_repaint() };
        let heads =
            [("Centred", Some(centred), theme::accent(ui)), ("Moved", moved.as_ref(), MOVED)];
        let heads: Vec<Head> = (heads.into_iter())
            .filter_map(|(name, heard, colour)| Some(Head { name, heard: heard?, colour }))
            .collect();
        let mut lower = ui.max_rect();
        let dipole = &view.report.branches[branch].dipole;
        note(
            &mut horizontal(ui, lower.cut_bottom(14.0), "listener"),
            match (dipole.pair.active_measurement(), dipole.other_head()) {
                (Some(_), _) => "On the measured head itself: the best case. A listener gets less.",
                (None, Model::Kemar) => {
                    "As heard by KEMAR, a head that the filters are not made for."
                }
                (None, _) => "As heard by a sphere, a head that the filters are not made for.",
            },
        );
        let upper = lower.cut_top(0.54 * lower.height());
        show_separation(ui, upper, &heads);
        show_tone(ui, lower, &heads);
    }

    fn update(&mut self, ui: &Ui, view: &Arc<View>, branch: usize, pose: Pose) {
        let is_current =
            |it: &Curves| Arc::ptr_eq(&it.view, view) && (it.branch, it.pose) == (branch, pose);
        if !self.shown.as_ref().is_some_and(is_current) {
            let view = view.clone();
            self.next.start(move || {
                let played = &view.report.branches[branch];
                let centred = played.heard(Pose::default()).unwrap_or_else(|| played.centred());
                Curves { moved: played.heard(pose), centred, view, branch, pose }
            });
        }
        self.shown = self.next.take(ui).or(self.shown.take());
    }
}

struct Head<'a> {
    name: &'static str,
    heard: &'a Performance,
    colour: Color32,
}

impl Head<'_> {
    fn curve(&self, value: impl Fn(&Point) -> f64) -> impl Iterator<Item = [f64; 2]> {
        self.heard.curve.iter().map(move |point| [point.hz, value(point)])
    }
}

fn worse(point: &Point) -> f64 {
    point.separation_db[0].min(point.separation_db[1])
}

fn show_separation(ui: &mut Ui, rect: Rect, heads: &[Head]) {
    let help = "How much louder a channel is at its own ear than at the other, for the worse \
                channel. The figure is the mean of the third octaves from 400 Hz to 4 kHz.";
    let figure = |heard: &Performance| decibels(heard.mean_separation_db(HIGHEST_HZ), 0);
    let place = show_heading(ui, rect, "Separation", help, heads, figure);
    let plot = Plot::zoomable(ui, place, "separation", audible(), Axis::linear(-10.0..=40.0, "dB"));
    for head in heads {
        plot.fill(head.curve(worse), head.colour.gamma_multiply(0.12));
    }
    for head in heads {
        plot.line(head.curve(worse), Stroke::new(1.8, head.colour));
    }
    plot.read_out(ui, |hz| read(heads, hz, |point| decibels(worse(point), 0)));
}

fn show_tone(ui: &mut Ui, rect: Rect, heads: &[Head]) {
    let help = "The level of each channel at its own ear, against plain stereo; the right one is the \
                fainter line. The figure is the ripple in third octaves from 200 Hz to 12.5 kHz.";
    let figure = |heard: &Performance| format!("±{:.1} dB", heard.ripple_db());
    let place = show_heading(ui, rect, "Frequency response", help, heads, figure);
    let plot = Plot::zoomable(ui, place, "tone", audible(), Axis::linear(-15.0..=15.0, "dB"));
    for head in heads.iter().rev() {
        let faint = Stroke::new(1.0, head.colour.gamma_multiply(0.55));
        plot.line(head.curve(|point| point.tone_db[1]), faint);
        plot.line(head.curve(|point| point.tone_db[0]), Stroke::new(1.8, head.colour));
    }
    plot.read_out(ui, |hz| read(heads, hz, |point| decibels(point.tone_db[0], 0)));
}

/// A title, and a legend that has a figure for each head. Returns the room for the plot.
fn show_heading(
    ui: &mut Ui,
    rect: Rect,
    title: &str,
    help: &str,
    heads: &[Head],
    figure: impl Fn(&Performance) -> String,
) -> Rect {
    let top = rect.with_max_y(rect.top() + theme::ROW);
    let mut row = horizontal(ui, top, title);
    row.label(RichText::new(title).color(theme::TEXT)).on_hover_text(help);
    let entry = |legend: Legend, head: &Head| {
        legend.line(format!("{} {}", head.name, figure(head.heard)), head.colour)
    };
    heads.iter().fold(Legend::default(), entry).show(&mut row, top);
    rect.with_min_y(top.bottom() + 2.0)
}

pub fn audible() -> Axis {
    Axis::logarithmic(50.0..=2e4, "Hz")
}

fn read(heads: &[Head], hz: f64, text: impl Fn(&Point) -> String) -> String {
    let at = |head: &Head| {
        let point = head.heard.curve.iter().find(|point| point.hz >= hz)?;
        Some(format!("{} {}", head.name.to_lowercase(), text(point)))
    };
    heads.iter().filter_map(at).collect::<Vec<_>>().join(", ")
}
